//! A program with its names resolved. Squirrel's grammar depends on what a name is, so the parser
//! does that.

use crate::emit::Remark;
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
    pub remarks: Vec<Remark>,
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
    /// A `foreach` has one for all its passes.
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
    /// As the script sees it; empty if it has none.
    pub name: String,
    /// What its Rust is named after; empty until something names it.
    pub label: String,
    pub source: usize,
    pub remarks: Vec<Remark>,
    /// With `vargv` last, if it is variadic.
    pub parameters: Vec<VarId>,
    pub is_variadic: bool,
    pub is_generator: bool,
    pub is_top_level: bool,
    pub has_switch: bool,
    pub captures: Vec<VarId>,
    /// Stands for `this`, if that is assigned to.
    pub this: Option<VarId>,
    pub body: Block,
}

pub type Block = Vec<Stmt>;

pub struct Stmt {
    pub span: Span,
    pub remarks: Vec<Remark>,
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
pub fn walk_block<'a>(block: &'a Block, visit: &mut dyn FnMut(&'a Expr)) {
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

pub enum Expr {
    Null,
    Scalar(Scalar),
    Constant(ConstantId),
    Variable(VarId),
    This,
    Base,
    Root,
    /// A name that is no local, and no constant as far as is known: a member of `this`.
    Name(String),
    Member(Box<Expr>, Box<Expr>),
    /// With no `this`, the callee is a `Name` or a `Member`, and gets its own object.
    Call {
        callee: Box<Expr>,
        this: Option<Box<Expr>>,
        arguments: Vec<Expr>,
    },
    /// `call() { key = value }`
    Initialised(Box<Expr>, Vec<Slot>),
    Unary(Unary, Box<Expr>),
    /// Operators of one precedence, from left to right.
    Chain(Box<Expr>, Vec<(Binary, Expr)>),
    Logical {
        is_and: bool,
        parts: Vec<Expr>,
    },
    /// A whole chain of `?:`.
    Choice {
        arms: Vec<(Expr, Expr)>,
        otherwise: Box<Expr>,
    },
    Comma(Vec<Expr>),
    /// The target is a `Variable`, a `Name` or a `Member`.
    Assign {
        target: Box<Expr>,
        how: Assignment,
        value: Box<Expr>,
    },
    Step {
        target: Box<Expr>,
        by: i64,
        is_prefix: bool,
    },
    Delete(Box<Expr>),
    Array(Vec<Expr>),
    Table(Vec<Slot>),
    Class {
        base: Option<Box<Expr>>,
        attributes: Box<Expr>,
        members: Vec<Slot>,
    },
    Function {
        id: FunctionId,
        environment: Option<Box<Expr>>,
        defaults: Vec<Expr>,
    },
}

impl Expr {
    pub fn string(text: &str) -> Expr {
        Expr::Scalar(Scalar::String(text.into()))
    }

    pub fn member(self, name: &str) -> Expr {
        Expr::Member(Box::new(self), Box::new(Expr::string(name)))
    }

    /// The expressions directly inside.
    pub fn for_each_part<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        let in_slots = |slots: &'a [Slot]| {
            slots.iter().flat_map(|slot| slot.attributes.iter().chain([&slot.key, &slot.value]))
        };
        match self {
            Expr::Null | Expr::Scalar(_) | Expr::Constant(_) | Expr::Variable(_) => {}
            Expr::This | Expr::Base | Expr::Root | Expr::Name(_) => {}
            Expr::Unary(_, part) | Expr::Step { target: part, .. } | Expr::Delete(part) => {
                visit(part)
            }
            Expr::Member(a, b) | Expr::Assign { target: a, value: b, .. } => {
                [&**a, b].into_iter().for_each(visit)
            }
            Expr::Call { callee, this, arguments } => {
                [&**callee].into_iter().chain(this.as_deref()).chain(arguments).for_each(visit)
            }
            Expr::Initialised(call, slots) => {
                [&**call].into_iter().chain(in_slots(slots)).for_each(visit)
            }
            Expr::Chain(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|link| &link.1)).for_each(visit)
            }
            Expr::Logical { parts, .. } | Expr::Comma(parts) | Expr::Array(parts) => {
                parts.iter().for_each(visit)
            }
            Expr::Choice { arms, otherwise } => {
                arms.iter().flat_map(|arm| [&arm.0, &arm.1]).chain([&**otherwise]).for_each(visit)
            }
            Expr::Table(slots) => in_slots(slots).for_each(visit),
            Expr::Class { base, attributes, members } => base
                .as_deref()
                .into_iter()
                .chain([&**attributes])
                .chain(in_slots(members))
                .for_each(visit),
            Expr::Function { environment, defaults, .. } => {
                environment.as_deref().into_iter().chain(defaults).for_each(visit)
            }
        }
    }

    /// Visits it, and then all the expressions inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.for_each_part(&mut |part| part.walk(visit));
    }

    /// The value of a literal string, of a constant one, or of a sum of those.
    pub fn known_string(&self, program: &Program) -> Option<Vec<u8>> {
        let scalar = match self {
            Expr::Scalar(scalar) => scalar,
            Expr::Constant(id) => &program.constants[id.0].value,
            Expr::Chain(first, rest) => {
                return rest.iter().try_fold(
                    first.known_string(program)?,
                    |mut all, (op, part)| {
                        all.extend(part.known_string(program).filter(|_| *op == Binary::Add)?);
                        Some(all)
                    },
                );
            }
            _ => return None,
        };
        if let Scalar::String(bytes) = scalar { Some(bytes.clone()) } else { None }
    }

    /// The last name in a variable's or a member's spelling.
    pub fn last_name<'a>(&'a self, program: &'a Program) -> Option<&'a str> {
        match self {
            Expr::Variable(id) => Some(&program.variables[id.0].name),
            Expr::Name(name) => Some(name),
            Expr::Member(_, key) => key.text(),
            _ => self.text(),
        }
    }

    /// The text of a literal string.
    pub fn text(&self) -> Option<&str> {
        match self {
            Expr::Scalar(Scalar::String(bytes)) => str::from_utf8(bytes).ok(),
            _ => None,
        }
    }
}

pub struct Slot {
    pub attributes: Option<Expr>,
    pub is_static: bool,
    pub key: Expr,
    pub value: Expr,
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
