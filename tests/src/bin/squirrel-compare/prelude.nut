// What every generated program calls.

// Text that shows a value's type, and no address, table order or sign of NaN.
function show(value) {
    switch (type(value)) {
    case "float":
        return value != value ? "nan" : value + "f";
    case "string":
        return "'" + value + "'";
    case "array": {
        local text = "[";
        foreach (item in value) text += ::show(item) + " ";
        return text + "]";
    }
    case "table":
        return "{" + value.len() + ("x" in value ? " " + ::show(value.x) : "") + "}";
    }
    return "" + value;
}

function say(label, value) {
    ::print(label + ": " + ::show(value) + "\n");
}

// Shows when an operand is evaluated.
function note(label, value) {
    ::say(label, value);
    return value;
}

// Keeps floats finite and strings short.
function tame(value) {
    if (type(value) == "float" && (value != value || value > 1e12 || value < -1e12)) return 0.75;
    return type(value) == "string" && value.len() > 24 ? value.slice(0, 24) : value;
}

// The least integer divided by -1 crashes the reference.
function divisor(value) {
    return value == -1 ? -3 : value;
}

class Box {
    size = 0;
    x = null;

    constructor(size) { this.size = size; }

    function combined(operator, other) {
        ::say(this + operator, other);
        return ::Box((size * 3 + (::type(other) == "integer" ? other & 7 : 1)) % 11);
    }

    function _add(other) { return combined("+", other); }
    function _sub(other) { return combined("-", other); }
    function _mul(other) { return size == 2 ? other == null : combined("*", other); }
    function _modulo(other) { return combined("%", other); }
    function _div(other) {
        if (!other) throw "a box divided by nothing";
        return combined("/", other);
    }
    function _unm() { return -size; }
    function _cmp(other) { return size == 3 ? "no order" : size - other.size; }
    function _call(environment, argument) { return combined("()", argument); }
    function _cloned(original) { size = original.size + 1; }
    function _typeof() { return "box"; }
    function _tostring() { return "Box(" + size + ")"; }
}

function run(seed, program) {
    ::print("=== " + seed + "\n");
    try {
        ::say("result", program());
    } catch (error) {
        ::say("uncaught", error);
    }
}
