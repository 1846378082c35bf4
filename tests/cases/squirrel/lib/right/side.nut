return "right";
