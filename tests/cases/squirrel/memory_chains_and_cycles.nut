// Long chains are freed without recursion, and the collector finds cycles through every kind of object.
function show(label, v) { print(label + ": " + v + "\n"); }
class Link { next = null; constructor(n) { next = n; } }
function holder(x) { yield x; }
local wrappers = [@(n) { next = n }, @(n) [n], @(n) Link(n), @(n) @() n, @(n) holder(n)];
foreach (i, wrap in wrappers) {
    local last = {}, weak = last.weakref(), chain = last;
    last = null;
    for (local n = 0; n < 1000000; n++) chain = wrap(chain);
    chain = null;
    show("chain " + i, weak.ref());
}
local cycles = [
    function() { local t = {}; t.me <- t; return t.weakref(); },
    function() { local a = []; a.push(a); return a.weakref(); },
    function() { local l = Link(null); l.next = l; return l.weakref(); },
    function() { local f; f = @() f; return f.weakref(); },
    function() { local t = {}; t.g <- holder(t); resume t.g; return t.weakref(); },
    function() { local c = class {}; c.own <- [c]; return c.weakref(); },
    function() { local t = {}, d = { t = t }; t.setdelegate(d); return t.weakref(); },
    function() { local t = {}; t.f <- function(x = t) {}; return t.weakref(); },
    function() { local t = {}; t[t] <- 1; return t.weakref(); },
    function() { local t = {}; t.thread <- newthread(@() t); return t.weakref(); },
];
local kept = { name = "kept" };
kept.me <- kept;
foreach (i, make in cycles) {
    local weak = make(), before = typeof weak.ref();
    show("cycle " + i, before + " " + (collectgarbage() > 0) + " " + typeof weak.ref());
}
show("in use", kept.me.me.name);
local inside = null;
local thread = newthread(function() { local t = {}; inside = t.weakref(); try { suspend(); } catch (e) { print("never\n"); } });
thread.call();
show("in a suspended thread", typeof inside.ref());
thread = null;
show("after the thread", typeof inside.ref());
