return "mine too";
