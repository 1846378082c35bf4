//! Arithmetic on numbers whose types are known only at run time.

use super::{Divide, Money, Type, Value, Variant, Whole};
use crate::harescript::halt::{Result, fatal, slow_path};
use std::cmp::Ordering;

/// What arithmetic on a VARIANT gives. Unlike a `Variant` it needs no drop, so it stays in
/// registers. An operand that is no number keeps only its type, for the message.
#[derive(Clone, Copy)]
pub struct Number {
    ty: Type,
    bits: i64,
}

impl Default for Number {
    fn default() -> Number {
        0.into()
    }
}

/// One of the four types of number.
pub trait Numeric: Value + From<i32> + Into<Number> {
    fn from_bits(bits: i64) -> Self;
}

macro_rules! numeric {
    ($($ty:ty: |$value:ident| $to_bits:expr, |$bits:ident| $from_bits:expr;)*) => {$(
        impl From<$ty> for Number {
            #[inline(always)]
            fn from($value: $ty) -> Number {
                Number { ty: <$ty>::TYPE, bits: $to_bits }
            }
        }

        impl Numeric for $ty {
            #[inline(always)]
            fn from_bits($bits: i64) -> $ty {
                $from_bits
            }
        }
    )*};
}

numeric! {
    i32: |value| value.into(), |bits| bits as i32;
    i64: |value| value, |bits| bits;
    Money: |value| value.units(), |bits| Money::from_units(bits);
    f64: |value| value.to_bits() as i64, |bits| f64::from_bits(bits as u64);
}

#[doc(hidden)]
impl From<Number> for Variant {
    #[inline]
    fn from(Number { ty, bits }: Number) -> Variant {
        match ty {
            Type::INTEGER => Variant::Integer(bits as i32),
            Type::INTEGER64 => Variant::Integer64(bits),
            Type::MONEY => Variant::Money(Money::from_units(bits)),
            _ => Variant::Float(Numeric::from_bits(bits)),
        }
    }
}

/// An operand of an operator.
pub trait Operand: Copy {
    fn integer(self) -> Option<i32>;
    fn number(self) -> Number;
}

impl Operand for i32 {
    #[inline(always)]
    fn integer(self) -> Option<i32> {
        Some(self)
    }

    #[inline(always)]
    fn number(self) -> Number {
        self.into()
    }
}

impl Operand for Number {
    #[inline(always)]
    fn integer(self) -> Option<i32> {
        if let Type::INTEGER = self.ty { Some(self.bits as i32) } else { None }
    }

    #[inline(always)]
    fn number(self) -> Number {
        self
    }
}

impl Operand for &Variant {
    #[inline(always)]
    fn integer(self) -> Option<i32> {
        if let Variant::Integer(value) = *self { Some(value) } else { None }
    }

    #[inline(never)]
    fn number(self) -> Number {
        match *self {
            Variant::Float(value) => value.into(),
            Variant::Integer(value) => value.into(),
            Variant::Integer64(value) => value.into(),
            Variant::Money(value) => value.into(),
            _ => Number { ty: self.ty(), bits: 0 },
        }
    }
}

/// Two numbers, in the type that holds both.
enum Pair {
    Integers(i32, i32),
    Integer64s(i64, i64),
    Moneys(Money, Money),
    Floats(f64, f64),
}

#[inline(always)]
fn pair(left: Number, right: Number) -> Result<Pair> {
    let either = |ty| left.ty == ty || right.ty == ty;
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
    ($($name:ident |$a:ident, $b:ident| $whole:expr $(, $other:expr)?;)*) => {
        mod slow {
            use super::*;

            $(#[inline(never)]
            pub fn $name(left: Number, right: Number) -> Result<Number> {
                match pair(left, right)? {
                    Pair::Integers($a, $b) => Ok($whole.into()),
                    Pair::Integer64s($a, $b) => Ok($whole.into()),
                    $(Pair::Moneys($a, $b) => Ok($other.into()), Pair::Floats($a, $b) => Ok($other.into()),)?
                    #[allow(unreachable_patterns)]
                    _ => fatal(format!("expected whole numbers, but found {} and {}", left.ty, right.ty)),
                }
            })*
        }

        operators!(Number, Number, $($name |$a, $b| $whole;)*);
        operators!(Variant, &Variant, $($name |$a, $b| $whole;)*);
    };
    ($ty:ty, $receiver:ty, $($name:ident |$a:ident, $b:ident| $whole:expr;)*) => {
        #[doc(hidden)]
        impl $ty {
            $(#[inline(always)]
            pub fn $name(self: $receiver, right: impl Operand) -> Result<Number> {
                match (self.integer(), right.integer()) {
                    (Some($a), Some($b)) => Ok($whole.into()),
                    _ => slow_path(slow::$name(self.number(), right.number())),
                }
            })*

            /// Compares two numbers.
            #[inline(always)]
            pub fn order(self: $receiver, right: impl Operand) -> Result<Ordering> {
                match (self.integer(), right.integer()) {
                    (Some(a), Some(b)) => Ok(a.cmp(&b)),
                    _ => slow_path(order_slow(self.number(), right.number())),
                }
            }
        }
    };
}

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

#[inline(never)]
fn order_slow(left: Number, right: Number) -> Result<Ordering> {
    match pair(left, right) {
        Ok(Pair::Integers(a, b)) => Ok(a.cmp(&b)),
        Ok(Pair::Integer64s(a, b)) => Ok(a.cmp(&b)),
        Ok(Pair::Moneys(a, b)) => Ok(a.cmp(&b)),
        Ok(Pair::Floats(a, b)) => Ok(a.partial_cmp(&b).unwrap_or_else(|| a.total_cmp(&b))),
        Err(_) => fatal(format!("cannot compare {} with {}", left.ty, right.ty)),
    }
}

#[doc(hidden)]
impl Variant {
    /// An element, as an operand.
    #[inline(always)]
    pub fn number_at(&self, index: i32) -> Result<Number> {
        #[inline(never)]
        fn slow(array: &Variant, index: i32) -> Result<Number> {
            match array {
                Variant::FloatArray(all) => Ok((*all.element(index)?).into()),
                _ => Ok(array.element(index)?.number()),
            }
        }
        match self {
            Variant::IntegerArray(all) => Ok((*all.element(index)?).into()),
            _ => slow_path(slow(self, index)),
        }
    }
}

impl Number {
    /// As in an assignment.
    #[inline(always)]
    pub fn cast<T: Numeric>(self) -> Result<T> {
        self.changed(false)
    }

    /// As in `TYPE(value)`.
    #[inline(always)]
    pub fn convert<T: Numeric>(self) -> Result<T> {
        self.changed(true)
    }

    #[inline(always)]
    fn changed<T: Numeric>(self, may_narrow: bool) -> Result<T> {
        match self.integer() {
            Some(value) => Ok(value.into()),
            None if self.ty == T::TYPE => Ok(T::from_bits(self.bits)),
            None => Ok(T::from_bits(self.bits_as(T::TYPE, may_narrow)?)),
        }
    }

    #[inline(never)]
    fn bits_as(self, wanted: Type, may_narrow: bool) -> Result<i64> {
        if !may_narrow && !self.ty.widens_to(wanted) {
            return self.ty.refuse(wanted);
        }
        Ok(Variant::from(self).convert_to(wanted)?.number().bits)
    }
}
