//! The NUMBER of edition 5: an integer without bounds, or a float. The paths here are those for
//! what fits a word, and `bignum` has the rest.

use super::bignum::{self, Operation, TOLERANCE};
use super::text::Text;
use super::word::{View, Word};
use super::{numeral, rounding};
use num_traits::ToPrimitive;
use std::cmp::Ordering;
use std::fmt;

/// Up to this size, every integer is also a float.
const EXACT: u64 = 1 << 53;

/// A float's distance above an integer, or 0 if that is within the tolerance.
#[inline(always)]
pub(super) fn difference(float: f64, integer: f64) -> f64 {
    let difference = float - integer;
    if (0.0..TOLERANCE).contains(&difference) { 0.0 } else { difference }
}

/// A NUMBER of LDPL's edition 5: an integer of any size, or a float.
#[derive(Clone)]
pub struct Number(pub(super) Word);

impl Number {
    /// The nearest float.
    #[inline(always)]
    pub fn to_f64(&self) -> f64 {
        match self.unboxed() {
            Some(float) => float,
            None => bignum::to_f64(self.0.by_ref()),
        }
    }

    /// The value, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0.view() {
            View::Small(value) => Some(value),
            View::Big(value) => value.to_i64(),
            View::Float(_) => None,
        }
    }

    /// An integer literal too long for `i64`.
    #[doc(hidden)]
    pub fn big(digits: &str) -> Number {
        Number(bignum::from_big(digits.parse().unwrap_or_default()))
    }

    #[inline(always)]
    fn unboxed(&self) -> Option<f64> {
        match self.0.to_small() {
            Some(small) => Some(small as f64),
            None => self.0.to_float(),
        }
    }

    /// The integer at or below it, unless that is large.
    #[inline(always)]
    pub(super) fn floored(&self) -> Option<i64> {
        match self.0.to_small() {
            Some(small) => Some(small),
            None => rounding::floored(self.0.to_float()?),
        }
    }

    /// Applies a rounding to a float, and leaves an integer as it is.
    #[inline]
    pub(super) fn rounded(&self, round: fn(f64) -> f64) -> Number {
        match (self.0.to_small(), self.0.to_float()) {
            (Some(_), _) => self.clone(),
            (_, Some(float)) => round(float).into(),
            _ => Number(bignum::rounded(self.0.by_ref(), round)),
        }
    }

    /// `doubled` takes two small integers and gives their result, all doubled.
    #[inline(always)]
    fn combine(
        &self,
        other: &Number,
        operation: Operation,
        doubled: impl Fn(i64, i64) -> Option<i64>,
        float: impl Fn(f64, f64) -> f64,
    ) -> Number {
        if let Some((a, b)) = self.0.both_doubled(&other.0) {
            if let Some(result) = doubled(a, b) {
                return Number(Word::from_doubled(result));
            }
        } else if let Some(a) = self.unboxed()
            && let Some(b) = other.unboxed()
        {
            return float(a, b).into();
        }
        Number(bignum::combine(self.0.by_ref(), other.0.by_ref(), operation))
    }

    #[inline]
    pub(super) fn plus(&self, other: &Number) -> Number {
        self.combine(other, Operation::Add, i64::checked_add, |a, b| a + b)
    }

    #[inline]
    pub(super) fn minus(&self, other: &Number) -> Number {
        self.combine(other, Operation::Subtract, i64::checked_sub, |a, b| a - b)
    }

    #[inline]
    pub(super) fn times(&self, other: &Number) -> Number {
        self.combine(other, Operation::Multiply, |a, b| a.checked_mul(b >> 1), |a, b| a * b)
    }

    #[inline]
    pub(super) fn divided_by(&self, other: &Number) -> Number {
        match (self.unboxed(), other.unboxed()) {
            (Some(a), Some(b)) => a / b,
            _ => bignum::quotient(self.0.by_ref(), other.0.by_ref()),
        }
        .into()
    }

    /// Two floats that compare as the numbers do, of which at least one is not a small integer.
    #[inline(always)]
    fn comparable(&self, other: &Number) -> Option<(f64, f64)> {
        let against_integer = |float: f64, integer: i64| {
            (integer.unsigned_abs() < EXACT).then_some(difference(float, integer as f64))
        };
        match (self.0.to_float(), other.0.to_float()) {
            (Some(a), Some(b)) => Some((a, b)),
            (Some(a), None) => Some((against_integer(a, other.0.to_small()?)?, 0.0)),
            (None, Some(b)) => Some((0.0, against_integer(b, self.0.to_small()?)?)),
            (None, None) => None,
        }
    }

    /// Makes one comparison, given in the form for each kind of operands.
    #[inline(always)]
    pub(super) fn compare<T>(
        &self,
        other: &Number,
        integers: impl Fn(&i64, &i64) -> T,
        floats: impl Fn(&f64, &f64) -> T,
        ordered: impl Fn(Option<Ordering>) -> T,
    ) -> T {
        if let Some((a, b)) = self.0.both_doubled(&other.0) {
            integers(&a, &b)
        } else if let Some((a, b)) = self.comparable(other) {
            floats(&a, &b)
        } else {
            ordered(bignum::compare(self.0.by_ref(), other.0.by_ref()))
        }
    }

    pub(super) fn append_numeral(&self, text: &mut Text) {
        match self.0.view() {
            View::Small(value) => numeral::append_integer(value, text),
            View::Float(value) => numeral::append_decimals(value, 5, text),
            View::Big(value) => text.append(value.to_string().as_str()),
        }
    }
}

impl Default for Number {
    #[inline]
    fn default() -> Number {
        Number::from(0)
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Number {
        Number(Word::small(value).unwrap_or_else(|| bignum::from_i64(value)))
    }
}

impl From<f64> for Number {
    #[inline]
    fn from(value: f64) -> Number {
        Number(Word::float(value))
    }
}

impl From<&Number> for Number {
    #[inline]
    fn from(value: &Number) -> Number {
        value.clone()
    }
}

/// As DISPLAY shows it.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Text::new();
        self.append_numeral(&mut text);
        fmt::Display::fmt(&text, f)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.to_i64(), self.0.view()) {
            (Some(value), _) => write!(f, "Number(Small({value}))"),
            (_, View::Float(value)) => write!(f, "Number(Float({value:?}))"),
            _ => write!(f, "Number(Big({self}))"),
        }
    }
}
