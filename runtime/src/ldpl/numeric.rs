//! What the two editions' numbers have in common, so that most statements are written once.

use super::letters::Marks;
use super::number::Number;
use super::whole;
use std::ops::AddAssign;

/// The NUMBER type of an edition.
pub trait Numeric: Clone + PartialOrd + for<'a> AddAssign<&'a Self> {
    const MARKS: Marks;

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
    const MARKS: Marks = Marks::OwnLetter;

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

impl Numeric for Number {
    const MARKS: Marks = Marks::PartOfLetter;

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

    /// The position that this number names, rounded down. A negative number names none, and gives
    /// a position that nothing has.
    #[inline(always)]
    fn position(&self) -> usize {
        whole::position(self.real())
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
        usize::try_from(*self).unwrap_or(usize::MAX)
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
            // A negative one becomes too large for any container.
            Some(small) => usize::try_from(small as u64).unwrap_or(usize::MAX),
            None => self.to_f64().position(),
        }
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
}
