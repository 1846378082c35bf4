const GREETING = "hello"; return "first " + FROM_MAIN;
