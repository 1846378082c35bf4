//! The statements that differ in LDPL 3. The rest are edition 4's.

use super::edition4::{length, split_numbered, substring};
use super::numeric::{Numeric, Real};
use super::piece::Piece;
use super::statements::{Outcome, code_of, numbered};
use super::system::{arguments, load_file};
use super::{Map, Text};

pub fn numbered_arguments() -> Map<Text> {
    numbered(arguments())
}

#[inline]
pub fn character_or_empty(index: impl Real, text: impl Piece) -> Text {
    signed_substring(text, index, 1)
}

/// A negative start counts from the end, and a negative count leaves so many off the end.
pub fn signed_substring(text: impl Piece, from: impl Real, count: impl Real) -> Text {
    let text = text.as_text();
    let (size, from, count) = (length::<f64>(&*text), from.real().trunc(), count.real().trunc());
    let start = if from < 0.0 { size + from } else { from };
    let end = if count < 0.0 { size + count } else { start + count };
    substring(&*text, start.max(0.0), (end - start.max(0.0)).max(0.0))
}

#[inline]
pub fn byte_character(code: impl Real) -> Text {
    Text::from([code.real() as i64 as u8].as_slice())
}

#[inline]
pub fn code_or_zero<N: Numeric>(text: impl Piece) -> Outcome<N> {
    let mut outcome = code_of(text);
    if outcome.code::<i64>() != 0 {
        outcome.value = N::integer(0);
    }
    outcome
}

/// Every line has a line end, the last too.
pub fn load_lines(name: impl Piece) -> Outcome<Text> {
    let mut outcome = load_file(name);
    if outcome.code::<i64>() != 0 {
        return Outcome::failure(Text::new(), 1, ("Error: ", outcome.text()));
    }
    if outcome.value.as_bytes().last().is_some_and(|&last| last != b'\n') {
        outcome.value.append("\n");
    }
    outcome
}

/// A separator of several characters matches nothing.
pub fn split_by_character(text: impl Piece, separator: impl Piece) -> Map<Text> {
    if length::<i64>(&separator) <= 1 {
        return split_numbered(text, separator);
    }
    let whole = text.as_text().into_owned();
    numbered([whole].into_iter().filter(|text| !text.is_empty()).collect())
}
