// A generator can use a `this` that only its own expression holds.
class Deck {
    cards = null;
    constructor() { cards = [7, 8, 9] }
    function each() { foreach (c in cards) yield c }
}
function show(label, items) {
    foreach (item in items) label += " " + item;
    print(label + "\n");
}
foreach (c in Deck().each()) print(c + "\n");
show("argument", Deck().each());
function deal() { return Deck().each(); }
show("returned", deal());
local stored = Deck().each(), first = resume stored;
print(first + "\n");
foreach (c in { cards = [1, 2], each = function() { foreach (c in cards) yield c } }.each()) print(c + "\n");
function nested() { foreach (c in ::Deck().each()) yield c * 2; }
show("in a generator", nested());
local called = Deck.each.call(Deck());
first = resume called;
print(first + "\n");

// An object with an owner is still held weakly, so it can keep a generator of its own.
function selfOwning() {
    local holder = { deck = Deck() };
    holder.deck.cards = holder.deck.each();
    return holder.deck.weakref();
}
local weak = selfOwning();
print(typeof weak.ref() + "\n");
