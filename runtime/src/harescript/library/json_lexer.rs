//! The tokens of JSON and HSON, as leniently as WebHare reads them: a name needs no quotes, a string
//! may have single ones, and a number may have several signs or be hexadecimal.

use super::encodings::decode_java;
use super::prelude::*;
use std::borrow::Cow;

#[derive(PartialEq)]
pub(super) enum Token<'a> {
    /// One of `{}[]:,`.
    Punctuation(u8),
    Word(&'a str),
    String(Text),
    /// Anything that starts as a number does.
    Number(Cow<'a, str>),
    End,
}

pub(super) enum Failure {
    /// What is wrong at the lexer's `start`.
    Syntax(String),
    Halt(Halt),
}

pub(super) type Parsed<T> = std::result::Result<T, Failure>;

#[cold]
pub(super) fn syntax_error<T>(message: impl Into<String>) -> Parsed<T> {
    Err(Failure::Syntax(message.into()))
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    allows_comments: bool,
    /// Where the last token starts.
    start: usize,
    offset: usize,
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

fn is_punctuation(byte: u8) -> bool {
    matches!(byte, b'{' | b'}' | b'[' | b']' | b':' | b',')
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, allows_comments: bool) -> Lexer<'a> {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        Lexer { text, allows_comments, start: 0, offset: 0 }
    }

    /// The line and column of the last token, or of the fault in it.
    pub fn position(&self) -> (usize, usize) {
        let before = &self.text[..self.start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let length = rest.bytes().position(|byte| !wanted(byte)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn error_at<T>(&mut self, offset: usize, message: &str) -> Parsed<T> {
        self.start = offset;
        syntax_error(message)
    }

    fn unfinished<T>(&mut self) -> Parsed<T> {
        self.error_at(self.text.len(), "JSON token not complete")
    }

    /// Says whether there was one.
    fn skip_comment(&mut self) -> Parsed<bool> {
        let (end, inside) = match &self.text.as_bytes()[self.offset..] {
            _ if !self.allows_comments => return Ok(false),
            [b'/', b'/', inside @ ..] => ("\n", inside),
            [b'/', b'*', inside @ ..] => ("*/", inside),
            [b'/', ..] => return self.error_at(self.offset + 1, "Expected '/' or '*'"),
            _ => return Ok(false),
        };
        let Some(length) = memchr::memmem::find(inside, end.as_bytes()) else {
            return self.unfinished();
        };
        self.offset += 2 + length + end.len();
        Ok(true)
    }

    pub fn next(&mut self) -> Parsed<Token<'a>> {
        self.take_while(is_space);
        while self.skip_comment()? {
            self.take_while(is_space);
        }
        self.start = self.offset;
        match self.peek() {
            None => Ok(Token::End),
            Some(byte) if is_punctuation(byte) => {
                self.offset += 1;
                Ok(Token::Punctuation(byte))
            }
            Some(quote @ (b'"' | b'\'')) => self.string(quote).map(Token::String),
            Some(b'+' | b'-' | b'.' | b'0'..=b'9') => self.number().map(Token::Number),
            Some(_) => Ok(Token::Word(self.take_until(b"\"'+-."))),
        }
    }

    /// Takes bytes up to white space, punctuation, a comment or one of `ends`.
    fn take_until(&mut self, ends: &[u8]) -> &'a str {
        let allows_comments = self.allows_comments;
        self.take_while(|byte| {
            let is_comment = allows_comments && byte == b'/';
            !(is_space(byte) || is_punctuation(byte) || is_comment || ends.contains(&byte))
        })
    }

    /// A comment may follow a sign, but white space may not.
    fn number(&mut self) -> Parsed<Cow<'a, str>> {
        let is_sign = |byte| matches!(byte, b'+' | b'-');
        let mut signs = Cow::Borrowed(self.take_while(is_sign));
        while !signs.is_empty() && self.skip_comment()? {
            signs.to_mut().push_str(self.take_while(is_sign));
        }
        match self.peek() {
            None => return self.unfinished(),
            Some(byte) if is_space(byte) => {
                let message = format!("Unexpected character '{}' encountered", char::from(byte));
                return self.error_at(self.offset, &message);
            }
            Some(_) => {}
        }
        let digits = self.take_until(b"");
        Ok(match signs {
            Cow::Borrowed(_) => Cow::Borrowed(&self.text[self.start..self.offset]),
            Cow::Owned(signs) => Cow::Owned(signs + digits),
        })
    }

    fn string(&mut self, quote: u8) -> Parsed<Text> {
        let (bytes, mut has_escapes) = (self.text.as_bytes(), false);
        self.offset += 1;
        loop {
            match self.peek() {
                None => return self.unfinished(),
                Some(byte) if byte == quote => break,
                Some(b'\\') => (has_escapes, self.offset) = (true, self.offset + 2),
                Some(b'\t' | b' '..) => self.offset += 1,
                Some(_) => {
                    return self.error_at(self.offset, "Control characters not allowed in strings");
                }
            }
        }
        let inside = &bytes[self.start + 1..self.offset];
        self.offset += 1;
        Ok(if has_escapes { decode_java(inside) } else { inside.into() })
    }
}

/// The number at the start of a `Token::Number`.
pub(super) struct Numeral<'a> {
    is_negative: bool,
    form: Form<'a>,
    /// What follows it in the token.
    pub rest: &'a str,
}

enum Form<'a> {
    /// Hexadecimal or binary. 32 bits are read as a signed number.
    Bits(i64),
    Decimal {
        whole: &'a str,
        fraction: &'a str,
        exponent: Option<i32>,
    },
}

fn split_digits(text: &str, radix: u32) -> (&str, &str) {
    text.split_at(text.find(|digit: char| !digit.is_digit(radix)).unwrap_or(text.len()))
}

impl<'a> Numeral<'a> {
    pub fn parse(token: &'a str) -> Parsed<Numeral<'a>> {
        let text = token.trim_start_matches(['+', '-']);
        let is_negative = token[..token.len() - text.len()].matches('-').count() % 2 == 1;
        if let [b'0', letter @ (b'x' | b'X' | b'b' | b'B'), ..] = text.as_bytes() {
            let radix = if letter.eq_ignore_ascii_case(&b'x') { 16 } else { 2 };
            let (digits, rest) = split_digits(&text[2..], radix);
            let Ok(bits) = i64::from_str_radix(&format!("0{digits}"), radix) else {
                return syntax_error(format!("Integer overflow in token '{token}'"));
            };
            let bits = u32::try_from(bits).map_or(bits, |bits| bits.cast_signed().into());
            return Ok(Numeral { is_negative, form: Form::Bits(bits), rest });
        }
        let (whole, rest) = split_digits(text, 10);
        let (fraction, mut rest) =
            rest.strip_prefix('.').map_or(("", rest), |rest| split_digits(rest, 10));
        if text == "." || rest.starts_with('.') {
            return syntax_error(format!("Expected a real value, got '{token}'"));
        }
        let mut exponent = None;
        if let Some(signed) = rest.strip_prefix(['e', 'E']) {
            let digits;
            (digits, rest) = split_digits(signed.strip_prefix(['+', '-']).unwrap_or(signed), 10);
            let Ok(size) = digits.parse::<u16>().map(i32::from) else {
                return syntax_error(format!(
                    "Expected a valid float exponent value, got '{token}'"
                ));
            };
            exponent = Some(if signed.starts_with('-') { -size } else { size });
        }
        Ok(Numeral { is_negative, form: Form::Decimal { whole, fraction, exponent }, rest })
    }

    pub fn is_decimal(&self) -> bool {
        matches!(self.form, Form::Decimal { .. })
    }

    /// Its value times ten to the power of `decimals`, if that is whole and it has no exponent.
    pub fn scaled(&self, decimals: usize) -> Option<i64> {
        let sign = if self.is_negative { -1 } else { 1 };
        match self.form {
            Form::Bits(bits) => bits.checked_mul(sign * 10_i64.pow(decimals as u32)),
            Form::Decimal { whole, fraction, exponent: None } => {
                let fraction = fraction.trim_end_matches('0');
                let zeros = std::iter::repeat_n(b'0', decimals.checked_sub(fraction.len())?);
                whole.bytes().chain(fraction.bytes()).chain(zeros).try_fold(0_i64, |all, digit| {
                    all.checked_mul(10)?.checked_add(sign * i64::from(digit - b'0'))
                })
            }
            Form::Decimal { .. } => None,
        }
    }

    /// Gives nothing if it is too large. Zero has no sign.
    pub fn float(&self) -> Option<f64> {
        let size = match self.form {
            Form::Bits(bits) => bits as f64,
            Form::Decimal { whole, fraction, exponent } => {
                format!("0{whole}.{fraction}e{}", exponent.unwrap_or(0)).parse().ok()?
            }
        };
        size.is_finite().then_some(if self.is_negative && size != 0.0 { -size } else { size })
    }
}
