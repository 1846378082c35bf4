// An operator reads a local when it runs, after its other operands; arguments and members are read in turn.
function show(label, v) { print(label + ": " + v + "\n"); }
function pair(a, b) { return a + "," + b; }
local a = 1;
show("assigned on the right", a + (a = 5));
show("stepped on the right", a + a++);
show("arguments", pair(a, a++));
local total = 0;
function add() { total += 10; return 1; }
show("changed by a call", total + add());
total += add();
show("compound", total);
show("from a closure", (@() total + add())());
function adding() { while (true) yield add(); }
local adder = adding(), hooked = {}.setdelegate({ _get = @(key) ::add(), _tostring = @() "" + ::add() });
show("changed by a generator", total + resume adder);
show("changed by _get", total + hooked.anything);
show("changed by _tostring", total + ("/" + hooked));
local state = @(x) "old " + x;
function advance() { state = @(x) "new " + x; return 1; }
show("local callee last", state(advance()));
local unshared = @(x) "old";
show("unshared callee last", unshared(unshared = @(x) "new"));
try { total = total + add() + hooked.more; if (total < 0) return; } catch (e) {}
show("inside a try that returns", total);
local items = [0, 0, 0], i = 0;
items[i] = i++ + 7;
show("index", items[0] + " " + items[1]);
local t = { n = 1 };
show("member", t.n + (t.n = 5));
local target = { function f(x) { return "old"; } };
show("callee first", target.f(target = { function f(x) { return "new"; } }));
if (a > 0) local leaked = "set";
show("unbraced local", leaked);
function rebound() { this = { x = "other" }; return x; }
show("this", rebound());
function rebound_calls(n) { this = { x = 1, f = @(other) x }; yield format("%d", n++) + f(this = { x = 2 }); }
show("this, then a call", resume rebound_calls(7));
function pick(v) {
    local log = "";
    switch (v) {
        case (log += "a", 1): log += "1";
        case (log += "b", 2): log += "2"; break;
        default: log += "d";
    }
    return log;
}
show("cases with effects", pick(1) + " " + pick(2) + " " + pick(3));
