//! Arithmetic on the NUMBERs that are kept in an `i64`, since they are known to be whole and no
//! larger than 2^61.

use super::halt::{Halt, Result};
use super::numeric::{Numeric, Real};
use super::statements::within;
use std::hint::cold_path;
use std::iter;

/// Where the end of a FOR loop is not known, its counter is taken to stay within this size.
const LAST_COUNT: i64 = 1 << 52;

/// Rounds down a number that is known to fit.
#[inline(always)]
pub fn to_integer(number: impl Real) -> i64 {
    number.to_integer()
}

/// Rounds an exact result to the nearest float, as edition 4's arithmetic does.
#[inline(always)]
pub fn round_as_float(exact: i64) -> i64 {
    // Out of line, or the optimiser would convert every time in order to save the branch.
    #[cold]
    #[inline(never)]
    fn rounded(exact: i64) -> i64 {
        super::rounding::truncate(exact as f64)
    }
    if (-(1 << 53)..=1 << 53).contains(&exact) { exact } else { rounded(exact) }
}

/// The divisor is positive.
#[inline(always)]
pub fn floored_quotient(a: i64, b: i64) -> i64 {
    a.div_euclid(b)
}

#[inline(always)]
#[track_caller]
fn nonzero(divisor: i64) -> Result<i64> {
    if divisor == 0 { Err(Halt::modulo_by_zero()) } else { Ok(divisor) }
}

#[inline(always)]
#[track_caller]
pub fn integer_modulo(a: i64, b: i64) -> Result<i64> {
    Ok(integer_modulo_nonzero(a, nonzero(b)?))
}

/// Takes the divisor's sign.
#[inline(always)]
pub fn integer_modulo_nonzero(a: i64, b: i64) -> i64 {
    if a | b >= 0 {
        return (a as u64 % b as u64) as i64;
    }
    cold_path();
    let rest = a.wrapping_rem(b);
    if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest }
}

/// Takes the dividend's sign.
#[inline(always)]
#[track_caller]
pub fn integer_remainder(a: i64, b: i64) -> Result<i64> {
    Ok(a.wrapping_rem(nonzero(b)?))
}

#[inline(always)]
pub fn integer_direction(from: i64, to: i64) -> i64 {
    if from <= to { 1 } else { -1 }
}

/// The end of a FOR loop whose counter is an `i64`.
pub trait End {
    /// The first integer at which the loop stops.
    fn stop(self, step: i64, inclusive: bool) -> i64;
}

impl End for i64 {
    #[inline(always)]
    fn stop(self, step: i64, inclusive: bool) -> i64 {
        self + i64::from(inclusive) * integer_direction(0, step)
    }
}

#[inline]
fn integer_end<N: Numeric + Real>(end: N, step: i64, inclusive: bool) -> i64 {
    let direction = integer_direction(0, step);
    let continues = |counter| within(&N::integer(counter), &end, &N::integer(step), inclusive);
    let near = (end.real() as i64).clamp(-LAST_COUNT - 2, LAST_COUNT + 2);
    if !continues(near - direction) {
        // The end is a NaN, or far behind.
        return -direction * i64::MAX;
    }
    let mut stop = near;
    while stop != near + 2 * direction && continues(stop) {
        stop += direction;
    }
    stop
}

impl End for f64 {
    #[inline]
    fn stop(self, step: i64, inclusive: bool) -> i64 {
        integer_end(self, step, inclusive)
    }
}

impl End for super::Number {
    #[inline]
    fn stop(self, step: i64, inclusive: bool) -> i64 {
        match self.0.to_small() {
            Some(end) => end.stop(step, inclusive),
            None => integer_end(self, step, inclusive),
        }
    }
}

#[inline(always)]
fn stepping(mut next: i64, stop: i64, step: i64) -> impl Iterator<Item = i64> {
    iter::from_fn(move || {
        let current = next;
        (if step >= 0 { current < stop } else { current > stop }).then(|| {
            next += step;
            current
        })
    })
}

#[inline(always)]
pub fn steps<E: End>(from: i64, to: E, step: i64) -> impl Iterator<Item = i64> + use<E> {
    stepping(from, to.stop(step, false), step)
}

#[inline(always)]
pub fn steps_inclusive<E: End>(from: i64, to: E, step: i64) -> impl Iterator<Item = i64> + use<E> {
    stepping(from, to.stop(step, true), step)
}
