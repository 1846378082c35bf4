//! A script as it is written. Names are still only text.

use crate::emit::{Comment, Operator};
use crate::source::Span;

pub struct Script {
    /// The comments that open the file.
    pub header: Vec<Comment>,
    pub definitions: Vec<Definition>,
    pub statements: Block,
}

pub enum Definition {
    Class(Class),
    Function(Function),
}

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub struct Class {
    pub trivia: Vec<Comment>,
    pub name: Name,
    pub base: Option<Name>,
    pub fields: Vec<(Vec<Comment>, Declaration)>,
    pub functions: Vec<Function>,
    /// After the last member.
    pub closing_trivia: Vec<Comment>,
}

pub struct Function {
    pub trivia: Vec<Comment>,
    pub name: Name,
    pub parameters: Vec<Typed>,
    pub result: Option<Name>,
    pub body: Block,
}

/// `name: Type`
pub struct Typed {
    pub name: Name,
    pub ty: Name,
}

/// `name: Type(arguments)` arrives here as `name: Type = new Type(arguments)`.
pub struct Declaration {
    pub variable: Typed,
    pub value: Option<Expr>,
}

pub type Block = Vec<Stmt>;

pub enum Stmt {
    Comment(Comment),
    Block(Block),
    Declare(Declaration),
    Run(Expr),
    /// `target = value`, or `target += value` and its like.
    Assign {
        target: Expr,
        operator: Option<Operator>,
        value: Expr,
    },
    /// A whole `else if` chain, so that its length is not depth.
    If {
        arms: Vec<(Expr, Block)>,
        otherwise: Block,
    },
    /// `while`, or `loop` if there is no test.
    While(Option<Expr>, Block),
    DoWhile(Block, Expr),
    For {
        variable: Typed,
        collection: Expr,
        body: Block,
    },
    Break(Span),
    Continue(Span),
    Return(Span, Option<Expr>),
    Throw(Span, Expr),
    Try(Block, Vec<Catch>),
}

pub struct Catch {
    pub name: Option<Name>,
    pub class: Name,
    pub body: Block,
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// About how deep the Rust for it goes, which the parser limits.
    pub height: usize,
}

pub enum ExprKind {
    Int(i64),
    Float(f64),
    Bool(bool),
    String(String),
    Nil,
    This,
    Super,
    /// `name`, `name(...)`, `object.name` or `object.name(...)`.
    Named {
        object: Option<Box<Expr>>,
        name: Name,
        arguments: Option<Vec<Expr>>,
    },
    New(Name, Vec<Expr>),
    /// `[a, b]`
    Array(Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Operators of one precedence, from left to right.
    Chain(Box<Expr>, Vec<(Operator, Span, Expr)>),
    /// `a ? b : c ? d : e`, whole.
    Choice(Vec<(Expr, Expr)>, Box<Expr>),
}

/// rustc recurses along a chain of operators, so `lower` cuts one into pieces of this length.
pub const MAX_CHAIN: usize = 64;

/// The binary operators, from those that bind least.
pub const PRECEDENCE: [&[(&str, Operator)]; 10] = [
    &[("||", Operator::Or)],
    &[("&&", Operator::And)],
    &[("|", Operator::BitOr)],
    &[("^", Operator::BitXor)],
    &[("&", Operator::BitAnd)],
    &[("==", Operator::Equal), ("!=", Operator::NotEqual)],
    &[
        ("<", Operator::Less),
        ("<=", Operator::LessOrEqual),
        (">", Operator::Greater),
        (">=", Operator::GreaterOrEqual),
    ],
    &[("<<", Operator::ShiftLeft), (">>", Operator::ShiftRight)],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)],
];

pub fn spelling(operator: Operator) -> &'static str {
    PRECEDENCE.into_iter().flatten().find(|known| known.1 == operator).map_or("", |known| known.0)
}

pub fn is_comparison(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
}
