// collectgarbage() frees a cycle through a generator, also one that has suspended its thread.
class Entity {
    brain = null;
    function steps() { local self = this; ::suspend(); yield self; }
    function idle(self) { yield; }
}
function think(entity, brain) { entity.brain = newthread(brain); entity.brain.call(entity); }
function weakly(start) { local entity = Entity(); start(entity); return [entity.weakref()]; }
function state(weak) { return typeof weak[0]; }
local dropped = [
    weakly(@(e) e.brain = e.idle(e)),
    weakly(@(e) think(e, function(self) { foreach (step in self.steps()) {} })),
    weakly(@(e) think(e, function(self) { local all = [self.steps()]; resume all[0]; })),
];
local kept = Entity();
think(kept, function(self) { foreach (step in self.steps()) ::print((step == self) + "\n"); });
foreach (weak in dropped) print(state(weak) + "\n");
collectgarbage();
foreach (weak in dropped) print(state(weak) + "\n");
kept.brain.wakeup();
