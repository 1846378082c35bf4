// Strings of up to seven bytes are stored in another way, which must never show.
local alphabet = "abcdefghijklmnopq", seen = {}, grown = "";
for (local n = 0; n <= alphabet.len(); n++) {
    local cut = alphabet.slice(0, n), halves = cut.slice(0, n / 2) + cut.slice(n / 2);
    seen[cut] <- n;
    local bytes = 0;
    foreach (i, c in grown) bytes += i * c + grown[i] - grown[-1];
    foreach (same in [grown, halves, format("%s", cut), cut.toupper().tolower(), strip(" " + cut + " ")]) {
        assert(same == cut && (same <=> cut) == 0 && seen[same] == n && same.len() == n);
        assert(same && typeof same == "string" && [1, same].find(cut) == 1);
        assert(same < cut + "a" && same != cut + "\0" && !((same + "\0") in seen));
    }
    print(n + " " + bytes + " " + typeof cut.weakref() + " " + cut.weakref().ref() + " " + (grown == "abcdefg") + " " + (grown == "abcdefgh") + "\n");
    local before = grown;
    if (n < alphabet.len()) grown += alphabet[n].tochar();
    assert(before == cut);
}
foreach (text in ["", "1234567", "12345678", "\xff\xfe"]) {
    local twice = text;
    twice += twice;
    print(twice.len() + " " + (text + 1 + 2.5).len() + " ");
    try { print(text[text.len()]); } catch (e) { print(e + "\n"); }
}

// Keys with the same bits, or the same low bits, stay apart.
local keys = {};
for (local i = 0; i < 3000; i++) { keys[i] <- 1; keys[i << 32] <- 2; keys[i * 4096] <- 3; keys[i + 0.5] <- 4; keys["k" + i] <- 5; }
keys[0x0800000000000000] <- 6; keys[""] <- 7; keys[true] <- 8;
for (local i = 0; i < 3000; i += 3) delete keys["k" + i];
local sum = 0;
foreach (key, value in keys) sum += keys[key] * value;
print(keys.len() + " " + sum + " " + keys[""] + " " + keys[1] + " " + ("k3" in keys) + "\n");

// Floats as text, around the sizes at which the form changes.
foreach (x in [0.0, -0.0, 0.0001, 0.00009999995, 0.0000999, 0.5, 1.0, 9.999995, 99999.95, 123456.5, 999999.4, 999999.5, 1e6, -2.675]) {
    print(x + " " + format("%g %.1g %#.3g %.8g %.0g", x, x, x, x, x) + "\n");
}
