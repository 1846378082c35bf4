return "left";
