// A table agrees with an array through random insertions and deletions, at every size.
local seed = 1;
function random(n) { seed = seed * 48271 % 2147483647; return seed % n; }
foreach (size in [3, 16, 17, 40, 3000]) foreach (spell in [@(n) n, @(n) "k" + n, @(n) n + 0.5]) {
    local table = {}, model = array(size), wrong = 0;
    for (local step = 0; step < 40000; step++) {
        local n = random(size), key = spell(n);
        if ((key in table) != (model[n] != null) || (key in table && table[key] != model[n])) wrong++;
        if (random(5) < (step / 10000 % 2 ? 1 : 4)) table[key] <- model[n] = step;
        else if (key in table) { delete table[key]; model[n] = null; }
    }
    local seen = 0;
    foreach (k, v in table) seen += v;
    print(size + ": " + wrong + " wrong, " + table.len() + " slots, sum " + seen + "\n");
}
