//! What a form of statement is made of, and how a line fits one.

mod older;
mod table;

pub use table::FORMS;

use super::ast::{Arithmetic, Atom, Container, SubKind, Word};
use super::{Edition, Version};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Both,
    /// Edition 4 borrows these from LDPL 3.
    Three,
    Four,
    /// Only LDPL 5.0 and 5.1 have these.
    FiveOne,
    /// Edition 4 borrows these too, and so does 5.1, which had only some of them.
    Five,
}

impl Origin {
    /// A form that an edition only borrows gives way to one that the program creates.
    pub fn is_native(self, version: Version) -> bool {
        match self {
            Origin::Both => true,
            Origin::Three => version == Version::Three,
            Origin::Four => version == Version::Four,
            Origin::FiveOne => version == Version::FiveOne,
            Origin::Five => version == Version::Five,
        }
    }

    pub fn is_accepted(self, version: Version) -> bool {
        match self {
            Origin::Both | Origin::Five => true,
            Origin::Three | Origin::Four => version.edition() == Edition::Four,
            Origin::FiveOne => version == Version::FiveOne,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Number,
    Text,
    Scalar,
    List,
    Map,
    Container,
    TextList,
    TextMap,
    Anything,
    Name,
    Label,
    Literal,
    /// The rest of the line, which has a grammar of its own.
    Phrase,
}

const SLOTS: [(&str, Slot, &str); 13] = [
    ("number", Slot::Number, "a NUMBER"),
    ("text", Slot::Text, "a TEXT"),
    ("value", Slot::Scalar, "a NUMBER or a TEXT"),
    ("list", Slot::List, "a LIST"),
    ("map", Slot::Map, "a MAP"),
    ("container", Slot::Container, "a LIST or a MAP"),
    ("text-list", Slot::TextList, "a TEXT LIST"),
    ("text-map", Slot::TextMap, "a TEXT MAP"),
    ("operand", Slot::Anything, "an operand"),
    ("name", Slot::Name, "a name"),
    ("label", Slot::Label, "a label"),
    ("literal", Slot::Literal, "a text in quotes"),
    ("phrase", Slot::Phrase, "more"),
];

impl Slot {
    pub fn description(self) -> &'static str {
        SLOTS.iter().find(|slot| slot.1 == self).map_or("", |slot| slot.2)
    }

    fn fits(self, word: &Word) -> bool {
        match self {
            Slot::Phrase => true,
            Slot::Label => !word.key.contains('"'),
            Slot::Name => matches!(word.atoms[..], [(_, Atom::Name(_))]),
            Slot::Literal => matches!(word.atoms[..], [(_, Atom::Text(_))]),
            _ => !word.atoms.is_empty(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Part {
    Keyword(&'static str),
    Operand(Slot),
    Target(Slot),
}

/// A function of the runtime. Its operands come in the statement's order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Function {
    pub name: &'static str,
    pub kind: FunctionKind,
    /// Whether it returns a `Result`.
    pub fails: bool,
    pub sets_errorcode: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// Returns at once, and changes nothing.
    Pure,
    File,
    /// Takes the `Io` first.
    Command,
    /// A method of the `Io`.
    Io,
}

impl Function {
    pub const fn pure(name: &'static str) -> Function {
        Function { name, kind: FunctionKind::Pure, fails: false, sets_errorcode: false }
    }

    const fn file(name: &'static str) -> Function {
        Function { kind: FunctionKind::File, sets_errorcode: true, ..Function::pure(name) }
    }

    const fn command(name: &'static str) -> Function {
        Function { kind: FunctionKind::Command, fails: true, ..Function::pure(name) }
    }

    const fn io(name: &'static str) -> Function {
        Function { kind: FunctionKind::Io, ..Function::pure(name) }
    }

    const fn failing(self) -> Function {
        Function { fails: true, ..self }
    }
}

/// Forms that shape the program, which the parser handles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Structure {
    Include,
    Package,
    Extension,
    Flag,
    Data,
    Parameters,
    LocalData,
    Procedure,
    Declare,
    Sub(SubKind),
    EndSub,
    Create,
    If,
    ElseIf,
    Else,
    EndIf,
    While,
    Forever,
    For { inclusive: bool },
    ForEach,
    Repeat,
    Solve,
    Quote { trimmed: bool },
    EndQuote,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Structure(Structure),
    Store,
    Join,
    /// The operands in order, or the second first.
    Calculate {
        operator: Arithmetic,
        swapped: bool,
    },
    Modulo,
    /// Adds this to the target.
    Step(Arithmetic),
    Apply(Function),
    /// Applies the function to the target itself.
    Update(Function),
    /// A method of the operand gives the value.
    Measure(&'static str),
    NumberedKeys,
    Copy,
    Push,
    PushEmpty(Container),
    /// A method of the target.
    Change(&'static str),
    Display {
        line_end: bool,
    },
    Lock(Function),
    Call,
    CallExternal,
    CallParallel,
    Break,
    Continue,
    Return,
    Exit,
    Goto,
    Label,
}

#[derive(Debug)]
pub struct Form {
    pub parts: Vec<Part>,
    /// The part that may stand for several words.
    repeated: Option<usize>,
    pub origin: Origin,
    pub action: Action,
}

impl Form {
    fn new(pattern: impl Iterator<Item = &'static str>, origin: Origin, action: Action) -> Form {
        let slot = |name| SLOTS.iter().find(|slot| slot.0 == name).map(|slot| slot.1);
        let mut form = Form { parts: Vec::new(), repeated: None, origin, action };
        for word in pattern {
            if word == "..." {
                form.repeated = Some(form.parts.len() - 1);
                continue;
            }
            let target = word.strip_prefix('>').and_then(slot).map(Part::Target);
            form.parts
                .push(target.or(slot(word).map(Part::Operand)).unwrap_or(Part::Keyword(word)));
        }
        form
    }

    /// Pairs each word with its part. The line has a length that the form allows.
    pub fn pair<'a>(&self, words: &'a [Word]) -> impl Iterator<Item = (Part, &'a Word)> {
        let extra = words.len().saturating_sub(self.parts.len());
        let repeated = self.repeated.unwrap_or(usize::MAX);
        let part = move |index: usize| {
            if index <= repeated { index } else { index.saturating_sub(extra).max(repeated) }
        };
        words.iter().enumerate().map(move |(index, word)| (self.parts[part(index)], word))
    }

    pub fn fits(&self, words: &[Word]) -> bool {
        let length_fits = words.len() == self.parts.len()
            || (self.repeated.is_some() && words.len() > self.parts.len());
        length_fits
            && self.pair(words).all(|(part, word)| match part {
                Part::Keyword(keyword) => is_keyword(keyword, word),
                Part::Operand(slot) | Part::Target(slot) => slot.fits(word),
            })
    }

    /// As a hint shows it.
    pub fn usage(&self) -> String {
        let name = |slot| SLOTS.iter().find(|known| known.1 == slot).map_or("", |known| known.0);
        let shown = self.parts.iter().enumerate().map(|(index, part)| match *part {
            Part::Keyword(keyword) => keyword.split('|').next().unwrap_or(keyword).to_owned(),
            Part::Operand(Slot::Phrase) => "...".to_owned(),
            Part::Operand(slot) if self.repeated == Some(index) => format!("<{}>...", name(slot)),
            Part::Operand(slot) => format!("<{}>", name(slot)),
            Part::Target(slot) => format!("<{} variable>", name(slot)),
        });
        shown.collect::<Vec<_>>().join(" ")
    }
}

pub fn is_keyword(keywords: &str, word: &Word) -> bool {
    keywords.contains(word.key.as_str()) && keywords.split('|').any(|keyword| keyword == word.key)
}
