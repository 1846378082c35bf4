// The base functions, and the methods of functions, threads and classes.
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

check("constants", @() [_version_, _versionnumber_, _charsize_, _intsize_, _floatsize_])
check("assert", @() assert(1), @() assert(0.0), @() assert(null, 12), @() assert(false, "a\0b"), @() assert())
check("base", @() type(blob()), @() dummy(1, 2), @() print("seen\0unseen"), @() print(), @() setdebughook(null),
    @() enabledebuginfo(true), @() setconsttable(1), @() setroottable(1), @() typeof getconsttable(),
    @() compilestring("return vargv")(1, 2), @() newthread(1))

function add(a, b = 10) { return [this, a + b] }
check("call", @() add.call(1, 2), @() add.pcall(1, 2, 3), @() add.acall([1, 2]), @() add.pacall([1, 2, 3]),
    @() add.call(1), @() add.call(), @() add.acall([]), @() add.acall(1), @() (@(...) vargv).call(0, 1, 2, 3, 4))
local environment = {name = "kept"}
check("bindenv", @() add.bindenv(environment).call(1, 2), @() add.bindenv([]), @() {}.len.bindenv(environment)())
function described(function_) { local infos = function_.getinfos(); infos.rawdelete("src"); return infos }
check("getinfos", @() described(add), @() described(function(a, ...) {}), @() described(print),
    @() described(split), @() described([].sort), @() described(add.bindenv), @() described({}.setdelegate))

function named() { return ::name }
check("roots", @() named.getroot() == getroottable(), @() named.setroot(environment)(), @() print.getroot(),
    function() {
        local old = setroottable(environment), made = @() ::name
        setroottable(old)
        return made()
    })
function where(level) { local it = getstackinfos(level); return it && [it.func, it.line] }
check("stack", @() where(0), @() where(1), function() { local it = where(2); return it }, @() where(99),
    @() (@(n) n ? n * callee()(n - 1) : 1)(5))

function relay(first) {
    local got = suspend(first, "last")
    try { suspend(got) } catch (error) { suspend("caught " + error) }
    suspend(0)
}
local thread = newthread(relay)
check("threads", @() thread.getstatus(), @() thread.wakeup(), @() thread.call(1), @() thread.getstatus(),
    @() thread.getstackinfos(0).func, @() thread.getstackinfos(1), @() thread.wakeup("woken"),
    @() thread.wakeupthrow("this"), @() thread.wakeup(), @() thread.wakeupthrow("quiet", false),
    @() thread.getstatus(), @() thread.wakeupthrow(1, false), @() thread.getstackinfos(0),
    @() newthread(function() { local it = [1].map(@(v) suspend(v)); return it }).call())
local generator = (function() { yield 1 })()
check("generators", @() generator.getstatus(), @() resume generator, @() resume generator, @() generator.getstatus())
check("weak references", @() environment.weakref().ref(), @() (1).weakref(), @() environment.weakref().weakref(),
    function() { local it = [], weak = it.weakref(); it = null; return weak.ref() })

class Shape </ kind = "shape" /> {
    </ unit = "cm" /> size = 1
    function area() { return size * size }
}
class Square extends Shape {}
check("attributes", @() Shape.getattributes(null), @() Shape.getattributes("size"), @() Shape.getattributes("area"),
    @() Shape.getattributes("none"), @() Shape.setattributes("size", 2), @() Shape.getattributes("size"),
    @() Square.getattributes("size"), @() Shape.setattributes(null, 3), @() Shape.setattributes("none", 3))
check("members", @() Square.newmember("a", 1).a, @() Square.rawnewmember("b", 2, "note", true).getattributes("b"),
    @() Square.newmember(null, 1), @() Square.rawset("c", 3).rawget("c"), @() Square.getbase() == Shape,
    @() Shape.getbase(), @() Square.instance().area(), @() Square.rawset("late", 1).rawin("late"),
    @() Square.newmember("late", 1), @() Square().rawset("size", 4).area(), @() Square().rawset("area", 4),
    @() Square().rawget("none"), @() Square().rawin("area"), @() Square().getclass() == Square)

check("cycles", function() {
    collectgarbage()
    local a = {}
    a.self <- a
    a = null
    return [resurrectunreachable().len()]
}, @() collectgarbage(), @() collectgarbage(), function() {
    local a = {}, b = {}, c = []
    a.other <- b
    b.other <- a
    c.append(c)
    a = b = c = null
}, @() collectgarbage(), @() resurrectunreachable())
seterrorhandler(@(error) print("  the handler sees " + error + "\n"))
function fail() { throw "it" }
check("handler", @() fail.call(0), @() fail.pcall(0), @() fail.acall([0]), @() fail.pacall([0]), @() sqrt.call(0, ""),
    @() fail.call(fail))
seterrorhandler(function(error) { print("  only once\n"); seterrorhandler(null) })
check("a handler that removes itself", @() fail.call(0), @() fail.call(0))
