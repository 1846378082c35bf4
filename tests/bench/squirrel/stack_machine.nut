// A switch over instructions, with a stack, inside methods of a table. Size (stdin): passes.
function readSize() {
    local n = 0;
    for (local c = stdin.readn('b'); c >= '0' && c <= '9'; c = stdin.readn('b')) n = n * 10 + (c - '0');
    return n;
}

enum Op { Push, Load, Store, Add, Mul, Mod, Less, JumpIf, Halt }
local machine = {
    stack = []
    registers = array(4, 0)
    function pop() { return stack.pop(); }
    function run(code) {
        for (local at = 0; ; ) {
            local op = code[at++];
            switch (op) {
                case Op.Push: stack.push(code[at++]); break;
                case Op.Load: stack.push(registers[code[at++]]); break;
                case Op.Store: registers[code[at++]] = pop(); break;
                case Op.Add: stack.push(pop() + pop()); break;
                case Op.Mul: stack.push(pop() * pop()); break;
                case Op.Mod: { local by = pop(); stack.push(pop() % by); break; }
                case Op.Less: stack.push(pop() > pop()); break;
                case Op.JumpIf: at = pop() ? code[at] : at + 1; break;
                default: return registers[1];
            }
        }
    }
};
local program = [
    Op.Load, 1, Op.Push, 31, Op.Mul, Op.Load, 0, Op.Add, Op.Push, 1000003, Op.Mod, Op.Store, 1,
    Op.Load, 0, Op.Push, 1, Op.Add, Op.Store, 0, Op.Load, 0, Op.Push, readSize() / 5, Op.Less, Op.JumpIf, 0, Op.Halt,
];
print("result: " + machine.run(program) + "\n");
