//! Translates a pattern of C++'s `std::regex`, which WebHare uses, into one for the crate `regress`.
//! The first matches bytes and the second characters, so each byte stands as one character.

use super::encodings::hex;
use super::prelude::*;
use std::fmt::Write;

const CLASSES: [(&str, &str); 16] = [
    ("ALNUM", "0-9A-Za-z"),
    ("ALPHA", "A-Za-z"),
    ("BLANK", r"\t-\t\x20-\x20"),
    ("CNTRL", r"\x00-\x1F\x7F-\x7F"),
    ("DIGIT", "0-9"),
    ("GRAPH", "!-~"),
    ("LOWER", "a-z"),
    ("PRINT", " -~"),
    ("PUNCT", r"!-\/:-@\[-`{-~"),
    ("SPACE", r"\s"),
    ("UPPER", "A-Z"),
    ("XDIGIT", "0-9A-Fa-f"),
    ("WORD", r"\w"),
    ("D", r"\d"),
    ("S", r"\s"),
    ("W", r"\w"),
];

/// A byte beyond ASCII stands as a character for private use, which is no space and has no case.
pub(super) fn character(byte: u8) -> char {
    let shift = if byte.is_ascii() { 0 } else { 0xE000 };
    char::from_u32(shift + u32::from(byte)).unwrap_or_default()
}

type Translated<T> = std::result::Result<T, &'static str>;

/// What matches one byte.
enum Item {
    Byte(u8),
    /// As it is written between brackets.
    Class(String),
}

struct Translator<'a> {
    rest: &'a [u8],
    is_multiline: bool,
    out: String,
    /// Where the last atom starts in `out`, and whether it has a quantifier.
    atom: Option<(usize, bool)>,
    /// Where each open group starts in `out`, and its number if it captures.
    open: Vec<(usize, Option<usize>)>,
    captures: usize,
}

/// Gives what is wrong with the pattern, unless that is for `regress` to find.
pub(super) fn translate(pattern: &[u8], is_multiline: bool) -> Translated<String> {
    let (out, open) = (String::new(), Vec::new());
    let mut translator =
        Translator { rest: pattern, is_multiline, out, atom: None, open, captures: 0 };
    while let Some(byte) = translator.next() {
        translator.term(byte)?;
    }
    if translator.open.is_empty() { Ok(translator.out) } else { Err(PARENTHESES) }
}

const PARENTHESES: &str = "the expression contains mismatched parentheses ('(' and ')')";
const BRACKETS: &str = "the expression contains mismatched square brackets ('[' and ']')";
const ESCAPE: &str = "the expression contains an invalid escaped character or a trailing escape";

impl<'a> Translator<'a> {
    fn next(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    /// Takes the text up to and with `end`, and gives it without.
    fn until(&mut self, end: &[u8]) -> Option<&'a [u8]> {
        let length = memchr::memmem::find(self.rest, end)?;
        Some(&self.rest.split_off(..length + end.len())?[..length])
    }

    fn byte(&mut self, byte: u8) {
        let _ = write!(self.out, "\\u{:04X}", u32::from(character(byte)));
    }

    fn assertion(&mut self, text: &str) -> Translated<()> {
        self.out += text;
        self.atom = None;
        Ok(())
    }

    fn term(&mut self, first: u8) -> Translated<()> {
        let mut start = self.out.len();
        match (first, self.rest) {
            (b'^', _) if self.is_multiline => return self.assertion(r"(?<![^\n\r])"),
            (b'$', _) if self.is_multiline => return self.assertion(r"(?![^\n\r])"),
            (b'^' | b'$' | b'|', _) => return self.assertion(&lossy(&[first])),
            (b'\\', _) if self.eat("b") => return self.assertion(r"\b"),
            (b'\\', _) if self.eat("B") => return self.assertion(r"\B"),
            (b'*' | b'+' | b'?', _) => return self.quantifier(&lossy(&[first])),
            (b'{', _) if let Some(counts) = self.counts() => return self.quantifier(&counts),
            (b'(', _) => return self.group(),
            (b')', _) => {
                start = self.open.pop().ok_or(PARENTHESES)?.0;
                self.out.push(')');
            }
            (b'.', _) => self.out.push('.'),
            (b'[', _) => self.bracket()?,
            (b'\\', [b'1'..=b'9', ..]) => self.back_reference()?,
            (b'\\', [b'k', b'<', ..]) => self.group_name(r"\")?,
            (b'\\', _) => match self.escape()? {
                Item::Byte(byte) => self.byte(byte),
                Item::Class(class) => self.out += &class,
            },
            _ => self.byte(first),
        }
        self.atom = Some((start, false));
        Ok(())
    }

    /// `{2}`, `{2,}` or `{2,3}`, after its brace.
    fn counts(&mut self) -> Option<String> {
        let is_part = |byte: &&u8| byte.is_ascii_digit() || **byte == b',';
        let (inside, after) = self.rest.split_at(self.rest.iter().take_while(is_part).count());
        let commas = inside.iter().filter(|&&byte| byte == b',').count();
        self.rest =
            after.strip_prefix(b"}").filter(|_| commas <= 1 && inside.first() > Some(&b','))?;
        Some(format!("{{{}}}", lossy(inside)))
    }

    /// Unlike in JavaScript, a quantifier may follow another.
    fn quantifier(&mut self, text: &str) -> Translated<()> {
        let (start, has_quantifier) =
            self.atom.ok_or("one of *?+{ was not preceded by a valid regular expression")?;
        if has_quantifier {
            self.out.insert_str(start, "(?:");
            self.out.push(')');
        }
        self.out += text;
        if self.eat("?") {
            self.out.push('?');
        }
        self.atom = Some((start, true));
        Ok(())
    }

    fn group(&mut self) -> Translated<()> {
        let start = self.out.len();
        let kind = ["?:", "?=", "?!", "?<=", "?<!"].into_iter().find(|kind| self.eat(kind));
        self.captures += usize::from(kind.is_none());
        self.open.push((start, kind.is_none().then_some(self.captures)));
        self.out.push('(');
        if self.rest.starts_with(b"?<") && kind.is_none() {
            self.group_name("")?;
        }
        self.assertion(kind.unwrap_or_default())
    }

    /// Copies `?<name>` or `k<name>`.
    fn group_name(&mut self, prefix: &str) -> Translated<()> {
        let name = self.until(b">").ok_or("a group's name has no '>'")?;
        let _ = write!(self.out, "{prefix}{}>", lossy(name));
        Ok(())
    }

    fn back_reference(&mut self) -> Translated<()> {
        let length = self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let number = lossy(self.rest.split_off(..length).unwrap_or_default()).parse().ok();
        let is_closed = |&number: &usize| {
            number <= self.captures && self.open.iter().all(|group| group.1 != Some(number))
        };
        let number =
            number.filter(is_closed).ok_or("the expression contains an invalid back reference")?;
        let _ = write!(self.out, "\\{number}");
        Ok(())
    }

    /// What follows a backslash. Only the low byte of `\uNNNN` counts.
    fn escape(&mut self) -> Translated<Item> {
        Ok(Item::Byte(match self.next().ok_or(ESCAPE)? {
            class @ (b'd' | b'D' | b's' | b'S' | b'w' | b'W') => {
                return Ok(Item::Class(format!("\\{}", char::from(class))));
            }
            b'0' => 0,
            b'b' => 8,
            b't' => b'\t',
            b'n' => b'\n',
            b'v' => 11,
            b'f' => 12,
            b'r' => b'\r',
            b'c' => self.next().ok_or(ESCAPE)? % 32,
            b'x' => hex(self.rest.split_off(..2)).ok_or(ESCAPE)? as u8,
            b'u' => hex(self.rest.split_off(..4)).ok_or(ESCAPE)? as u8,
            b'1'..=b'9' | b'B' => return Err(ESCAPE),
            other => other,
        }))
    }

    fn bracket_item(&mut self) -> Translated<Item> {
        match (self.next().ok_or(BRACKETS)?, self.rest) {
            (b'\\', _) => self.escape(),
            (b'[', _) if self.eat(":") => {
                let name = self.until(b":]").map(key).unwrap_or_default();
                let class = CLASSES.iter().find(|class| name == class.0);
                let class =
                    class.ok_or("the expression contains an invalid character class name")?;
                Ok(Item::Class(class.1.into()))
            }
            (b'[', &[kind @ (b'.' | b'='), ..]) => match self.rest.split_off(..4) {
                Some(&[_, byte, b'.', b']']) if kind == b'.' => Ok(Item::Byte(byte)),
                Some(&[_, byte, b'=', b']']) if kind == b'=' && byte.is_ascii_alphabetic() => {
                    Ok(Item::Class(lossy(&[byte, byte ^ 0x20]).into()))
                }
                _ => Err("a collating element must be one character"),
            },
            (byte, _) => Ok(Item::Byte(byte)),
        }
    }

    fn bracket(&mut self) -> Translated<()> {
        let start = if self.eat("^") { "[^" } else { "[" };
        self.out += start;
        while !self.eat("]") {
            match (self.bracket_item()?, self.rest) {
                (Item::Class(class), _) => self.out += &class,
                (Item::Byte(first), [b'-', next, ..]) if *next != b']' => {
                    self.next();
                    self.range(first)?;
                }
                (Item::Byte(byte), _) => self.byte(byte),
            }
        }
        self.out.push(']');
        Ok(())
    }

    fn range(&mut self, first: u8) -> Translated<()> {
        let ranges = match self.bracket_item()? {
            Item::Byte(last) if first <= last => vec![(first, last)],
            // C++'s `char` is signed on most machines, so a range can wrap around.
            Item::Byte(last) if first.cast_signed() <= last.cast_signed() => {
                vec![(first, u8::MAX), (0, last)]
            }
            _ => return Err("the expression contains an invalid character range (e.g. [b-a])"),
        };
        for (first, last) in ranges {
            self.byte(first);
            self.out.push('-');
            self.byte(last);
        }
        Ok(())
    }
}
