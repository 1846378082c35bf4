//! The abstract domain of the range analysis: intervals of integers and of floats.
//!
//! Rounding is monotonic, so an operation on the bounds in `f64` gives sound bounds on what the
//! program's own floats do.

use super::Edition;
use super::ast::{Arithmetic, Comparison, Numeral};

pub const fn power(exponent: u32) -> f64 {
    f64::from_bits((1023 + exponent as u64) << 52)
}

/// Below this size, every integer is a float.
pub const EXACT: f64 = power(53);
/// The size up to which a whole number is kept in an `i64`.
pub const MAX_INTEGER: f64 = power(61);
/// No list or text is this long.
pub const MAX_LENGTH: f64 = power(48);

/// The thresholds for widening.
#[rustfmt::skip]
const THRESHOLDS: [f64; 11] = [
    0.0, 1.0, 255.0, power(20), power(31) - 1.0, power(49), EXACT, power(57), MAX_INTEGER, power(120), power(250),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const EMPTY: Interval = Interval { low: f64::INFINITY, high: f64::NEG_INFINITY };
    pub const ALL: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub fn new(low: f64, high: f64) -> Interval {
        if low <= high { Interval { low, high } } else { Interval::EMPTY }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn size(self) -> f64 {
        (-self.low).max(self.high).max(0.0)
    }

    fn has_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    fn or(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn and(self, other: Interval) -> Interval {
        Interval::new(self.low.max(other.low), self.high.min(other.high))
    }

    fn map(self, change: impl Fn(Interval) -> (f64, f64)) -> Interval {
        let (low, high) = change(self);
        if self.is_empty() { self } else { Interval::new(low, high) }
    }

    /// Integers are exact, so a bound that `f64` may have rounded is moved outward.
    fn outward(self) -> Interval {
        let low = if self.low.abs() < EXACT { self.low } else { self.low.next_down() };
        let high = if self.high.abs() < EXACT { self.high } else { self.high.next_up() };
        self.map(|_| (low, high))
    }

    fn combined(self, operation: impl Fn(f64, f64) -> f64, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        let corners =
            [self.low, self.high].map(|a| [other.low, other.high].map(|b| operation(a, b)));
        // Only 0 times an integer without bounds gives a NaN here.
        let points = corners.as_flattened().iter().map(|&at| if at.is_nan() { 0.0 } else { at });
        points.fold(Interval::EMPTY, |all, at| all.or(Interval::new(at, at)))
    }

    fn widened(self, before: Interval) -> Interval {
        let above = |at| THRESHOLDS.into_iter().find(|&next| next >= at).unwrap_or(f64::INFINITY);
        if before.is_empty() {
            return self;
        }
        Interval {
            low: if self.low < before.low { -above(-self.low) } else { self.low },
            high: if self.high > before.high { above(self.high) } else { self.high },
        }
    }
}

/// A set of numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Values {
    /// Always empty in edition 4.
    pub integers: Interval,
    /// An unbounded interval also includes NaN.
    pub floats: Interval,
    pub fraction: bool,
    pub negative_zero: bool,
}

impl Values {
    pub const NONE: Values = Values {
        integers: Interval::EMPTY,
        floats: Interval::EMPTY,
        fraction: false,
        negative_zero: false,
    };
    pub const FLOATS: Values =
        Values { floats: Interval::ALL, fraction: true, negative_zero: true, ..Values::NONE };

    pub fn any(edition: Edition) -> Values {
        Values::FLOATS.or(Values::whole(f64::NEG_INFINITY, f64::INFINITY, edition))
    }

    pub fn whole(low: f64, high: f64, edition: Edition) -> Values {
        match edition {
            Edition::Four => Values { floats: Interval::new(low, high), ..Values::NONE },
            Edition::Five => {
                Values { integers: Interval::new(low, high).outward(), ..Values::NONE }
            }
        }
    }

    pub fn fractions(low: f64, high: f64) -> Values {
        Values { floats: Interval::new(low, high), fraction: true, ..Values::NONE }
    }

    pub fn of(numeral: &Numeral, edition: Edition) -> Values {
        let value = numeral.to_f64();
        match numeral {
            _ if !value.is_finite() => Values::any(edition),
            Numeral::Float(_) => Values {
                fraction: value.fract() != 0.0,
                negative_zero: value == 0.0 && value.is_sign_negative(),
                ..Values::fractions(value, value)
            },
            _ => Values::whole(value, value, edition),
        }
    }

    pub fn all(self) -> Interval {
        self.integers.or(self.floats)
    }

    pub fn is_finite(self) -> bool {
        self.floats.size().is_finite()
    }

    /// Whether an `i64` can stand for each of them.
    pub fn fits_i64(self) -> bool {
        !self.fraction && !self.negative_zero && self.all().size() <= MAX_INTEGER
    }

    pub fn has_both_kinds(self) -> bool {
        !self.integers.is_empty() && !self.floats.is_empty()
    }

    pub fn or(self, other: Values) -> Values {
        Values {
            integers: self.integers.or(other.integers),
            floats: self.floats.or(other.floats),
            fraction: self.fraction || other.fraction,
            negative_zero: self.negative_zero || other.negative_zero,
        }
    }

    /// Moves each bound that has grown to the next threshold.
    pub fn widened(self, before: Values) -> Values {
        let integers = self.integers.widened(before.integers);
        Values { integers, floats: self.floats.widened(before.floats), ..self }
    }

    pub fn map(self, change: impl Fn(Interval) -> (f64, f64) + Copy) -> Values {
        Values { integers: self.integers.map(change), floats: self.floats.map(change), ..self }
    }

    pub fn within(self, low: f64, high: f64) -> Values {
        let whole = Interval::new(low.ceil(), high.floor());
        let floats = self.floats.and(if self.fraction { Interval::new(low, high) } else { whole });
        Values { integers: self.integers.and(whole.outward()), floats, ..self }
    }

    /// The subset for which the comparison with some value of `other` can hold.
    pub fn constrained(self, comparison: Comparison, other: Values) -> Values {
        let Interval { low, high } = other.all();
        // Between whole numbers, a strict inequality moves a bound by 1, and the tolerance has no
        // effect.
        let (step, tolerance) =
            if self.fraction || other.fraction { (0.0, 1.0) } else { (1.0, 0.0) };
        let own = self.all();
        match comparison {
            Comparison::Less => self.within(own.low, high - step),
            Comparison::Greater => self.within(low + step, own.high),
            Comparison::AtMost => self.within(own.low, high + tolerance),
            Comparison::AtLeast => self.within(low - tolerance, own.high),
            Comparison::Equal => self.within(low - tolerance, high + tolerance),
            Comparison::NotEqual if low != high || !self.is_finite() => self,
            Comparison::NotEqual if low == own.low => self.within(low + step, own.high),
            Comparison::NotEqual if low == own.high => self.within(own.low, high - step),
            Comparison::NotEqual => self,
        }
    }

    pub fn floor(self) -> Values {
        Values { fraction: false, ..self.map(|at| (at.low.floor(), at.high.floor())) }
    }

    pub fn ceil(self) -> Values {
        let negative_zero = self.negative_zero || (self.fraction && self.floats.low < 0.0);
        Values { fraction: false, negative_zero, ..self.map(|at| (at.low.ceil(), at.high.ceil())) }
    }

    pub fn abs(self) -> Values {
        Values { negative_zero: false, ..self.map(|at| (0.0, at.size())) }
    }

    /// Whether multiplying them as floats could give -0.
    pub fn may_multiply_to_negative_zero(self, other: Values) -> bool {
        let meets = |a: Values, b: Values| (a.fraction || a.all().has_zero()) && b.all().low < 0.0;
        meets(self, other) || meets(other, self)
    }

    pub fn combined(self, arithmetic: Arithmetic, other: Values, edition: Edition) -> Values {
        let either_zero = self.negative_zero || other.negative_zero;
        let (operation, negative_zero): (fn(f64, f64) -> f64, _) = match arithmetic {
            Arithmetic::Add => (|a, b| a + b, self.negative_zero && other.negative_zero),
            Arithmetic::Subtract => (|a, b| a - b, self.negative_zero),
            Arithmetic::Multiply => {
                (|a, b| a * b, either_zero || self.may_multiply_to_negative_zero(other))
            }
            Arithmetic::Divide => return self.quotient(other),
            Arithmetic::Remainder => {
                let most = (other.floor().all().size() - 1.0).max(0.0);
                let least = if self.all().low < 0.0 { -most } else { 0.0 };
                return self.remainder(other, Values::whole(least, most, edition), edition);
            }
        };
        let floats = |a: Interval, b: Interval| match a.combined(operation, b) {
            result if result.is_empty() || a.or(b).size().is_finite() => result,
            _ => Interval::ALL,
        };
        let floats = floats(self.floats, other.all()).or(floats(self.all(), other.floats));
        Values {
            integers: self.integers.combined(operation, other.integers).outward(),
            floats,
            fraction: (self.fraction || other.fraction) && !floats.is_empty(),
            negative_zero: negative_zero && floats.has_zero(),
        }
    }

    fn quotient(self, other: Values) -> Values {
        let (a, b) = (self.all(), other.all());
        if a.is_empty() || b.is_empty() {
            return Values::NONE;
        }
        if b.has_zero() || a.or(b).size().is_infinite() {
            return Values::FLOATS;
        }
        let may_underflow = self.fraction && a.low < 0.0;
        let negative_zero =
            self.negative_zero || may_underflow || self.may_multiply_to_negative_zero(other);
        Values { floats: a.combined(|a, b| a / b, b), negative_zero, ..Values::FLOATS }
    }

    pub fn modulo(self, other: Values, edition: Edition) -> Values {
        let Interval { low, high } = other.floor().all();
        let rest = Values::whole((low + 1.0).min(0.0), (high - 1.0).max(0.0), edition);
        self.remainder(other, rest, edition)
    }

    fn remainder(self, divisor: Values, if_finite: Values, edition: Edition) -> Values {
        match self.is_finite() && divisor.is_finite() {
            _ if self.all().is_empty() || divisor.all().is_empty() => Values::NONE,
            true => if_finite,
            false => Values { fraction: false, ..Values::any(edition) },
        }
    }
}
