//! A function of the library, with the checks of its arguments.

use crate::squirrel::errors::{Result, Thrown};
use crate::squirrel::function::{Body, Code, Function};
use crate::squirrel::heap::Heap;
use crate::squirrel::table::Table;
use crate::squirrel::value::{Tag, Value};
use crate::squirrel::vm::Vm;

/// A library function. It gets `this` and the other arguments, already checked.
type Run = fn(&Vm, &Value, &[Value]) -> Result<Value>;

const MAX_CHECKED: usize = 6;
pub(super) const ANY: u16 = u16::MAX;

/// The letter of each type, in the order in which messages list them.
pub(super) const LETTERS: [(u8, Tag); 13] = [
    (b'o', Tag::Null),
    (b'i', Tag::Integer),
    (b'f', Tag::Float),
    (b'b', Tag::Bool),
    (b's', Tag::Short),
    (b't', Tag::Table),
    (b'a', Tag::Array),
    (b'c', Tag::Function),
    (b'g', Tag::Generator),
    (b'v', Tag::Thread),
    (b'y', Tag::Class),
    (b'x', Tag::Instance),
    (b'r', Tag::Weak),
];

pub(in crate::squirrel) struct Builtin {
    pub name: &'static str,
    /// How many arguments it takes, `this` included: at least so many if negative, and any if zero.
    pub count: i8,
    /// For `this` and each argument, a bit for each tag that it may have.
    masks: [u16; MAX_CHECKED],
    checked: usize,
    run: Run,
    /// The entry for direct calls, which `direct!` makes.
    pub direct: Option<Code>,
}

/// For a `Builtin` that does little. A call with these arguments goes straight to a copy of it that
/// is compiled together with its checks.
macro_rules! direct {
    ($variant:ident($($argument:ident),*), $builtin:expr) => {{
        use crate::squirrel::{function::Code, position::Located};
        const PLAIN: Builtin = $builtin;
        PLAIN.with_direct(Code::$variant(|vm, this, _, $($argument),*| {
            PLAIN.call(vm, &this.0, &[$($argument),*]).map_err(Located::nowhere)
        }))
    }};
}
pub(super) use direct;

impl Builtin {
    /// `types` has a letter for `this` and for each argument, `n` for a number and `.` for
    /// anything. `|` joins alternatives.
    pub const fn new(name: &'static str, count: i8, types: &str, run: Run) -> Builtin {
        let (letters, mut masks, mut checked, mut at) =
            (types.as_bytes(), [ANY; MAX_CHECKED], 0, 0);
        while at < letters.len() {
            if letters[at] == b'|' {
                at += 1;
                masks[checked - 1] |= mask(letters[at]);
            } else {
                masks[checked] = mask(letters[at]);
                checked += 1;
            }
            at += 1;
        }
        Builtin { name, count, masks, checked, run, direct: None }
    }

    pub const fn with_direct(self, code: Code) -> Builtin {
        Builtin { direct: Some(code), ..self }
    }

    pub fn masks(&self) -> &[u16] {
        &self.masks[..self.checked]
    }

    pub fn value(&'static self, heap: &Heap) -> Value {
        heap.add(Function::native(Body::Builtin(self)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call(&self, vm: &Vm, this: &Value, arguments: &[Value]) -> Result<Value> {
        let (given, wanted) = (arguments.len() + 1, self.count.unsigned_abs() as usize);
        if given < wanted || (given > wanted && self.count > 0) {
            return vm.fail("wrong number of parameters");
        }
        let fits = |value: &Value, mask: u16| mask & 1 << value.tag() as u32 != 0;
        if !fits(this, self.masks[0]) {
            return Err(self.wrong_type(vm, 0, this));
        }
        for (index, (argument, &mask)) in arguments.iter().zip(&self.masks[1..]).enumerate() {
            if !fits(argument, mask) {
                return Err(self.wrong_type(vm, index + 1, argument));
            }
        }
        (self.run)(vm, this, arguments)
    }

    #[cold]
    fn wrong_type(&self, vm: &Vm, position: usize, given: &Value) -> Thrown {
        let allowed =
            LETTERS.iter().filter(|(_, tag)| self.masks[position] & 1 << *tag as u32 != 0);
        // The reference has two types of function, of one name.
        let names = allowed
            .map(|(_, tag)| if *tag == Tag::Function { "function|function" } else { tag.name() });
        let (given, expected) = (given.type_name(), names.collect::<Vec<_>>().join("|"));
        vm.error(format_args!(
            "parameter {position} has an invalid type '{given}' ; expected: '{expected}'"
        ))
    }
}

const fn mask(letter: u8) -> u16 {
    let mut at = 0;
    match letter {
        b'.' => ANY,
        b's' => 1 << Tag::Short as u32 | 1 << Tag::Long as u32,
        b'n' => mask(b'i') | mask(b'f'),
        _ => {
            while LETTERS[at].0 != letter {
                at += 1;
            }
            1 << LETTERS[at].1 as u32
        }
    }
}

pub(super) fn install(vm: &Vm, table: &Table, builtins: &'static [Builtin]) {
    for builtin in builtins {
        table.insert(&vm.value(builtin.name), builtin.value(&vm.heap));
    }
}
