//! A program with its names resolved. Squirrel's grammar depends on what a name is, so the parser
//! does that.

mod expressions;

pub use expressions::*;

use crate::emit::Comment;
use crate::source::Span;
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstantId(pub usize);

#[derive(Default)]
pub struct Program {
    /// The first is the script itself.
    pub sources: Vec<Source>,
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    pub constants: Vec<Constant>,
    /// Every name and string that the program has.
    pub words: HashSet<Vec<u8>>,
    /// For a source and a literal path in it that means another file elsewhere in the program: a
    /// path that means only the right one.
    pub redirected_paths: HashMap<(usize, Vec<u8>), String>,
}

impl Program {
    pub fn has_generators(&self) -> bool {
        self.functions.iter().any(|function| function.is_generator)
    }
}

pub struct Source {
    /// What messages call it.
    pub name: String,
    pub found_by: FoundBy,
    /// Its top level, or its syntax error.
    pub main: Result<FunctionId, String>,
    pub declarations: Vec<(String, Declared)>,
}

pub enum FoundBy {
    Paths(Vec<String>),
    Text(Vec<u8>),
}

#[derive(Clone)]
pub enum Declared {
    Constant(ConstantId),
    Enum(Vec<(String, ConstantId)>),
}

pub struct Constant {
    /// A member of an enum has the enum's name first.
    pub name: String,
    pub value: Scalar,
    pub trivia: Vec<Comment>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    Bool(bool),
    Integer(i64),
    Float(f32),
    String(Vec<u8>),
}

pub struct Variable {
    pub name: String,
    pub owner: FunctionId,
    /// How many places assign to it, its declaration aside.
    pub assignments: usize,
    pub is_mentioned: bool,
    pub is_captured: bool,
    /// Whether it is the key or the value of a `foreach`, which all passes of the loop share.
    pub is_item: bool,
}

impl Variable {
    /// Whether closures need the variable itself, and not just its value.
    pub fn is_shared(&self) -> bool {
        self.is_captured && (self.assignments > 0 || self.is_item)
    }
}

#[derive(Default)]
pub struct Function {
    /// The name that the script sees; empty if it has none.
    pub name: String,
    /// The basis of its Rust function's name; empty until something names it.
    pub label: String,
    pub source: usize,
    pub trivia: Vec<Comment>,
    /// With `vargv` last, if it is variadic.
    pub parameters: Vec<VarId>,
    pub is_variadic: bool,
    pub is_generator: bool,
    pub is_top_level: bool,
    pub has_switch: bool,
    pub captures: Vec<VarId>,
    /// The variable that replaces `this`, if the function assigns to `this`.
    pub this: Option<VarId>,
    pub body: Block,
}

pub type Block = Vec<Stmt>;

pub struct Stmt {
    pub span: Span,
    pub trivia: Vec<Comment>,
    pub kind: StmtKind,
}

pub enum StmtKind {
    Empty,
    Expr(Expr),
    Local(Vec<(VarId, Expr)>),
    Block(Block),
    /// A whole `else if` chain.
    If {
        arms: Vec<Arm>,
        otherwise: Block,
    },
    /// `while` and `for`.
    Loop {
        start: Block,
        test: Option<Expr>,
        step: Option<Expr>,
        body: Block,
    },
    DoWhile {
        body: Block,
        test: Expr,
        test_span: Span,
    },
    Foreach {
        key: Option<VarId>,
        value: VarId,
        items: Expr,
        body: Block,
    },
    Switch {
        subject: Expr,
        cases: Vec<Arm>,
        default: Block,
    },
    Break,
    Continue,
    Return(Expr),
    Yield(Expr),
    Throw(Expr),
    /// `is_left` says that the body may return, yield, or jump out.
    Try {
        body: Block,
        is_left: bool,
        error: VarId,
        handler: Block,
    },
}

pub enum Part<'a> {
    Expr(&'a Expr),
    /// A variable and its first value.
    Local(VarId, &'a Expr),
    Block(&'a Block),
}

impl StmtKind {
    pub fn is_loop(&self) -> bool {
        matches!(self, StmtKind::Loop { .. } | StmtKind::DoWhile { .. } | StmtKind::Foreach { .. })
    }

    /// What is directly inside, with each declaration before its uses.
    pub fn parts(&self) -> Vec<Part<'_>> {
        fn in_arms<'a>(arms: &'a [Arm], last: &'a Block) -> impl Iterator<Item = Part<'a>> {
            arms.iter()
                .flat_map(|arm| [Part::Expr(&arm.test), Part::Block(&arm.body)])
                .chain([Part::Block(last)])
        }
        match self {
            StmtKind::Empty | StmtKind::Break | StmtKind::Continue => Vec::new(),
            StmtKind::Expr(expr)
            | StmtKind::Return(expr)
            | StmtKind::Yield(expr)
            | StmtKind::Throw(expr) => vec![Part::Expr(expr)],
            StmtKind::Local(locals) => {
                locals.iter().map(|(id, value)| Part::Local(*id, value)).collect()
            }
            StmtKind::Block(block) => vec![Part::Block(block)],
            StmtKind::If { arms, otherwise } => in_arms(arms, otherwise).collect(),
            StmtKind::Loop { start, test, step, body } => [Part::Block(start), Part::Block(body)]
                .into_iter()
                .chain(test.iter().chain(step).map(Part::Expr))
                .collect(),
            StmtKind::DoWhile { body, test: expr, .. }
            | StmtKind::Foreach { items: expr, body, .. } => {
                vec![Part::Expr(expr), Part::Block(body)]
            }
            StmtKind::Switch { subject, cases, default } => {
                [Part::Expr(subject)].into_iter().chain(in_arms(cases, default)).collect()
            }
            StmtKind::Try { body, handler, .. } => vec![Part::Block(body), Part::Block(handler)],
        }
    }
}

/// Visits each expression of a block before those inside it.
pub fn walk_block<'a>(block: &'a Block, visit: &mut impl FnMut(&'a Expr)) {
    for part in block.iter().flat_map(|stmt| stmt.kind.parts()) {
        match part {
            Part::Expr(expr) | Part::Local(_, expr) => expr.walk(visit),
            Part::Block(inner) => walk_block(inner, visit),
        }
    }
}

pub struct Arm {
    pub span: Span,
    pub test: Expr,
    pub body: Block,
}
