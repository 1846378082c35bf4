//! Checked statements and expressions. There are fewer kinds than in `ast`.

use super::{ClassId, FieldId, FunctionId, LocalId, Type};
use crate::emit::{Comment, Operator};
use crate::lang::cleet::library;
use crate::mir::{self, Effects, Role};
use crate::source::Span;

pub type Block = Vec<Stmt>;

pub enum Stmt {
    Comment(Comment),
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

pub type Expr = mir::Expr<ExprKind>;

#[derive(Clone, PartialEq)]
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
    Field(FieldId),
    /// Any object is the first operand.
    Call {
        callee: Callee,
        has_object: bool,
    },
    Unary(Unary),
    /// The operators between operands that all have the expression's type.
    Chain(Vec<Link>),
    /// Both sides have one type, or are objects.
    Compare(Operator),
    /// `+` on strings.
    Join,
    Choice,
    Array,
    /// Its operands are an array, and a comparison of two of its elements in these variables.
    Sort([LocalId; 2]),
}

impl mir::Operation for ExprKind {
    type Type = Type;

    fn role(&self) -> Role {
        match self {
            ExprKind::This | ExprKind::Super | ExprKind::Local(_) | ExprKind::Tested(_) => {
                Role::Variable
            }
            ExprKind::Field(_) => Role::Projection,
            ExprKind::Call { callee, .. } if callee.is_library(library::GET) => Role::Projection,
            ExprKind::Unary(Unary::Require) => Role::Conversion,
            ExprKind::Join => Role::Update,
            ExprKind::Choice => Role::Choice,
            _ => Role::Other,
        }
    }

    /// `analyse::Throws` knows more, once the whole program is checked.
    fn effects(&self) -> Effects {
        match self {
            ExprKind::Call { callee: Callee::Library(member), .. } if member.only_reads() => {
                Effects::THROWS
            }
            ExprKind::Call { .. } | ExprKind::Sort(_) => Effects::THROWS | Effects::CALLS,
            ExprKind::Unary(Unary::Require) | ExprKind::Chain(_) => Effects::THROWS,
            _ => Effects::NONE,
        }
    }

    fn is_same(&self, other: &ExprKind) -> bool {
        match (self, other) {
            (
                ExprKind::Local(a) | ExprKind::Tested(a),
                ExprKind::Local(b) | ExprKind::Tested(b),
            ) => a == b,
            (ExprKind::Chain(a), ExprKind::Chain(b)) => {
                a.iter().map(|link| link.operator).eq(b.iter().map(|link| link.operator))
            }
            _ => self == other,
        }
    }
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
    /// To the expression's type, which is a subclass. It gives `nil` for any other object.
    Downcast,
    /// Throws a `NilException` if the operand is `nil`.
    Require,
    IsNil,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Link {
    pub operator: Operator,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(FunctionId),
    /// The function, or one of its overriders.
    Virtual(FunctionId),
    /// The library's `message`, or one that a descendant of this class has in its place.
    Message(ClassId),
    Library(&'static library::Member),
    New(ClassId, Create),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Create {
    /// `Object`'s, which does nothing.
    Empty,
    /// That of a `File` or a `MessageException`.
    FromString,
    Script(FunctionId),
}

impl Callee {
    pub fn is_library(self, name: &str) -> bool {
        matches!(self, Callee::Library(member) if member.name == name)
    }
}

impl Expr {
    pub fn unary(self, operation: Unary, ty: Type) -> Expr {
        self.under(ExprKind::Unary(operation), ty)
    }

    pub fn call(
        callee: Callee,
        object: Option<Expr>,
        arguments: Vec<Expr>,
        ty: Type,
        span: Span,
    ) -> Expr {
        let kind = ExprKind::Call { callee, has_object: object.is_some() };
        Expr::new(kind, ty, span, object.into_iter().chain(arguments).collect())
    }

    /// For a call: its callee, its object and its arguments.
    pub fn as_call(&self) -> Option<(Callee, Option<&Expr>, &[Expr])> {
        let ExprKind::Call { callee, has_object } = self.kind else { return None };
        let (object, arguments) = self.operands.split_at(has_object.into());
        Some((callee, object.first(), arguments))
    }

    pub fn is_exit(&self) -> bool {
        self.as_call().is_some_and(|call| call.0.is_library(library::EXIT))
    }

    /// Whether it is a variable or a literal. No expression can change a variable.
    pub fn is_stable(&self) -> bool {
        let value = self.unconverted();
        value.operands.is_empty() && !matches!(value.kind, ExprKind::Call { .. } | ExprKind::Array)
    }

    pub fn local(&self) -> Option<LocalId> {
        match self.kind {
            ExprKind::Local(local) | ExprKind::Tested(local) => Some(local),
            _ => None,
        }
    }

    /// Whether it is a chain of `&&` or of `||`.
    pub fn is_logic(&self) -> bool {
        let ExprKind::Chain(links) = &self.kind else { return false };
        matches!(links[0].operator, Operator::And | Operator::Or)
    }
}

impl Link {
    pub fn may_divide_by_zero(&self, operand: &Expr) -> bool {
        let is_safe = match operand.kind {
            ExprKind::Int(divisor) => divisor != 0,
            ExprKind::Float(divisor) => divisor != 0.0,
            _ => false,
        };
        matches!(self.operator, Operator::Divide | Operator::Remainder) && !is_safe
    }
}
