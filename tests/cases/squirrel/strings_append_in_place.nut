// Adding to a string in any kind of place gives what a copy would, whatever the terms do meanwhile.
const LONG = "a long string:";
function show(label, value) { print(label + ": " + value + "\n"); }
function fail() { throw "failed"; }
class Shown { text = null; constructor(t) { text = t; } function _tostring() { return text(); } }
class Added {
    n = 0;
    constructor(start) { n = start; }
    function _add(more) { return ::Added(n * 10 + more); }
}

function locals() {
    local s = LONG + 1, copy = s;
    for (local i = 0; i < 3; i++) s = s + i + ",";
    show("terms", s + " " + copy);
    s = (s + 1.5) + null + true;
    s += s.len();
    s = s + s.len() + "/" + s.len() + s;
    show("reads", s);
    s = LONG + 2;
    try { s = s + "lost" + fail(); } catch (e) { show(e, s); }
    try { s = s + "lost" + Shown(fail); } catch (e) { show("in _tostring", s); }
    s = s + "first" + (s = "changed") + s;
    show("assigned meanwhile", s);
    local joined = "";
    foreach (word in ["alpha", "beta", "gamma"]) joined = joined == "" ? word : joined + ", " + word;
    show("choice", joined);
    local other = [1, 1.5, ::Added(1)];
    foreach (x in other) {
        x = x + 2 + 3;
        show("not a string", typeof x == "instance" ? x.n : x);
    }
    local n = other[0];
    n = n + 2 + LONG + 3 + 4;
    show("becomes a string", n);
}
locals();

function captured() {
    local s = LONG + 3;
    local add = function(x) { s = s + x + ";"; }, change = function() { s = LONG + "new"; return "!"; };
    add(1); add(Shown(@() s.len().tostring()));
    s += Shown(@() "[" + s + "]");
    show("captured", s);
    s = s + "a" + change() + s;
    show("changed by a call", s);
    local inner = function() { s = s + change() + "b"; };
    s = LONG + 4; inner();
    show("read before the call", s);
}
captured();

log <- LONG + 5;
class Writer {
    own = LONG + 6;
    function write(x) { own = own + x + "."; this.own += x; log = log + x + "."; log += x; ::log <- ::log + "|"; }
    function lose() { own = own + "lost" + ::fail(); }
}
local writer = Writer();
writer.write("x"); writer.write(7);
try { writer.lose(); } catch (e) { show("members", writer.own + " " + Writer().own + " " + log); }

local t = { rows = [{ text = LONG + 7 }], [1] = LONG + 8 }, key = "text", kept = t.rows[0].text;
t.rows[0].text = t.rows[0].text + "a" + "b";
t.rows[0][key] += "c";
t[1] = t[1] + t[1].len() + Shown(function() { t[1] = "gone"; return "?"; });
show("slots", t.rows[0].text + " " + t[1] + " " + kept);
try { t[1] = t[1] + "x" + delete t[1]; } catch (e) { show("deleted meanwhile", e); }
local items = [LONG + 9, LONG + 10], at = 0;
items[at++] = items[at++] + "moved" + at;
items[1] += "y";
show("items", items[0] + " " + items[1] + " " + (items[1] = items[1] + "z" + "z"));

local parent = { text = LONG + 11 }, child = {}.setdelegate(parent);
child.text = child.text + "a" + "b";
child.text += "c";
child.text <- child.text + "own";
show("delegate", parent.text + " " + child.text);
class Hooked {
    function _get(key) { throw null; }
    function _set(key, value) { ::show("_set sees", ::log); throw null; }
    function add() { log = log + "1" + "2"; log += "3"; }
}
log = LONG + 12;
Hooked().add();
show("after _set", log);
class Fixed { static text = LONG + 13; }
local fixed = Fixed();
try { fixed.text = fixed.text + "a" + "b"; } catch (e) { show(e, fixed.text); }

function steps() {
    local s = LONG;
    for (local i = 0; i < 2; i++) {
        try { s = s + i + (i == 0 ? fail() : "-"); } catch (e) { yield s; }
        s = i ? s + "odd" + i : s;
        yield s;
    }
}
foreach (s in steps()) show("generator", s);
local first = LONG + 14;
show("reduce", [first, 1, "b"].reduce(@(all, next) all + "," + next) + " " + first);
function repeat(n, all) { return n == 0 ? all : repeat(n - 1, all + n); }
show("accumulator", repeat(3, first) + " " + first);
