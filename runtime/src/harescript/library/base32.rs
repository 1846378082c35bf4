//! Base 32, in both alphabets of RFC 4648.

use super::prelude::*;

const PLAIN: &[u8; 32] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
const HEX: &[u8; 32] = b"0123456789ABCDEFGHIJKLMNOPQRSTUV";

fn encode(alphabet: &[u8; 32], text: &[u8], is_bare: bool) -> Text {
    let byte = |at: usize| text.get(at).copied().unwrap_or(0);
    let digit =
        |bit: usize| u16::from_be_bytes([byte(bit / 8), byte(bit / 8 + 1)]) << (bit % 8) >> 11;
    let bits = (0..text.len() * 8).step_by(5);
    let mut encoded = Vec::from_iter(bits.map(|bit| alphabet[usize::from(digit(bit))]));
    if !is_bare {
        encoded.resize(encoded.len().next_multiple_of(8), b'=');
    }
    encoded.into()
}

/// Stops at the padding, and gives nothing if anything before that is no digit.
fn decode(alphabet: &[u8; 32], text: &[u8]) -> Option<Text> {
    let (mut decoded, mut bits, mut unused) = (Vec::new(), 0, 0);
    for byte in text.iter().take_while(|&&byte| byte != b'=') {
        bits = bits << 5 | alphabet.iter().position(|digit| digit.eq_ignore_ascii_case(byte))?;
        unused += 5;
        if unused >= 8 {
            unused -= 8;
            decoded.push((bits >> unused) as u8);
        }
    }
    Some(decoded.into())
}

pub fn encode_base32(text: &[u8], is_bare: bool) -> Text {
    encode(PLAIN, text, is_bare)
}

pub fn encode_base32_hex(text: &[u8], is_bare: bool) -> Text {
    encode(HEX, text, is_bare)
}

pub fn decode_base32(text: &[u8]) -> Text {
    decode(PLAIN, text).unwrap_or_default()
}

pub fn decode_base32_hex(text: &[u8]) -> Text {
    decode(HEX, text).unwrap_or_default()
}
