return dofile("side.nut");
