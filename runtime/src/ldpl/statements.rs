//! Statements on values that are alike in both editions, or differ only by the edition's NUMBER.
//! Operands come in the order in which the statement has them.

use super::halt::{Halt, Result};
use super::letters::{Letters, Marks, find_bytes};
use super::list::List;
use super::map::Map;
use super::numeral;
use super::numeric::{Numeric, Real};
use super::piece::Piece;
use super::text::Text;
use std::iter;

/// The result of a statement that sets ERRORCODE and ERRORTEXT.
pub struct Outcome<T> {
    pub value: T,
    code: u8,
    text: Text,
}

impl<T> Outcome<T> {
    #[inline]
    pub(super) fn success(value: T) -> Outcome<T> {
        Outcome { value, code: 0, text: Text::new() }
    }

    pub(super) fn failure(value: T, code: u8, text: impl Piece) -> Outcome<T> {
        Outcome { value, code, text: join(text) }
    }

    #[inline]
    pub fn code<N: Numeric>(&self) -> N {
        N::integer(self.code.into())
    }

    #[inline]
    pub fn text(&self) -> Text {
        self.text.clone()
    }
}

#[inline]
pub(super) fn within<N: Numeric>(counter: &N, end: &N, step: &N, inclusive: bool) -> bool {
    let (low, high) = if *step >= N::integer(0) { (counter, end) } else { (end, counter) };
    if inclusive { low.at_most(high) } else { low < high }
}

/// Whether a FOR loop makes another pass.
#[inline]
pub fn in_range<N: Numeric>(counter: N, end: N, step: N) -> bool {
    within(&counter, &end, &step, false)
}

#[inline]
pub fn in_range_inclusive<N: Numeric>(counter: N, end: N, step: N) -> bool {
    within(&counter, &end, &step, true)
}

/// The step of a FOR loop that names none.
#[inline]
pub(super) fn step_toward<N: Numeric>(from: N, to: N) -> N {
    N::integer(if from <= to { 1 } else { -1 })
}

/// The values of a FOR loop's counter, when nothing else changes it, its end or its step.
#[inline]
pub(super) fn counting<N: Numeric>(
    from: N,
    to: N,
    step: N,
    inclusive: bool,
) -> impl Iterator<Item = N> {
    let mut next = from;
    iter::from_fn(move || {
        within(&next, &to, &step, inclusive).then(|| {
            let current = next.clone();
            next += &step;
            current
        })
    })
}

#[inline]
pub fn join(pieces: impl Piece) -> Text {
    pieces.as_text().into_owned()
}

#[inline]
pub fn text(number: impl Piece) -> Text {
    join(number)
}

pub(super) fn parse(text: impl Piece) -> f64 {
    numeral::parse_whole(text.as_text().as_bytes())
}

#[inline]
pub fn raise<N: Numeric>(base: impl Real, exponent: impl Real) -> N {
    N::float(base.real().powf(exponent.real()))
}

#[inline]
pub fn log<N: Numeric>(number: impl Real) -> N {
    N::float(number.real().ln())
}

#[inline]
pub fn sin<N: Numeric>(number: impl Real) -> N {
    N::float(number.real().sin())
}

#[inline]
pub fn cos<N: Numeric>(number: impl Real) -> N {
    N::float(number.real().cos())
}

#[inline]
pub fn tan<N: Numeric>(number: impl Real) -> N {
    N::float(number.real().tan())
}

#[inline]
pub fn byte_count<N: Numeric>(text: impl Piece) -> N {
    N::count(text.as_text().as_bytes().len())
}

#[inline(always)]
#[track_caller]
pub(super) fn letter_at(index: impl Real, text: &Text, marks: Marks) -> Result<Text> {
    let letters = text.letters(marks);
    if let Letters::Ascii(bytes) = letters
        && let Some(&byte) = bytes.get(index.position())
    {
        return Ok(Text::from([byte].as_slice()));
    }
    Ok(Text::from(any_letter_at(index.real(), letters)?))
}

/// Unlike a list's index, a position in a text is truncated toward zero.
fn truncated_position(position: f64) -> usize {
    if position > -1.0 { position.max(0.0).position() } else { usize::MAX }
}

#[track_caller]
fn any_letter_at(index: f64, letters: Letters<'_>) -> Result<&[u8]> {
    let letter = letters.at(truncated_position(index));
    if letter.is_empty() {
        let (index, length) = (numeral::significant_digits(index.floor()), letters.count());
        let message = format!("character {index} is out of range for a text of length {length}");
        return Err(Halt::error(message));
    }
    Ok(letter)
}

/// A negative length takes all the rest; a negative start, like one past the end, takes nothing.
pub(super) fn letters_from(text: &Text, from: f64, length: f64, marks: Marks) -> Text {
    text.part(text.letters(marks).range(truncated_position(from), truncated_position(length)))
}

#[inline]
pub fn code_of<N: Numeric>(text: impl Piece) -> Outcome<N> {
    const NOT_ONE_BYTE: &str =
        "Multibyte character received (probably UTF-8). Can't be parsed into a single number.";
    match text.as_text().as_bytes() {
        [byte] => Outcome::success(N::integer((*byte).into())),
        _ => Outcome::failure(N::integer(-1), 1, NOT_ONE_BYTE),
    }
}

pub(super) fn first_match(needle: &Text, text: &Text, marks: Marks) -> i64 {
    text.letters(marks).find(needle.as_bytes(), 0).map_or(-1, |(_, position)| position as i64)
}

/// Matches may overlap.
pub(super) fn count_matches(needle: &Text, text: &Text, marks: Marks) -> usize {
    let find = |from| text.letters(marks).find(needle.as_bytes(), from);
    iter::successors(find(0), |(offset, _)| find(offset + 1)).count()
}

pub fn replace(old: impl Piece, text: impl Piece, new: impl Piece) -> Text {
    fn replace(old: &[u8], text: &Text, new: &[u8]) -> Text {
        let mut result = Text::new();
        let mut rest = text.as_bytes();
        while !old.is_empty()
            && let Some(offset) = find_bytes(rest, old)
        {
            result.push_bytes(&rest[..offset]);
            result.push_bytes(new);
            rest = &rest[offset + old.len()..];
        }
        result.push_bytes(rest);
        result
    }
    replace(old.as_text().as_bytes(), &text.as_text(), new.as_text().as_bytes())
}

pub fn trim(text: impl Piece) -> Text {
    let text = text.as_text();
    let bytes = text.as_bytes();
    let is_kept = |byte: &u8| !matches!(byte, b' ' | b'\t'..=b'\r');
    match (bytes.iter().position(is_kept), bytes.iter().rposition(is_kept)) {
        (Some(first), Some(last)) => text.part(first..last + 1),
        _ => Text::new(),
    }
}

pub fn uppercase(text: impl Piece) -> Text {
    text.as_text().as_bytes().to_ascii_uppercase().into()
}

pub fn lowercase(text: impl Piece) -> Text {
    text.as_text().as_bytes().to_ascii_lowercase().into()
}

pub(super) fn pieces(text: &Text, separator: &[u8], marks: Marks) -> List<Text> {
    let letters = text.letters(marks);
    if separator.is_empty() {
        return (0..letters.count()).map(|position| letters.at(position).into()).collect();
    }
    let mut pieces = List::new();
    let mut start = 0;
    while let Some((offset, _)) = letters.find(separator, start) {
        pieces.push(text.as_bytes()[start..offset].into());
        start = offset + separator.len();
    }
    pieces.push(text.as_bytes()[start..].into());
    pieces
}

/// Defines the statements that count letters, with an edition's rule for combining marks.
macro_rules! counting_letters {
    ($marks:expr) => {
        #[inline]
        pub fn length<N: Numeric>(text: impl Piece) -> N {
            N::count(text.as_text().letters($marks).count())
        }

        #[inline]
        #[track_caller]
        pub fn character_at(index: impl Real, text: impl Piece) -> Result<Text> {
            letter_at(index, &text.as_text(), $marks)
        }

        #[inline]
        pub fn substring(text: impl Piece, from: impl Real, length: impl Real) -> Text {
            letters_from(&text.as_text(), from.real(), length.real(), $marks)
        }

        #[inline]
        pub fn index_of<N: Numeric>(needle: impl Piece, text: impl Piece) -> N {
            N::integer(first_match(&needle.as_text(), &text.as_text(), $marks))
        }

        #[inline]
        pub fn count<N: Numeric>(needle: impl Piece, text: impl Piece) -> N {
            N::count(count_matches(&needle.as_text(), &text.as_text(), $marks))
        }

        #[inline]
        pub fn split(text: impl Piece, separator: impl Piece) -> List<Text> {
            pieces(&text.as_text(), separator.as_text().as_bytes(), $marks)
        }
    };
}
pub(super) use counting_letters;

/// A list as LDPL 3 gave one: a map from 0, 1, 2 and so on.
pub fn numbered(list: List<Text>) -> Map<Text> {
    let mut map = Map::new();
    for (number, text) in (0i64..).zip(&list) {
        *map.entry(number) = text.clone();
    }
    map
}
