//! The operations again, as methods of their first operand. Emitted code uses them on the result of
//! another operation, so that a long expression reads from left to right.

use super::calls::Callee;
use super::errors::Result;
use super::operand::Operand;
use super::value::Value;
use super::vm::Vm;

macro_rules! chained {
    ($($($name:ident)* -> $result:ty;)*) => {
        impl Value {$($(
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn $name(self, vm: &Vm, operand: impl Operand) -> Result<$result> {
                vm.$name(self, operand)
            }
        )*)*}
    };
}

chained! {
    add subtract multiply divide modulo get -> Value;
    bit_and bit_or bit_xor shift_left shift_right shift_right_unsigned compare -> i64;
    less at_most greater at_least -> bool;
    method -> Callee<'_, Value>;
}
