// A computed path finds any script under a -I folder, and one file's constants reach the next.
const FROM_MAIN = 7;
foreach (name in ["first", "more/second", "./more/../first", "absent"]) {
    try { print(dofile("lib/plugins/" + name + ".nut") + "\n"); } catch (e) { print(e + "\n"); }
}
