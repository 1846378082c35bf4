// size: 20000. Takes a long string apart with a regexp and with `find`, each search starting where the last ended.
local text = "", word = regexp("[a-z]+"), count = 0;
for (local i = 0; i < 20000; i++) text += "word " + i + " ";
for (local found = word.search(text); found; found = word.search(text, found.end)) count++;
for (local at = text.find("word"); at != null; at = text.find("word", at + 1)) count++;
print(count + "\n");
