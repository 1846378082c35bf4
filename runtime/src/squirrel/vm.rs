//! The state of one instance of a program. It runs no code of its own: emitted functions call it.

use super::errors::Unwinding;
use super::function::Definition;
use super::heap::Heap;
use super::key::{ByKey, Key, Name};
use super::library::{self, Delegates, Random};
use super::load::Source;
use super::metamethods::Meta;
use super::position::Position;
use super::table::Table;
use super::thread::Context;
use super::value::{NULL, Slot, Tag, Value};
use crate::output::Output;
use foldhash::HashMap;
use std::cell::{Cell, RefCell};
use std::io::BufRead;
use std::rc::{Rc, Weak};

const CACHE_SIZE: usize = 256;
const LONGEST_SHARED_KEY: usize = 32;

/// Where a literal starts, and its length.
type Address = (usize, usize);

/// What the transpiler knows of a program.
pub struct Program {
    /// The first is the script itself.
    pub sources: &'static [Source],
    /// The names of members, in the order of their keys.
    pub names: &'static [&'static str],
    /// Whether it may look at its call stack, or give a function a root of its own. That makes
    /// calls slower.
    pub tracks_calls: bool,
}

pub struct Vm {
    pub(super) names: ByKey<Name>,
    /// Of the statement that is running, if calls are tracked.
    pub(super) position: Cell<Position>,
    /// Below this stack address, calls take their slow path.
    pub(super) call_limit: Cell<usize>,
    /// The number of tail calls on the stack.
    pub(super) tail_calls: Cell<u32>,
    pub(super) has_yielded: Cell<bool>,
    pub(super) root: Slot,
    /// The root table that the running function sees. It is `root`, unless calls are tracked.
    pub(super) function_root: Slot,
    /// The root table too, if calls are not tracked and so it cannot change. Otherwise null.
    pub(super) globals: Value,
    pub(super) constants: Slot,
    pub(super) error_handler: Slot,
    /// Set while the error handler runs, so that it is not called for its own errors.
    pub(super) is_handling_error: Cell<bool>,
    pub(super) unwinding: Unwinding,
    pub(super) context: Context,
    pub(super) program: &'static Program,
    pub(super) metamethod_names: [Value; Meta::NAMES.len()],
    pub(super) type_names: [Value; Tag::COUNT],
    pub(super) delegates: Delegates,
    /// A direct-mapped cache in front of `literals`, keyed by address.
    literal_cache: Box<[(Cell<Address>, Slot); CACHE_SIZE]>,
    key_cache: Box<[Slot; CACHE_SIZE]>,
    literals: RefCell<HashMap<&'static [u8], Value>>,
    /// Private state of the library and the host.
    pub(super) registry: Table,
    pub(super) random: RefCell<Random>,
    pub(super) output: RefCell<Output>,
    /// In place of standard input.
    pub(super) input: RefCell<Option<Box<dyn BufRead>>>,
    pub(super) me: Weak<Vm>,
    /// Last, so that all the values above are gone when it is dropped.
    pub(super) heap: Heap,
}

impl Vm {
    pub(super) fn new(program: &'static Program, output: Output) -> Rc<Vm> {
        let heap = Heap::new();
        let delegates = Delegates::new(&heap);
        let name = |name: &&str| {
            let string = Value::string(name);
            let (hint, fallback_hint, in_delegate) =
                (0.into(), 0.into(), delegates.numbers(&string));
            Name { string, hint, fallback_hint, in_delegate }
        };
        let names = ByKey::new(program.names.len(), |at| {
            program.names.get(at).map(name).unwrap_or_default()
        });
        let strings = names.iter().map(|name| name.string.clone());
        let literals = program.names.iter().map(|name| name.as_bytes()).zip(strings).collect();
        let root = heap.add(Table::default());
        let vm = Rc::new_cyclic(|me| Vm {
            names,
            position: Cell::default(),
            call_limit: Cell::new(0),
            tail_calls: Cell::new(0),
            has_yielded: Cell::new(false),
            function_root: Slot::new(root.clone()),
            globals: if program.tracks_calls { NULL } else { root.clone() },
            root: Slot::new(root),
            constants: Slot::new(heap.add(Table::default())),
            error_handler: Slot::default(),
            is_handling_error: Cell::new(false),
            unwinding: Unwinding::default(),
            context: Context::default(),
            program,
            metamethod_names: Meta::NAMES.map(|(_, name)| Value::string(name)),
            type_names: Tag::ALL.map(|tag| Value::string(tag.name())),
            delegates,
            literal_cache: Box::new(std::array::from_fn(|_| Default::default())),
            key_cache: Box::new(std::array::from_fn(|_| Slot::default())),
            literals: RefCell::new(literals),
            registry: Table::default(),
            random: RefCell::new(Random::new(1)),
            output: RefCell::new(output),
            input: RefCell::default(),
            me: me.clone(),
            heap,
        });
        library::install(&vm);
        vm
    }

    /// Empties every object, so that nothing keeps the instance alive: not a suspended thread, nor
    /// a host's closure that holds one of its objects.
    pub(super) fn shut_down(&self) {
        self.output.borrow_mut().flush();
        self.heap.objects().iter().for_each(Value::clear);
    }

    pub(super) fn main_definition(&self) -> Option<&'static Definition> {
        self.program.sources.first()?.definition()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn name(&self, key: Key) -> &Name {
        self.names.get(key).expect("a key is of its own program")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn root(&self) -> Value {
        self.function_root.get()
    }

    /// As `root`, for a program whose calls are not tracked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn globals(&self) -> &Value {
        &self.globals
    }

    /// Interns a short key. Many tables have the same keys, and searches then touch less memory.
    #[inline]
    pub(super) fn shared_key(&self, key: &Value) -> Value {
        if key.tag() != Tag::Long || key.string_length() > Some(LONGEST_SHARED_KEY) {
            return key.clone();
        }
        let cached = &self.key_cache[key.key_hash() as usize % CACHE_SIZE];
        if !cached.get().is_same_key(key) {
            cached.set(key.clone());
        }
        cached.get()
    }

    #[inline]
    pub(super) fn literal(&self, bytes: &'static [u8]) -> Value {
        Value::short(bytes).unwrap_or_else(|| self.long_literal(bytes))
    }

    #[inline(never)]
    fn long_literal(&self, bytes: &'static [u8]) -> Value {
        let place = (bytes.as_ptr().addr(), bytes.len());
        let (known, string) = &self.literal_cache[(place.0 ^ place.0 >> 8) % CACHE_SIZE];
        if known.replace(place) != place {
            std::hint::cold_path();
            let mut literals = self.literals.borrow_mut();
            string.set(literals.entry(bytes).or_insert_with(|| Value::string(bytes)).clone());
        }
        string.get()
    }
}
