//! The operators, for operands whose types are known only at run time.

use super::{Divide, Money, Text, Type, Variant, Whole, join};
use crate::harescript::halt::{Result, fatal};
use std::cmp::Ordering;

/// Two numbers, in the type that holds both.
enum Pair {
    Integers(i32, i32),
    Integer64s(i64, i64),
    Moneys(Money, Money),
    Floats(f64, f64),
}

fn pair(left: &Variant, right: &Variant) -> Result<Pair> {
    let either = |ty| left.ty() == ty || right.ty() == ty;
    Ok(if either(Type::FLOAT) {
        Pair::Floats(left.cast()?, right.cast()?)
    } else if either(Type::MONEY) {
        Pair::Moneys(left.cast()?, right.cast()?)
    } else if either(Type::INTEGER64) {
        Pair::Integer64s(left.cast()?, right.cast()?)
    } else {
        Pair::Integers(left.cast()?, right.cast()?)
    })
}

/// Each has its result for whole numbers, and for others if it has one.
macro_rules! operators {
    ($($name:ident |$a:ident, $b:ident| $whole:expr $(, $other:expr)?;)*) => {$(
        #[inline(always)]
        pub fn $name(&self, right: &Variant) -> Result<Variant> {
            #[inline(never)]
            fn in_general(left: &Variant, right: &Variant) -> Result<Variant> {
                match pair(left, right)? {
                    Pair::Integers($a, $b) => Ok($whole.into()),
                    Pair::Integer64s($a, $b) => Ok($whole.into()),
                    $(Pair::Moneys($a, $b) => Ok($other.into()), Pair::Floats($a, $b) => Ok($other.into()),)?
                    #[allow(unreachable_patterns)]
                    _ => fatal(format!("expected whole numbers, but found {} and {}", left.ty(), right.ty())),
                }
            }
            match (self, right) {
                (&Variant::Integer($a), &Variant::Integer($b)) => Ok($whole.into()),
                _ => in_general(self, right),
            }
        }
    )*};
}

#[doc(hidden)]
impl Variant {
    operators! {
        plus |a, b| a.wrapping_add(b), a + b;
        minus |a, b| a.wrapping_sub(b), a - b;
        times |a, b| a.wrapping_mul(b), a * b;
        divide |a, b| a.divide(b)?, a.divide(b)?;
        remainder |a, b| a.remainder(b)?;
        bit_and |a, b| a & b;
        bit_or |a, b| a | b;
        bit_xor |a, b| a ^ b;
        shift_left |a, b| a.shift_left(b);
        shift_right |a, b| a.shift_right(b);
    }

    pub fn negated(&self) -> Result<Variant> {
        self.times(&Variant::Integer(-1))
    }

    /// As an operand of `||`.
    pub fn piece(&self) -> Result<Text> {
        match self {
            Variant::Integer(value) => Ok(join(&[value])),
            Variant::Integer64(value) => Ok(join(&[value])),
            _ => self.cast(),
        }
    }

    #[inline]
    pub fn equals(&self, other: &Variant) -> Result<bool> {
        match (self, other) {
            (Variant::Integer(a), Variant::Integer(b)) => Ok(a == b),
            (Variant::String(a), Variant::String(b)) => Ok(a == b),
            _ => self.equals_in_general(other),
        }
    }

    fn equals_in_general(&self, other: &Variant) -> Result<bool> {
        let has_identity =
            matches!(self.ty(), Type::OBJECT | Type::WEAKOBJECT | Type::FUNCTION_PTR | Type::BLOB);
        if has_identity && self.ty() == other.ty() {
            Ok(self == other)
        } else {
            Ok(self.compare(other)?.is_eq())
        }
    }

    #[inline]
    pub fn compare(&self, other: &Variant) -> Result<Ordering> {
        match (self, other) {
            (Variant::Integer(a), Variant::Integer(b)) => Ok(a.cmp(b)),
            _ => self.compare_in_general(other),
        }
    }

    fn compare_in_general(&self, other: &Variant) -> Result<Ordering> {
        Ok(match (self, other) {
            (Variant::String(a), Variant::String(b)) => a.cmp(b),
            (Variant::Boolean(a), Variant::Boolean(b)) => a.cmp(b),
            (Variant::DateTime(a), Variant::DateTime(b)) => a.cmp(b),
            _ => match pair(self, other) {
                Ok(Pair::Integers(a, b)) => a.cmp(&b),
                Ok(Pair::Integer64s(a, b)) => a.cmp(&b),
                Ok(Pair::Moneys(a, b)) => a.cmp(&b),
                Ok(Pair::Floats(a, b)) => a.partial_cmp(&b).unwrap_or_else(|| a.total_cmp(&b)),
                Err(_) => {
                    return fatal(format!("cannot compare {} with {}", self.ty(), other.ty()));
                }
            },
        })
    }
}
