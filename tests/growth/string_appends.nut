// size: 20000. Appends to a string in each kind of place, with several terms, and with terms that read it.
class Shown { function _tostring() { return "shown"; } }
class Writer {
    text = "";
    function write(i) { text = text + i + ","; log = log + i + ","; }
}
log <- "";
other <- "";
local plain = "", chosen = "", captured = "", shown = Shown(), writer = Writer();
local add = function(i) { captured = captured + i + ","; captured += shown; };
local book = { pages = [{ text = "" }], [1] = "" }, lines = [""], heir = {}.setdelegate({ text = "" });
for (local i = 0; i < 20000; i++) {
    plain = plain + i + ",";
    plain += plain.len();
    chosen = i == 0 ? "first" : chosen + "," + i;
    add(i);
    writer.write(i);
    ::other <- ::other + i + ",";
    book.pages[0].text = book.pages[0].text + book.pages[0].text.len() + ",";
    book[1] += "entry";
    lines[lines.len() - 1] += "word ";
    heir.text += "inherited";
}
local joined = array(20000, "item").reduce(@(all, item) all + "," + item);
foreach (text in [plain, chosen, captured, writer.text, log, other, book.pages[0].text, book[1], lines[0], heir.text, joined])
    print(text.len() + "\n");
