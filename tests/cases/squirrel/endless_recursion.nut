// Endless recursion is an error that a script can catch, whatever it goes through.
function attempt(label, f) { try { f(); } catch (e) { print(label + ": " + e + "\n"); } }
function plain() { return 1 + plain(); }
attempt("function", plain);
class Endless {
    function _add(o) { return 1 + (this + o); }
    function _get(k) { return 1 + this[k]; }
    function _tostring() { return "" + this; }
    function _cmp(o) { return this < o ? 1 : 0; }
    function _call(self) { return 1 + this(); }
    function _cloned(o) { clone this; }
}
attempt("_add", @() Endless() + 1);
attempt("_get", @() Endless().missing);
attempt("_tostring", @() "" + Endless());
attempt("_cmp", @() Endless() < Endless());
attempt("_call", @() Endless()());
attempt("_cloned", @() clone Endless());
class Nested { constructor() { Nested(); } }
attempt("constructor", @() Nested());
function mapped(v) { return [v].map(mapped); }
attempt("library", @() mapped(1));
attempt("library alone", @() [[].map].map([].map));
function spawn() { yield resume spawn(); }
attempt("generator", @() resume spawn());
attempt("thread", @() newthread(plain).call());
plain();
