//! What the two editions' numbers have in common, so that most statements are written once.

use super::number::Number;
use super::rounding;
use std::ops::AddAssign;

/// A type that a NUMBER is kept in.
pub trait Numeric: Clone + PartialOrd + for<'a> AddAssign<&'a Self> {
    fn integer(value: i64) -> Self;

    fn float(value: f64) -> Self;

    /// LESS THAN OR EQUAL TO, with the edition's idea of equality.
    fn at_most(&self, other: &Self) -> bool;

    #[inline]
    fn count(value: usize) -> Self {
        Self::integer(value as i64)
    }
}

impl Numeric for f64 {
    #[inline]
    fn integer(value: i64) -> f64 {
        value as f64
    }

    #[inline]
    fn float(value: f64) -> f64 {
        value
    }

    #[inline]
    fn at_most(&self, other: &f64) -> bool {
        super::edition4::at_most(*self, *other)
    }
}

impl Numeric for i64 {
    #[inline]
    fn integer(value: i64) -> i64 {
        value
    }

    #[inline]
    fn float(value: f64) -> i64 {
        value.to_integer()
    }

    #[inline]
    fn at_most(&self, other: &i64) -> bool {
        self <= other
    }
}

impl Numeric for Number {
    #[inline]
    fn integer(value: i64) -> Number {
        Number::from(value)
    }

    #[inline]
    fn float(value: f64) -> Number {
        Number::from(value)
    }

    #[inline]
    fn at_most(&self, other: &Number) -> bool {
        self <= other
    }
}

/// A number or a numeric literal of either edition, as an operand.
pub trait Real {
    fn real(&self) -> f64;

    /// The number as an index, rounded down. A negative one is out of every range.
    #[inline(always)]
    fn position(&self) -> usize {
        rounding::position(self.real())
    }

    /// Rounded down. It is known to fit.
    #[inline(always)]
    fn to_integer(&self) -> i64 {
        rounding::floored(self.real()).unwrap_or_default()
    }
}

impl Real for f64 {
    #[inline(always)]
    fn real(&self) -> f64 {
        *self
    }
}

impl Real for i64 {
    #[inline(always)]
    fn real(&self) -> f64 {
        *self as f64
    }

    #[inline(always)]
    fn position(&self) -> usize {
        // A negative one becomes too large for any container.
        usize::try_from(*self as u64).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn to_integer(&self) -> i64 {
        *self
    }
}

impl Real for Number {
    #[inline(always)]
    fn real(&self) -> f64 {
        self.to_f64()
    }

    #[inline(always)]
    fn position(&self) -> usize {
        match self.0.to_small() {
            Some(small) => small.position(),
            None => self.to_f64().position(),
        }
    }

    #[inline(always)]
    fn to_integer(&self) -> i64 {
        self.0.to_small().unwrap_or_else(|| self.to_f64().to_integer())
    }
}

impl<R: Real> Real for &R {
    #[inline(always)]
    fn real(&self) -> f64 {
        (**self).real()
    }

    #[inline(always)]
    fn position(&self) -> usize {
        (**self).position()
    }

    #[inline(always)]
    fn to_integer(&self) -> i64 {
        (**self).to_integer()
    }
}
