// Particles as tables, moved by vectors with operators and default arguments. Size (stdin): frames.
function readSize() {
    local n = 0;
    for (local c = stdin.readn('b'); c >= '0' && c <= '9'; c = stdin.readn('b')) n = n * 10 + (c - '0');
    return n;
}

class Vec {
    x = 0.0; y = 0.0;
    constructor(a, b) { x = a; y = b; }
    function _add(o) { return Vec(x + o.x, y + o.y); }
    function _mul(k) { return Vec(x * k, y * k); }
}

::GRAVITY <- Vec(0.0, -9.5);
::bounces <- 0;
function spawn(id, speed = 3) { return { id = id, at = Vec(0.0, 10.0), speed = Vec(speed * 0.5, id % 7 * 1.0), life = 50 + id % 90 }; }
function step(p, dt = 0.03125) {
    p.speed += GRAVITY * dt;
    p.at += p.speed * dt;
    if (p.at.y < 0) { p.at.y = 0.0; p.speed.y = fabs(p.speed.y) / 2; ::bounces++; }
    return --p.life > 0;
}

local particles = [], made = 0;
for (local frame = readSize(); frame > 0; frame--) {
    while (particles.len() < 400) particles.push(spawn(made++));
    particles = particles.filter(@(i, p) step(p));
}
print("made: " + made + "\nbounces: " + bounces + "\n");
