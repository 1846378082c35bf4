// regexp, on chosen and on seeded random patterns.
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

function spans(found) {
    return found && joined(found.map(@(it) it.begin + "-" + it.end))
}
local words = regexp(@"(\a+)-(\d+)")
check("methods", @() typeof words, @() words.subexpcount(), @() words.match("ab-12"), @() words.match("ab-12 "),
    @() words.search("  ab-12 c-3"), @() words.search("  ab-12 c-3", 7), @() words.search("ab", 2),
    @() words.capture("x ab-12", 1), @() words.search(1), @() words.constructor("a"), @() words.match.call(blob(), ""))
check("dialect", @() regexp("a*ab").match("aab"), @() regexp(".*b").search("abab"), @() regexp("a|ab").match("ab"),
    @() regexp("a??").match("a?"), @() regexp("*a").match("*a"), @() regexp("^b").search("ab", 1),
    @() regexp(@"\m()").search("a(b(c))d)"), @() regexp(@"\bb").search("a b"), @() regexp("x*").search(""),
    @() spans(regexp("(a)|(b)").capture("b")), @() spans(regexp("(a)+(b)").capture("aab")),
    @() regexp("[a-c-e]+").search("d-eb"), @() regexp("a{65537}").match("a"), @() regexp("a").match("a\0b"))
local long = "a"
while (long.len() < 100000) long += long
check("long", @() regexp("a+").search(long), @() regexp("b").search(long))
class Digits extends regexp {
    constructor() { base.constructor(@"\d+") }
    function first(text) { local it = search(text); return text.slice(it.begin, it.end) }
}
check("heir", @() Digits().first("ab123c"))
foreach (pattern in ["(abc", "abc)", "abc**", "[abc", "ab[]", "[z-a]", @"[\d-z]", "abc{", "abc{1", "abc{1,2", "(?=a)", "abc\\",
    @"abc\m(", @"abc\m||", "abc|", "abc()", "a{1234567890}", "abc\n"]) {
    try { regexp(pattern) } catch (error) { print(escape(pattern) + ": " + error + "\n") }
}

const ROUNDS = 120
function pick(items) { return items[rand() % items.len()] }
function pattern(depth) {
    local text = rand() % 10 ? "" : "^"
    for (local count = 1 + rand() % 3; count > 0; count--) {
        if (depth > 0 && rand() % 3 == 0) text += pick(["(", "(", "(?:"]) + pattern(depth - 1) + ")"
        else text += pick(["a", "a", "b", "1", ".", ".", @"\w", @"\d", @"\s", @"\A", "[ab]", "[^a]", @"[0-9\s]", @"\m()", "$"])
        text += pick(["", "", "", "", "*", "+", "?", "{2}", "{1,2}", "{0,}"].slice(0, endswith(text, "$") ? 1 : 10))
    }
    return rand() % 5 ? text : text + "|" + pattern(depth - 1)
}
for (local round = 0; round < ROUNDS; round++) {
    local source = pattern(2), subject = ""
    for (local count = rand() % 9; count > 0; count--) subject += pick("aaabb1 ()").tochar()
    print(source + " on '" + subject + "': " + regexp(source).match(subject) + " " + spans(regexp(source).capture(subject)) + "\n")
}
