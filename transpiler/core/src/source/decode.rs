//! Bytes to text: byte-order marks, UTF-16, Windows-1252, and the three kinds of line end.

use super::{Diagnostic, FileId, Span};
use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;

/// What a file's characters stand for in a literal, where strings are bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    /// Each of the 256 bytes has a character here, so a file in any code page keeps its bytes.
    Windows1252,
}

impl Encoding {
    pub fn bytes(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Encoding::Utf8 => text.as_bytes().into(),
            Encoding::Windows1252 => WINDOWS_1252.encode(text).0,
        }
    }
}

enum Form {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32,
}

/// Also gives what follows a byte-order mark. Without one, the zeros beside a script's first
/// characters show their width.
fn form_of(bytes: &[u8]) -> (Form, &[u8]) {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => (Form::Utf32, bytes),
        [1..=255, 0, 0, 0, 1..=255, ..] | [0, 0, 0, 1..=255, 0, ..] => (Form::Utf32, bytes),
        [0xFF, 0xFE, rest @ ..] | rest @ [1..=255, 0, 1..=255, 0, ..] => {
            (Form::Utf16(u16::from_le_bytes), rest)
        }
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..=255, 0, 1..=255, ..] => {
            (Form::Utf16(u16::from_be_bytes), rest)
        }
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => (Form::Utf8, rest),
    }
}

/// The text of a file that is in none of Unicode's encodings.
pub fn from_code_page(bytes: &[u8]) -> Option<String> {
    let is_other = matches!(form_of(bytes), (Form::Utf8, rest) if rest.len() == bytes.len())
        && str::from_utf8(bytes).is_err();
    is_other.then(|| unify_line_ends(&WINDOWS_1252.decode_without_bom_handling(bytes).0))
}

/// The text, as far as it can be read, and the first fault in it.
pub fn decode(file: FileId, bytes: &[u8]) -> (String, Option<Diagnostic>) {
    let (text, valid_length, encoding) = match form_of(bytes) {
        (Form::Utf32, _) => {
            let fault = Diagnostic::error(Span::new(file, 0, 0), "this file is in UTF-32");
            return (String::new(), Some(fault.hint("save it as UTF-8")));
        }
        (Form::Utf16(unit), rest) => utf16(rest, unit),
        (Form::Utf8, rest) => {
            let valid_length = str::from_utf8(rest).err().map(|error| error.valid_up_to());
            (String::from_utf8_lossy(rest).into_owned(), valid_length, "UTF-8")
        }
    };
    let fault = valid_length.map(|length| {
        let at = unify_line_ends(&text[..length]).len();
        let span = Span::new(file, at, at + char::REPLACEMENT_CHARACTER.len_utf8());
        Diagnostic::error(span, format!("this is not valid {encoding}"))
            .hint("if the file is in a code page such as Windows-1252, save it as UTF-8")
    });
    (unify_line_ends(&text), fault)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Option<usize>, &'static str) {
    let (pairs, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let (mut text, mut valid_length) = (String::new(), None);
    for character in characters.chain(odd_byte.iter().map(|_| None)) {
        text.push(character.unwrap_or_else(|| {
            valid_length.get_or_insert(text.len());
            char::REPLACEMENT_CHARACTER
        }));
    }
    (text, valid_length, "UTF-16")
}

fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
