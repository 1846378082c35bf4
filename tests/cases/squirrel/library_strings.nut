// Strings, numbers and the math library.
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

foreach (text in ["12", " \t\v-12x", "+7", "", "-", "x1", "1.9", "-.5", ".", "1e3", "1e", "1e+", "3 apples", "e", "0x1A",
    "0x1.8p1", "0x.8", "0x.", "inf", "-inf.", "nan.", "1e50", "1e-50", "9223372036854775808", "-9223372036854775809",
    "16777217", "1\x002.5"]) {
    local text = text
    check(escape(text), @() text.tointeger(), @() text.tofloat())
}
check("bases", @() "fe".tointeger(16), @() "-0x1e".tointeger(16), @() "0x".tointeger(16), @() "z".tointeger(36),
    @() "102".tointeger(2), @() "017".tointeger(0), @() "0x17".tointeger(0), @() "1e1".tointeger(13),
    @() "1e1".tointeger(14), @() "1.5".tointeger(16), @() "1".tointeger("2"))
check("numbers", @() (2.9).tointeger(), @() (-2.9).tointeger(), @() true.tointeger(), @() false.tofloat(),
    @() (65).tochar(), @() (321.5).tochar(), @() (200).tochar()[0], @() (0).tochar().len(), @() (1).tointeger(2),
    @() (1.5).tostring(), @() (1).tochar.call("a"))
check("slice", @() "hello".slice(1, -1), @() "hello".slice(5), @() "hello".slice(6), @() "hello".slice(-6),
    @() "hello".slice(0, 6), @() "hello".slice(1.9, 2.9))
check("find", @() "abcabc".find("bc"), @() "abcabc".find("b", 2), @() "abc".find(""), @() "".find(""),
    @() "abc".find("", 3), @() "abc".find("a", -1), @() "a\0b".find("b"), @() "a\0bc".find("bc"),
    @() "a\0b".find("b", 2), @() "ab".find("b\0c"), @() "a".find(97),
    @() "aaaaaaab".find("ab"), @() "aaaaaa\0ab".find("ab"))
check("case", @() "Hello, é".toupper(), @() "HELLO".tolower(1, -1), @() "abc".toupper(4))
check("strip", @() strip(" \t\r\n\v\fa b \n"), @() strip("  "), @() lstrip(" a "), @() rstrip(" a "),
    @() lstrip(" a\0b").len(), @() strip(" a\0b ").len(), @() strip(1))
check("split", @() split(",a,,b,", ","), @() split(",a,,b,", ",", true), @() split("a b;c", "; "), @() split("", ","),
    @() split("a,b\0,c", ","), @() split("a", ""), @() split("a", ",", 1))
check("escape", @() escape("a\"b'c\\d\n\t\0\x7f"), @() escape(""), @() escape("the caf\xe9"))
check("affixes", @() startswith("abc", "ab"), @() startswith("a", "ab"), @() endswith("abc", ""), @() endswith("a\0b", "b"))

foreach (name in ["sqrt", "sin", "cos", "asin", "acos", "log", "log10", "tan", "atan", "floor", "ceil", "exp", "fabs", "abs"])
    print(name + " " + show([0.5, 1, 0.125].map(getroottable()[name])) + "\n")
check("math", @() pow(2, 0.5), @() atan2(1, -1), @() abs(-2.7), @() abs(-5000000000), @() floor(-0.5), @() log(0),
    @() [PI, RAND_MAX], @() sqrt("4"), @() rand(1), @() [rand(), rand(), rand()])
foreach (seed in [0, 42, -1, 0x80000000, 0x7fffffff, 0x100000002]) {
    srand(seed)
    print(show([seed, rand(), rand()]) + "\n")
}
