//! What emitted code of edition 4 calls. A NUMBER is an `f64`.

pub use super::edition3::*;
pub use super::halt::{Result, convert, external};
pub use super::instance::{Instance, Stack};
pub use super::integers::*;
pub use super::start::{enter, main, suggest_edition_3};
pub use super::statements::*;
pub use super::system::*;
pub use crate::lines::At;

use super::halt::Halt;
use super::letters::Marks;
use super::numeric::{Numeric, Real};
use super::piece::Piece;
use super::{Io, List, Map, Text, rounding};
use std::process::Stdio;

const TOLERANCE: f64 = 1e-8;

#[inline]
pub fn equal(a: f64, b: f64) -> bool {
    (a - b).abs() < TOLERANCE
}

#[inline]
pub fn at_most(a: f64, b: f64) -> bool {
    a - b < TOLERANCE
}

#[inline]
pub fn at_least(a: f64, b: f64) -> bool {
    at_most(b, a)
}

/// `!less(a, b)` is not `a >= b`, since either may be a NaN.
#[inline]
pub fn less(a: f64, b: f64) -> bool {
    a < b
}

#[inline]
pub fn greater(a: f64, b: f64) -> bool {
    a > b
}

#[inline]
pub fn range(from: f64, to: f64, step: f64) -> impl Iterator<Item = f64> + use<> {
    counting(from, to, step, false)
}

#[inline]
pub fn range_inclusive(from: f64, to: f64, step: f64) -> impl Iterator<Item = f64> + use<> {
    counting(from, to, step, true)
}

#[inline]
pub fn direction(from: f64, to: f64) -> f64 {
    step_toward(from, to)
}

#[inline]
pub fn number(text: impl Piece) -> f64 {
    parse(text)
}

#[inline]
pub fn floor(number: f64) -> f64 {
    rounding::floor(number)
}

#[inline]
pub fn ceil(number: f64) -> f64 {
    number.ceil()
}

#[inline]
pub fn abs(number: f64) -> f64 {
    number.abs()
}

#[inline]
#[track_caller]
fn nonzero(divisor: f64) -> Result<f64> {
    if (0.0..1.0).contains(&divisor) { Err(Halt::modulo_by_zero()) } else { Ok(divisor) }
}

#[inline]
#[track_caller]
pub fn modulo(a: f64, b: f64) -> Result<f64> {
    Ok(modulo_nonzero(a, nonzero(b)?))
}

/// Floors both operands, and takes the divisor's sign.
#[inline]
pub fn modulo_nonzero(a: f64, b: f64) -> f64 {
    let Some(divisor @ 1..) = rounding::natural(b) else { return signed_modulo(a, b) };
    // With one conversion for both paths, the optimiser can test the result as an integer.
    let rest = rounding::natural(a).map_or_else(|| rest_of_any(a, b), |a| (a % divisor) as i64);
    if rest < 0 { f64::NAN } else { rest as f64 }
}

/// For a positive divisor. A NaN is given as -1.
#[inline(never)]
fn rest_of_any(a: f64, b: f64) -> i64 {
    let rest = signed_modulo(a, b);
    if rest.is_nan() { -1 } else { rest as i64 }
}

fn signed_modulo(a: f64, b: f64) -> f64 {
    let rest = signed_remainder(a, b);
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b.floor() } else { rest }
}

#[inline]
#[track_caller]
pub fn remainder(a: f64, b: f64) -> Result<f64> {
    Ok(remainder_nonzero(a, nonzero(b)?))
}

/// `%` floors both operands, and takes the dividend's sign.
#[inline]
pub fn remainder_nonzero(a: f64, b: f64) -> f64 {
    let natural = || rounding::natural(a)?.checked_rem(rounding::natural(b)?);
    natural().map_or_else(|| signed_remainder(a, b), |rest| rest as i64 as f64)
}

/// Adding zero turns -0 into 0.
fn signed_remainder(a: f64, b: f64) -> f64 {
    let exact = || rounding::floored(a)?.checked_rem(rounding::floored(b)?);
    exact().map_or_else(|| a.floor() % b.floor() + 0.0, |rest| rest as f64)
}

counting_letters!(Marks::OwnLetter);

/// As in LDPL 3, an empty piece has a number but no key.
pub fn split_numbered(text: impl Piece, separator: impl Piece) -> Map<Text> {
    let mut map = Map::new();
    for (number, piece) in (0i64..).zip(&split(text, separator)) {
        if !piece.is_empty() {
            *map.entry(number) = piece.clone();
        }
    }
    map
}

/// LDPL drops a byte that can start no character.
#[inline]
pub fn ascii_character(code: impl Real) -> Text {
    match code.real() as i64 as u8 {
        0x80..=0xBF | 0xF8.. => Text::new(),
        byte => Text::from([byte].as_slice()),
    }
}

#[track_caller]
pub fn execute(io: &mut Io, command: impl Piece) -> Result {
    exit_code_of(io, command).map(drop)
}

/// A command that a signal ended gives 0.
#[track_caller]
pub fn exit_code_of(io: &mut Io, command: impl Piece) -> Result<f64> {
    let stdout = if io.has_host_output() { Stdio::piped() } else { Stdio::inherit() };
    let ran = shell(io, &command.as_text(), stdout)?;
    io.show(Text::from(ran.stdout))?;
    Ok(ran.status.code().unwrap_or(0).into())
}
