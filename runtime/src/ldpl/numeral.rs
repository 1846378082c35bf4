//! Numbers to text and back.

use super::text::Text;

pub fn append_integer(value: i64, text: &mut Text) {
    /// With a sign, a number below this has no more than 16 characters.
    const SHORT: u64 = 10u64.pow(15);
    let mut rest = value.unsigned_abs();
    if rest >= SHORT {
        return text.append(value.to_string().as_str());
    }
    let (mut digits, mut length) = (0u128, 0);
    while length == 0 || rest > 0 {
        digits = digits << 8 | u128::from(b'0' + (rest % 10) as u8);
        (rest, length) = (rest / 10, length + 1);
    }
    if value < 0 {
        (digits, length) = (digits << 8 | u128::from(b'-'), length + 1);
    }
    if !text.push_head(length, || digits) {
        text.push_bytes(&digits.to_le_bytes()[..length]);
    }
}

/// Appends the forms that do not depend on a precision, and says whether `value` has one.
fn append_plain(value: f64, text: &mut Text) -> bool {
    let whole = value as i64;
    if value.abs() < 1e15 && (whole as f64).to_bits() == value.to_bits() {
        append_integer(whole, text);
    } else if value.is_nan() {
        // The sign of a NaN depends on the processor and the optimiser; this is what 0 / 0 shows.
        text.append("-nan");
    } else if value.is_infinite() {
        text.append(if value < 0.0 { "-inf" } else { "inf" });
    } else {
        return false;
    }
    true
}

fn without_trailing_zeros(decimal: &str) -> &str {
    if decimal.contains('.') {
        decimal.trim_end_matches('0').trim_end_matches('.')
    } else {
        decimal
    }
}

/// Rounds to `decimals` places, never with an exponent.
pub fn append_decimals(value: f64, decimals: usize, text: &mut Text) {
    if !append_plain(value, text) {
        text.append(without_trailing_zeros(&format!("{value:.decimals$}")));
    }
}

/// As C's `%.15g`.
pub fn significant_digits(value: f64) -> Text {
    let mut text = Text::new();
    if append_plain(value, &mut text) {
        return text;
    }
    let scientific = format!("{value:.14e}");
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if (-4..15).contains(&exponent) {
        append_decimals(value, (14 - exponent) as usize, &mut text);
    } else {
        text.append((without_trailing_zeros(mantissa), format!("e{exponent:+03}").as_str()));
    }
    text
}

/// STORE's conversion: digits with one optional sign and point, and otherwise 0.
pub fn parse_whole(text: &[u8]) -> f64 {
    let plain = text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'.'));
    str::from_utf8(text).ok().filter(|_| plain).and_then(|text| text.parse().ok()).unwrap_or(0.0)
}

/// ACCEPT's conversion, as C's `strtod`: the number that the line starts with.
pub fn parse_prefix(line: &[u8]) -> Option<f64> {
    let line = String::from_utf8_lossy(line.trim_ascii_start()).to_ascii_lowercase();
    let (sign, unsigned) = match line.strip_prefix('-') {
        Some(rest) => (-1.0, rest),
        None => (1.0, line.strip_prefix('+').unwrap_or(&line)),
    };
    let magnitude = if unsigned.starts_with("inf") {
        f64::INFINITY
    } else if unsigned.starts_with("nan") {
        f64::NAN
    } else if let Some(parts) = unsigned.strip_prefix("0x").and_then(|hex| split(hex, 16, 'p')) {
        let digits = parts.whole.chars().chain(parts.fraction.chars());
        let value = digits.filter_map(|c| c.to_digit(16)).fold(0.0, |v, d| v * 16.0 + f64::from(d));
        value * (parts.exponent.parse().unwrap_or(0.0) - 4.0 * parts.fraction.len() as f64).exp2()
    } else {
        let Parts { whole, fraction, exponent } = split(unsigned, 10, 'e')?;
        format!("{whole}.{fraction}e{exponent}").parse().ok()?
    };
    Some(sign * magnitude)
}

struct Parts<'a> {
    whole: &'a str,
    fraction: &'a str,
    exponent: &'a str,
}

fn split(text: &str, radix: u32, exponent_mark: char) -> Option<Parts<'_>> {
    fn digits(text: &str, radix: u32) -> (&str, &str) {
        text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()))
    }
    let (whole, rest) = digits(text, radix);
    let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), |rest| digits(rest, radix));
    let exponent = rest.strip_prefix(exponent_mark).and_then(|signed| {
        let sign = usize::from(signed.starts_with(['+', '-']));
        let length = digits(&signed[sign..], 10).0.len();
        (length > 0).then(|| &signed[..sign + length])
    });
    let parts = Parts { whole, fraction, exponent: exponent.unwrap_or("0") };
    (whole.len() + fraction.len() > 0).then_some(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_fifteen_significant_digits() {
        let shown = [
            (1.0 / 3.0, "0.333333333333333"),
            (1e-6, "1e-06"),
            (0.0001, "0.0001"),
            (1e15, "1e+15"),
            (999_999_999_999_999.9, "1e+15"),
            (123_456_789_012_345.6, "123456789012346"),
            (-0.0, "-0"),
            (-1.5e300, "-1.5e+300"),
            (f64::NAN, "-nan"),
        ];
        for (value, text) in shown {
            assert_eq!(significant_digits(value), text);
        }
    }

    #[test]
    fn accepts_the_number_that_starts_a_line() {
        let read = [
            (" 31 pears", Some(31.0)),
            ("-.5e1x", Some(-5.0)),
            ("+2.e", Some(2.0)),
            ("0x1.8p1", Some(3.0)),
            ("0xz", Some(0.0)),
            ("-.", None),
            ("é1", None),
            ("", None),
        ];
        for (line, value) in read {
            assert_eq!(parse_prefix(line.as_bytes()), value, "{line}");
        }
    }
}
