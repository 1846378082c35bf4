//! Reads a regular expression, in Squirrel's own dialect.

use crate::squirrel::library::numerals::is_space;
use crate::stack;

/// The count that stands for no limit, although a repetition then stops at one more.
const UNLIMITED: u16 = u16::MAX;

type Parsed<T> = Result<T, &'static str>;

/// A position in `Pattern::nodes`.
pub(super) type Id = usize;

pub(super) struct Pattern {
    pub nodes: Vec<Node>,
    /// The group that is the whole pattern.
    pub root: Id,
    pub groups: usize,
}

pub(super) struct Node {
    pub kind: Kind,
    /// What follows it in its own sequence.
    pub next: Option<Id>,
}

pub(super) enum Kind {
    Byte(ByteSet),
    Start,
    End,
    /// `\b`, or if false `\B`.
    Boundary(bool),
    /// `\m()`
    Balanced(u8, u8),
    Repeat {
        body: Id,
        least: u32,
        most: u32,
    },
    Group {
        first: Id,
        number: Option<usize>,
    },
    /// The first node of each alternative.
    Either(Vec<Id>),
}

#[derive(Clone, Copy, Default)]
pub(super) struct ByteSet([u64; 4]);

impl ByteSet {
    fn of(byte: u8) -> ByteSet {
        let mut set = ByteSet::default();
        set.insert(byte);
        set
    }

    fn matching(test: impl Fn(u8) -> bool) -> ByteSet {
        let mut set = ByteSet::default();
        (0..=u8::MAX).filter(|&byte| test(byte)).for_each(|byte| set.insert(byte));
        set
    }

    fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
    }

    fn with(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }

    fn inverted_if(self, is_inverted: bool) -> ByteSet {
        if is_inverted { ByteSet(self.0.map(|bits| !bits)) } else { self }
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }
}

/// `\d` and its like. A capital letter stands for the opposite.
fn named_class(letter: u8) -> Option<ByteSet> {
    let set = match letter {
        b'a' | b'A' => ByteSet::matching(|byte| byte.is_ascii_alphabetic()),
        b'w' | b'W' => ByteSet::matching(|byte| byte.is_ascii_alphanumeric() || byte == b'_'),
        b's' | b'S' => ByteSet::matching(is_space),
        b'd' | b'D' => ByteSet::matching(|byte| byte.is_ascii_digit()),
        b'x' | b'X' => ByteSet::matching(|byte| byte.is_ascii_hexdigit()),
        b'c' | b'C' => ByteSet::matching(|byte| byte.is_ascii_control()),
        b'p' | b'P' => ByteSet::matching(|byte| byte.is_ascii_punctuation()),
        b'l' => ByteSet::matching(|byte| byte.is_ascii_lowercase()),
        b'u' => ByteSet::matching(|byte| byte.is_ascii_uppercase()),
        _ => return None,
    };
    Some(set.inverted_if(letter.is_ascii_uppercase()))
}

/// A character or an escape, which can be inside brackets or outside.
enum Atom {
    Literal(u8),
    Class(ByteSet),
    Balanced(u8, u8),
}

impl Pattern {
    /// The text has no zero byte.
    pub fn new(text: &[u8]) -> Parsed<Pattern> {
        let mut parser = Parser { rest: text, nodes: Vec::new(), groups: 1 };
        let first = parser.alternatives()?;
        if !parser.rest.is_empty() {
            return Err("unexpected character");
        }
        let root = parser.add(Kind::Group { first, number: Some(0) });
        Ok(Pattern { nodes: parser.nodes, root, groups: parser.groups })
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    nodes: Vec<Node>,
    groups: usize,
}

impl Parser<'_> {
    /// Zero at the end.
    fn peek(&self) -> u8 {
        self.rest.first().copied().unwrap_or(0)
    }

    fn take(&mut self) -> u8 {
        self.rest.split_off_first().copied().unwrap_or(0)
    }

    fn skip(&mut self, text: &[u8]) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, text: &[u8]) -> Parsed<()> {
        if self.skip(text) { Ok(()) } else { Err("expected paren") }
    }

    fn add(&mut self, kind: Kind) -> Id {
        self.nodes.push(Node { kind, next: None });
        self.nodes.len() - 1
    }

    fn alternatives(&mut self) -> Parsed<Id> {
        let _frame = stack::enter().ok_or("stack overflow")?;
        let mut all = vec![self.sequence()?];
        while self.skip(b"|") {
            all.push(self.sequence()?);
        }
        Ok(if let [only] = all[..] { only } else { self.add(Kind::Either(all)) })
    }

    /// It has at least one item, so a sign that would end it is plain at its start.
    fn sequence(&mut self) -> Parsed<Id> {
        let is_anchored = self.skip(b"^");
        let first = self.item()?;
        let mut last = first;
        while !matches!(self.peek(), b'|' | b')' | b'*' | b'+' | 0) {
            let next = self.item()?;
            self.nodes[last].next = Some(next);
            last = next;
        }
        if is_anchored {
            self.nodes.push(Node { kind: Kind::Start, next: Some(first) });
            return Ok(self.nodes.len() - 1);
        }
        Ok(first)
    }

    fn item(&mut self) -> Parsed<Id> {
        let kind = self.unrepeated()?;
        let body = self.add(kind);
        let Some((least, most)) = self.repetition()? else { return Ok(body) };
        let most = u32::from(most) + u32::from(most == UNLIMITED);
        Ok(self.add(Kind::Repeat { body, least: least.into(), most }))
    }

    fn unrepeated(&mut self) -> Parsed<Kind> {
        Ok(if self.skip(b"(") {
            self.group()?
        } else if self.skip(b"[") {
            Kind::Byte(self.brackets()?)
        } else if self.skip(b"$") {
            Kind::End
        } else if self.skip(b".") {
            Kind::Byte(ByteSet::default().inverted_if(true))
        } else if self.skip(b"\\b") {
            Kind::Boundary(true)
        } else if self.skip(b"\\B") {
            Kind::Boundary(false)
        } else {
            match self.atom()? {
                Atom::Literal(byte) => Kind::Byte(ByteSet::of(byte)),
                Atom::Class(set) => Kind::Byte(set),
                Atom::Balanced(open, close) => Kind::Balanced(open, close),
            }
        })
    }

    fn group(&mut self) -> Parsed<Kind> {
        let number = (!self.skip(b"?")).then_some(self.groups);
        match number {
            Some(_) => self.groups += 1,
            None => self.expect(b":")?,
        }
        let first = self.alternatives()?;
        self.expect(b")").map(|()| Kind::Group { first, number })
    }

    fn repetition(&mut self) -> Parsed<Option<(u16, u16)>> {
        let signs = [(b"*", (0, UNLIMITED)), (b"+", (1, UNLIMITED)), (b"?", (0, 1))];
        if !self.skip(b"{") {
            return Ok(signs
                .into_iter()
                .find(|(sign, _)| self.skip(*sign))
                .map(|(_, counts)| counts));
        }
        let least = self.number()?.ok_or("number expected")?;
        match self.take() {
            b'}' => Ok(Some((least, least))),
            b',' => {
                let most = self.number()?.unwrap_or(UNLIMITED);
                self.expect(b"}").map(|()| Some((least, most)))
            }
            _ => Err(", or } expected"),
        }
    }

    /// It wraps at 16 bits.
    fn number(&mut self) -> Parsed<Option<u16>> {
        const MOST_DIGITS: usize = 9;
        let length = self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if length > MOST_DIGITS {
            return Err("overflow in numeric constant");
        }
        let digits = (0..length).map(|_| u16::from(self.take() - b'0'));
        Ok(digits.reduce(|number, digit| number.wrapping_mul(10).wrapping_add(digit)))
    }

    fn atom(&mut self) -> Parsed<Atom> {
        if let [b'\\', letter, rest @ ..] = self.rest
            && let Some(set) = named_class(*letter)
        {
            self.rest = rest;
            return Ok(Atom::Class(set));
        }
        if !self.skip(b"\\m") {
            return self.literal().map(Atom::Literal);
        }
        match (self.take(), self.take()) {
            (_, 0) => Err("balanced chars expected"),
            (open, close) if open == close => Err("open/close char can't be the same"),
            (open, close) => Ok(Atom::Balanced(open, close)),
        }
    }

    fn literal(&mut self) -> Parsed<u8> {
        match self.take() {
            b'\\' => match self.take() {
                0 => Err("letter expected for argument of escape sequence"),
                b'n' => Ok(b'\n'),
                b't' => Ok(b'\t'),
                b'r' => Ok(b'\r'),
                b'f' => Ok(0x0c),
                b'v' => Ok(0x0b),
                other => Ok(other),
            },
            printable @ b' '..=b'~' => Ok(printable),
            _ => Err("letter expected"),
        }
    }

    fn brackets(&mut self) -> Parsed<ByteSet> {
        let (is_inverted, mut set) = (self.skip(b"^"), ByteSet::default());
        if self.peek() == b']' {
            return Err("empty class");
        }
        while !self.skip(b"]") {
            set = set.with(match (self.atom()?, self.skip(b"-")) {
                // Bytes are signed here, and the test is of the end's first byte, even a backslash.
                (Atom::Literal(low), true) if low as i8 <= self.peek() as i8 => {
                    let range = low as i8..=self.literal()? as i8;
                    ByteSet::matching(|byte| range.contains(&(byte as i8)))
                }
                (_, true) => return Err("invalid range"),
                (Atom::Literal(byte), _) => ByteSet::of(byte),
                (Atom::Class(class), _) => class,
                (Atom::Balanced(..), _) => ByteSet::default(),
            });
        }
        Ok(set.inverted_if(is_inverted))
    }
}
