//! Encodings of strings.

use super::prelude::*;
use super::strings::characters;
use std::borrow::Cow;
use std::fmt::Write;

const BASE64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const ESCAPES: [(u8, u8); 6] =
    [(b'n', b'\n'), (b'r', b'\r'), (b't', b'\t'), (b'b', 8), (b'f', 12), (b'a', 7)];
/// What Windows-1252 has where Latin-1 has its second set of controls.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

pub(super) fn hex(digits: Option<&[u8]>) -> Option<u32> {
    digits?.iter().try_fold(0, |all, &digit| Some(all * 16 + char::from(digit).to_digit(16)?))
}

pub fn encode_base16(text: &[u8]) -> Text {
    Vec::from_iter(
        text.iter()
            .flat_map(|byte| [byte >> 4, byte & 15])
            .map(|digit| b"0123456789ABCDEF"[usize::from(digit)]),
    )
    .into()
}

pub fn decode_base16(text: &[u8]) -> Text {
    let digits = Vec::from_iter(text.iter().copied().filter(u8::is_ascii_hexdigit));
    Vec::from_iter(digits.chunks_exact(2).filter_map(|pair| Some(hex(Some(pair))? as u8))).into()
}

pub fn encode_base64(text: &[u8]) -> Text {
    let group = |chunk: &[u8]| {
        let (bits, length) = (
            chunk
                .iter()
                .zip([16, 8, 0])
                .map(|(&byte, shift)| usize::from(byte) << shift)
                .sum::<usize>(),
            chunk.len(),
        );
        (0..4).map(move |at| if at <= length { BASE64[(bits >> (18 - 6 * at)) & 63] } else { b'=' })
    };
    Vec::from_iter(text.chunks(3).flat_map(group)).into()
}

pub fn decode_base64(text: &[u8]) -> Text {
    let digits = Vec::from_iter(text.iter().filter_map(|&byte| memchr::memchr(byte, BASE64)));
    let group = |chunk: &[usize]| {
        let bits =
            chunk.iter().zip([18, 12, 6, 0]).map(|(digit, shift)| digit << shift).sum::<usize>();
        [16, 8, 0].map(|shift| (bits >> shift) as u8).into_iter().take(chunk.len() - 1)
    };
    Vec::from_iter(digits.chunks(4).flat_map(group)).into()
}

fn translated(text: &[u8], from: &[u8; 2], to: &[u8; 2]) -> Vec<u8> {
    text.iter()
        .filter(|&&byte| byte != b'=')
        .map(|byte| from.iter().position(|old| old == byte).map_or(*byte, |at| to[at]))
        .collect()
}

pub fn encode_ufs(text: &[u8]) -> Text {
    translated(&encode_base64(text), b"+/", b"-_").into()
}

pub fn decode_ufs(text: &[u8]) -> Text {
    decode_base64(&translated(text, b"-_", b"+/"))
}

pub fn encode_url(text: &[u8]) -> Text {
    let mut encoded = String::new();
    for &byte in text {
        let _ = if byte.is_ascii_alphanumeric() || b"-_.()$!/".contains(&byte) {
            encoded.write_char(byte.into())
        } else {
            write!(encoded, "%{byte:02X}")
        };
    }
    encoded.into()
}

/// `special` may take the start of what is left, and say how many bytes that was.
pub(super) fn decode(
    mut text: &[u8],
    special: impl Fn(&[u8], &mut Vec<u8>) -> Option<usize>,
) -> Text {
    let mut decoded = Vec::new();
    while let Some(&first) = text.first() {
        let length = special(text, &mut decoded).unwrap_or_else(|| {
            decoded.push(first);
            1
        });
        text = &text[length..];
    }
    decoded.into()
}

/// After a `%`, what is no digit counts as 0.
pub fn decode_url(text: &[u8]) -> Text {
    decode(text, |rest, out| unescape_byte(b'%', rest, out))
}

fn unescape_byte(mark: u8, text: &[u8], out: &mut Vec<u8>) -> Option<usize> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).unwrap_or(0) as u8;
    if let [high, low, ..] = text.strip_prefix(&[mark])? {
        out.push(digit(high) * 16 + digit(low));
    }
    Some(text.len().min(3))
}

/// Quoted-printable.
pub fn encode_qp(text: &[u8]) -> Text {
    let (mut encoded, mut line_start) = (String::new(), 0);
    for &byte in text {
        if encoded.len() - line_start > 70 {
            encoded += "=\r\n";
            line_start = encoded.len();
        }
        match byte {
            b' '..=b'~' if !b"_=".contains(&byte) => encoded.push(byte.into()),
            _ => _ = write!(encoded, "={byte:02X}"),
        }
    }
    encoded.into()
}

pub fn decode_qp(text: &[u8]) -> Text {
    decode(text, |rest, out| match rest {
        [b'=', b'\n', ..] => Some(2),
        [b'=', b'\r', b'\n', ..] => Some(3),
        _ => unescape_byte(b'=', rest, out),
    })
}

/// The text as WebHare's UTF-8 decoder sees it: without bad sequences, and without the byte that
/// breaks off an unfinished one.
pub(super) fn without_invalid_utf8(mut text: &[u8]) -> Cow<'_, str> {
    if let Ok(valid) = str::from_utf8(text) {
        return valid.into();
    }
    let mut valid = String::new();
    while let Some((first, rest)) = text.split_first() {
        let wanted = match first {
            0xC0..=0xDF => 1,
            0xE0..=0xEF => 2,
            0xF0..=0xF7 => 3,
            0xF8..=0xFD => usize::MAX,
            _ => 0,
        };
        let found = rest.iter().take(wanted).take_while(|&&byte| byte & 0xC0 == 0x80).count();
        valid += str::from_utf8(&text[..=found]).unwrap_or_default();
        text = rest.get(found + usize::from(found < wanted)..).unwrap_or_default();
    }
    valid.into()
}

/// Writes the text in ASCII, with backslash escapes. Zeros, and bytes that are not UTF-8, are kept
/// only if `keeps_bytes`.
pub(super) fn escape(text: &[u8], quotes: &[u8], keeps_bytes: bool, out: &mut Vec<u8>) {
    let valid = (!keeps_bytes).then(|| without_invalid_utf8(text));
    for chunk in valid.as_deref().map_or(text, str::as_bytes).utf8_chunks() {
        for character in chunk.valid().chars() {
            match u8::try_from(character) {
                Ok(b'/') if out.ends_with(b"<") => out.extend(b"\\/"),
                Ok(byte) if byte == b'\\' || quotes.contains(&byte) => out.extend([b'\\', byte]),
                Ok(byte @ b' '..=b'~') => out.push(byte),
                Ok(0) => out.extend(if keeps_bytes { r"\x00" } else { "" }.bytes()),
                Ok(byte) if let Some(known) = ESCAPES[..5].iter().find(|known| known.1 == byte) => {
                    out.extend([b'\\', known.0])
                }
                _ => {
                    for unit in character.encode_utf16(&mut [0; 2]) {
                        out.extend(b"\\u".iter().chain(&*encode_base16(&unit.to_be_bytes())));
                    }
                }
            }
        }
        for &byte in chunk.invalid() {
            out.extend(b"\\x".iter().chain(&*encode_base16(&[byte])));
        }
    }
}

/// As a JSON string, for a message.
pub(super) fn quoted(text: &[u8]) -> Text {
    let mut out = vec![b'"'];
    escape(text, b"\"", false, &mut out);
    out.push(b'"');
    out.into()
}

fn escaped(text: &[u8], keeps_bytes: bool) -> Text {
    let mut out = Vec::new();
    escape(text, b"\"'", keeps_bytes, &mut out);
    out.into()
}

pub fn encode_java(text: &[u8]) -> Text {
    escaped(text, false)
}

pub fn encode_harescript(text: &[u8]) -> Text {
    escaped(text, true)
}

/// A backslash at the end is dropped, like `\x` with no digits.
pub fn decode_java(text: &[u8]) -> Text {
    decode(text, |rest, out| match *rest.strip_prefix(b"\\")?.first().unwrap_or(&b'x') {
        b'x' => {
            let digits = rest.iter().skip(2).take(2).take_while(|digit| digit.is_ascii_hexdigit());
            let end = rest.len().min(2 + digits.count());
            out.extend(hex(rest.get(2..end)).filter(|_| end > 2).map(|byte| byte as u8));
            Some(end)
        }
        b'u' => {
            let units = rest
                .chunks_exact(6)
                .map_while(|escape| Some(hex(escape.strip_prefix(b"\\u"))? as u16));
            let character =
                char::decode_utf16(units).next()?.unwrap_or(char::REPLACEMENT_CHARACTER);
            out.extend(character.encode_utf8(&mut [0; 4]).bytes());
            Some(6 * character.len_utf16())
        }
        b'0'..=b'3' => {
            let digits = rest[1..].iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7'));
            out.push(digits.clone().fold(0_u8, |all, digit| all.wrapping_mul(8) + (digit - b'0')));
            Some(1 + digits.count())
        }
        letter => {
            out.push(
                ESCAPES.iter().find(|escape| escape.0 == letter).map_or(letter, |escape| escape.1),
            );
            Some(2)
        }
    })
}

pub fn decode_harescript(text: &[u8]) -> Text {
    decode_java(text)
}

/// The character of each byte, or nothing for UTF-8.
fn code_page(charset: &[u8]) -> Result<Option<Vec<char>>> {
    let mut page = Vec::from_iter((0..=u8::MAX).map(char::from));
    match &*key(charset) {
        b"UTF-8" | b"UNICODE" => return Ok(None),
        b"US-ASCII" | b"ASCII" => page.truncate(128),
        b"ISO-8859-1" | b"LATIN1" => {}
        b"ISO-8859-15" => [0xA4, 0xA6, 0xA8, 0xB4, 0xB8, 0xBC, 0xBD, 0xBE]
            .into_iter()
            .zip("€ŠšŽžŒœŸ".chars())
            .for_each(|(at, new)| page[at] = new),
        b"WINDOWS-1252" | b"CP1252" => _ = page.splice(0x80..0xA0, WINDOWS_1252.chars()),
        _ => return throw(format!("The character set '{}' is not supported", lossy(charset))),
    }
    Ok(Some(page))
}

pub fn encode_charset(text: &[u8], charset: &[u8]) -> Result<Text> {
    let Some(page) = code_page(charset)? else { return Ok(text.into()) };
    Ok(Vec::from_iter(
        characters(text)
            .filter_map(|character| Some(page.iter().position(|&known| known == character)? as u8)),
    )
    .into())
}

pub fn decode_charset(text: &[u8], charset: &[u8]) -> Result<Text> {
    let Some(page) = code_page(charset)? else { return Ok(text.into()) };
    let character = |&byte: &u8| match page.get(usize::from(byte)) {
        None | Some('\u{80}'..='\u{9F}') => '?',
        Some(&known) => known,
    };
    Ok(String::from_iter(text.iter().map(character)).into())
}

pub fn get_best_character_set(text: &[u8]) -> Text {
    let beyond_ascii = || characters(text).filter(|character| !character.is_ascii());
    match beyond_ascii().next() {
        None => "US-ASCII".into(),
        _ if beyond_ascii().all(|character| ('\u{A0}'..='þ').contains(&character)) => {
            "ISO-8859-1".into()
        }
        _ => "Unicode".into(),
    }
}

pub fn encrypt_xor(mask: &[u8], data: &[u8]) -> Text {
    let masks = mask.iter().cycle().chain(std::iter::repeat(&0));
    Vec::from_iter(data.iter().zip(masks).map(|(byte, mask)| byte ^ mask)).into()
}
