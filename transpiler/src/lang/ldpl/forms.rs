//! Every form that a line of LDPL can take, which edition has it, and what it does.
//!
//! In a pattern, `A|B` is either keyword, a lower-case word is an operand (see `Slot`), `>` marks
//! the variable that the statement changes, and `...` repeats the last operand.

use super::Edition;
use super::ast::{Arithmetic, Atom, Container, SubKind, Word};
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Both,
    /// Edition 4 borrows these from LDPL 3.
    Three,
    Four,
    /// Edition 4 borrows these too.
    Five,
}

impl Origin {
    /// A form that an edition only borrows gives way to one that the program creates.
    pub fn is_native(self, edition: Edition) -> bool {
        matches!((self, edition), (Both, _) | (Four, Edition::Four) | (Five, Edition::Five))
    }

    pub fn is_accepted(self, edition: Edition) -> bool {
        edition == Edition::Four || self.is_native(edition)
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
    /// Whether it takes the line, and returns a `Result`.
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

/// Where two forms fit a line, the earlier is tried first.
pub static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let mut forms = Vec::new();
    for &(pattern, origin, action) in PLAIN {
        forms.push(Form::new(pattern.split(' '), origin, action));
    }
    for &(pattern, target, origin, action) in WITH_TARGET {
        forms.push(Form::new(pattern.split(' ').chain(["IN", target]), origin, action));
        forms.push(Form::new(["IN", target].into_iter().chain(pattern.split(' ')), Five, action));
    }
    for &(pattern, origin, action) in LAST {
        forms.push(Form::new(pattern.split(' '), origin, action));
    }
    forms
});

use Action::*;
use Origin::*;

const fn shape(structure: Structure) -> Action {
    Action::Structure(structure)
}

const fn pure(name: &'static str) -> Action {
    Apply(Function::pure(name))
}

const fn calculate(operator: Arithmetic, swapped: bool) -> Action {
    Calculate { operator, swapped }
}

const CODE_OF: Action = Apply(Function { sets_errorcode: true, ..Function::pure("code_of") });

#[rustfmt::skip]
const PLAIN: &[(&str, Origin, Action)] = &[
    ("INCLUDE literal", Both, shape(Structure::Include)),
    ("USING PACKAGE name", Four, shape(Structure::Package)),
    ("EXTENSION literal", Both, shape(Structure::Extension)),
    ("FLAG literal", Both, shape(Structure::Flag)),
    ("FLAG name literal", Both, shape(Structure::Flag)),
    ("DATA:", Both, shape(Structure::Data)),
    ("-- DATA --", Five, shape(Structure::Data)),
    ("PARAMETERS:", Both, shape(Structure::Parameters)),
    ("-- PARAMETERS --", Five, shape(Structure::Parameters)),
    ("LOCAL DATA:", Both, shape(Structure::LocalData)),
    ("-- LOCAL DATA --", Five, shape(Structure::LocalData)),
    ("PROCEDURE:", Both, shape(Structure::Procedure)),
    ("PROCEDURE", Five, shape(Structure::Procedure)),
    ("-- PROCEDURE --", Five, shape(Structure::Procedure)),
    ("SUB|SUB-PROCEDURE name", Both, shape(Structure::Sub(SubKind::Plain))),
    ("EXTERNAL SUB|SUB-PROCEDURE name", Both, shape(Structure::Sub(SubKind::External))),
    ("PARALLEL SUB|SUB-PROCEDURE name", Four, shape(Structure::Sub(SubKind::Parallel))),
    ("END SUB|SUB-PROCEDURE", Both, shape(Structure::EndSub)),
    ("CREATE STATEMENT literal EXECUTING name", Both, shape(Structure::Create)),
    ("IF phrase ... THEN", Both, shape(Structure::If)),
    ("ELSE IF phrase ... THEN", Both, shape(Structure::ElseIf)),
    ("ELSE", Both, shape(Structure::Else)),
    ("END IF", Both, shape(Structure::EndIf)),
    ("END-IF", Four, shape(Structure::EndIf)),
    ("WHILE phrase ... DO", Both, shape(Structure::While)),
    ("FOREVER DO", Five, shape(Structure::Forever)),
    ("FOR >number FROM number TO number STEP number DO", Both, shape(Structure::For { inclusive: false })),
    ("FOR >number FROM number TO number DO", Five, shape(Structure::For { inclusive: false })),
    ("FOR >number FROM number TO number INCLUSIVE STEP number DO", Five, shape(Structure::For { inclusive: true })),
    ("FOR >number FROM number TO number INCLUSIVE DO", Five, shape(Structure::For { inclusive: true })),
    ("FOR EACH >operand IN container DO", Both, shape(Structure::ForEach)),
    ("REPEAT", Both, shape(Structure::Repeat)),
    ("END QUOTE", Both, shape(Structure::EndQuote)),
    ("IN >number SOLVE phrase ...", Both, shape(Structure::Solve)),

    ("BREAK", Both, Break),
    ("CONTINUE", Both, Continue),
    ("RETURN", Both, Return),
    ("EXIT", Both, Exit),
    ("GOTO label", Both, Goto),
    ("LABEL label", Both, Label),
    ("CALL name", Both, Call),
    ("CALL name WITH operand ...", Both, Call),
    ("CALL SUB-PROCEDURE name", Both, Call),
    ("CALL SUB-PROCEDURE name WITH operand ...", Both, Call),
    ("CALL EXTERNAL name", Both, CallExternal),
    ("IN >number CALL PARALLEL name", Four, CallParallel),
    ("CALL PARALLEL name", Five, CallParallel),
    ("CALL PARALLEL SUB-PROCEDURE name", Five, CallParallel),
    ("WAIT FOR PARALLEL number", Four, Apply(Function::io("wait_for"))),
    ("STOP PARALLEL number", Four, Apply(Function::io("stop"))),
    ("AWAIT LOCK name", Five, Lock(Function::io("await_lock"))),
    ("UNLOCK name", Five, Lock(Function::io("unlock"))),
    ("WAIT number MILLISECONDS", Both, Apply(Function::io("wait"))),
    ("WAIT|SLEEP number", Five, Apply(Function::io("wait"))),

    ("RAISE number TO THE number IN >number", Four, pure("raise")),
    ("FLOOR >number", Both, Update(Function::pure("floor"))),
    ("CEIL >number", Both, Update(Function::pure("ceil"))),
    ("INCREMENT >number", Five, Step(Arithmetic::Add)),
    ("DECREMENT >number", Five, Step(Arithmetic::Subtract)),

    ("PUSH MAP TO >list", Both, PushEmpty(Container::Map)),
    ("PUSH LIST TO >list", Both, PushEmpty(Container::List)),
    ("PUSH value TO >list", Both, Push),
    ("DELETE LAST ELEMENT OF >list", Both, Change("pop")),
    ("REMOVE ELEMENT AT number FROM >list", Five, Change("remove_at")),
    ("CLEAR >container", Both, Change("clear")),
    ("COPY container TO >container", Both, Copy),

    ("DISPLAY value ...", Both, Display { line_end: false }),
    ("PRINT value ...", Five, Display { line_end: true }),
    ("ACCEPT >text", Both, Apply(Function::io("accept_text"))),
    ("ACCEPT >number", Both, Apply(Function::io("accept_number").failing())),
    ("ACCEPT >text UNTIL EOF", Both, Apply(Function::io("accept_until_eof"))),
    ("WRITE value TO FILE text", Both, Apply(Function::file("write_file"))),
    ("WRITE value TO FILE value", Five, Apply(Function::file("write_file"))),
    ("APPEND value TO FILE text", Both, Apply(Function::file("append_to_file"))),
    ("APPEND value TO FILE value", Five, Apply(Function::file("append_to_file"))),
    ("EXECUTE text", Both, Apply(Function::command("execute"))),
    ("EXECUTE text AND STORE OUTPUT IN >text", Both, Apply(Function::command("output_of"))),
    ("IN >text EXECUTE AND STORE OUTPUT OF text", Five, Apply(Function::command("output_of"))),
    ("EXECUTE text AND STORE EXIT CODE IN >number", Both, Apply(Function::command("exit_code_of"))),
    ("IN >number EXECUTE AND STORE EXIT CODE OF text", Five, Apply(Function::command("exit_code_of"))),
];

/// These end in `IN target`, or in edition 5's spelling start with it.
#[rustfmt::skip]
const WITH_TARGET: &[(&str, &str, Origin, Action)] = &[
    ("STORE QUOTE", ">text", Both, shape(Structure::Quote { trimmed: false })),
    ("STORE TRIMMED QUOTE", ">text", Five, shape(Structure::Quote { trimmed: true })),
    ("STORE value", ">value", Both, Store),

    ("ADD number AND number", ">number", Five, calculate(Arithmetic::Add, false)),
    ("SUBTRACT number FROM number", ">number", Five, calculate(Arithmetic::Subtract, true)),
    ("MULTIPLY number BY number", ">number", Five, calculate(Arithmetic::Multiply, false)),
    ("DIVIDE number BY number", ">number", Five, calculate(Arithmetic::Divide, false)),
    ("MODULO number BY number", ">number", Both, Modulo),
    ("RAISE number TO number", ">number", Five, pure("raise")),
    ("FLOOR number", ">number", Both, pure("floor")),
    ("CEIL number", ">number", Both, pure("ceil")),
    ("LOG number", ">number", Both, pure("log")),
    ("SIN number", ">number", Both, pure("sin")),
    ("COS number", ">number", Both, pure("cos")),
    ("TAN number", ">number", Both, pure("tan")),

    ("GET RANDOM", ">number", Both, pure("random")),
    ("GET YEAR", ">number", Both, pure("year")),
    ("GET MONTH", ">number", Both, pure("month")),
    ("GET DAY", ">number", Both, pure("day")),
    ("GET HOUR", ">number", Both, pure("hour")),
    ("GET MINUTES", ">number", Both, pure("minutes")),
    ("GET SECONDS", ">number", Both, pure("seconds")),
    ("GET EPOCH", ">number", Both, pure("epoch")),
    ("GET ELAPSED MILLISECONDS", ">number", Five, Apply(Function::io("elapsed_milliseconds"))),

    ("JOIN value AND value", ">text", Both, Join),
    ("GET LENGTH OF text", ">number", Both, pure("length")),
    ("GET LENGTH OF list", ">number", Both, Measure("length")),
    ("GET LENGTH OF value", ">number", Five, pure("length")),
    ("GET BYTE COUNT OF value", ">number", Five, pure("byte_count")),
    ("GET CHARACTER AT number FROM text", ">text", Both, Apply(Function::pure("character_at").failing())),
    ("GET ASCII CHARACTER number", ">text", Both, pure("ascii_character")),
    ("GET CHARACTER CODE OF text", ">number", Both, CODE_OF),
    ("GET CHARACTER CODE OF value", ">number", Five, CODE_OF),
    ("GET INDEX OF text FROM text", ">number", Both, pure("index_of")),
    ("GET INDEX OF value FROM value", ">number", Five, pure("index_of")),
    ("COUNT text FROM text", ">number", Both, pure("count")),
    ("COUNT value FROM value", ">number", Five, pure("count")),
    ("SUBSTRING text FROM number LENGTH number", ">text", Both, pure("substring")),
    ("SUBSTRING value FROM number LENGTH number", ">text", Five, pure("substring")),
    ("REPLACE text FROM text WITH text", ">text", Both, pure("replace")),
    ("REPLACE value FROM value WITH value", ">text", Five, pure("replace")),
    ("TRIM text", ">text", Both, pure("trim")),
    ("CONVERT text TO UPPERCASE", ">text", Five, pure("uppercase")),
    ("CONVERT text TO LOWERCASE", ">text", Five, pure("lowercase")),
    ("SPLIT text BY text", ">text-list", Both, pure("split")),
    ("SPLIT value BY value", ">text-list", Five, pure("split")),

    ("GET KEY COUNT OF map", ">number", Both, Measure("key_count")),
    ("GET KEYS OF map", ">text-list", Both, Measure("key_list")),
    ("LOAD FILE text", ">text", Both, Apply(Function::file("load_file"))),
    ("LOAD FILE value", ">text", Five, Apply(Function::file("load_file"))),
];

#[rustfmt::skip]
const LAST: &[(&str, Origin, Action)] = &[
    ("IN >text JOIN value value ...", Both, Join),
    ("name IS phrase ...", Both, shape(Structure::Declare)),

    ("INCR >number", Three, Step(Arithmetic::Add)),
    ("DECR >number", Three, Step(Arithmetic::Subtract)),
    ("ABS >number", Three, Update(Function::pure("abs"))),
    ("STORE RANDOM IN >number", Three, pure("random")),
    ("STORE LENGTH OF text IN >number", Three, pure("length")),
    ("STORE LENGTH OF list IN >number", Three, Measure("length")),
    ("STORE CHARACTER number IN >text", Three, pure("ascii_character")),
    ("STORE CHARACTER CODE OF text IN >number", Three, CODE_OF),
    ("STORE INDEX COUNT OF map IN >number", Three, Measure("key_count")),
    ("STORE INDICES OF map IN >text-map", Three, NumberedKeys),
    ("STORE INDICES OF map IN >text-list", Three, Measure("key_list")),
    ("SPLIT text BY text IN >text-map", Three, pure("split_numbered")),
];
