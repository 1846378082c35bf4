//! Strings. Positions count bytes, or in the `UC` functions characters.
//!
//! An `into_` function cuts its text in place. `s := Substring(s, 1)` and the like call those.

use super::prelude::*;
use memchr::memmem;
use std::ops::Range;

#[inline]
fn within(length: usize, count: i32) -> usize {
    length.min(count.max(0) as usize)
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

pub fn to_uppercase(text: &[u8]) -> Text {
    key(text)
}

pub fn to_lowercase(text: &[u8]) -> Text {
    Text::mapped(text, u8::to_ascii_lowercase)
}

fn trimmed(text: &[u8]) -> Range<usize> {
    let start = text.iter().take_while(|byte| is_blank(byte)).count();
    start..text.iter().rposition(|byte| !is_blank(byte)).map_or(start, |last| last + 1)
}

pub fn trim_whitespace(text: &[u8]) -> Text {
    text[trimmed(text)].into()
}

pub fn into_trim_whitespace(text: Text) -> Text {
    let range = trimmed(&text);
    text.into_part(range)
}

pub fn normalize_whitespace(text: &[u8]) -> Text {
    let mut bytes: Vec<u8> =
        text.iter().map(|byte| if is_blank(byte) { b' ' } else { *byte }).collect();
    bytes.dedup_by(|a, b| (*a, *b) == (b' ', b' '));
    bytes.into()
}

#[inline]
pub fn left(text: &[u8], count: i32) -> Text {
    substring(text, 0, count)
}

pub fn right(text: &[u8], count: i32) -> Text {
    text[text.len() - within(text.len(), count)..].into()
}

/// Scripts walk along a string by taking one byte at a time, which needs no call.
#[inline(always)]
pub fn substring(text: &[u8], start: i32, count: i32) -> Text {
    #[inline(never)]
    fn slow(text: &[u8], start: i32, count: i32) -> Text {
        let rest = &text[within(text.len(), start)..];
        rest[..within(rest.len(), count)].into()
    }
    if count != 1 {
        return slow(text, start, count);
    }
    text.get(start.max(0) as usize).map_or_else(Text::default, |&byte| Text::of_byte(byte))
}

pub fn into_left(text: Text, count: i32) -> Text {
    into_substring(text, 0, count)
}

pub fn into_right(text: Text, count: i32) -> Text {
    let length = text.len();
    text.into_part(length - within(length, count)..length)
}

pub fn into_substring(text: Text, start: i32, count: i32) -> Text {
    let start = within(text.len(), start);
    let end = start + within(text.len() - start, count);
    text.into_part(start..end)
}

pub fn repeat_text(text: &[u8], count: i32) -> Text {
    text.repeat(count.max(0) as usize).into()
}

/// Where `wanted` first stands. It is not empty.
fn find(text: &[u8], wanted: &[u8]) -> Option<usize> {
    match *wanted {
        [byte] if text.len() < 16 => text.iter().position(|&known| known == byte),
        [byte] => memchr::memchr(byte, text),
        _ => memmem::find(text, wanted),
    }
}

pub fn search_substring(text: &[u8], wanted: &[u8], start: i32) -> i32 {
    let start = within(text.len(), start);
    let found = if wanted.is_empty() { None } else { find(&text[start..], wanted) };
    found.map_or(-1, |at| (start + at) as i32)
}

/// What is found ends at `last` or before it.
pub fn search_last_substring(text: &[u8], wanted: &[u8], last: i32) -> i32 {
    let end = within(text.len(), last.saturating_add(1));
    memmem::rfind(&text[..end], wanted).filter(|_| !wanted.is_empty()).map_or(-1, |at| at as i32)
}

fn split<'a>(text: &'a [u8], separator: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    let finder = (separator.len() > 1).then(|| memmem::Finder::new(separator));
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = finder.as_ref().map_or_else(|| find(text, separator), |finder| finder.find(text));
        rest = end.map(|end| &text[end + separator.len()..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

fn joined<'a>(mut parts: impl Iterator<Item = &'a [u8]>, separator: &[u8], room: usize) -> Text {
    let mut all = Vec::with_capacity(room);
    all.extend_from_slice(parts.next().unwrap_or_default());
    for part in parts {
        all.extend_from_slice(separator);
        all.extend_from_slice(part);
    }
    all.into()
}

pub fn substitute(text: &[u8], wanted: &[u8], replacement: &[u8]) -> Text {
    if wanted.is_empty() {
        text.into()
    } else {
        joined(split(text, wanted), replacement, text.len())
    }
}

pub fn tokenize(text: &[u8], separator: &[u8]) -> Array<Text> {
    if separator.is_empty() {
        characters(text).map(|character| Text::from(&*character.encode_utf8(&mut [0; 4]))).collect()
    } else {
        split(text, separator).map(Text::from).collect()
    }
}

pub fn detokenize(parts: &Array<Text>, separator: &[u8]) -> Text {
    let room = parts.iter().map(|part| part.len() + separator.len()).sum();
    joined(parts.iter().map(Text::as_bytes), separator, room)
}

#[inline]
pub fn get_byte_value(text: &[u8]) -> i32 {
    text.first().map_or(0, |&byte| byte.into())
}

#[inline]
pub fn byte_to_string(code: i32) -> Text {
    u8::try_from(code).map_or_else(|_| Text::default(), Text::of_byte)
}

/// Bytes that are not UTF-8 are left out.
pub(super) fn characters(text: &[u8]) -> impl Iterator<Item = char> {
    text.utf8_chunks().flat_map(|chunk| chunk.valid().chars())
}

pub fn get_uc_value(text: &[u8]) -> i32 {
    // `characters` would validate the whole text before it gave the first.
    let first = (0..text.len()).find_map(|at| characters(&text[at..text.len().min(at + 4)]).next());
    first.map_or(0, |character| character as i32)
}

pub fn uc_to_string(code: i32) -> Text {
    String::from_iter(char::from_u32(code as u32)).into()
}

fn offset_of(text: &Text, position: i32) -> usize {
    text.offset_of_character(position.max(0) as usize)
}

/// The position of the character at an offset, unless that is -1.
fn position_of(text: &Text, offset: i32) -> i32 {
    usize::try_from(offset).map_or(-1, |offset| text.characters_before(offset) as i32)
}

pub fn uc_length(text: Text) -> i32 {
    text.characters_before(text.len()) as i32
}

pub fn uc_left(text: Text, count: i32) -> Text {
    uc_substring(text, 0, count)
}

pub fn uc_right(text: Text, count: i32) -> Text {
    let start = uc_length(text.clone()).saturating_sub(count);
    uc_substring(text, start, count)
}

pub fn uc_substring(text: Text, start: i32, count: i32) -> Text {
    let end = start.max(0).saturating_add(count.max(0));
    let range = offset_of(&text, start)..offset_of(&text, end);
    text.into_part(range)
}

pub fn uc_search_substring(text: Text, wanted: &[u8], start: i32) -> i32 {
    position_of(&text, search_substring(&text, wanted, offset_of(&text, start) as i32))
}

pub fn uc_search_last_substring(text: Text, wanted: &[u8], last: i32) -> i32 {
    let end = offset_of(&text, last.saturating_add(1));
    position_of(&text, search_last_substring(&text[..end], wanted, i32::MAX))
}

pub fn is_printable_ascii(text: &[u8]) -> bool {
    text.iter().all(|byte| (b' '..=b'~').contains(byte))
}

pub fn uc_truncate(text: Text, most: i32) -> Text {
    if most >= 0 && offset_of(&text, most) == text.len() {
        return text;
    }
    let kept = &text[..offset_of(&text, most.saturating_sub(1))];
    kept.iter()
        .rposition(|byte| !is_blank(byte))
        .map_or_else(Text::default, |last| [&kept[..=last], "…".as_bytes()].concat().into())
}

pub fn is_valid_utf8(text: &[u8], for_xml: bool) -> bool {
    let fits_xml =
        |character| matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..);
    let fits = |text: &str| if for_xml { text.chars().all(fits_xml) } else { !text.contains('\0') };
    str::from_utf8(text).is_ok_and(fits)
}

pub fn limit_utf8_bytes(text: &[u8], most: i32, mark: &[u8]) -> Result<Text> {
    let Some(room) = usize::try_from(most).ok().and_then(|most| most.checked_sub(mark.len()))
    else {
        return throw("The text that marks a truncation is itself longer than the limit");
    };
    if text.len() <= room + mark.len() {
        return Ok(text.into());
    }
    let kept = text[..room].utf8_chunks().next().map_or("", |chunk| chunk.valid());
    Ok([kept.as_bytes(), mark].concat().into())
}
