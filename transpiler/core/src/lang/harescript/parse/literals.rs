//! The values of numbers and strings.

use crate::lang::harescript::types::Literal;

pub fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    while let [first, rest @ ..] = text {
        text = rest;
        let (b'\\', [escape, after @ ..]) = (first, rest) else {
            bytes.push(*first);
            continue;
        };
        text = after;
        match escape {
            b'0'..=b'3' => {
                text = rest;
                bytes.push(digits(&mut text, 8, 3) as u8);
            }
            b'x' => bytes.push(digits(&mut text, 16, 2) as u8),
            b'u' => {
                let mut units = vec![digits(&mut text, 16, 4) as u16];
                if let (0xD800..0xDC00, Some(low)) = (units[0], text.strip_prefix(b"\\u")) {
                    text = low;
                    units.push(digits(&mut text, 16, 4) as u16);
                }
                bytes.extend(String::from_utf16_lossy(&units).bytes());
            }
            _ => {
                let named = b"abfnrt".iter().position(|name| name == escape);
                bytes.push(named.map_or(*escape, |index| b"\x07\x08\x0C\n\r\t"[index]));
            }
        }
    }
    bytes
}

fn digits(text: &mut &[u8], radix: u32, most: usize) -> u32 {
    let values = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    let (count, value) = values.fold((0, 0), |(count, all), next| (count + 1, all * radix + next));
    *text = &text[count..];
    value
}

/// A number with no suffix has the first of INTEGER, MONEY and FLOAT that holds it exactly.
pub fn number(text: &str, negative: bool) -> Result<Literal, String> {
    let too_large = |ty: &str| format!("this number does not fit in {ty}");
    let radix = [("0x", 16), ("0b", 2)].into_iter().find(|radix| text.starts_with(radix.0));
    if let Some((_, radix)) = radix {
        let bits = u32::from_str_radix(&text[2..], radix).map_err(|_| too_large("32 bits"))? as i32;
        return Ok(Literal::Integer(if negative { bits.wrapping_neg() } else { bits }));
    }
    let (digits, suffix) = text.split_at(text.find(['i', 'm', 'f']).unwrap_or(text.len()));
    let signed = format!("{}{digits}", if negative { "-" } else { "" });
    let float: f64 = signed.parse().map_err(|_| "this is not a number".to_owned())?;
    let float = float.is_finite().then_some(Literal::Float(float));
    let (whole, fraction) = signed.split_once('.').unwrap_or((&signed, ""));
    let fraction = fraction.trim_end_matches('0');
    let money = format!("{whole}{fraction:0<5}").parse().ok().filter(|_| fraction.len() <= 5);
    let (money, whole) = (money.map(Literal::Money), if fraction.is_empty() { whole } else { "" });
    match suffix {
        "i" => whole.parse().map(Literal::Integer).map_err(|_| too_large("an INTEGER")),
        "i64" => whole.parse().map(Literal::Integer64).map_err(|_| too_large("an INTEGER64")),
        "m" => money.ok_or_else(|| too_large("a MONEY, which has five decimals")),
        "f" => float.ok_or_else(|| too_large("a FLOAT")),
        _ => {
            let integer = signed.parse().ok().map(Literal::Integer);
            integer.or(money).or(float).ok_or_else(|| too_large("a FLOAT"))
        }
    }
}
