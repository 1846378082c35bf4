//! Bit operations.

use super::errors::{Result, Thrown};
use super::operand::{Held, Operand};
use super::value::Tag;
use super::vm::Vm;

macro_rules! bit_operators {
    ($($name:ident $op:expr;)*) => {
        impl Vm {$(
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn $name(&self, a: impl Operand, b: impl Operand) -> Result<i64> {
                let (a, b) = (a.hold(self), b.hold(self));
                match (a.view().as_integer(), b.view().as_integer()) {
                    (Some(a), Some(b)) => Ok($op(a, b)),
                    _ => Err(self.not_bitwise(a.view().tag(), b.view().tag())),
                }
            }
        )*}
    };
}

bit_operators! {
    bit_and std::ops::BitAnd::bitand;
    bit_or std::ops::BitOr::bitor;
    bit_xor std::ops::BitXor::bitxor;
    shift_left shift_left;
    shift_right shift_right;
    shift_right_unsigned shift_right_unsigned;
}

impl Vm {
    #[inline]
    pub fn complement(&self, operand: impl Operand) -> Result<i64> {
        let operand = operand.hold(self);
        let operand = operand.view();
        operand.as_integer().map(|integer| !integer).ok_or_else(|| self.has_no_bits(operand.tag()))
    }

    #[cold]
    fn has_no_bits(&self, tag: Tag) -> Thrown {
        self.error(format_args!("attempt to perform a bitwise op on a {}", tag.name()))
    }

    #[cold]
    fn not_bitwise(&self, a: Tag, b: Tag) -> Thrown {
        self.error(format_args!("bitwise op between '{}' and '{}'", a.name(), b.name()))
    }
}

/// Counts are taken modulo 64, as x86-64 takes them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn shift_left(bits: i64, count: i64) -> i64 {
    bits.wrapping_shl(count as u32)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn shift_right(bits: i64, count: i64) -> i64 {
    bits.wrapping_shr(count as u32)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn shift_right_unsigned(bits: i64, count: i64) -> i64 {
    (bits as u64).wrapping_shr(count as u32) as i64
}
