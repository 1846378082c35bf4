//! What emitted code of edition 5 calls. A NUMBER is a [`Number`].

pub use super::halt::{Result, convert, external};
pub use super::instance::{Instance, Stack};
pub use super::integers::*;
pub use super::start::{enter, main};
pub use super::statements::*;
pub use super::system::*;
pub use crate::lines::At;

use super::counter::Counter;
use super::halt::Halt;
use super::letters::Marks;
use super::numeric::{Numeric, Real};
use super::operators::Operand;
use super::piece::Piece;
use super::{Io, List, Number, Text, bignum, rounding};
use std::borrow::Borrow;
use std::process::Stdio;

/// `!less(a, b)` is not `a >= b`, since either may be a NaN.
#[inline]
pub fn less(a: impl Operand, b: impl Operand) -> bool {
    *a.into_borrow().borrow() < *b.into_borrow().borrow()
}

#[inline]
pub fn greater(a: impl Operand, b: impl Operand) -> bool {
    *a.into_borrow().borrow() > *b.into_borrow().borrow()
}

#[inline]
pub fn at_most(a: impl Operand, b: impl Operand) -> bool {
    *a.into_borrow().borrow() <= *b.into_borrow().borrow()
}

#[inline]
pub fn at_least(a: impl Operand, b: impl Operand) -> bool {
    *a.into_borrow().borrow() >= *b.into_borrow().borrow()
}

/// The comparisons of two `f64`s, likewise.
macro_rules! float_comparisons {
    ($($name:ident $operator:tt),*) => {$(
        #[inline]
        pub fn $name(a: f64, b: f64) -> bool {
            a $operator b
        }
    )*};
}

float_comparisons!(float_less <, float_greater >, float_at_most <=, float_at_least >=);

/// How far a number is above an integer, which it equals if it is only just above.
#[inline]
pub fn difference(number: f64, integer: f64) -> f64 {
    super::number::difference(number, integer)
}

#[inline]
pub fn float(value: f64) -> Number {
    value.into()
}

#[inline]
pub fn range(from: Number, to: Number, step: Number) -> impl Iterator<Item = Number> + use<> {
    Counter::new(from, to, step, false)
}

#[inline]
pub fn range_inclusive(
    from: Number,
    to: Number,
    step: Number,
) -> impl Iterator<Item = Number> + use<> {
    Counter::new(from, to, step, true)
}

#[inline]
pub fn direction(from: impl Into<Number>, to: impl Into<Number>) -> Number {
    step_toward(from.into(), to.into())
}

#[inline]
pub fn number(text: impl Piece) -> Number {
    parse(text).into()
}

#[inline]
pub fn floor(number: impl Operand) -> Number {
    number.into_borrow().borrow().rounded(rounding::floor)
}

#[inline]
pub fn ceil(number: impl Operand) -> Number {
    number.into_borrow().borrow().rounded(f64::ceil)
}

#[inline]
#[track_caller]
pub fn divide(a: impl Operand, b: impl Operand) -> Result<Number> {
    let (a, b) = (a.into_borrow(), b.into_borrow());
    check_divisor(b.borrow().to_f64()).map(|()| a.borrow() / b.borrow())
}

#[inline]
#[track_caller]
pub fn divide_floats(a: f64, b: f64) -> Result<f64> {
    check_divisor(b).map(|()| a / b)
}

#[inline]
#[track_caller]
fn check_divisor(divisor: f64) -> Result {
    if divisor == 0.0 { Err(Halt::error("division by zero")) } else { Ok(()) }
}

#[inline]
#[track_caller]
fn nonzero(divisor: &Number) -> Result<&Number> {
    let is_zero = match divisor.0.to_small() {
        Some(small) => small == 0,
        None => (0.0..1.0).contains(&divisor.to_f64()),
    };
    if is_zero { Err(Halt::modulo_by_zero()) } else { Ok(divisor) }
}

#[inline]
#[track_caller]
pub fn modulo(a: impl Operand, b: impl Operand) -> Result<Number> {
    Ok(modulo_nonzero(a, nonzero(b.into_borrow().borrow())?))
}

#[inline]
pub fn modulo_nonzero(a: impl Operand, b: impl Operand) -> Number {
    let (a, b) = (a.into_borrow(), b.into_borrow());
    let (a, b): (&Number, &Number) = (a.borrow(), b.borrow());
    match (a.floored(), b.floored()) {
        (Some(a @ 0..), Some(b @ 1..)) => Number::from((a as u64 % b as u64) as i64),
        (Some(a), Some(b @ 1..)) => a.rem_euclid(b).into(),
        _ => Number(bignum::modulo(a.0.by_ref(), b.0.by_ref())),
    }
}

#[inline]
#[track_caller]
pub fn remainder(a: impl Operand, b: impl Operand) -> Result<Number> {
    Ok(remainder_nonzero(a, nonzero(b.into_borrow().borrow())?))
}

#[inline]
pub fn remainder_nonzero(a: impl Operand, b: impl Operand) -> Number {
    let (a, b) = (a.into_borrow(), b.into_borrow());
    let (a, b): (&Number, &Number) = (a.borrow(), b.borrow());
    // Only a negative float is rounded in more than one way.
    match (a.0.to_small().or_else(|| a.floored().filter(|&whole| whole >= 0)), b.floored()) {
        (Some(a), Some(b @ 1..)) => (a % b).into(),
        _ => Number(bignum::remainder(a.0.by_ref(), b.0.by_ref())),
    }
}

counting_letters!(Marks::PartOfLetter);

#[inline]
pub fn ascii_character(code: impl Real) -> Text {
    let code = code.real();
    Text::from([if (0.0..=127.0).contains(&code) { code as u8 } else { b'?' }].as_slice())
}

#[track_caller]
pub fn execute(io: &mut Io, command: impl Piece) -> Result {
    exit_code_of(io, command).map(drop)
}

/// The command's output is discarded. One that a signal ended gives 128 plus the signal.
#[track_caller]
pub fn exit_code_of(io: &mut Io, command: impl Piece) -> Result<Number> {
    let status = shell(io, &command.as_text(), Stdio::null())?.status;
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Ok(Number::integer((128 + signal).into()));
    }
    Ok(Number::integer(status.code().unwrap_or(-1).into()))
}

/// REPLACE, with its operands in the order of LDPL 5.1.
pub fn replace_with(old: impl Piece, new: impl Piece, text: impl Piece) -> Text {
    replace(old, text, new)
}

/// LDPL 5.1 leaves out empty pieces.
pub fn split_nonempty(text: impl Piece, separator: impl Piece) -> List<Text> {
    let mut pieces = split(text, separator);
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

/// LDPL 5.1 runs a command as edition 4 does.
#[track_caller]
pub fn execute_shown(io: &mut Io, command: impl Piece) -> Result {
    super::edition4::execute(io, command)
}

#[track_caller]
pub fn exit_code_shown(io: &mut Io, command: impl Piece) -> Result<Number> {
    super::edition4::exit_code_of(io, command).map(|code| Number::integer(code as i64))
}
