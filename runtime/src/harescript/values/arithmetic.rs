//! MONEY, and the arithmetic that Rust's operators do otherwise.

use crate::harescript::halt::{Halt, Result};
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

/// A MONEY: a number with five decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Money(i64);

impl Money {
    pub(crate) const UNIT: i64 = 100_000;

    /// From a count of 1/100000.
    pub const fn from_units(units: i64) -> Money {
        Money(units)
    }

    /// As a count of 1/100000.
    pub const fn units(self) -> i64 {
        self.0
    }

    /// The nearest FLOAT.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Money::UNIT as f64
    }

    /// Halves go away from zero.
    fn rounded(dividend: i128, divisor: i128) -> Money {
        let half = divisor.abs() / 2 * dividend.signum();
        Money(((dividend + half) / divisor) as i64)
    }
}

impl From<i32> for Money {
    #[inline]
    fn from(whole: i32) -> Money {
        Money(i64::from(whole) * Money::UNIT)
    }
}

impl Add for Money {
    type Output = Money;

    #[inline]
    fn add(self, other: Money) -> Money {
        Money(self.0.wrapping_add(other.0))
    }
}

impl Sub for Money {
    type Output = Money;

    #[inline]
    fn sub(self, other: Money) -> Money {
        Money(self.0.wrapping_sub(other.0))
    }
}

impl Neg for Money {
    type Output = Money;

    #[inline]
    fn neg(self) -> Money {
        Money(self.0.wrapping_neg())
    }
}

impl Mul for Money {
    type Output = Money;

    fn mul(self, other: Money) -> Money {
        // Dividing 128 bits takes a call.
        if let Some(product) = self.0.checked_mul(other.0)
            && let Some(rounded) = product.checked_add(Money::UNIT / 2 * product.signum())
        {
            return Money(rounded / Money::UNIT);
        }
        Money::rounded(i128::from(self.0) * i128::from(other.0), Money::UNIT.into())
    }
}

/// With as many decimals as it needs.
impl fmt::Display for Money {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (units, unit) = (self.0.unsigned_abs(), Money::UNIT.unsigned_abs());
        let digits = format!("{}.{:05}", units / unit, units % unit);
        out.pad_integral(self.0 >= 0, "", digits.trim_end_matches('0').trim_end_matches('.'))
    }
}

#[cold]
#[inline(never)]
fn by_zero() -> Halt {
    Halt::fatal("division by zero".into())
}

pub trait Divide: Sized {
    fn divide(self, divisor: Self) -> Result<Self>;
}

impl Divide for f64 {
    #[inline]
    fn divide(self, divisor: f64) -> Result<f64> {
        if divisor == 0.0 { Err(by_zero()) } else { Ok(self / divisor) }
    }
}

impl Divide for Money {
    fn divide(self, divisor: Money) -> Result<Money> {
        let dividend = i128::from(self.0) * i128::from(Money::UNIT);
        if divisor.0 == 0 { Err(by_zero()) } else { Ok(Money::rounded(dividend, divisor.0.into())) }
    }
}

/// A shift by less than 1 does nothing, and one by the width or more shifts out every bit.
pub trait Whole: Divide {
    fn remainder(self, divisor: Self) -> Result<Self>;
    fn shift_left(self, count: Self) -> Self;
    fn shift_right(self, count: Self) -> Self;
}

macro_rules! whole {
    ($($ty:ident)*) => {$(
        impl Divide for $ty {
            #[inline]
            fn divide(self, divisor: $ty) -> Result<$ty> {
                if divisor == 0 { Err(by_zero()) } else { Ok(self.wrapping_div(divisor)) }
            }
        }

        impl Whole for $ty {
            #[inline]
            fn remainder(self, divisor: $ty) -> Result<$ty> {
                if divisor == 0 { Err(by_zero()) } else { Ok(self.wrapping_rem(divisor)) }
            }

            #[inline]
            fn shift_left(self, count: $ty) -> $ty {
                self.unbounded_shl(count.clamp(0, 64) as u32)
            }

            #[inline]
            fn shift_right(self, count: $ty) -> $ty {
                self.unbounded_shr(count.clamp(0, 64) as u32)
            }
        }
    )*};
}

whole!(i32 i64);
