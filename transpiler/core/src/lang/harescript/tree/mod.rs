//! A whole program, checked. Names are resolved, conversions are explicit, and queries are loops.

pub use super::ast::{Mutability, Operator};
mod expressions;
mod routines;
mod updates;
mod walk;

use super::types::*;
use crate::emit::Comment;
use crate::source::{Diagnostic, FileId, Span};

pub use crate::mir::Effects;
pub use expressions::*;
pub use routines::{Native, Output, Passing, Routine};
pub use updates::{Term, Update, split_choice};
pub use walk::{Node, walk};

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

impl crate::mir::Index for FunctionId {
    fn new(index: usize) -> FunctionId {
        FunctionId(index)
    }

    fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopId(pub usize);

#[derive(Default)]
pub struct Program {
    pub header: Vec<Comment>,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub classes: Vec<Class>,
    /// Runs the main code of each library, and then the script's.
    pub main: FunctionId,
    /// The functions that the script makes PUBLIC or exports.
    pub public: Vec<FunctionId>,
    /// What the libraries use and we lack.
    pub unavailable: Vec<Diagnostic>,
}

impl Program {
    /// The type, and then its bases.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].base)
    }

    /// An object's variables are those of its bases, and then its type's own.
    pub fn slot_of(&self, class: ClassId, member: usize) -> usize {
        let inherited = self.lineage(class).skip(1).flat_map(|base| &self[base].members);
        let before = inherited.chain(&self[class].members[..member]);
        before.filter(|member| matches!(member.kind, MemberKind::Variable(_))).count()
    }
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
    /// Calls whichever of these methods its object has. The first parameter is the object.
    Dispatch {
        key: String,
        is_own: bool,
        methods: Vec<(ClassId, FunctionId)>,
    },
}

pub struct Function {
    pub name: String,
    pub trivia: Vec<Comment>,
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
    /// It is EXTERNAL, and the program has no host.
    pub is_unsupplied: bool,
    /// The unavailable things that it uses.
    pub faults: Vec<Diagnostic>,
}

impl Function {
    /// A library's function fails only when it comes to what is unavailable.
    pub fn is_refused(&self) -> bool {
        !self.faults.is_empty() && self.file.is_none_or(|file| file == FileId::MAIN)
    }

    /// Whether it gives its errors their lines. If not, its caller does.
    pub fn has_lines(&self) -> bool {
        self.file.is_some() && matches!(self.code, Code::Body(_))
    }

    /// The parameters that take one argument each.
    pub fn fixed(&self) -> &[VariableId] {
        &self.parameters[..self.parameters.len().saturating_sub(self.has_rest.into())]
    }
}

pub struct Class {
    pub name: String,
    pub trivia: Vec<Comment>,
    pub file: Option<FileId>,
    pub base: Option<ClassId>,
    pub is_static: bool,
    /// Whether the runtime has it.
    pub is_native: bool,
    /// It stands in for a base type that is not declared.
    pub is_unavailable: bool,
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
    Comment(Comment),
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

    fn breaks(&self, from: LoopId) -> bool {
        matches!(self, Stmt::Break(id) if *id == from)
            || self.parts().1.into_iter().flatten().any(|inner| inner.breaks(from))
    }

    /// Whether control can go on to the next statement.
    pub fn completes(&self) -> bool {
        match self {
            Stmt::Break(_) | Stmt::Continue(_) | Stmt::Return(_) | Stmt::Halt { .. } => false,
            Stmt::If(..) | Stmt::Switch { .. } | Stmt::Catch { .. } => {
                self.parts().1.into_iter().any(|block| completes(block))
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
