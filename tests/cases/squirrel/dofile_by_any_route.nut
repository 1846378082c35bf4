// With no -I, a loading function finds the project's files however it is reached and the path is spelled.
foreach (folder in ["lib/", "./lib/", "lib//", "lib/../lib/"]) print(dofile(folder + "double.nut")(4) + "\n");
local load = ::dofile, root = getroottable();
print(load("lib/which.nut") + " " + dofile.bindenv(root)("lib/unnamed.nut") + "\n");
print(root["loadfile"]("lib/left/side.nut")() + " " + root.rawget("dofile")("lib/right/side.nut") + "\n");
try { load("lib/drafts/unfinished.nut"); } catch (e) { print(e + "\n"); }
try { load("lib/absent.nut"); } catch (e) { print(e + "\n"); }
