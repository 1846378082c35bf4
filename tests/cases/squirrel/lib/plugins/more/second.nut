return GREETING + " from " + vargv.len();
