//! A checked program: every name resolved, every conversion explicit.

use super::Edition;
pub use super::ast::{Arithmetic, Comparison, Container, Machine, Numeral, Scalar, SubKind, Type};
use super::forms::Function;
use super::values::Values;
pub use super::walks::{walk, walk_mut};
use crate::emit::Comment;
use crate::source::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SubId(pub usize);

impl SubId {
    pub const MAIN: SubId = SubId(0);
}

impl crate::mir::Index for SubId {
    fn new(index: usize) -> SubId {
        SubId(index)
    }

    fn index(self) -> usize {
        self.0
    }
}

pub struct Program {
    pub edition: Edition,
    /// Whether it runs as edition 4, but looks like a program for LDPL 3.
    pub may_be_three: bool,
    pub header: Vec<Comment>,
    pub variables: Vec<Variable>,
    pub subs: Vec<Sub>,
    pub extensions: Vec<Extension>,
    /// A standalone program has none.
    pub interface: Option<Interface>,
}

/// What a Rust host sees of a program. It also reads and sets every global, between any two calls.
#[derive(Default)]
pub struct Interface {
    /// The sub-procedures that it may call.
    pub subs: Vec<SubId>,
    /// The functions that it is to supply for CALL EXTERNAL, as the script first spells them.
    pub supplied: Vec<String>,
    pub argv: Option<VarId>,
    pub argc: Option<VarId>,
    /// The EXTERNAL variables that start at an extension's constant.
    pub constants: Vec<(VarId, RustItem)>,
}

impl Program {
    pub fn has_host(&self) -> bool {
        self.interface.is_some()
    }

    /// The main procedure, and the sub-procedures that a host may call.
    pub fn entries(&self) -> impl Iterator<Item = SubId> {
        let exported = self.interface.iter().flat_map(|interface| &interface.subs);
        exported.copied().chain([SubId::MAIN])
    }

    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.0]
    }

    pub fn add_variable(&mut self, name: String, ty: Type, scope: Scope) -> VarId {
        self.variables.push(Variable { name, ty, scope, trivia: Vec::new() });
        VarId(self.variables.len() - 1)
    }

    pub fn add_local(&mut self, sub: SubId, name: &str, ty: Type) -> Place {
        let local = self.add_variable(name.to_owned(), ty, Scope::Local);
        self.subs[sub.0].locals.push(local);
        self.place(local)
    }

    /// Replaces `value` with a new local, and gives the statement that sets it.
    pub fn capture(&mut self, sub: SubId, value: &mut Expr, span: Span) -> Stmt {
        let name = match value {
            Expr::Place(place) if place.path.is_empty() => {
                self.variable(place.variable).name.clone()
            }
            _ => "value".to_owned(),
        };
        let local = self.add_local(sub, &name, value.ty());
        Stmt {
            span,
            kind: Kind::Assign(local.clone(), std::mem::replace(value, Expr::Place(local))),
        }
    }

    pub fn place(&self, variable: VarId) -> Place {
        let ty = self.variable(variable).ty.clone();
        Place { variable, path: Vec::new(), ty, values: Values::NONE }
    }

    pub fn variables_in(&self, scope: Scope) -> impl Iterator<Item = VarId> {
        (0..self.variables.len()).map(VarId).filter(move |&id| self.variable(id).scope == scope)
    }

    pub fn sub_ids(&self) -> impl Iterator<Item = SubId> + use<> {
        (0..self.subs.len()).map(SubId)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Global,
    External,
    Parameter,
    Local,
    /// Bound by one loop's head.
    Binding,
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub scope: Scope,
    pub trivia: Vec<Comment>,
}

impl Variable {
    pub fn is_global(&self) -> bool {
        matches!(self.scope, Scope::Global | Scope::External)
    }
}

#[derive(Clone)]
pub struct Sub {
    pub name: String,
    pub span: Span,
    pub kind: SubKind,
    pub parameters: Vec<VarId>,
    pub locals: Vec<VarId>,
    pub labels: Vec<String>,
    pub body: Block,
    pub trivia: Vec<Comment>,
}

/// A Rust file that EXTENSION names.
pub struct Extension {
    pub file: FileId,
    pub name: String,
}

/// An item of an extension.
#[derive(Clone, Debug, PartialEq)]
pub struct RustItem {
    pub extension: usize,
    pub name: String,
}

/// What CALL EXTERNAL calls.
#[derive(Clone, Debug)]
pub enum RustFunction {
    Extension(RustItem),
    /// By position in `Interface::supplied`.
    Supplied(usize),
}

/// What an extension's function takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Takes {
    Nothing,
    Externals,
    Program,
}

/// A variable, or an element at any depth inside one.
#[derive(Clone, Debug)]
pub struct Place {
    pub variable: VarId,
    pub path: Vec<(Container, Expr)>,
    pub ty: Type,
    /// The numbers that may be read from it here, once analysis has found them.
    pub values: Values,
}

impl PartialEq for Place {
    fn eq(&self, other: &Place) -> bool {
        self.variable == other.variable && self.path == other.path
    }
}

impl Place {
    /// Whether the path goes through a map, where even a read may create a key.
    pub fn creates_keys(&self) -> bool {
        self.path.iter().any(|step| step.0 == Container::Map)
    }

    /// Whether the two are one place for some values of their indexes.
    pub fn may_be(&self, other: &Place) -> bool {
        let differ = |(a, b): (&(_, Expr), &(_, Expr))| {
            a != b && !a.1.has_place(|_| true) && !b.1.has_place(|_| true)
        };
        self.variable == other.variable && !self.path.iter().zip(&other.path).any(differ)
    }

    pub fn whole(&self) -> Option<VarId> {
        self.path.is_empty().then_some(self.variable)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(Numeral),
    Text(Vec<u8>),
    Empty(Type),
    Place(Place),
    Negate(Box<Expr>),
    /// Operators of one precedence, left to right.
    Chain(Box<Expr>, Vec<(Arithmetic, Expr)>),
    Modulo(Box<[Expr; 2]>),
    Join(Vec<Expr>),
    Apply(Function, Vec<Expr>, Type),
    /// A container's method.
    Measure(Place, &'static str, Type),
    Constant(RustItem, Type),
    /// This and the next two come only from analysis, for numbers that it stores in machine types.
    Cast(Box<Expr>, Type),
    Integer(i64),
    Float(f64),
}

impl Expr {
    pub fn ty(&self) -> Type {
        match self {
            Expr::Number(_) => Type::NUMBER,
            Expr::Integer(_) => Type::INTEGER,
            Expr::Float(_) => Type::FLOAT,
            Expr::Negate(first) | Expr::Chain(first, _) => first.ty(),
            Expr::Modulo(operands) => operands[0].ty(),
            Expr::Text(_) | Expr::Join(_) => Type::TEXT,
            Expr::Place(Place { ty, .. })
            | Expr::Empty(ty)
            | Expr::Cast(_, ty)
            | Expr::Apply(.., ty)
            | Expr::Measure(.., ty)
            | Expr::Constant(_, ty) => ty.clone(),
        }
    }

    pub fn has_place(&self, test: impl Fn(&Place) -> bool) -> bool {
        let mut found = false;
        self.places(&mut |place, _| found |= test(place));
        found
    }

    pub fn mentions(&self, variable: VarId) -> bool {
        self.has_place(|place| place.variable == variable)
    }

    pub fn integer(value: i64) -> Expr {
        Expr::Number(Numeral::Integer(value))
    }

    pub fn literal(&self) -> Option<f64> {
        match self {
            Expr::Number(numeral) => Some(numeral.to_f64()),
            Expr::Integer(value) => Some(*value as f64),
            Expr::Float(value) => Some(*value),
            _ => None,
        }
    }

    pub fn binary(self, operator: Arithmetic, right: Expr) -> Expr {
        Expr::Chain(Box::new(self), vec![(operator, right)])
    }

    /// For a NUMBER or a TEXT.
    pub fn converted(self, to: Scalar) -> Expr {
        match to {
            _ if self.ty().scalar == to => self,
            Scalar::Text => Expr::Apply(Function::pure("text"), vec![self], Type::TEXT),
            _ => Expr::Apply(Function::pure("number"), vec![self], Type::NUMBER),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Condition {
    Compare(Expr, Comparison, Expr),
    Member {
        item: Expr,
        container: Place,
        negated: bool,
    },
    /// The test of a FOR loop whose step may have either sign: its counter, end and step.
    InRange {
        operands: Box<[Expr; 3]>,
        inclusive: bool,
    },
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

pub type Block = Vec<Stmt>;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Comment(Comment),
    Assign(Place, Expr),
    /// Evaluates a place only for its side effect: a new key, or an index error.
    Touch(Place),
    /// Calls a container's method.
    Change {
        target: Place,
        method: &'static str,
        operand: Option<Expr>,
    },
    Display(Vec<Expr>),
    /// Calls a function that may wait, or that sets ERRORCODE and ERRORTEXT. `reports` has those of
    /// the two that the program uses, each with the method that gives its value.
    Perform {
        function: Function,
        operands: Vec<Expr>,
        target: Option<Place>,
        reports: Vec<(&'static str, Place)>,
    },
    Call {
        sub: SubId,
        arguments: Vec<Expr>,
    },
    CallRust {
        function: RustFunction,
        takes: Takes,
        fails: bool,
    },
    Spawn {
        sub: SubId,
        id: Option<Place>,
    },
    If {
        arms: Vec<(Span, Condition, Block)>,
        otherwise: Block,
    },
    Loop {
        condition: Option<Condition>,
        body: Block,
        step: Block,
    },
    /// Analysis turns this into a `Loop` unless its counter becomes a `Scope::Binding`.
    For {
        counter: Place,
        range: Box<Range>,
        body: Block,
    },
    Each {
        item: Place,
        source: Place,
        keys: bool,
        body: Block,
    },
    Break,
    Continue,
    Return,
    Exit,
    /// By position in `Sub::labels`.
    Label(usize),
    Goto(usize),
}

#[derive(Clone, Debug)]
pub struct Range {
    pub from: Expr,
    pub to: Expr,
    pub step: Expr,
    pub inclusive: bool,
}
