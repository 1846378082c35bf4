//! `format`: the conversions of C's `printf` that Squirrel lets through.

use super::checked::integer_or_bool;
use crate::squirrel::errors::Result;
use crate::squirrel::string::before_zero;
use crate::squirrel::value::Value;
use crate::squirrel::vm::Vm;
use std::fmt::{self, Write};

/// A width or a precision has at most two digits.
const MOST_DIGITS: usize = 2;
const MOST_PADDING: usize = 99;
const LONGEST_SPECIFICATION: usize = 20;

#[derive(Default)]
struct Specification {
    is_left: bool,
    pads_with_zeros: bool,
    is_alternate: bool,
    positive_sign: &'static [u8],
    width: usize,
    precision: Option<usize>,
}

pub(super) fn format(vm: &Vm, mut template: &[u8], values: &[Value]) -> Result<Value> {
    let mut text = Value::string("");
    let mut values = values.iter();
    while let Some(at) = template.iter().position(|&byte| byte == b'%') {
        text.push_bytes(&template[..at]);
        template = &template[at + 1..];
        if template.first() == Some(&b'%') {
            text.push_bytes(b"%");
        } else {
            let Some(value) = values.next() else {
                return vm.fail("not enough parameters for the given format string");
            };
            let specification = Specification::take(&mut template).or_else(|why| vm.fail(why))?;
            let letter = template.first().copied().unwrap_or(0);
            specification.convert(&mut text, letter, value).or_else(|why| vm.fail(why))?;
        }
        template = &template[1..];
    }
    text.push_bytes(template);
    Ok(text)
}

/// Appends a float as `%g` shows it.
pub(in crate::squirrel) fn push_general(text: &mut Value, number: f32, precision: usize) {
    Specification { precision: Some(precision), ..Default::default() }.float(text, b'g', number);
}

/// How many decimals give a number so many digits, if `%g` surely shows it with no exponent.
fn plain_decimals(size: f64, digits: usize) -> Option<usize> {
    // A 32-bit float times so small a power of ten is exact.
    const MOST_DIGITS: usize = 8;
    let least = 10u64.pow(digits.checked_sub(1).filter(|_| digits <= MOST_DIGITS)? as u32) as f64;
    let scalings = std::iter::successors(Some(size), |scaled| Some(scaled * 10.0));
    let (decimals, scaled) =
        (0..digits + 4).zip(scalings).find(|it| it.1 >= least || size == 0.0)?;
    (scaled < 10.0 * least - 0.5).then_some(if size == 0.0 { digits - 1 } else { decimals })
}

fn take_number(template: &mut &[u8]) -> Option<usize> {
    let (digits, rest) =
        template.split_at(template.iter().take_while(|it| it.is_ascii_digit()).count());
    *template = rest;
    let append = |number, digit: &u8| number * 10 + usize::from(digit - b'0');
    (digits.len() <= MOST_DIGITS).then(|| digits.iter().fold(0, append))
}

impl Specification {
    /// Reads what lies between a `%` and its letter.
    fn take(template: &mut &[u8]) -> std::result::Result<Specification, &'static str> {
        let (mut it, length) = (Specification::default(), template.len());
        while let [flag, rest @ ..] = template {
            match flag {
                b'-' => it.is_left = true,
                b'0' => it.pads_with_zeros = true,
                b'#' => it.is_alternate = true,
                b'+' => it.positive_sign = b"+",
                b' ' if it.positive_sign.is_empty() => it.positive_sign = b" ",
                b' ' => {}
                _ => break,
            }
            *template = rest;
        }
        it.width = take_number(template).ok_or("width format too long")?;
        if let [b'.', rest @ ..] = template {
            *template = rest;
            it.precision = Some(take_number(template).ok_or("precision format too long")?);
        }
        if length - template.len() > LONGEST_SPECIFICATION {
            Err("format too long")
        } else {
            Ok(it)
        }
    }

    fn convert(
        &self,
        text: &mut Value,
        letter: u8,
        value: &Value,
    ) -> std::result::Result<(), &'static str> {
        let integer = || integer_or_bool(value).ok_or("integer expected for the specified format");
        match letter {
            b's' => {
                let string = value.as_bytes().ok_or("string expected for the specified format")?;
                let length = string.len().min(self.precision.unwrap_or(usize::MAX));
                self.pad(text, b"", 0, before_zero(&string[..length]));
            }
            b'c' => self.pad(text, b"", 0, &[integer()? as u8]),
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => self.integer(text, letter, integer()?),
            b'f' | b'e' | b'E' | b'g' | b'G' => {
                self.float(
                    text,
                    letter,
                    value.to_float().ok_or("float expected for the specified format")?,
                );
            }
            _ => return Err("invalid format"),
        }
        Ok(())
    }

    fn pad(&self, text: &mut Value, prefix: &[u8], zeros: usize, body: &[u8]) {
        let spaces =
            &[b' '; MOST_PADDING][..self.width.saturating_sub(prefix.len() + zeros + body.len())];
        let (before, after) = if self.is_left { (&[][..], spaces) } else { (spaces, &[][..]) };
        for part in [before, prefix, &[b'0'; MOST_PADDING][..zeros], body, after] {
            if !part.is_empty() {
                text.push_bytes(part);
            }
        }
    }

    /// How many zeros the `0` flag puts before a number of this length.
    fn filling_zeros(&self, length: usize) -> usize {
        if self.pads_with_zeros && !self.is_left { self.width.saturating_sub(length) } else { 0 }
    }

    fn sign(&self, is_negative: bool) -> &'static [u8] {
        if is_negative { b"-" } else { self.positive_sign }
    }

    fn integer(&self, text: &mut Value, letter: u8, number: i64) {
        let (mut decimal, mut other) = (itoa::Buffer::new(), Digits::default());
        let is_marked = self.is_alternate && number != 0;
        let (prefix, digits): (&[u8], _) = match letter {
            b'o' => (b"", other.of(format_args!("{number:o}"))),
            b'x' => (if is_marked { b"0x" } else { b"" }, other.of(format_args!("{number:x}"))),
            b'X' => (if is_marked { b"0X" } else { b"" }, other.of(format_args!("{number:X}"))),
            b'u' => (b"", decimal.format(number as u64).as_bytes()),
            _ => (self.sign(number < 0), decimal.format(number.unsigned_abs()).as_bytes()),
        };
        let digits = if number == 0 && self.precision == Some(0) { &[] } else { digits };
        let zeros = match self.precision {
            Some(precision) => precision.saturating_sub(digits.len()),
            None => self.filling_zeros(prefix.len() + digits.len()),
        };
        let needs_zero = letter == b'o' && self.is_alternate && digits != b"0";
        self.pad(text, prefix, zeros.max(needs_zero.into()), digits);
    }

    fn float(&self, text: &mut Value, letter: u8, number: f32) {
        let (sign, mut digits) = (self.sign(number.is_sign_negative()), Digits::default());
        let mut zeros = 0;
        if number.is_finite() {
            self.finite(&mut digits, letter.to_ascii_lowercase(), number.abs().into());
            zeros = self.filling_zeros(sign.len() + digits.length);
        } else {
            digits.push(format_args!("{}", if number.is_nan() { "nan" } else { "inf" }));
        }
        let digits = &mut digits.bytes[..digits.length];
        if letter.is_ascii_uppercase() {
            digits.make_ascii_uppercase();
        }
        self.pad(text, sign, zeros, digits);
    }

    fn finite(&self, digits: &mut Digits, letter: u8, size: f64) {
        let precision = self.precision.unwrap_or(6);
        let mut exponent = None;
        match letter {
            b'f' => digits.fixed(size, precision),
            b'e' => exponent = Some(digits.mantissa(size, precision)),
            _ if let Some(decimals) = plain_decimals(size, precision) => {
                digits.fixed(size, decimals)
            }
            _ => {
                let decimals = precision.saturating_sub(1);
                let power = digits.mantissa(size, decimals);
                if (-4..=decimals as i32).contains(&power) {
                    digits.fixed(size, (decimals as i32 - power) as usize);
                } else {
                    exponent = Some(power);
                    // The GNU C library loses the zeros of a number that only rounding brought here.
                    if power == decimals as i32 + 1 && size < 10f64.powi(power) {
                        digits.length = 1;
                    }
                }
            }
        }
        match (digits.written().contains(&b'.'), self.is_alternate) {
            (false, true) => digits.push(format_args!(".")),
            (true, false) if letter == b'g' => digits.trim_fraction(),
            _ => {}
        }
        if let Some(exponent) = exponent {
            digits.push(format_args!("e{exponent:+03}"));
        }
    }
}

/// Room on the stack for the largest float with the greatest precision.
struct Digits {
    bytes: [u8; 144],
    length: usize,
}

impl Default for Digits {
    fn default() -> Digits {
        Digits { bytes: [0; _], length: 0 }
    }
}

impl Write for Digits {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.length + text.len();
        self.bytes.get_mut(self.length..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.length = end;
        Ok(())
    }
}

impl Digits {
    fn written(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    fn push(&mut self, text: fmt::Arguments) {
        let _ = self.write_fmt(text);
    }

    fn of(&mut self, text: fmt::Arguments) -> &[u8] {
        self.length = 0;
        self.push(text);
        self.written()
    }

    /// Writes a number that was a 32-bit float, with so many decimals.
    fn fixed(&mut self, size: f64, decimals: usize) {
        // Its 24 bits times so small a power of ten are exact in 53, so this rounds only once.
        const MOST_EXACT: usize = 12;
        let unit = 10u64.pow(decimals.min(MOST_EXACT) as u32);
        let scaled = (size * unit as f64).round_ties_even();
        self.length = 0;
        if decimals > MOST_EXACT || scaled >= u64::MAX as f64 {
            return self.push(format_args!("{size:.decimals$}"));
        }
        let _ = self.write_str(itoa::Buffer::new().format(scaled as u64 / unit));
        if decimals > 0 {
            // The unit keeps the leading zeros, and its 1 becomes the point.
            let point = self.length;
            let _ = self.write_str(itoa::Buffer::new().format(scaled as u64 % unit + unit));
            self.bytes[point] = b'.';
        }
    }

    /// Writes the digits of a number in scientific notation, and gives its exponent.
    fn mantissa(&mut self, size: f64, decimals: usize) -> i32 {
        let text = str::from_utf8(self.of(format_args!("{size:.decimals$e}"))).unwrap_or_default();
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        let (length, exponent) = (mantissa.len(), exponent.parse().unwrap_or_default());
        self.length = length;
        exponent
    }

    fn trim_fraction(&mut self) {
        self.length -= self.written().iter().rev().take_while(|&&digit| digit == b'0').count();
        self.length -= usize::from(self.written().ends_with(b"."));
    }
}
