//! A whole program, checked. Names are resolved, conversions are explicit, and queries are loops.

pub use super::ast::{Mutability, Operator};
use super::types::*;
use crate::emit::Remark;
use crate::source::{Diagnostic, FileId, Span};
use std::rc::Rc;

macro_rules! ids {
    ($($id:ident $field:ident $item:ident,)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl std::ops::Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl std::ops::IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    )*};
}

ids!(VariableId variables Variable, FunctionId functions Function, ClassId classes Class,);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopId(pub usize);

#[derive(Default)]
pub struct Program {
    pub header: Vec<Remark>,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub classes: Vec<Class>,
    /// Runs the main code of each library, and then the script's.
    pub main: FunctionId,
    /// The functions that the script makes PUBLIC or exports.
    pub public: Vec<FunctionId>,
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// For one at the top level: the main code that declares it.
    pub home: Option<FunctionId>,
    /// Whether other code than that uses it.
    pub is_shared: bool,
    pub mutability: Mutability,
    /// A CONSTANT's.
    pub value: Option<Expr>,
    /// What that value comes to, if it is a literal.
    pub folded: Option<Literal>,
    pub reads: u32,
    pub changes: u32,
    /// Why a program cannot use it.
    pub fault: Option<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Generator,
    Async,
    AsyncGenerator,
}

pub enum Code {
    Body(Block),
    /// A core library's, which the runtime has.
    Native(Routine),
    /// EXTERNAL: the host's.
    Supplied,
}

pub struct Function {
    pub name: String,
    pub remarks: Vec<Remark>,
    pub span: Span,
    /// A core library has none.
    pub file: Option<FileId>,
    /// A method's or a constructor's object. It is passed before the parameters.
    pub this: Option<(VariableId, ClassId)>,
    pub parameters: Vec<VariableId>,
    /// How many arguments it needs.
    pub required: usize,
    /// For the parameters after those.
    pub defaults: Vec<Expr>,
    pub has_rest: bool,
    pub returns: Type,
    pub style: Style,
    pub is_aggregate: bool,
    pub terminates: bool,
    pub code: Code,
    /// Why a program cannot call it.
    pub faults: Vec<Diagnostic>,
}

impl Function {
    /// The parameters that take one argument each.
    pub fn fixed(&self) -> &[VariableId] {
        &self.parameters[..self.parameters.len().saturating_sub(self.has_rest.into())]
    }
}

pub struct Class {
    pub name: String,
    pub remarks: Vec<Remark>,
    pub file: Option<FileId>,
    pub base: Option<ClassId>,
    pub is_static: bool,
    /// Whether the runtime has it.
    pub is_native: bool,
    pub members: Vec<Member>,
    /// It takes the object, and returns it.
    pub constructor: FunctionId,
}

#[derive(Clone)]
pub struct Member {
    pub key: String,
    pub public: bool,
    pub kind: MemberKind,
}

#[derive(Clone)]
pub enum MemberKind {
    Variable(Type),
    Method(FunctionId),
    /// The members that get and set it. An empty name stands for none.
    Property([String; 2]),
}

pub type Block = Vec<Stmt>;

#[derive(Clone)]
pub enum Stmt {
    Remark(Remark),
    Evaluate(Expr),
    Assign(VariableId, Expr),
    If(Vec<(Expr, Block)>, Block),
    Switch {
        subject: Expr,
        cases: Vec<(Vec<Literal>, Block)>,
        default: Block,
    },
    Loop {
        id: LoopId,
        head: Head,
        body: Block,
        step: Block,
    },
    Break(LoopId),
    Continue(LoopId),
    Return(Option<Expr>),
    /// Its value is a `Halt`, which ends the script unless it can be `caught`.
    Halt {
        halt: Expr,
        can_be_caught: bool,
    },
    /// Each handler has its test of what was `caught`.
    Catch {
        body: Block,
        caught: VariableId,
        handlers: Vec<(Expr, Block)>,
    },
    Finally {
        body: Block,
        exit: VariableId,
        cleanup: Block,
    },
    Yield(Expr),
    Await(Expr),
}

#[derive(Clone)]
pub enum Head {
    Forever,
    While(Expr),
    /// It declares the variable, which nothing else changes.
    Count {
        variable: VariableId,
        from: Expr,
        to: Box<Expr>,
        inclusive: bool,
    },
    /// Likewise.
    Each {
        item: VariableId,
        counter: VariableId,
        source: Expr,
    },
}

impl Stmt {
    pub fn when(test: Expr, then: Block) -> Stmt {
        Stmt::If(vec![(test, then)], Vec::new())
    }

    fn blocks(&self) -> Vec<&Block> {
        match self {
            Stmt::If(arms, last) | Stmt::Catch { handlers: arms, body: last, .. } => {
                arms.iter().map(|arm| &arm.1).chain([last]).collect()
            }
            Stmt::Switch { cases, default, .. } => {
                cases.iter().map(|case| &case.1).chain([default]).collect()
            }
            Stmt::Loop { body, .. } => vec![body],
            Stmt::Finally { body, cleanup, .. } => vec![body, cleanup],
            _ => Vec::new(),
        }
    }

    fn breaks(&self, from: LoopId) -> bool {
        matches!(self, Stmt::Break(id) if *id == from)
            || self.blocks().into_iter().flatten().any(|inner| inner.breaks(from))
    }

    /// Whether control can go on to the next statement.
    pub fn completes(&self) -> bool {
        match self {
            Stmt::Break(_) | Stmt::Continue(_) | Stmt::Return(_) | Stmt::Halt { .. } => false,
            Stmt::If(..) | Stmt::Switch { .. } | Stmt::Catch { .. } => {
                self.blocks().into_iter().any(|block| completes(block))
            }
            Stmt::Loop { id, head: Head::Forever, .. } => self.breaks(*id),
            Stmt::Finally { body, cleanup, .. } => completes(body) && completes(cleanup),
            _ => true,
        }
    }
}

pub fn completes(block: &[Stmt]) -> bool {
    block.iter().all(Stmt::completes)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    #[default]
    Succeeds,
    /// It may end the script.
    Fails,
    /// It may also throw.
    Throws,
}

/// A function or method of the runtime, written like `&cell(rv)?`.
///
/// `&` says that it gives a reference, `?` that it `Fails`, and `!` that it `Throws`. A letter says
/// how each operand is passed: by `v`alue or `b`orrowed, or as a receiver that is `r`ead, `m`utated
/// or `o`wned. Two take no operand: the `s`cript, and a generator's `c`hannel.
#[derive(Clone)]
pub struct Routine(Rc<str>);

impl Routine {
    pub fn new(spelling: &str) -> Routine {
        Routine(spelling.into())
    }

    pub fn name(&self) -> &str {
        self.0.trim_start_matches('&').split('(').next().unwrap_or_default()
    }

    pub fn passing(&self) -> &str {
        self.0.split(['(', ')']).nth(1).unwrap_or_default()
    }

    pub fn gives_reference(&self) -> bool {
        self.0.starts_with('&')
    }

    pub fn effect(&self) -> Effect {
        match self.0.chars().last() {
            Some('?') => Effect::Fails,
            Some('!') => Effect::Throws,
            _ => Effect::Succeeds,
        }
    }
}

#[derive(Clone)]
pub struct Expr {
    pub kind: Kind,
    pub operands: Vec<Expr>,
    pub ty: Type,
    pub span: Span,
    /// Whether statements must run before its Rust expression.
    pub has_steps: bool,
    /// Whether it may run any of the script's code, or act on the world.
    pub has_calls: bool,
}

#[derive(Clone)]
pub enum Kind {
    Literal(Literal),
    Default,
    Variable(VariableId),
    /// A variable whose value is not needed again.
    Moved(VariableId),
    /// A `&str`, such as the name of a cell or a member in upper case.
    Name(String),
    /// A Rust variable that stands around the code.
    Given(&'static str),
    Class(ClassId),
    /// What a pointer needs to call a function.
    Descriptor(FunctionId),
    /// A Rust array.
    List,
    /// A Rust array of the operands of `||`.
    Pieces,
    Record(Vec<String>),
    /// To a VARIANT.
    Wrap,
    /// On two numbers, or two BOOLEANs, of one type.
    Arithmetic(Operator),
    Compare(Operator),
    Not,
    Negate,
    /// Between INTEGER, INTEGER64 and FLOAT, as Rust's `as` does it.
    Resize,
    All,
    Any,
    Choose,
    /// The arguments that have defaults may be missing.
    Call(FunctionId),
    Runtime(Routine),
    /// Statements that run before the one operand.
    Steps(Block),
}

impl Expr {
    pub fn new(kind: Kind, ty: Type, span: Span, operands: Vec<Expr>) -> Expr {
        let has_steps = matches!(kind, Kind::Steps(_));
        let has_calls = has_steps
            || matches!(kind, Kind::Call(_))
            || matches!(&kind, Kind::Runtime(routine) if routine.passing().contains(['s', 'c']));
        Expr {
            has_steps: has_steps || operands.iter().any(|operand| operand.has_steps),
            has_calls: has_calls || operands.iter().any(|operand| operand.has_calls),
            kind,
            operands,
            ty,
            span,
        }
    }

    pub fn leaf(kind: Kind, ty: Type, span: Span) -> Expr {
        Expr::new(kind, ty, span, Vec::new())
    }

    pub fn literal(literal: Literal, span: Span) -> Expr {
        let ty = literal.ty();
        Expr::leaf(Kind::Literal(literal), ty, span)
    }

    pub fn integer(value: usize, span: Span) -> Expr {
        Expr::literal(Literal::Integer(value as i32), span)
    }

    pub fn boolean(value: bool, span: Span) -> Expr {
        Expr::literal(Literal::Boolean(value), span)
    }

    pub fn default(ty: Type, span: Span) -> Expr {
        Expr::leaf(Literal::default_of(ty).map_or(Kind::Default, Kind::Literal), ty, span)
    }

    pub fn name(key: &str, span: Span) -> Expr {
        Expr::leaf(Kind::Name(key.to_owned()), Type::internal("&str"), span)
    }

    pub fn list(elements: Vec<Expr>, span: Span) -> Expr {
        Expr::new(Kind::List, Type::internal("_"), span, elements)
    }

    pub fn runtime(routine: &str, ty: Type, span: Span, operands: Vec<Expr>) -> Expr {
        Expr::new(Kind::Runtime(Routine::new(routine)), ty, span, operands)
    }

    /// A routine with this as its first operand.
    pub fn then(self, routine: &str, ty: Type, others: impl IntoIterator<Item = Expr>) -> Expr {
        let span = self.span;
        Expr::runtime(routine, ty, span, [self].into_iter().chain(others).collect())
    }

    pub fn under(self, kind: Kind, ty: Type) -> Expr {
        Expr::new(kind, ty, self.span, vec![self])
    }

    pub fn at(self, span: Span) -> Expr {
        Expr { span, ..self }
    }

    pub fn after(self, steps: Block) -> Expr {
        let ty = self.ty;
        if steps.is_empty() { self } else { self.under(Kind::Steps(steps), ty) }
    }

    pub fn wrapped(self) -> Expr {
        if self.ty.is_open() { self } else { self.under(Kind::Wrap, VARIANT) }
    }

    pub fn not(mut self) -> Expr {
        if let Kind::Not = self.kind {
            self.operands.remove(0)
        } else {
            self.under(Kind::Not, BOOLEAN)
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.kind, Kind::Literal(_))
    }

    /// A string literal that is good UTF-8.
    pub fn plain_text(&self) -> Option<&str> {
        if let Kind::Literal(Literal::String(bytes)) = &self.kind {
            str::from_utf8(bytes).ok()
        } else {
            None
        }
    }

    pub fn is_routine(&self, name: &str) -> bool {
        matches!(&self.kind, Kind::Runtime(routine) if routine.name() == name)
    }

    /// Whether it is the variable.
    pub fn is(&self, variable: VariableId) -> bool {
        matches!(self.kind, Kind::Variable(id) | Kind::Moved(id) if id == variable)
    }

    /// How often the variable stands in it, outside its steps.
    pub fn mentions(&self, variable: VariableId) -> usize {
        self.operands.iter().map(|operand| operand.mentions(variable)).sum::<usize>()
            + usize::from(self.is(variable))
    }
}
