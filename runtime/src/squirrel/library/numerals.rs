//! The number at the start of a text, as C's `strtol` and `strtod` read it.

/// C's `isspace`, which unlike Rust's includes the vertical tab.
pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(super) fn without_leading_space(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| is_space(byte)).count()..]
}

/// Whether it is negative, and the rest.
fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

fn digits(text: &[u8], base: u32) -> impl Iterator<Item = u32> {
    text.iter().map_while(move |&byte| char::from(byte).to_digit(base))
}

/// Too large a number gives the nearest that there is.
fn signed(is_negative: bool, text: &[u8], base: u32) -> Option<i64> {
    let append = |size: u64, digit| size.saturating_mul(base.into()).saturating_add(digit);
    let size = digits(text, base).map(u64::from).reduce(append)?;
    Some(if is_negative {
        0i64.saturating_sub_unsigned(size)
    } else {
        0i64.saturating_add_unsigned(size)
    })
}

/// With base 0, the text's prefix gives the base.
pub(super) fn leading_integer(text: &[u8], base: u32) -> Option<i64> {
    let (is_negative, text) = sign(without_leading_space(text));
    let (base, text) = match (base, text) {
        (0 | 16, [b'0', b'x' | b'X', digit, ..]) if digit.is_ascii_hexdigit() => (16, &text[2..]),
        (0, [b'0', ..]) => (8, text),
        (0, _) => (10, text),
        (2..=36, _) => (base, text),
        _ => return None,
    };
    signed(is_negative, text, base)
}

pub(super) fn leading_float(text: &[u8]) -> Option<f64> {
    let (is_negative, text) = sign(without_leading_space(text));
    let after = |word: &[u8]| {
        let (start, rest) = text.split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word).then_some(rest)
    };
    let size = (after(b"inf").map(|_| f64::INFINITY))
        .or_else(|| after(b"nan").map(|_| f64::NAN))
        .or_else(|| after(b"0x").and_then(hexadecimal))
        .or_else(|| decimal(text))?;
    Some(if is_negative { -size } else { size })
}

/// The digits before and after the point, if there are any, and the rest.
fn mantissa(text: &[u8], base: u32) -> Option<(&[u8], &[u8], &[u8])> {
    let (whole, rest) = text.split_at(digits(text, base).count());
    let (fraction, rest) = match rest {
        [b'.', rest @ ..] => rest.split_at(digits(rest, base).count()),
        _ => (&[][..], rest),
    };
    (whole.len() + fraction.len() > 0).then_some((whole, fraction, rest))
}

/// Its value, and its length with its letter.
fn exponent(text: &[u8], letter: u8) -> Option<(i64, usize)> {
    let (_, rest) = text.split_first().filter(|(first, _)| first.eq_ignore_ascii_case(&letter))?;
    let (is_negative, rest) = sign(rest);
    Some((signed(is_negative, rest, 10)?, text.len() - rest.len() + digits(rest, 10).count()))
}

fn decimal(text: &[u8]) -> Option<f64> {
    let (.., rest) = mantissa(text, 10)?;
    let length = text.len() - rest.len() + exponent(rest, b'e').map_or(0, |(_, length)| length);
    str::from_utf8(&text[..length]).ok()?.parse().ok()
}

fn hexadecimal(text: &[u8]) -> Option<f64> {
    let (whole, fraction, rest) = mantissa(text, 16)?;
    let (mut bits, mut scale) = (0u64, -4 * fraction.len() as i64);
    for digit in digits(whole, 16).chain(digits(fraction, 16)) {
        if bits >> 60 == 0 {
            bits = bits << 4 | u64::from(digit);
        } else {
            // A digit that does not fit still decides a tie in rounding.
            bits |= u64::from(digit != 0);
            scale += 4;
        }
    }
    let power = scale.saturating_add(exponent(rest, b'p').map_or(0, |(power, _)| power));
    // Far beyond the range of the 32-bit float that this becomes.
    Some(bits as f64 * 2f64.powi(power.clamp(-900, 900) as i32))
}
