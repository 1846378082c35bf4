//! The names of members that are written in the script. Each has a number, and with that its caches.
//!
//! Its type says how the program declares it, and so where it is looked for inline. That is only a
//! guess: what is not found there is looked up in full.

use super::operand::{Held, Operand};
use super::value::{Tag, Value, View};
use super::vm::Vm;
use std::cell::Cell;

const IN_PLACE: usize = 80;

/// A set of the places where a member can be.
pub type Places = u8;
/// In an array, which only a computed key reaches.
pub(super) const ITEM: Places = 1;
pub(super) const FIELD: Places = 2;
/// A method or a static member.
pub(super) const SHARED: Places = 4;
/// In a table, or in the root table if the object is `this`.
pub(super) const SLOT: Places = 8;
/// A global if the object is `this`, and otherwise in a default delegate.
pub(super) const LIBRARY: Places = 16;

/// A table with an entry for each name. The first ones are in place, so that reaching one takes no
/// load and no test of its number.
pub(super) struct ByKey<T> {
    first: [T; IN_PLACE],
    rest: Box<[T]>,
}

impl<T> ByKey<T> {
    /// `each` is called for at least `IN_PLACE` entries, even if `count` is less.
    pub fn new(count: usize, mut each: impl FnMut(usize) -> T) -> ByKey<T> {
        ByKey { first: std::array::from_fn(&mut each), rest: (IN_PLACE..count).map(each).collect() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self, key: Key) -> Option<&T> {
        match (key.0 as usize).checked_sub(IN_PLACE) {
            None => Some(&self.first[key.0 as usize]),
            Some(later) => self.rest.get(later),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.first.iter().chain(&self.rest)
    }
}

#[derive(Default)]
pub(super) struct Name {
    pub string: Value,
    /// Where it was last found in a table that was asked for it.
    pub hint: Cell<u32>,
    /// Where it was last found in the root table or a delegate, on behalf of another object.
    pub fallback_hint: Cell<u32>,
    /// The number of the method of this name in each type's default delegate.
    pub in_delegate: [u8; Tag::COUNT],
}

macro_rules! keys {
    ($($(#[$doc:meta])* $name:ident: $read:expr, $called:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name(pub u32);

        impl Operand for $name {
            type Held = Value;
            type Subscript = Key;
            const PLACES: [Places; 2] = [$read, $called];

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn hold(self, vm: &Vm) -> Value {
                vm.name(Key(self.0)).string.clone()
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn subscript(self, _: &Vm) -> Key {
                Key(self.0)
            }
        }
    )*};
}

keys! {
    /// A position in `Program::names`. As a key, it is declared in more than one way.
    Key: FIELD | SLOT, SHARED | SLOT;
    Field: FIELD, FIELD;
    /// A method or a static member.
    Method: SHARED, SHARED;
    /// A table's slot or a global.
    Slot: SLOT, SLOT;
    /// A member of the library's or the host's, or one that is made with a computed key.
    Undeclared: FIELD | SLOT, LIBRARY;
}

#[derive(Clone, Copy)]
pub enum Index<'a> {
    Named(Key),
    Computed(View<'a>),
}

/// A key that has been evaluated, and can be used twice.
pub trait Subscript {
    fn index(&self) -> Index<'_>;
}

impl Subscript for Key {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self) -> Index<'_> {
        Index::Named(*self)
    }
}

impl<T: Held> Subscript for T {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self) -> Index<'_> {
        Index::Computed(self.view())
    }
}
