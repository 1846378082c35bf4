// A path means the file in the current folder, even if a -I folder has one with the same path.
local folder = getenv("NO_SUCH_VARIABLE") || "lib/vendor/", own = folder.slice(0, 4);
print(dofile(folder + "tool.nut") + "\n");
print(dofile("lib/which.nut") + "\n");
print(dofile(own + "unnamed.nut") + "\n");
print(dofile("./" + own + "/left/../which.nut") + "\n");
print(dofile(folder + "lib/which.nut") + "\n");

// Failing that, a literal means the file beside the one that names it. These two lines are model-derived.
print(dofile("lib/left/main.nut") + "\n");
print(dofile("lib/right/main.nut") + "\n");
