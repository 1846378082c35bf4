//! What the two editions' numbers have in common, so that most statements are written once.

use super::letters::Marks;
use super::number::Number;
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
    #[inline]
    fn position(&self) -> usize {
        let real = self.real();
        if real >= 0.0 { usize::try_from(real as i64).unwrap_or(usize::MAX) } else { usize::MAX }
    }
}

impl Real for f64 {
    #[inline]
    fn real(&self) -> f64 {
        *self
    }
}

impl Real for i64 {
    #[inline]
    fn real(&self) -> f64 {
        *self as f64
    }

    #[inline]
    fn position(&self) -> usize {
        usize::try_from(*self).unwrap_or(usize::MAX)
    }
}

impl Real for Number {
    #[inline]
    fn real(&self) -> f64 {
        self.to_f64()
    }

    #[inline]
    fn position(&self) -> usize {
        self.to_i64().map_or_else(|| self.to_f64().position(), |small| small.position())
    }
}

impl<R: Real> Real for &R {
    #[inline]
    fn real(&self) -> f64 {
        (**self).real()
    }

    #[inline]
    fn position(&self) -> usize {
        (**self).position()
    }
}
