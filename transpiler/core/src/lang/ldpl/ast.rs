//! An LDPL program as it is written.

use super::Version;
use super::forms::Form;
use crate::emit::Comment;
use crate::source::Span;
use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;
use std::rc::Rc;

pub struct Script {
    pub version: Version,
    /// The comments that open the main file.
    pub header: Vec<Comment>,
    /// Those of included files come first.
    pub items: Vec<Item>,
    pub extensions: Vec<(Span, PathBuf)>,
    /// The key of every name that an operand holds.
    pub mentioned: HashSet<String>,
    /// The keys of the variables whose declarations were refused. Their uses are not reported too.
    pub misdeclared: HashSet<String>,
    /// Whether every included file could be read.
    pub complete: bool,
}

pub enum Item {
    Variable(Declaration),
    Sub(Sub),
    Statement(Stmt),
}

pub struct Declaration {
    pub name: Word,
    pub ty: Type,
    pub external: bool,
    pub trivia: Vec<Comment>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SubKind {
    Plain,
    External,
    Parallel,
}

pub struct Sub {
    pub name: Word,
    pub kind: SubKind,
    pub parameters: Vec<Declaration>,
    pub locals: Vec<Declaration>,
    pub body: Vec<Stmt>,
    pub trivia: Vec<Comment>,
}

pub enum Stmt {
    Comment(Comment),
    Simple(Line),
    Solve {
        span: Span,
        target: Word,
        value: Math,
    },
    Quote {
        target: Word,
        text: Vec<u8>,
    },
    Create(Rc<Custom>),
    /// An arm has no condition if that could not be read.
    If {
        arms: Vec<(Span, Option<Condition>, Vec<Stmt>)>,
        otherwise: Vec<Stmt>,
    },
    Loop {
        span: Span,
        head: LoopHead,
        body: Vec<Stmt>,
    },
}

pub enum LoopHead {
    Forever,
    While(Condition),
    /// FOR and FOR EACH.
    For(Line),
}

/// Which statement a line is can depend on its operands' types, so it keeps every form that its
/// words fit, the best first.
pub struct Line {
    pub span: Span,
    pub words: Vec<Word>,
    pub readings: Vec<Reading>,
}

#[derive(Clone)]
pub enum Reading {
    BuiltIn(&'static Form),
    Custom(Rc<Custom>),
}

/// What CREATE STATEMENT defines.
pub struct Custom {
    pub span: Span,
    /// A keyword, or `None` for a `$`.
    pub pattern: Vec<Option<String>>,
    pub sub: Word,
}

/// What stands between spaces.
#[derive(Clone, Debug)]
pub struct Word {
    pub span: Span,
    /// In upper case, which is how keywords and names are compared.
    pub key: String,
    /// The parts between its colons, if it can be an operand.
    pub atoms: Vec<(Span, Atom)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Number(Numeral),
    /// As it is typed between the quotes.
    Text(String),
    Name(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Numeral {
    Integer(i64),
    /// The digits of an integer that `i64` cannot hold.
    Big(String),
    Float(f64),
}

impl Numeral {
    pub fn to_f64(&self) -> f64 {
        match self {
            Numeral::Integer(value) => *value as f64,
            Numeral::Big(digits) => digits.parse().unwrap_or(f64::NAN),
            Numeral::Float(value) => *value,
        }
    }
}

pub enum Math {
    Operand(Word),
    Negate(Box<Math>),
    /// Operators of one precedence, left to right.
    Chain(Box<Math>, Vec<(Arithmetic, Math)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

pub enum Condition {
    Compare(Word, Comparison, Word),
    Member { item: Word, container: Word, negated: bool },
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

impl Comparison {
    /// With the operands exchanged.
    pub fn mirrored(self) -> Comparison {
        use Comparison::*;
        match self {
            Equal | NotEqual => self,
            Less => Greater,
            Greater => Less,
            AtMost => AtLeast,
            AtLeast => AtMost,
        }
    }

    /// What holds when this fails, unless an operand is a NaN.
    pub fn opposite(self) -> Comparison {
        use Comparison::*;
        match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => AtLeast,
            Greater => AtMost,
            AtMost => Greater,
            AtLeast => Less,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Number,
    Text,
    /// A NUMBER for which analysis has found a cheaper type than the edition's own.
    Machine(Machine),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Machine {
    U8,
    I32,
    I64,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Container {
    List,
    Map,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub scalar: Scalar,
    /// The outermost is last.
    pub containers: Vec<Container>,
}

impl Type {
    pub const NUMBER: Type = Type { scalar: Scalar::Number, containers: Vec::new() };
    pub const INTEGER: Type =
        Type { scalar: Scalar::Machine(Machine::I64), containers: Vec::new() };
    pub const FLOAT: Type = Type { scalar: Scalar::Machine(Machine::F64), containers: Vec::new() };
    pub const TEXT: Type = Type { scalar: Scalar::Text, containers: Vec::new() };

    pub fn outermost(&self) -> Option<Container> {
        self.containers.last().copied()
    }

    pub fn is_scalar(&self) -> bool {
        self.containers.is_empty()
    }

    pub fn element(&self) -> Type {
        let mut element = self.clone();
        element.containers.pop();
        element
    }

    pub fn inside(mut self, container: Container) -> Type {
        self.containers.push(container);
        self
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.scalar == Scalar::Text { "TEXT" } else { "NUMBER" })?;
        let name =
            |container: &Container| if *container == Container::List { " LIST" } else { " MAP" };
        self.containers.iter().try_for_each(|container| f.write_str(name(container)))
    }
}
