//! What emitted code of edition 5 calls. A NUMBER is a [`Number`].

pub use super::halt::{Result, external};
pub use super::instance::{Instance, Stack};
pub use super::start::{enter, main};
pub use super::statements::*;
pub use super::system::*;

use super::halt::{Halt, Site};
use super::numeric::{Numeric, Real};
use super::piece::Piece;
use super::{Io, List, Number, Text};
use std::process::Stdio;

/// `!less(a, b)` is not `a >= b`, since either may be a NaN.
#[inline]
pub fn less(a: impl Into<Number>, b: impl Into<Number>) -> bool {
    a.into() < b.into()
}

#[inline]
pub fn greater(a: impl Into<Number>, b: impl Into<Number>) -> bool {
    a.into() > b.into()
}

#[inline]
pub fn at_most(a: impl Into<Number>, b: impl Into<Number>) -> bool {
    a.into() <= b.into()
}

#[inline]
pub fn at_least(a: impl Into<Number>, b: impl Into<Number>) -> bool {
    a.into() >= b.into()
}

#[inline]
pub fn range(from: Number, to: Number, step: Number) -> impl Iterator<Item = Number> + use<> {
    counting(from, to, step, false)
}

#[inline]
pub fn range_inclusive(
    from: Number,
    to: Number,
    step: Number,
) -> impl Iterator<Item = Number> + use<> {
    counting(from, to, step, true)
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
pub fn floor(number: impl Into<Number>) -> Number {
    number.into().rounded(f64::floor)
}

#[inline]
pub fn ceil(number: impl Into<Number>) -> Number {
    number.into().rounded(f64::ceil)
}

#[inline]
pub fn divide(a: impl Into<Number>, b: impl Into<Number>, at: impl Into<Site>) -> Result<Number> {
    let b = b.into();
    if b.to_f64() == 0.0 {
        Err(Halt::error(at.into(), "division by zero"))
    } else {
        Ok(a.into() / b)
    }
}

#[inline]
fn nonzero(divisor: Number, site: Site) -> Result<Number> {
    let divisor_is_zero = (0.0..1.0).contains(&divisor.to_f64());
    if divisor_is_zero { Err(Halt::error(site, "modulo by zero")) } else { Ok(divisor) }
}

#[inline]
pub fn modulo(a: impl Into<Number>, b: impl Into<Number>, at: impl Into<Site>) -> Result<Number> {
    Ok(modulo_nonzero(a, nonzero(b.into(), at.into())?))
}

/// Floors both operands, and takes the divisor's sign.
#[inline]
pub fn modulo_nonzero(a: impl Into<Number>, b: impl Into<Number>) -> Number {
    let b = b.into().into_integer(f64::floor);
    let rest = a.into().into_integer(f64::floor).remainder(&b);
    if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest }
}

#[inline]
pub fn remainder(
    a: impl Into<Number>,
    b: impl Into<Number>,
    at: impl Into<Site>,
) -> Result<Number> {
    Ok(remainder_nonzero(a, nonzero(b.into(), at.into())?))
}

/// `%` takes the dividend's sign. It floors floats, but cuts a dividend toward zero when the
/// divisor is an integer.
#[inline]
pub fn remainder_nonzero(a: impl Into<Number>, b: impl Into<Number>) -> Number {
    let b = b.into();
    let a = a.into().into_integer(if b.is_float() { f64::floor } else { f64::trunc });
    a.remainder(&b.into_integer(f64::floor))
}

#[inline]
pub fn character_at(index: impl Real, text: impl Piece, at: impl Into<Site>) -> Result<Text> {
    letter_at(index, &text.as_text(), Number::MARKS, at.into())
}

#[inline]
pub fn substring(text: impl Piece, from: impl Real, length: impl Real) -> Text {
    letters_from(&text.as_text(), from.real(), length.real(), Number::MARKS)
}

#[inline]
pub fn split(text: impl Piece, separator: impl Piece) -> List<Text> {
    pieces(&text.as_text(), separator.as_text().as_bytes(), Number::MARKS)
}

#[inline]
pub fn code_of(text: impl Piece) -> Outcome<Number> {
    character_code(&text.as_text())
}

#[inline]
pub fn ascii_character(code: impl Real) -> Text {
    let code = code.real();
    Text::from([if (0.0..=127.0).contains(&code) { code as u8 } else { b'?' }].as_slice())
}

pub fn execute(io: &mut Io, command: impl Piece, at: impl Into<Site>) -> Result {
    exit_code_of(io, command, at).map(drop)
}

/// The command's output is discarded. One that a signal ended gives 128 plus the signal.
pub fn exit_code_of(io: &mut Io, command: impl Piece, at: impl Into<Site>) -> Result<Number> {
    let status = shell(io, &command.as_text(), Stdio::null(), at.into())?.status;
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Ok(Number::integer((128 + signal).into()));
    }
    Ok(Number::integer(status.code().unwrap_or(-1).into()))
}
