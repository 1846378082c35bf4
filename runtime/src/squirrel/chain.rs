//! The operations of `Vm`, as methods of their first operand. Emitted code uses them on the result
//! of another operation, so that a long expression reads from left to right.

use super::calls::{Arguments, Callee};
use super::errors::Result;
use super::operand::{Operand, Operands};
use super::outlined::{Outlined, OutlinedCallee};
use super::value::Value;
use super::vm::Vm;

macro_rules! chained {
    ($($($name:ident)*: $parameters:tt -> $result:ident;)*) => {
        /// A `&Vm` or a `Outlined`.
        pub trait Chains {
            type Callee;
            fn method(self, first: Value, key: impl Operand) -> Result<Self::Callee>;
            $($(chained!(declare $name $parameters $result);)*)*
        }

        chained!(implement &'a Vm, Vm, Callee<'a, Value>, $($($name $parameters $result)*)*);
        chained!(implement Outlined<'a>, Outlined, OutlinedCallee<'a, Value>, $($($name $parameters $result)*)*);

        impl Value { $($(chained!(forward $name $parameters $result);)*)* }
    };
    (declare $name:ident ($($parameter:ident: $ty:ty),*) $result:ty) => {
        fn $name(self, first: Value, $($parameter: $ty),*) -> Result<$result>;
    };
    (
        implement $handle:ty, $owner:ident, $callee:ty,
        $($name:ident ($($parameter:ident: $ty:ty),*) $result:ident)*
    ) => {
        impl<'a> Chains for $handle {
            type Callee = $callee;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn method(self, first: Value, key: impl Operand) -> Result<$callee> {
                $owner::method(self, first, key)
            }

            $(#[cfg_attr(not(debug_assertions), inline(always))]
            fn $name(self, first: Value, $($parameter: $ty),*) -> Result<$result> {
                $owner::$name(self, first, $($parameter),*)
            })*
        }
    };
    (forward $name:ident ($($parameter:ident: $ty:ty),*) $result:ty) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name(self, vm: impl Chains, $($parameter: $ty),*) -> Result<$result> {
            vm.$name(self, $($parameter),*)
        }
    };
}

chained! {
    add subtract multiply divide modulo get: (operand: impl Operand) -> Value;
    bit_and bit_or bit_xor shift_left shift_right shift_right_unsigned compare:
        (operand: impl Operand) -> i64;
    less at_most greater at_least: (operand: impl Operand) -> bool;
    invoke tail_invoke: (key: impl Operand, arguments: impl Operands<Values: Arguments>) -> Value;
}

impl Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn method<V: Chains>(self, vm: V, key: impl Operand) -> Result<V::Callee> {
        vm.method(self, key)
    }
}
