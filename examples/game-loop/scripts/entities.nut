// The host supplies `Body` and `announce`, and calls `spawn` once.

// An entity acts through `behave`, a generator that is resumed once a frame. It leaves the game
// when that ends.
class Entity {
    name = null;
    body = null;

    constructor(name, body) {
        this.name = name;
        this.body = body;
    }

    function meet(other) {}
}

class Coin extends Entity {
    isTaken = false;

    function behave() {
        while (!isTaken) yield;
    }
}

class Thief extends Entity {
    loot = 0;
    isScared = false;

    function behave() {
        while (!isScared) {
            body.walk(1);
            yield;
        }
        while (body.place() > 0) {
            body.walk(-2);
            yield;
        }
        announce(name + " escapes with " + loot + " coins");
    }

    function meet(other) {
        if (other instanceof Coin) {
            other.isTaken = true;
            loot++;
            announce(name + " takes " + other.name);
        }
    }
}

class Guard extends Entity {
    hasShouted = false;

    function behave() {
        for (local frame = 0; frame < 3; frame++) yield;
        announce(name + " wakes");
        while (!hasShouted) {
            body.walk(-1);
            yield;
        }
    }

    function meet(other) {
        if (other instanceof Thief) {
            other.isScared = hasShouted = true;
            announce(name + " shouts at " + other.name);
        }
    }
}

function spawn(width) {
    return [
        Thief("the thief", Body("T", 0)),
        Coin("a penny", Body("$", 2)),
        Coin("a crown", Body("$", 5)),
        Guard("the guard", Body("G", width - 1)),
    ];
}
