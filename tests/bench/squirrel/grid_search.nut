// Breadth-first search over nested arrays, and a product of float matrices. Size (stdin): rounds.
function readSize() {
    local n = 0;
    for (local c = stdin.readn('b'); c >= '0' && c <= '9'; c = stdin.readn('b')) n = n * 10 + (c - '0');
    return n;
}

function grid(size, fill) {
    local rows = [];
    for (local y = 0; y < size; y++) {
        rows.append(array(size));
        for (local x = 0; x < size; x++) rows[y][x] = fill(x, y);
    }
    return rows;
}

function farthest(walls) {
    local size = walls.len(), steps = grid(size, @(x, y) -1), queue = [[0, 0]], most = 0;
    local moves = [[1, 0], [0, 1], [-1, 0], [0, -1]];
    steps[0][0] = 0;
    for (local head = 0; head < queue.len(); head++) {
        local from = queue[head];
        foreach (move in moves) {
            local x = from[0] + move[0], y = from[1] + move[1];
            if (x < 0 || y < 0 || x >= size || y >= size || walls[y][x] || steps[y][x] >= 0) continue;
            most = steps[y][x] = steps[from[1]][from[0]] + 1;
            queue.append([x, y]);
        }
    }
    return most;
}

function product(a, b) {
    return grid(a.len(), function(x, y) {
        local sum = 0.0;
        for (local k = 0; k < a.len(); k++) sum += a[y][k] * b[k][x];
        return sum;
    });
}

local total = 0, trace = 0.0;
for (local round = readSize(); round > 0; round--) {
    total += farthest(grid(120, @(x, y) (x * 7 + y * 13 + x * y * round) % 11 == 3));
    local m = grid(50, @(x, y) (x + y + round) % 5 * 0.25);
    foreach (i, row in product(m, m)) trace += row[i];
}
print("steps: " + total + "\ntrace: " + trace + "\n");
