local text = "";
try { while (true) text += stdin.readn('b').tochar(); } catch (end) {}
foreach (line in split(text, "\n")) print(line.len() + " " + strip(line).len() + " " + line.tointeger() + " " + line.tofloat() + "\n");
