//! Checked statements and expressions. There are fewer kinds than in `ast`.

use super::{ClassId, FieldId, FunctionId, LocalId, Type};
use crate::emit::{Operator, Remark};
use crate::lang::cleet::library;
use crate::source::Span;

pub type Block = Vec<Stmt>;

pub enum Stmt {
    Remark(Remark),
    Block(Block),
    Run(Expr),
    Declare(LocalId, Expr),
    Assign(LocalId, Expr),
    SetField {
        object: Expr,
        field: FieldId,
        value: Expr,
    },
    If {
        arms: Vec<(Expr, Block)>,
        otherwise: Block,
    },
    /// Every loop but the next. `continue` goes to `step`.
    Loop {
        test: Option<Expr>,
        body: Block,
        step: Block,
    },
    /// A `for` over one of the library's collections. `item` has the type of its elements.
    For {
        item: LocalId,
        collection: Expr,
        body: Block,
    },
    Break,
    Continue,
    Return(Option<Expr>),
    Throw(Expr, Span),
    Try(Block, Vec<Catch>),
}

pub struct Catch {
    pub class: ClassId,
    pub local: Option<LocalId>,
    pub body: Block,
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// Its start is on the line that an exception from it names.
    pub span: Span,
}

#[derive(Clone)]
pub enum ExprKind {
    Int(i64),
    Float(f64),
    Bool(bool),
    String(String),
    Nil,
    This,
    Super,
    Local(LocalId),
    /// A local that is not `nil` here, though it may be elsewhere.
    Tested(LocalId),
    Field(Box<Expr>, FieldId),
    Call {
        callee: Callee,
        object: Option<Box<Expr>>,
        arguments: Vec<Expr>,
    },
    Unary(Unary, Box<Expr>),
    /// Operators whose operands and results all have the expression's type.
    Chain(Box<Expr>, Vec<Link>),
    /// Both sides have one type, or are objects.
    Compare(Operator, Box<Expr>, Box<Expr>),
    /// `+` on strings.
    Join(Vec<Expr>),
    Choice(Vec<(Expr, Expr)>, Box<Expr>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unary {
    Negate,
    Not,
    Abs,
    Sqrt,
    ToInt,
    ToFloat,
    ToString,
    /// To the expression's type, which is a base class of the operand's.
    Upcast,
    /// Throws a `NilException` if the operand is `nil`.
    Require,
    IsNil,
}

#[derive(Clone)]
pub struct Link {
    pub operator: Operator,
    pub span: Span,
    pub operand: Expr,
}

#[derive(Clone, Copy)]
pub enum Callee {
    Direct(FunctionId),
    /// The function, or one of its overriders.
    Virtual(FunctionId),
    /// The library's `message`, or one that a descendant of this class has in its place.
    Message(ClassId),
    Library(&'static library::Member),
    New(ClassId, Create),
    StandardInput,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Create {
    /// `Object`'s, which does nothing.
    Empty,
    /// That of a `File` or a `MessageException`.
    FromString,
    Script(FunctionId),
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        Expr { kind, ty, span }
    }

    pub fn unary(self, operation: Unary, ty: Type) -> Expr {
        let span = self.span;
        Expr::new(ExprKind::Unary(operation, self.into()), ty, span)
    }

    pub fn local(&self) -> Option<LocalId> {
        match self.kind {
            ExprKind::Local(local) | ExprKind::Tested(local) => Some(local),
            _ => None,
        }
    }

    /// Whether it is a chain of `&&` or of `||`.
    pub fn is_logic(&self) -> bool {
        let ExprKind::Chain(_, links) = &self.kind else { return false };
        matches!(links[0].operator, Operator::And | Operator::Or)
    }

    /// What stands inside a `Unary::Require`, or else the expression itself.
    pub fn unrequired(&self) -> &Expr {
        if let ExprKind::Unary(Unary::Require, inner) = &self.kind { inner } else { self }
    }
}

impl Link {
    pub fn may_divide_by_zero(&self) -> bool {
        let is_safe = match self.operand.kind {
            ExprKind::Int(divisor) => divisor != 0,
            ExprKind::Float(divisor) => divisor != 0.0,
            _ => false,
        };
        matches!(self.operator, Operator::Divide | Operator::Remainder) && !is_safe
    }
}
