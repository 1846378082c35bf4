// A literal is compiled in. Other source gets a warning, and an error that says why.
const SCALE = 3;
local f = compilestring("return vargv[0] * SCALE" + " + offset", "formula");
print(f.call({ offset = 1 }, 4) + " " + f.getinfos().src + "\n");
try { compilestring("return " + f.getinfos().src); } catch (e) { print(e + "\n"); }
try { compilestring("local = 1"); } catch (e) { print(e + "\n"); }
