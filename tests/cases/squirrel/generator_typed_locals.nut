// A generator's integers have 64 bits and its floats 32, also where one is assigned anew after a yield.
function patience(events) {
    local at = 0;
    for (local waited = 0; waited < 2; waited++) {
        yield waited;
        switch (events[at++]) {
        case "tick": continue;
        case "busy": yield "busy"; break;
        }
        waited = -1;
    }
}
foreach (step in patience(["tick", "busy", "tick", "tick"])) print(step + "\n");

function widths() {
    local n = 0, x = 0.0;
    yield "start";
    n = 2147483647;
    x = 16777216.0;
    x += 1.0;
    yield x == 16777216.0;
    yield n + 1;
    n = 65536;
    yield n * n;
}
foreach (value in widths()) print(value + "\n");
