// size: 40000. Collects garbage many times, when only a few scattered objects are left of a large heap.
local level = [], kept = [], index = {};
for (local i = 0; i < 40000; i++) { level.push({}); index[i] <- i; }
for (local i = 0; i < 100; i++) kept.push(level[i * (40000 / 100)]);
for (local i = 1; i < 40000; i++) delete index[i];
level = null;
for (local frame = 0; frame < 40000 / 200; frame++) { level = {}; collectgarbage(); }
print(kept.len() + "\n");
