// Each thing that code in line expects is made untrue, after the code has run once.
function show(name, f) {
    local result;
    try { result = f(); } catch (e) { result = "error: " + e; }
    print(name + ": " + result + "\n");
}

// A name is not where its declaration says.
class Point { size = 1; function area() { return size * size; } function total() { return stock; } }
class Virtual { function _get(key) { if (key == "stock") throw null; return key == "area" ? @() "virtual" : 40; } function _set(key, value) { print("set " + key + "\n"); } }
::stock <- 7;
local computed = {}, kept = [5];
foreach (key, value in { ["si" + "ze"] = 2, ["ar" + "ea"] = @() "slot" }) computed[key] <- value;
local weak = Point();
weak.size = kept.weakref();
local objects = [Point(), computed, {}.setdelegate({}.setdelegate(computed)), Virtual(), Point, weak, 3, "text", Point()];
foreach (object in objects) {
    show("read", @() typeof object.size);
    show("call", @() object.area());
    show("update", @() object.size += 1.5);
    show("step", @() object.size++);
    show("write", @() object.size = 4);
}

// A global that a method reads is moved, hidden, and deleted.
class Stocked extends Point { ["sto" + "ck"] = "own"; }
local point = Point(), changes = [
    @() null,
    function() { delete ::stock; ::spare <- 0; ::stock <- 8; },
    function() { Point["_g" + "et"] <- @(key) "by _get"; },
    function() { delete ::stock; },
];
foreach (change in changes) {
    change();
    show("global", @() point.total() + " " + Stocked().total());
    show("other this", @() Point.total.pcall({}));
}

// The library's functions are replaced, or get what they do not take.
local real = sqrt;
foreach (replacement in [real, @(x) "mine", real.bindenv({}), Point, null]) {
    ::sqrt = replacement;
    foreach (x in [6.25, 9, "nine"]) show("sqrt", @() sqrt(x) instanceof Point ? "a point" : sqrt(x));
}
foreach (x in [65, 66.5, true, "C", null, { tochar = @() "own" }, {}]) show("tochar", @() x.tochar());

// What looks like an array is none.
class Stack { function push(v) { return "pushed " + v; } function pop() { return "popped"; } function len() { return "long"; } }
foreach (list in [[1], [], Stack(), { len = @() -1 }, {}, "abc", "more than seven", null]) {
    show("len", @() list.len());
    show("pop", @() list.pop());
    show("push", @() typeof list.push(1));
    show("push after a call", @() typeof list.push(abs(-2)));
}
local table = { push = @(v) "first" };
show("looked up first", @() table.push((table.push = @(v) "second") && 1));

// An operand of a float is no number.
class Twice { function _mul(x) { return "twice " + x; } }
foreach (x in [2, 0.5, "a", null, Twice(), true]) {
    show("float first", function() { local y = 3.0; y *= x; return (y - x) / x; });
    show("float last", @() x * 1.5);
    show("float plus", @() typeof (1.5 + x));
    show("compared", @() (x < 1.0) + " " + (2 <= x) + " " + (x == 2.0) + " " + (x == 2));
}

// Defaults, by each path of a call.
function five(a, b = 2, c = 3, d = 4, e = 5) { return a + b * 10 + c * 100 + d * 1000 + e * 10000; }
for (local i = 0; i < 2; i++) {
    show("defaults", @() five(1) + " " + five(1, 1) + " " + five(1, 1, 1, 1) + " " + five.bindenv({})(7));
    show("too few", @() five());
    show("too many", @() five(1, 2, 3, 4, 5, 6));
}

// A foreach meets weak references, and a generator whose `this` has died.
class Source { n = 2; function items() { yield n; yield this == null; } }
local source = Source(), items = source.items();
foreach (index, item in items) { print(index + ":" + item + " "); source = null; }
foreach (item in [1, kept.weakref(), "abc".weakref(), 2]) print(typeof item + " ");
print("\n");

// A function that is called once by name, and often in another way.
function once(n) { local sum = 0; foreach (v in [n, 1]) sum += v; return sum; }
local sum = once(1);
for (local i = 0; i < 100; i++) sum += this["on" + "ce"](i);
print(sum + "\n");

// A tail call takes no stack, whatever its name, and wherever a chain of them starts.
class Countdown {
    left = 0;
    function pop() { if (left-- == 0) return "popped"; return this.pop(); }
    function push(n) { if (n == 0) return "pushed"; return this.push(n - 1); }
}
function descend(depth, countdown) { return depth == 0 ? countdown.push(1000) : "" + relay(depth - 1, countdown); }
function relay(depth, countdown) { return descend(depth, countdown); }
local countdown = Countdown();
countdown.left = 4000000;
print(countdown.pop() + " " + descend(500, countdown) + "\n");
