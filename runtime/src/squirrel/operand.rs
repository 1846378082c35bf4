//! What emitted code can hand to an operation: a value, a borrowed one, or a plain Rust scalar or
//! literal. An operation's tests of a type that is known here fold away.

use super::value::{Value, View};
use super::vm::{Key, Vm};

/// A value that is either owned or borrowed.
pub trait Held {
    fn view(&self) -> View<'_>;
    fn own(self) -> Value;
}

impl Held for Value {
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

    /// Whether a member that it lacks is looked for in the root table.
    const IS_THIS: bool = false;

    fn hold(self, vm: &Vm) -> Self::Held;

    /// A name that is written in the script, and so has caches.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&self) -> Option<Key> {
        None
    }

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
}

impl<'a> Operand for This<'a> {
    type Held = View<'a>;
    const IS_THIS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(self, _: &Vm) -> View<'a> {
        self.0
    }
}

impl Operand for Value {
    type Held = Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(self, _: &Vm) -> Value {
        self
    }
}

impl<'a> Operand for &'a Value {
    type Held = View<'a>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(self, _: &Vm) -> View<'a> {
        self.view()
    }
}

macro_rules! scalars {
    ($($scalar:ty)*) => {$(
        impl Operand for $scalar {
            type Held = View<'static>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn hold(self, _: &Vm) -> View<'static> {
                View::scalar(self)
            }
        }
    )*};
}
scalars!(i64 f32 bool);

impl Operand for Key {
    type Held = Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(self, vm: &Vm) -> Value {
        vm.name(self).string.clone()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&self) -> Option<Key> {
        Some(*self)
    }
}

impl Operand for &'static str {
    type Held = Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(self, vm: &Vm) -> Value {
        vm.literal(self.as_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&self) -> Option<&'static [u8]> {
        Some(self.as_bytes())
    }
}

impl<const N: usize> Operand for &'static [u8; N] {
    type Held = Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(self, vm: &Vm) -> Value {
        vm.literal(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&self) -> Option<&'static [u8]> {
        Some(*self)
    }
}

/// A tuple of operands, or an array or `Vec` of them.
pub trait Operands {
    type Values: Into<Vec<Value>>;

    fn values(self, vm: &Vm) -> Self::Values;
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

impl<T: Operand, const N: usize> Operands for [T; N] {
    type Values = Vec<Value>;

    fn values(self, vm: &Vm) -> Vec<Value> {
        self.into_iter().map(|operand| vm.value(operand)).collect()
    }
}

impl<T: Operand + Copy> Operands for &[T] {
    type Values = Vec<Value>;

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
