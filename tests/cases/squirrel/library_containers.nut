// The methods of arrays and tables.
function joined(parts) { return parts.len() ? parts.reduce(@(a, b) a + ", " + b) : "" }

function show(value) {
    local parts = []
    switch (typeof value) {
    case "string": return "\"" + value + "\""
    case "float": return value + "f"
    case "array":
        foreach (item in value) parts.append(show(item))
        return "[" + joined(parts) + "]"
    case "table":
        foreach (key, item in value) parts.append(key + "=" + show(item))
        return "{" + joined(parts.sort()) + "}"
    case "integer": case "bool": case "null": return "" + value
    }
    return typeof value
}

// Prints what each function gives or throws.
function check(title, ...) {
    print(title + ":\n")
    foreach (attempt in vargv) {
        try { print("  " + show(attempt()) + "\n") } catch (error) { print("  throws " + show(error) + "\n") }
    }
}

check("array", @() array(2), @() array(2.9, "x"), @() array(0), @() array(), @() array("2"))
check("ends", @() [1].append(2).push(3), @() [1, 2].pop(), @() [].pop(), @() [1, 2].top(), @() [].top())
check("insert", @() [1, 2].insert(2, 3), @() [1, 2].insert(0.5, 3), @() [1].insert(2, 3), @() [1].insert(-1, 3))
check("remove", @() [1, 2].remove(1), @() [1].remove(1), @() [1].remove(-1), @() [1].remove(null))
check("resize", @() [1, 2].resize(1), @() [1].resize(3, 7), @() [1].resize(2), @() [1].resize(-1))
check("extend", @() [1].extend([2, 3]), function() { local a = [1, 2]; return a.extend(a) }, @() [].extend(1))
check("slice", @() [1, 2, 3].slice(), @() [1, 2, 3].slice(-2), @() [1, 2, 3].slice(1, -1), @() [1].slice(2),
    @() [1].slice(0, 2), @() [1].slice(-2), @() [1].slice(0, null), @() [1, 2].slice(0, 1, "more"))
check("others", @() [1, 2, 3].reverse(), @() [1].clear(), @() [1, 2.0, "a"].find(2), @() [null].find(null),
    @() [1].find(true), @() ["ab"].find("a" + "b"), @() [].len.call({}), @() [].clear.call(1))
check("map", @() [1, 2].map(@(v) v * 2), @() [5, 6].map(@(v, i) v * i), @() [5].map(@(v, i, a) a),
    @() [5].map(@(...) vargv), @() [5].map(@(v, ...) vargv), @() [5].map(@(v) this), @() [4].map(sqrt),
    @() [1, 2].apply(@(v) -v), @() [1].map(1), @() [1].map(function(v) { throw [v] }))
check("reduce", @() [].reduce(@(a, b) 0), @() [7].reduce(@(a, b) 0), @() [].reduce(@(a, b) 0, 5),
    @() [1, 2, 3].reduce(@(a, b) a + "-" + b), @() [1, 2].reduce(@(a, b) a * b, 10))
check("filter", @() [4, 5, 6].filter(@(i, v) i != 1), @() [4].filter(@(v) true))
check("changed on the way",
    @() [1, 2, 3].map(function(v) { clear(); return v }),
    @() [1, 2, 3].apply(function(v) { pop(); return -v }),
    @() [1, 2].filter(function(i, v) { append(9); return true }),
    @() [1, 2, 3, 4].reduce(function(a, b) { resize(1); return a + b }))

local target = {}
check("weak items", @() [target.weakref()].top(), @() [target.weakref()].pop(), @() [target.weakref()].remove(0),
    @() [target.weakref()].slice(0).top(), @() [target.weakref()].find(target),
    @() {a = target.weakref()}.values().top(), @() {a = target.weakref()}.rawdelete("a"))

class Ranked {
    rank = 0
    constructor(r) { rank = r }
    function _cmp(other) { return rank - other.rank }
}
check("sort", @() [3, 1, 2].sort(), @() [2.5, -1.0, 0.0].sort(), @() ["b", "ab", "", "\xe9"].sort(),
    @() [2, 1.0, 1, 2.0, null, 0].sort(), @() [0.0, -0.0].sort(), @() [1, "a"].sort(),
    @() [Ranked(2), Ranked(3), Ranked(1)].sort().map(@(it) it.rank),
    @() ["b1", "a1", "b2", "a2", "b3", "a3", "b4"].sort(@(a, b) a[0] <=> b[0]),
    @() [1, 2, 3].sort(@(a, b) a < b), @() [0.2, 0.1, 0.3].sort(@(a, b) a - b), @() [1, 2].sort(@(a, b) -1),
    @() [1, 2].sort(@(a, b) null), @() [1].sort(@(a, b) null), @() [1, 2].sort(function(a, b) { throw 1 }),
    @() [1, 2].sort(function(a, b) { throw "own" }), @() [2, 1].sort(@(a, b) b - a, "more"), @() [].sort(null),
    function() { local a = [1, 2, 3]; return a.sort(function(x, y) { a.pop(); return 0 }) },
    function() {
        local seen = []
        local items = [4, 1, 5, 2, 3]
        items.sort(function(a, b) { seen.append(a * 10 + b); return a - b })
        return seen
    })

check("raw slots", @() {a = 1}.rawget("a"), @() {}.rawget("len"), @() {}.rawset(1, 2), @() {}.rawset(null, 2),
    @() {a = 1}.rawdelete("a"), @() {}.rawdelete("a"), @() {a = null}.rawin("a"), @() {}.rawin(null))
check("delegates", @() {}.setdelegate({a = 1}).a, @() {}.getdelegate(), @() {}.setdelegate(1),
    @() {}.setdelegate({a = 1}).clear().getdelegate(), @() {}.setdelegate({}).setdelegate(null).getdelegate(),
    function() { local a = {}; return a.setdelegate({}.setdelegate(a)) },
    @() {}.setdelegate.call([], {}), @() {}.getdelegate.call(1))
check("tables", @() {a = 1, b = 2}.filter(@(k, v) v > 1), @() {a = 1, b = 2}.map(@(k, v) k + v).sort(),
    @() {a = 1, b = 2}.keys().sort(), @() {a = 1, b = 2}.values().sort(), @() {a = 1}.len(), @() {}.len(1))
