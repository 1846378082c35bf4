// Where the reference misbehaves, the script gets what its manual promises.
function attempt(label, f) { try { print(label + ": " + f() + "\n"); } catch (e) { print(label + ": error <" + e + ">\n"); } }
local zero = 0, least = -9223372036854775807 - 1;
attempt("modulo by zero", @() 1 % zero);
attempt("modulo of a string", @() "a" % 2);
attempt("least divided by -1", @() least / -1);
attempt("least modulo -1", @() least % -1);
function counter() { local n = 1, bump = @() ++n; yield bump(); yield n; n += 10; yield bump(); }
attempt("captured across yield", function() { local all = ""; foreach (v in counter()) all += v + " "; return all; });
function careful() { for (local i = 0; i < 3; i++) try { yield i; if (i == 1) throw "odd"; } catch (e) { yield e; } }
attempt("yield inside try", function() { local all = ""; foreach (v in careful()) all += v + " "; return all; });
attempt("invalid regexp", @() regexp("(a"));
