//! Division by a number that may be zero.

use super::{ArithmeticException, Caller, Result};
use std::panic::Location;

pub trait Number: Copy + Default + PartialEq {
    fn quotient(self, divisor: Self) -> Self;
    fn remainder(self, divisor: Self) -> Self;
}

impl Number for i64 {
    #[inline]
    fn quotient(self, divisor: i64) -> i64 {
        self.wrapping_div(divisor)
    }

    #[inline]
    fn remainder(self, divisor: i64) -> i64 {
        self.wrapping_rem(divisor)
    }
}

impl Number for f64 {
    #[inline]
    fn quotient(self, divisor: f64) -> f64 {
        self / divisor
    }

    #[inline]
    fn remainder(self, divisor: f64) -> f64 {
        self % divisor
    }
}

#[inline]
fn not_zero<N: Number>(divisor: N, caller: Caller) -> Result<N> {
    if divisor == N::default() {
        return Err(ArithmeticException::raise(caller, format_args!("division by zero")));
    }
    Ok(divisor)
}

#[inline]
#[track_caller]
pub fn divide<N: Number>(dividend: N, divisor: N) -> Result<N> {
    let caller = Location::caller();
    Ok(dividend.quotient(not_zero(divisor, caller)?))
}

#[inline]
#[track_caller]
pub fn remainder<N: Number>(dividend: N, divisor: N) -> Result<N> {
    let caller = Location::caller();
    Ok(dividend.remainder(not_zero(divisor, caller)?))
}
