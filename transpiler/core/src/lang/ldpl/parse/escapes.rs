//! The bytes that a literal stands for. LDPL hands its texts to C++, so the escapes are that
//! language's.

use super::words::is_space;
use crate::source::Encoding;

/// As in LDPL, a tab or the like that is typed into a text becomes a space.
pub fn as_typed(text: &str) -> String {
    text.replace(|c| c != '\n' && is_space(c), " ")
}

pub fn interpret(text: &str, encoding: Encoding) -> Vec<u8> {
    let text = as_typed(text);
    let mut bytes = Vec::new();
    let mut rest = text.as_str();
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend_from_slice(&encoding.bytes(plain));
        rest = interpret_one(escape, &mut bytes);
    }
    bytes.extend_from_slice(&encoding.bytes(rest));
    bytes
}

/// A literal that names a file or spells a statement, and so means characters and not bytes.
pub fn characters(text: &str) -> String {
    String::from_utf8_lossy(&interpret(text, Encoding::Utf8)).into_owned()
}

/// Takes the text after a backslash, and gives what follows the escape.
fn interpret_one<'a>(text: &'a str, bytes: &mut Vec<u8>) -> &'a str {
    let number = |skip: usize, radix: u32, most: usize| {
        let digits: Vec<u32> =
            text[skip..].chars().take(most).map_while(|c| c.to_digit(radix)).collect();
        let value =
            digits.iter().fold(0u32, |value, digit| value.wrapping_mul(radix).wrapping_add(*digit));
        (!digits.is_empty()).then(|| (value, &text[skip + digits.len()..]))
    };
    let simple = |byte: u8| Some((byte.into(), &text[1..]));
    let escape = match text.bytes().next() {
        None | Some(b'\n') => Some((b'\\'.into(), text)),
        Some(b'0'..=b'7') => number(0, 8, 3),
        Some(b'x') => number(1, 16, usize::MAX),
        Some(letter @ (b'u' | b'U')) => {
            let code = number(1, 16, if letter == b'u' { 4 } else { 8 });
            if let Some((Some(character), rest)) =
                code.map(|(code, rest)| (char::from_u32(code), rest))
            {
                bytes.extend(character.to_string().as_bytes());
                return rest;
            }
            None
        }
        Some(b'a') => simple(7),
        Some(b'b') => simple(8),
        Some(b't') => simple(9),
        Some(b'n') => simple(10),
        Some(b'v') => simple(11),
        Some(b'f') => simple(12),
        Some(b'r') => simple(13),
        Some(b'e' | b'E') => simple(27),
        Some(b'\\') => simple(b'\\'),
        Some(_) => None,
    };
    // Before any other character, the backslash is dropped.
    let Some((byte, rest)) = escape else { return text };
    bytes.push(byte as u8);
    rest
}
