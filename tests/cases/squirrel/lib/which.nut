return "mine";
