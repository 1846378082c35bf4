//! The part of Hiko that the random programs use.

/// A variable that holds a value with a noisy drop. Its number is a bit's position in a `u128`.
pub type Variable = u32;
pub type Label = u32;
pub type Block = Vec<Stmt>;

/// Every program takes one noisy value.
pub const PARAMETER: Variable = 0;
pub const ERRORS: [&str; 2] = ["red", "blue"];

pub struct Program {
    pub is_generator: bool,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Jump {
    Goto(Label),
    Break(Label),
    Continue(Label),
}

/// A bare number tells a statement's output from that of the others.
pub enum Stmt {
    Print(u32),
    /// Adds to the function's `total`, which it yields and returns.
    Add(u32),
    Declare(Variable, u32),
    Assign(Variable, u32),
    Borrow(Variable),
    Consume(Variable),
    Label(Label),
    Jump(Jump),
    Return,
    Yield,
    Throw(&'static str),
    Rethrow,
    /// Calls a function that may throw either error.
    Call,
    Trap,
    Scope(Block),
    If(Block, Block),
    Loop {
        label: Label,
        head: Head,
        body: Block,
        otherwise: Block,
    },
    Switch {
        label: Label,
        cases: Vec<Case>,
    },
    Try {
        body: Block,
        catches: Vec<Catch>,
        finally: Option<Block>,
    },
}

#[derive(Clone, Copy)]
pub enum Head {
    While,
    /// Goes over two noisy values.
    For(Variable, [u32; 2]),
}

pub struct Case {
    pub body: Block,
    pub falls_through: bool,
}

pub struct Catch {
    /// `None` catches every error.
    pub error: Option<&'static str>,
    pub body: Block,
}

impl Stmt {
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            Stmt::Scope(body) => vec![body],
            Stmt::If(body, otherwise) | Stmt::Loop { body, otherwise, .. } => vec![body, otherwise],
            Stmt::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
            Stmt::Try { body, catches, finally } => {
                let handlers = catches.iter().map(|catch| &catch.body);
                [body].into_iter().chain(handlers).chain(finally).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The position of the first statement that passes a test, or has one inside that does.
pub fn find(block: &[Stmt], test: &impl Fn(&Stmt) -> bool) -> Option<usize> {
    block.iter().position(|stmt| {
        test(stmt) || stmt.blocks().into_iter().any(|inner| find(inner, test).is_some())
    })
}
