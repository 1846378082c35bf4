// Splits lines of text into records, and reworks and compares their fields. Size (stdin): lines.
function readSize() {
    local n = 0;
    for (local c = stdin.readn('b'); c >= '0' && c <= '9'; c = stdin.readn('b')) n = n * 10 + (c - '0');
    return n;
}

function join(parts, separator) {
    local text = "";
    foreach (i, part in parts) text += i > 0 ? separator + part : part;
    return text;
}

function reversed(text) {
    local result = "";
    for (local i = text.len() - 1; i >= 0; i--) result += text[i].tochar();
    return result;
}

function replaced(text, old, by) {
    local result = "", from = 0;
    for (local at = text.find(old); at != null; at = text.find(old, from)) {
        result += text.slice(from, at) + by;
        from = at + old.len();
    }
    return result + text.slice(from);
}

function distance(a, b) {
    local above = [];
    for (local j = 0; j <= b.len(); j++) above.push(j);
    foreach (i, c in a) {
        local row = [i + 1];
        for (local j = 1; j <= b.len(); j++) {
            local best = above[j - 1] + (c == b[j - 1] ? 0 : 1);
            if (above[j] + 1 < best) best = above[j] + 1;
            if (row[j - 1] + 1 < best) best = row[j - 1] + 1;
            row.push(best);
        }
        above = row;
    }
    return above.top();
}

local total = 0, edits = 0;
for (local i = readSize(); i > 0; i--) {
    local line = " id=" + i + ", name=User" + i % 977 + ", score=" + i % 1000 / 8.0 + ", tags=a b c ", record = {};
    foreach (field in split(strip(line), ",")) {
        local pair = split(strip(field), "=");
        record[pair[0]] <- pair[1];
    }
    local summary = join([record.name.tolower(), reversed(record.name), replaced(record.tags, " ", "_").toupper()], "|");
    total += record.id.tointeger() + record.score.tofloat().tointeger() + summary.len();
    if (i % 10 == 0) edits += distance(summary, record.name);
}
print("total: " + total + "\nedits: " + edits + "\n");
