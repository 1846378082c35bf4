//! Edition 5's arithmetic in full, for when an operand or the result is too large for a word.

use super::word::View::{Big, Float, Small};
use super::word::{Boxed, Word, WordRef};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};
use std::borrow::Cow;
use std::cmp::Ordering;

/// How far above an integer a float may be and still equal it.
pub const TOLERANCE: f64 = 1e-8;

#[derive(Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    /// With the dividend's sign. The divisor is not zero.
    Remainder,
}

macro_rules! apply {
    ($operation:expr, $a:expr, $b:expr) => {
        match $operation {
            Operation::Add => $a + $b,
            Operation::Subtract => $a - $b,
            Operation::Multiply => $a * $b,
            Operation::Remainder => $a % $b,
        }
    };
}

pub fn from_big(value: BigInt) -> Word {
    value.to_i64().and_then(Word::small).unwrap_or_else(|| Word::boxed(Boxed::Integer(value)))
}

#[cold]
#[inline(never)]
pub fn from_i64(value: i64) -> Word {
    from_big(value.into())
}

fn integer(word: &Word) -> Option<Cow<'_, BigInt>> {
    match word.view() {
        Small(value) => Some(Cow::Owned(value.into())),
        Big(value) => Some(Cow::Borrowed(value)),
        Float(_) => None,
    }
}

#[cold]
#[inline(never)]
pub fn to_f64(word: WordRef) -> f64 {
    match word.view() {
        Small(value) => value as f64,
        Float(value) => value,
        Big(value) => value.to_f64().unwrap_or(f64::NAN),
    }
}

#[cold]
#[inline(never)]
pub fn combine(a: WordRef, b: WordRef, operation: Operation) -> Word {
    match (a.view(), b.view()) {
        (Float(_), _) | (_, Float(_)) => Word::float(apply!(operation, to_f64(a), to_f64(b))),
        (Small(a), Small(b)) => from_big(apply!(operation, i128::from(a), i128::from(b)).into()),
        (Small(a), Big(b)) => from_big(apply!(operation, a, b)),
        (Big(a), Small(b)) => from_big(apply!(operation, a, b)),
        (Big(a), Big(b)) => from_big(apply!(operation, a, b)),
    }
}

#[cold]
#[inline(never)]
pub fn quotient(a: WordRef, b: WordRef) -> f64 {
    let (dividend, divisor) = (to_f64(a.by_ref()), to_f64(b.by_ref()));
    let is_huge = dividend.is_infinite() || divisor.is_infinite();
    is_huge.then(|| huge_quotient(&a, &b)).flatten().unwrap_or(dividend / divisor)
}

/// Divides integers that no float can hold, by first dropping their low bits.
fn huge_quotient(a: &Word, b: &Word) -> Option<f64> {
    let (a, b) = (integer(a)?, integer(b)?);
    let excess = |value: &BigInt| value.bits().saturating_sub(128);
    let scaled = (&*a >> excess(&a)).to_f64()? / (&*b >> excess(&b)).to_f64()?;
    let half_scale = (excess(&a) as f64 - excess(&b) as f64) / 2.0;
    Some(scaled * half_scale.floor().exp2() * half_scale.ceil().exp2())
}

/// Applies a rounding to a float, and leaves an integer as it is.
#[cold]
#[inline(never)]
pub fn rounded(word: WordRef, round: fn(f64) -> f64) -> Word {
    if let Float(value) = word.view() { Word::float(round(value)) } else { Word::clone(&word) }
}

/// The integer that a rounding gives. An infinity or a NaN stays a float.
fn to_integer(word: &Word, round: fn(f64) -> f64) -> Word {
    let Float(value) = word.view() else { return word.clone() };
    BigInt::from_f64(round(value)).map_or_else(|| word.clone(), from_big)
}

/// Floors both operands, and takes the divisor's sign.
#[cold]
#[inline(never)]
pub fn modulo(a: WordRef, b: WordRef) -> Word {
    let b = to_integer(&b, f64::floor);
    let rest = combine(to_integer(&a, f64::floor).by_ref(), b.by_ref(), Operation::Remainder);
    let sign = |word: &Word| compare(word.by_ref(), Word::from_doubled(0).by_ref());
    let is_negative = |word| sign(word) == Some(Ordering::Less);
    if sign(&rest) != Some(Ordering::Equal) && is_negative(&rest) != is_negative(&b) {
        return combine(rest.by_ref(), b.by_ref(), Operation::Add);
    }
    rest
}

/// Takes the dividend's sign. It floors floats, but cuts a dividend toward zero when the divisor is
/// an integer.
#[cold]
#[inline(never)]
pub fn remainder(a: WordRef, b: WordRef) -> Word {
    let a = to_integer(&a, if matches!(b.view(), Float(_)) { f64::floor } else { f64::trunc });
    combine(a.by_ref(), to_integer(&b, f64::floor).by_ref(), Operation::Remainder)
}

#[cold]
#[inline(never)]
pub fn compare(a: WordRef, b: WordRef) -> Option<Ordering> {
    match (a.view(), b.view()) {
        (Float(a), Float(b)) => a.partial_cmp(&b),
        (Float(float), _) if float.is_finite() => {
            let order = compare(to_integer(&a, f64::floor).by_ref(), b)?;
            let above = float - float.floor() >= TOLERANCE;
            Some(if above { order.then(Ordering::Greater) } else { order })
        }
        (Float(float), _) => float.partial_cmp(&0.0),
        (_, Float(_)) => compare(b, a).map(Ordering::reverse),
        (Small(a), Small(b)) => Some(a.cmp(&b)),
        // A big integer is further from zero than any small one.
        (Big(a), Small(_)) => Some(a.cmp(&BigInt::ZERO)),
        (Small(_), Big(b)) => Some(BigInt::ZERO.cmp(b)),
        (Big(a), Big(b)) => Some(a.cmp(b)),
    }
}
