// collectgarbage() frees a cycle through the stack of a suspended thread, and nothing that is in use.
function wait(frames) { while (frames-- > 0) ::suspend(); }
class Body { owner = null; constructor(o) { owner = o; } function walk() { ::wait(9); } }
class Entity {
    brain = null; body = null; name = "entity";
    function run() { while (true) ::suspend(name); }
}
local brains = {
    parameter = @(e) ::newthread(function(self) { while (true) ::suspend(); }),
    captured = @(e) ::newthread(function(_) { while (true) ::suspend(e.name); }),
    bound = @(e) ::newthread(function(_) { run(); }.bindenv(e)),
    method = @(e) ::newthread(function(self) { self.body = ::Body(self); self.body.walk(); }),
    closure = @(e) ::newthread(function(self) { local f = function() { ::wait(9); return self; }; f(); }),
    reassigned = @(e) ::newthread(function(self) { local held = null; held = [self]; self = null; ::wait(9); }),
    item = @(e) ::newthread(function(self) { foreach (_ in [self]) try { ::wait(9); } catch (e) {} }),
    called = @(e) ::newthread(function(self) { (function(f) { f(9); }).call(self, ::wait); }),
    tail = @(e) ::newthread(function(self) { local f; f = @(n) n ? f(n - 1) : self.run(); return f(500); }),
    passed = @(e) ::newthread(function(...) { ::suspend(vargv); }),
};
function make(brain) {
    local entity = Entity();
    entity.brain = brain(entity);
    entity.brain.call(entity);
    return entity;
}
function weakly(brain) { return [make(brain).weakref()]; }
function state(weak) { return typeof weak[0]; }
local kinds = brains.keys();
kinds.sort();
foreach (kind in kinds) {
    local dropped = weakly(brains[kind]), kept = make(brains[kind]), thread = make(brains[kind]).brain;
    local before = state(dropped);
    collectgarbage();
    print(kind + ": " + before + " " + state(dropped) + ", " + kept.name + " " + kept.brain.getstatus());
    print(", " + thread.getstatus() + " " + typeof thread.wakeup() + "\n");
}

// What only a thread's stack holds stays alive, whether that thread is suspended or running.
local worker = newthread(function() {
    local ring = { name = "ring" };
    ring.next <- ring;
    ::suspend();
    ::newthread(function() { ::collectgarbage(); }).call();
    return ring.next.name;
});
worker.call();
collectgarbage();
print(worker.wakeup() + "\n");

// There are more of these than the system has stacks for.
for (local i = 0; i < 50000; i++) {
    make(brains.parameter);
    if (i % 1000 == 0) collectgarbage();
}
print("done\n");
