// Tables that have lost most of their slots, and heaps that have lost most of their objects, keep the rest.
function describe(table) {
    local keys = table.keys(), sum = 0;
    keys.sort();
    foreach (key, value in table) sum += key + value;
    return keys.reduce(@(all, key) all + " " + key, table.len() + ":") + " = " + sum + "\n";
}
foreach (stride in [1, 7, 199]) {
    local table = {};
    for (local i = 0; i < 200; i++) table[i] <- i;
    for (local i = 0; i < 200; i++) if (i * stride % 200 % 67 != 1) delete table[i * stride % 200];
    local copy = clone table;
    copy[1000] <- 1;
    delete copy[68];
    print(describe(table) + describe(copy));
}

local kept = [];
for (local round = 0; round < 20; round++) {
    local all = [];
    for (local i = 0; i < 500; i++) {
        local node = { number = round * 500 + i };
        node.self <- node;
        all.push(node);
    }
    for (local i = round; i < 500; i += 97) kept.push(all[i]);
    all = null;
    collectgarbage();
}
print(kept.len() + " " + kept.reduce(@(sum, node) sum + node.self.number, 0) + "\n");
