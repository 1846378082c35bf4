//! The NUMBER of edition 5: an integer without bounds, or a float.

use super::numeral;
use super::text::Text;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};
use std::sync::Arc;

/// How far above an integer a float may be and still equal it.
const TOLERANCE: f64 = 1e-8;

/// A NUMBER of LDPL's edition 5: an integer of any size, or a float.
#[derive(Clone, Debug)]
pub struct Number(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Small(i64),
    Float(f64),
    /// Never a value that fits `Small`.
    Big(Arc<BigInt>),
}

use Repr::{Big, Float, Small};

impl Number {
    /// The nearest float.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(value) => *value as f64,
            Float(value) => *value,
            Big(value) => value.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The value, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Small(value) = self.0 { Some(value) } else { None }
    }

    /// An integer literal too long for `i64`.
    #[doc(hidden)]
    pub fn big(digits: &str) -> Number {
        Number::from_big(digits.parse().unwrap_or_default())
    }

    fn from_big(value: BigInt) -> Number {
        Number(value.to_i64().map_or_else(|| Big(Arc::new(value)), Small))
    }

    fn integer(&self) -> Option<Cow<'_, BigInt>> {
        match &self.0 {
            Small(value) => Some(Cow::Owned(BigInt::from(*value))),
            Big(value) => Some(Cow::Borrowed(value)),
            Float(_) => None,
        }
    }

    #[inline]
    pub(super) fn is_float(&self) -> bool {
        matches!(self.0, Float(_))
    }

    /// Applies a rounding to a float, and leaves an integer as it is.
    #[inline]
    pub(super) fn rounded(self, round: fn(f64) -> f64) -> Number {
        if let Float(value) = self.0 { Number(Float(round(value))) } else { self }
    }

    /// The integer that a rounding gives. An infinity or a NaN stays a float.
    #[inline]
    pub(super) fn into_integer(self, round: fn(f64) -> f64) -> Number {
        let Float(value) = self.0 else { return self };
        if value.abs() < 9e18 {
            return Number(Small(round(value) as i64));
        }
        BigInt::from_f64(value).map_or(self, Number::from_big)
    }

    /// The remainder with the dividend's sign. The divisor is not zero.
    #[inline]
    pub(super) fn remainder(&self, divisor: &Number) -> Number {
        self.combine(divisor, i64::checked_rem, |a, b| a % b, |a, b| a % b)
    }

    #[inline(always)]
    fn combine(
        &self,
        other: &Number,
        small: impl Fn(i64, i64) -> Option<i64>,
        float: impl Fn(f64, f64) -> f64,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Number {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => match small(*a, *b) {
                Some(result) => Number(Small(result)),
                None => self.combine_integers(other, big),
            },
            (Float(_), _) | (_, Float(_)) => Number(Float(float(self.to_f64(), other.to_f64()))),
            _ => self.combine_integers(other, big),
        }
    }

    #[cold]
    fn combine_integers(&self, other: &Number, big: fn(&BigInt, &BigInt) -> BigInt) -> Number {
        let (a, b) = (self.integer().unwrap_or_default(), other.integer().unwrap_or_default());
        Number::from_big(big(&a, &b))
    }

    #[inline]
    fn plus(&self, other: &Number) -> Number {
        self.combine(other, i64::checked_add, |a, b| a + b, |a, b| a + b)
    }

    #[inline]
    fn minus(&self, other: &Number) -> Number {
        self.combine(other, i64::checked_sub, |a, b| a - b, |a, b| a - b)
    }

    #[inline]
    fn times(&self, other: &Number) -> Number {
        self.combine(other, i64::checked_mul, |a, b| a * b, |a, b| a * b)
    }

    #[inline]
    fn over(&self, other: &Number) -> Number {
        let (a, b) = (self.to_f64(), other.to_f64());
        if a.is_infinite() || b.is_infinite() {
            return Number(Float(self.huge_quotient(other).unwrap_or(a / b)));
        }
        Number(Float(a / b))
    }

    /// Divides integers that no float can hold, by first dropping their low bits.
    #[cold]
    fn huge_quotient(&self, other: &Number) -> Option<f64> {
        let (a, b) = (self.integer()?, other.integer()?);
        let excess = |value: &BigInt| value.bits().saturating_sub(128);
        let scaled = (&*a >> excess(&a)).to_f64()? / (&*b >> excess(&b)).to_f64()?;
        let half_scale = (excess(&a) as f64 - excess(&b) as f64) / 2.0;
        Some(scaled * half_scale.floor().exp2() * half_scale.ceil().exp2())
    }

    #[inline]
    fn compare(&self, other: &Number) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => Some(a.cmp(b)),
            (Float(a), Float(b)) => a.partial_cmp(b),
            _ => self.compare_mixed(other),
        }
    }

    fn compare_mixed(&self, other: &Number) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Float(float), _) if float.is_finite() => {
                let order = self.clone().into_integer(f64::floor).compare(other)?;
                let above = float - float.floor() >= TOLERANCE;
                Some(if above { order.then(Ordering::Greater) } else { order })
            }
            (Float(float), _) => float.partial_cmp(&0.0),
            (_, Float(_)) => other.compare_mixed(self).map(Ordering::reverse),
            _ => Some(self.integer()?.cmp(&other.integer()?)),
        }
    }

    pub(super) fn append_numeral(&self, text: &mut Text) {
        match &self.0 {
            Small(value) => numeral::append_integer(*value, text),
            Float(value) => numeral::append_decimals(*value, 5, text),
            Big(value) => text.append(value.to_string().as_str()),
        }
    }
}

impl Default for Number {
    #[inline]
    fn default() -> Number {
        Number(Small(0))
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Number {
        Number(Small(value))
    }
}

impl From<f64> for Number {
    #[inline]
    fn from(value: f64) -> Number {
        Number(Float(value))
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

impl Neg for &Number {
    type Output = Number;

    #[inline]
    fn neg(self) -> Number {
        self.times(&Number(Small(-1)))
    }
}

impl Neg for Number {
    type Output = Number;

    #[inline]
    fn neg(self) -> Number {
        -&self
    }
}

/// Implements an operator for each pair of operands that emitted code uses.
macro_rules! operator {
    ($trait:ident $method:ident $inner:ident $(, $assign:ident $assign_method:ident)?) => {
        operator!(@right Number, |right| &right, $trait $method $inner $(, $assign $assign_method)?);
        operator!(@right &Number, |right| right, $trait $method $inner $(, $assign $assign_method)?);
        operator!(@right i64, |right| &right.into(), $trait $method $inner $(, $assign $assign_method)?);
        operator!(@right f64, |right| &right.into(), $trait $method $inner $(, $assign $assign_method)?);
    };
    (@right $type:ty, |$right:ident| $borrow:expr, $trait:ident $method:ident $inner:ident
        $(, $assign:ident $assign_method:ident)?) => {
        impl $trait<$type> for Number {
            type Output = Number;

            #[inline]
            fn $method(self, $right: $type) -> Number {
                self.$inner($borrow)
            }
        }

        impl $trait<$type> for &Number {
            type Output = Number;

            #[inline]
            fn $method(self, $right: $type) -> Number {
                self.$inner($borrow)
            }
        }

        $(impl $assign<$type> for Number {
            #[inline]
            fn $assign_method(&mut self, $right: $type) {
                *self = self.$inner($borrow);
            }
        })?
    };
}

operator!(Add add plus, AddAssign add_assign);
operator!(Sub sub minus, SubAssign sub_assign);
operator!(Mul mul times, MulAssign mul_assign);
operator!(Div div over);

macro_rules! comparison {
    ($type:ty, |$right:ident| $borrow:expr) => {
        impl PartialEq<$type> for Number {
            #[inline]
            fn eq(&self, $right: &$type) -> bool {
                self.compare($borrow) == Some(Ordering::Equal)
            }
        }

        impl PartialOrd<$type> for Number {
            #[inline]
            fn partial_cmp(&self, $right: &$type) -> Option<Ordering> {
                self.compare($borrow)
            }
        }
    };
}

comparison!(Number, |right| right);
comparison!(i64, |right| &Number::from(*right));
comparison!(f64, |right| &Number::from(*right));
