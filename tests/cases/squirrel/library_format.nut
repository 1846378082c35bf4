// format, on chosen and on seeded random specifications.
function joined(parts) { return parts.len() ? parts.reduce(@(a, b) a + ", " + b) : "" }

function show(value) {
    local parts = []
    switch (typeof value) {
    case "string": return "\"" + value + "\""
    case "float": return value + "f"
    case "array":
        foreach (item in value) parts.append(show(item))
        return "[" + joined(parts) + "]"
    case "table":
        foreach (key, item in value) parts.append(key + "=" + show(item))
        return "{" + joined(parts.sort()) + "}"
    case "integer": case "bool": case "null": return "" + value
    }
    return typeof value
}

// Prints what each function gives or throws.
function check(title, ...) {
    print(title + ":\n")
    foreach (attempt in vargv) {
        try { print("  " + show(attempt()) + "\n") } catch (error) { print("  throws " + show(error) + "\n") }
    }
}

check("mistakes", @() format("%d"), @() format("%"), @() format("%", 1), @() format("%5%", 1), @() format("%ld", 1),
    @() format("%100d", 1), @() format("%.100f", 1), @() format("%s", 1), @() format("%d", "1"),
    @() format("%f", true), @() format("%---------------------d", 1), @() format(1))
check("texts", @() format("100%%", 1), @() format("%d %d", true, 2.9), @() format("%c", 0).len(),
    @() format("a\0%s", "b\0c").len(), @() printf("%s=%d\0unseen", "a", 1), @() format("%99.99f", 3.4e38),
    @() format("%#g %.0f %.0f %.2f %.12f", 999999.5, 0.5, 1.5, 0.125, 0.001))

const ROUNDS = 150
function pick(items) { return items[rand() % items.len()] }
local integers = [0, 1, -1, 8, 65, 255, -123456, 0x7fffffffffffffff, 0x8000000000000000]
local floats = [0.0, -0.0, 0.5, 1.5, 2.5, -0.25, 25.0, 99999.95, 999999.5, 0.0001, 0.00001234, 1e10, 1e-40, 1e38 * 10]
for (local round = 0; round < ROUNDS; round++) {
    local specification = "%", letter = pick("diuoxXcsfffeEggG").tochar()
    while (rand() % 2) specification += pick("-+ #0").tochar()
    if (rand() % 2) specification += 1 + rand() % 24
    if (rand() % 2) specification += "." + pick(["", 0, 1, 2, 3, 7, 20])
    local value = pick(letter == "s" ? ["", "a", "several"] : letter == "c" ? [65, 378] : "feEgG".find(letter) != null ? floats : integers)
    if (typeof value == "float" && rand() % 2) value = (rand() % 20000 - 10000) * pow(2, rand() % 60 - 40)
    print(specification + letter + " [" + format(specification + letter, value) + "]\n")
}
