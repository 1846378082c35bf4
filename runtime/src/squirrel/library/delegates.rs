//! The default delegates: the methods that each type has.

use super::{Builtin, arrays, classes, functions, scalars, tables};
use crate::squirrel::heap::Heap;
use crate::squirrel::value::{Tag, Value};
use crate::squirrel::vm::Name;

/// In `Name::in_delegate`, which otherwise holds a position plus one, or zero until it is known.
const NOT_THERE: u8 = u8::MAX;

pub(super) const WEAKREF: Builtin =
    Builtin::new("weakref", 1, "", |vm, this, _| Ok(vm.heap.weak(this)));
pub(super) const TO_STRING: Builtin =
    Builtin::new("tostring", 1, ".", |vm, this, _| vm.to_string(this));

static WEAKREF_METHODS: &[Builtin] =
    &[Builtin::new("ref", 1, "r", |_, this, _| Ok(this.load())), WEAKREF, TO_STRING];

pub(in crate::squirrel) struct Delegates([Vec<(&'static str, Value)>; Tag::COUNT]);

fn methods(tag: Tag) -> &'static [Builtin] {
    match tag {
        Tag::Integer | Tag::Float | Tag::Bool => scalars::NUMBER_METHODS,
        Tag::String => scalars::STRING_METHODS,
        Tag::Table => tables::METHODS,
        Tag::Array => arrays::METHODS,
        Tag::Function => functions::METHODS,
        Tag::Generator => functions::GENERATOR_METHODS,
        Tag::Thread => functions::THREAD_METHODS,
        Tag::Class => classes::METHODS,
        Tag::Instance => classes::INSTANCE_METHODS,
        Tag::Weak => WEAKREF_METHODS,
        Tag::Null | Tag::Payload | Tag::Variable => &[],
    }
}

impl Delegates {
    pub fn new(heap: &Heap) -> Delegates {
        let mut delegates: [Vec<_>; Tag::COUNT] = Default::default();
        for (_, tag) in super::builtin::LETTERS {
            delegates[tag as usize].extend(methods(tag).iter().map(|it| (it.name, it.value(heap))));
        }
        Delegates(delegates)
    }

    fn position(&self, tag: Tag, key: &Value) -> Option<usize> {
        let key = key.as_bytes()?;
        self.0[tag as usize].iter().position(|(name, _)| name.as_bytes() == key)
    }

    pub fn get(&self, tag: Tag, key: &Value) -> Option<Value> {
        self.position(tag, key).map(|at| self.0[tag as usize][at].1.clone())
    }

    #[inline]
    pub fn named(&self, tag: Tag, name: &Name) -> Option<Value> {
        let known = &name.in_delegate[tag as usize];
        if known.get() == 0 {
            std::hint::cold_path();
            known.set(self.position(tag, &name.string).map_or(NOT_THERE, |at| at as u8 + 1));
        }
        self.0[tag as usize].get(known.get() as usize - 1).map(|method| method.1.clone())
    }
}
