//! What emitted code can hand to an operation: a value, a borrowed one, or a plain Rust scalar or
//! literal. An operation's tests of a type that is known here fold away.

use super::free_list;
use super::key::{ITEM, Places, Subscript};
use super::value::{Tag, Value, View};
use super::vm::Vm;

/// A value that is either owned or borrowed.
pub trait Held {
    const IS_OWNED: bool;

    fn view(&self) -> View<'_>;
    fn own(self) -> Value;
}

impl Held for Value {
    const IS_OWNED: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn view(&self) -> View<'_> {
        Value::view(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn own(self) -> Value {
        self
    }
}

impl Held for View<'_> {
    const IS_OWNED: bool = false;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn view(&self) -> View<'_> {
        *self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn own(self) -> Value {
        Value::clone(&self)
    }
}

pub trait Operand: Sized {
    type Held: Held;
    type Subscript: Subscript;

    /// Whether a member that it lacks is looked for in the root table.
    const IS_THIS: bool = false;
    /// The type that it always has, if it is a scalar.
    const TAG: Option<Tag> = None;
    /// As a key, where its member is expected: when it is not called, and when it is.
    const PLACES: [Places; 2] = [ITEM, ITEM];

    fn hold(self, vm: &Vm) -> Self::Held;

    fn subscript(self, vm: &Vm) -> Self::Subscript;

    /// The bytes of a literal, which need not become a value to be compared or appended.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&self) -> Option<&'static [u8]> {
        None
    }
}

/// A function's environment.
#[derive(Clone, Copy)]
pub struct This<'a>(pub(super) View<'a>);

impl<'a> This<'a> {
    /// For a function that assigns to `this`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(value: &'a Value) -> This<'a> {
        This(value.view())
    }

    #[inline]
    pub fn as_value(&self) -> &Value {
        &self.0
    }
}

/// Implements `Operand` for a type that is not a member's name.
macro_rules! held {
    ($held:ty, |$operand:ident, $vm:pat_param| $hold:expr) => {
        type Held = $held;
        type Subscript = $held;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn hold(self, $vm: &Vm) -> $held {
            let $operand = self;
            $hold
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn subscript(self, vm: &Vm) -> $held {
            self.hold(vm)
        }
    };
}

impl<'a> Operand for This<'a> {
    const IS_THIS: bool = true;
    held!(View<'a>, |this, _| this.0);
}

impl Operand for Value {
    held!(Value, |value, _| value);
}

impl<'a> Operand for &'a Value {
    held!(View<'a>, |value, _| value.view());
}

macro_rules! scalars {
    ($($scalar:ident $tag:ident)*) => {$(
        impl Operand for $scalar {
            const TAG: Option<Tag> = Some(Tag::$tag);
            held!(View<'static>, |scalar, _| View::scalar(scalar));
        }
    )*};
}
scalars!(i64 Integer f32 Float bool Bool);

impl Operand for &'static str {
    held!(Value, |text, vm| vm.literal(text.as_bytes()));

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&self) -> Option<&'static [u8]> {
        Some(self.as_bytes())
    }
}

impl<const N: usize> Operand for &'static [u8; N] {
    held!(Value, |bytes, vm| vm.literal(bytes));

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&self) -> Option<&'static [u8]> {
        Some(*self)
    }
}

/// A tuple of operands, or an array or a slice of them.
pub trait Operands {
    type Values: Values;

    fn values(self, vm: &Vm) -> Self::Values;
}

pub trait Values {
    fn into_vec(self) -> Vec<Value>;
}

impl Values for Vec<Value> {
    fn into_vec(self) -> Vec<Value> {
        self
    }
}

macro_rules! tuples {
    ($($count:literal: ($($name:ident $index:tt)*))*) => {$(
        impl<$($name: Operand),*> Operands for ($($name,)*) {
            type Values = [Value; $count];

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn values(self, _vm: &Vm) -> [Value; $count] {
                [$(_vm.value(self.$index)),*]
            }
        }

        impl Values for [Value; $count] {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn into_vec(mut self) -> Vec<Value> {
                let mut values = free_list::vec($count);
                // One at a time: a wider copy would wait for the stores that have just made them.
                values.extend(self.iter_mut().map(std::mem::take));
                values
            }
        }
    )*};
}
tuples! {
    0: ()
    1: (A 0)
    2: (A 0 B 1)
    3: (A 0 B 1 C 2)
    4: (A 0 B 1 C 2 D 3)
    5: (A 0 B 1 C 2 D 3 E 4)
    6: (A 0 B 1 C 2 D 3 E 4 F 5)
    7: (A 0 B 1 C 2 D 3 E 4 F 5 G 6)
    8: (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
}

impl<const N: usize> Operands for [Value; N] {
    type Values = Vec<Value>;

    fn values(self, _: &Vm) -> Vec<Value> {
        self.into()
    }
}

impl<T: Operand + Copy> Operands for &[T] {
    type Values = Vec<Value>;

    #[inline(never)]
    fn values(self, vm: &Vm) -> Vec<Value> {
        self.iter().map(|&operand| vm.value(operand)).collect()
    }
}

impl Vm {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(&self, operand: impl Operand) -> Value {
        operand.hold(self).own()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_true(&self, operand: impl Operand) -> bool {
        operand.hold(self).view().is_true()
    }
}
