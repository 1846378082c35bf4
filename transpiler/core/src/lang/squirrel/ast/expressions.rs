//! Expressions, in the form that `mir` shares.

use super::{ConstantId, FunctionId, Program, Scalar, VarId};
use crate::mir::{self, Effects, Role};
use crate::source::Span;

pub type Expr = mir::Expr<Kind>;

/// Each comment lists the operands.
#[derive(Clone, PartialEq)]
pub enum Kind {
    Null,
    Scalar(Scalar),
    Constant(ConstantId),
    Variable(VarId),
    This,
    Base,
    Root,
    /// `this` and a string: a name that is no local, and no constant as far as is known.
    Name,
    /// An object and a key.
    Member,
    /// The callee, its `this`, and the arguments.
    Call,
    /// A `Name` or a `Member`, whose object is the call's `this`, and the arguments.
    MethodCall,
    /// A call and `Slot`s: `call() { key = value }`.
    Initialised,
    Unary(Unary),
    /// One more than it has operators. They have one precedence, and apply from left to right.
    Chain(Vec<Binary>),
    /// Two or more.
    Logical {
        is_and: bool,
    },
    /// A whole chain of `?:`, as `Role::Choice` has it.
    Choice,
    Comma,
    /// A `Variable`, a `Name` or a `Member`, and the value.
    Assign(Assignment),
    /// Such a target.
    Step {
        by: i64,
        is_prefix: bool,
    },
    /// A `Name` or a `Member`.
    Delete,
    Array,
    /// `Slot`s.
    Table,
    /// The base if it has one, the attributes or null, and `Slot`s.
    Class {
        has_base: bool,
    },
    /// The attributes if it has any, the key and the value.
    Slot {
        is_static: bool,
    },
    /// The environment if it has one, and the defaults.
    Function {
        id: FunctionId,
        has_environment: bool,
    },
}

impl mir::Operation for Kind {
    /// `types` keeps its results by variable.
    type Type = ();

    fn role(&self) -> Role {
        match self {
            Kind::Variable(_) => Role::Variable,
            Kind::Name | Kind::Member => Role::Projection,
            Kind::Chain(ops) if ops.iter().all(|&op| op == Binary::Add) => Role::Update,
            Kind::Choice => Role::Choice,
            _ => Role::Other,
        }
    }

    fn effects(&self) -> Effects {
        use Kind::*;
        // With no types known, nearly any operation may call a metamethod.
        let calls = Effects::THROWS | Effects::CALLS;
        match self {
            Null | Scalar(_) | Constant(_) | Variable(_) | This | Base | Root => Effects::NONE,
            Logical { .. } | Choice | Comma | Array | Slot { .. } => Effects::NONE,
            Table | Function { .. } => Effects::THROWS,
            Assign(_) | Step { .. } | Initialised => calls | Effects::STATEMENTS,
            _ => calls,
        }
    }

    fn is_same(&self, other: &Kind) -> bool {
        self == other || (self.role() == Role::Projection && other.role() == Role::Projection)
    }
}

impl Kind {
    pub fn at(self, span: Span) -> Expr {
        Expr::leaf(self, (), span)
    }

    pub fn of(self, span: Span, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(self, (), span, Vec::from_iter(operands))
    }
}

impl Expr {
    pub fn string(text: &str, span: Span) -> Expr {
        Kind::Scalar(Scalar::String(text.into())).at(span)
    }

    pub fn name(name: &str, span: Span) -> Expr {
        Kind::Name.of(span, [Kind::This.at(span), Expr::string(name, span)])
    }

    pub fn member(self, key: Expr) -> Expr {
        Kind::Member.of(self.span, [self, key])
    }

    /// For matching on both.
    pub fn split(&self) -> (&Kind, &[Expr]) {
        (&self.kind, &self.operands)
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.kind, Kind::Null | Kind::Scalar(_) | Kind::Constant(_))
    }

    pub fn callee(&self) -> Option<&Expr> {
        matches!(self.kind, Kind::Call | Kind::MethodCall).then(|| &self.operands[0])
    }

    /// The key and the value of each `Slot` among its operands, and whether that is static.
    pub fn slots(&self) -> impl Iterator<Item = (&Expr, &Expr, bool)> {
        self.operands.iter().filter_map(|operand| match operand.split() {
            (Kind::Slot { is_static }, [.., key, value]) => Some((key, value, *is_static)),
            _ => None,
        })
    }

    /// The value of a literal string, of a constant one, or of a sum of those.
    pub fn known_string(&self, program: &Program) -> Option<Vec<u8>> {
        let scalar = match &self.kind {
            Kind::Scalar(scalar) => scalar,
            Kind::Constant(id) => &program.constants[id.0].value,
            Kind::Chain(ops) if ops.iter().all(|&op| op == Binary::Add) => {
                let parts = self.operands.iter().map(|part| part.known_string(program));
                return parts.collect::<Option<Vec<_>>>().map(|parts| parts.concat());
            }
            _ => return None,
        };
        if let Scalar::String(bytes) = scalar { Some(bytes.clone()) } else { None }
    }

    /// What a sum of strings is known to start with, and to end with.
    pub fn known_affixes(&self, program: &Program) -> [Vec<u8>; 2] {
        if mir::Operation::role(&self.kind) != Role::Update {
            return Default::default();
        }
        let known = |part: &Expr| part.known_string(program);
        let start = Vec::from_iter(self.operands.iter().map_while(known));
        let mut end = Vec::from_iter(self.operands.iter().rev().map_while(known));
        end.reverse();
        [start.concat(), end.concat()]
    }

    /// The key of a `Name` or a `Member`, if it is spelled out.
    pub fn member_name(&self) -> Option<&str> {
        if let (Kind::Name | Kind::Member, [_, key]) = self.split() { key.text() } else { None }
    }

    /// The last name in a variable's or a member's spelling.
    pub fn last_name<'a>(&'a self, program: &'a Program) -> Option<&'a str> {
        match self.kind {
            Kind::Variable(id) => Some(&program.variables[id.0].name),
            _ => self.member_name().or(self.text()),
        }
    }

    /// The text of a literal string.
    pub fn text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Scalar(Scalar::String(bytes)) => str::from_utf8(bytes).ok(),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assignment {
    Plain,
    NewSlot,
    Compound(Binary),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    Complement,
    TypeOf,
    Resume,
    Clone,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Compare,
    In,
    InstanceOf,
}
