// Blobs, files, the standard streams and the system library.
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

function bytes(data) { local all = []; for (local at = 0; at < data.len(); at++) all.append(data[at]); return all }
function of(text) { local data = blob(); foreach (byte in text) data.writen(byte, 'b'); data.seek(0); return data }

foreach (letter in "cbswilfd") {
    local data = blob()
    data.writen(-70000.5, letter)
    data.seek(0)
    print(letter.tochar() + " " + show(bytes(data)) + " " + show(data.readn(letter)) + "\n")
}
local data = of("abcde")
check("blob", @() bytes(blob(2)), @() blob(-1), @() blob("1"), @() blob(2, 3).len(), @() data.readn('x'),
    @() data.readn('i'), @() data.eos(), @() data.readn('i'), @() data.eos(), @() data.flush(),
    @() [data.seek(6), data.seek(-1), data.seek(-2, 'e'), data.seek(1, 'c'), data.tell()], @() data.seek(0, 'x'),
    @() bytes(data.readblob(9)), @() data.readblob(1), @() data[5], @() data[-1] = 0, @() data.none,
    @() data[0] = 321, @() data[0.5], @() data[0] = "a", @() data.writeblob(of("xy")), @() data.writeblob(stdin),
    @() data.swap2() || bytes(data), @() data.swap4() || bytes(data), @() data.resize(20) || data.len(),
    @() data.resize(2) || [data.len(), data.tell()], @() data instanceof stream,
    function() { local copy = clone data; copy[0] = 1; return [bytes(copy), bytes(data), copy.tell()] },
    function() { local all = []; foreach (at, byte in data) all.append([at, byte]); return all },
    function() { foreach (byte in blob()) {} })
check("casts", @() casti2f(0x3fc00000), @() castf2i(-1.5) & 0xffffffff, @() swap2(0x10203), @() swap4(-2),
    @() swapfloat(swapfloat(1.5)))
class Packet extends blob {
    label = "none"
    constructor(size) { base.constructor(size); label = "packet" }
}
class Unmade extends blob { constructor() {} }
check("heirs", @() [Packet(3).len(), Packet(3).label, typeof Packet(1)], @() Unmade().len(), @() Unmade().swap2(),
    @() stream().tell(), @() data.swap2.call(stdin), @() data.tell.call(regexp("a")))

local path = "library_streams.tmp", handle = null
function contents(path) { local it = file(path, "rb"); return bytes(it.readblob(it.len())) }
check("file", @() file(path, "r"), @() file(path, "?"), @() file(path, 1), @() file(path),
    @() handle = file(path, "wb+"), @() handle.writeblob(of("abcd")), @() [handle.tell(), handle.len(), handle.eos()],
    @() [handle.seek(1), handle.readn('b'), handle.eos(), handle.seek(0, 'c'), handle.writen('X', 'b'), handle.tell()],
    @() [handle.seek(-9, 'c'), handle.seek(2, 'e'), handle.eos(), handle.writen(1, 'b'), handle.flush()],
    @() contents(path), @() clone handle, @() handle.close(), @() handle.close(), @() handle.tell(),
    @() file(path, "wx"), @() file(path, "r").writeblob(of("a")), @() file(path, "r").writen(1, 'b'),
    @() file(path, "a").readn('b'), @() file(path, "a").tell(), @() file(path, "a+").readn('b'),
    function() { local it = file(path, "a"); it.seek(0); it.writen(2, 'b'); it = null; return contents(path) },
    function() { local it = file(path, "r+"); it.writen(3, 'b'); it.close(); return contents(path) },
    @() rename(path, path + "2"), @() rename(path, path + "2"), @() remove(path + "2"), @() remove(path + "2"),
    @() loadfile(path), @() dofile(path))
check("standard streams", @() [stdin.readn('b'), stdin.readn('w')], @() stdin.readn('l'), @() stdin.writeblob(of("a")),
    @() stdout.writeblob(of("out")), @() stdout.close() || stdout.writen('!', 'c'), @() stdout.readn('b'), @() typeof stderr)
check("system", @() getenv("NO SUCH VARIABLE"), @() system("exit 3"), @() [typeof clock(), typeof time(), date().len()],
    @() date(951782400, 'u'), @() date(-1, 'u'), @() date(1 << 50, 'u'), @() date(-(1 << 50), 'u'), @() date(1 << 60))
