// size: 20000. Iterates over a table, lists it and clones it many times, after most of its slots were deleted.
local table = {}, total = 0;
for (local i = 0; i < 20000; i++) table[i] <- i;
for (local i = 1; i < 20000 - 1; i++) delete table[i];
for (local i = 0; i < 20000; i++) {
    table[-1] <- i;
    foreach (value in table) total += value;
    total += table.keys().len() + (clone table).len();
    delete table[-1];
}
print(total + "\n");
