//! A file as it is written.

use super::types::{Literal, Type};
use crate::emit::Comment;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    /// In upper case, as names are compared.
    pub key: String,
    pub span: Span,
}

impl Name {
    pub fn new(text: &str, span: Span) -> Name {
        Name { text: text.to_owned(), key: text.to_ascii_uppercase(), span }
    }
}

#[derive(Default)]
pub struct File {
    pub header: Vec<Comment>,
    pub loads: Vec<Load>,
    pub stmts: Vec<Stmt>,
}

pub struct Load {
    pub library: String,
    pub span: Span,
    pub exports: Vec<Name>,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

pub enum StmtKind {
    Comment(Comment),
    /// Text outside `<?wh ?>`.
    Text(Vec<u8>),
    Variables(Variables),
    Function(Box<Function>),
    ObjectType(Box<ObjectType>),
    Block(Vec<Stmt>),
    Evaluate(Expr),
    Assign(Expr, Expr),
    If(Vec<(Expr, Stmt)>, Option<Box<Stmt>>),
    /// WHILE too.
    For {
        start: Option<Box<Stmt>>,
        test: Option<Expr>,
        step: Option<Box<Stmt>>,
        body: Box<Stmt>,
    },
    ForEvery(Box<ForEvery>),
    Switch {
        subject: Expr,
        cases: Vec<(Vec<Expr>, Stmt)>,
        default: Option<Box<Stmt>>,
    },
    Break,
    Continue,
    Return(Option<Expr>),
    Throw(Option<Expr>),
    Try {
        body: Box<Stmt>,
        catches: Vec<Handler>,
        finally: Option<Box<Handler>>,
    },
    Extend {
        object: Expr,
        by: Name,
        arguments: Vec<Expr>,
    },
    InsertElement {
        value: Expr,
        into: Expr,
        at: Option<Expr>,
    },
    InsertCells(Vec<(Name, Expr)>, Expr),
    InsertMembers {
        members: Vec<(Name, Expr)>,
        into: Expr,
        public: bool,
    },
    DeleteElement(Expr, Expr),
    DeleteAll(Expr),
    DeleteCells(Vec<Name>, Expr),
    DeleteMembers(Vec<Name>, Expr),
    DeleteRows(Source, Option<Expr>),
    /// The changes are a record.
    Update {
        source: Source,
        changes: Expr,
        filter: Option<Expr>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mutability {
    Variable,
    /// `__CONSTREF`
    SetOnce,
    Constant,
}

pub struct Variables {
    pub ty: Type,
    pub public: bool,
    pub mutability: Mutability,
    pub names: Vec<(Name, Option<Expr>)>,
}

pub struct ForEvery {
    pub ty: Option<Type>,
    pub name: Name,
    pub source: Expr,
    pub yields: bool,
    pub awaits: bool,
    pub body: Stmt,
}

pub struct Handler {
    pub variable: Option<(Type, Name)>,
    pub only: Option<Name>,
    pub body: Stmt,
}

pub struct Parameter {
    pub ty: Type,
    pub name: Name,
    pub default: Option<Expr>,
}

pub struct Function {
    pub trivia: Vec<Comment>,
    pub name: Name,
    pub public: bool,
    pub returns: Type,
    pub parameters: Vec<Parameter>,
    /// Whether the last parameter takes all further arguments.
    pub has_rest: bool,
    pub is_async: bool,
    pub is_generator: bool,
    pub is_aggregate: bool,
    pub attributes: Vec<(Name, Option<String>)>,
    /// A constructor's call of its base's.
    pub base_call: Option<(Name, Vec<Expr>)>,
    pub body: Option<Vec<Stmt>>,
}

impl Function {
    /// The attribute's text, which is empty if it has none.
    pub fn attribute(&self, key: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|attribute| attribute.0.key == key)?;
        Some(found.1.as_deref().unwrap_or_default())
    }
}

pub struct ObjectType {
    pub trivia: Vec<Comment>,
    pub name: Name,
    pub public: bool,
    pub is_static: bool,
    /// In a core library: the runtime has the type.
    pub is_external: bool,
    pub base: Option<Name>,
    pub members: Vec<Member>,
}

pub struct Member {
    pub name: Name,
    pub public: bool,
    pub updates: bool,
    pub kind: MemberKind,
}

pub enum MemberKind {
    Variable(Type),
    Method(Box<Function>),
    /// The getter and the setter.
    Property(Box<[Option<Accessor>; 2]>),
}

pub enum Accessor {
    Member(Name),
    /// The member that it starts from if that must be declared, and the whole path from `this`.
    Path {
        first: Name,
        must_exist: bool,
        path: Expr,
    },
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExprKind {
    Literal(Literal),
    Default(Type),
    Name(Name),
    /// `VAR name`
    Variable(Name),
    /// `COLUMN name`
    Column(Name),
    /// `#name`
    Counter(Name),
    /// `#1`
    Passed(u32),
    This {
        private: bool,
    },
    End,
    Template(Vec<Expr>),
    /// Each element says whether it is spread.
    Array(Option<Type>, Vec<(Expr, bool)>),
    Record(Vec<Item>),
    Cast(Type, Box<Expr>),
    TypeId(Box<Expr>),
    Unary(Unary, Box<Expr>),
    /// Operators of one level, applied from the left.
    Chain(Box<Expr>, Vec<(Operator, Span, Expr)>),
    Choose(Box<[Expr; 3]>),
    Coalesce(Box<[Expr; 2]>),
    Element(Box<Expr>, Box<Expr>),
    Cell(Box<Expr>, Name),
    Member(Box<Expr>, Name),
    /// `as_array` is `Name[](...)`, which calls an aggregate as a plain function.
    Call {
        callee: Box<Expr>,
        arguments: Vec<Expr>,
        as_array: bool,
    },
    /// The `*` of `COUNT(*)`.
    Star,
    BaseCall(Name, Name, Vec<Expr>),
    New(Name, Vec<Expr>),
    ExtendsFrom(Box<Expr>, Name),
    Pointer(Box<Expr>),
    Yield(Box<Expr>),
    YieldAll(Box<Expr>),
    Await(Box<Expr>),
    Select(Box<Select>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unary {
    Not,
    Negate,
    Plus,
    BitNeg,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    And,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Like,
    NotLike,
    In,
    NotIn,
    Merge,
    Concat,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A part of a record literal, or of what a SELECT selects.
#[derive(Clone)]
pub enum Item {
    Cell(Name, Expr),
    /// A selected expression, whose name is that of its column.
    Unnamed(Expr),
    Spread(Expr),
    Delete(Name),
    /// `*`, or `source.*`
    Star(Option<Name>, Span),
}

#[derive(Clone)]
pub struct Source {
    pub rows: Expr,
    pub alias: Option<Name>,
}

#[derive(Clone, Default)]
pub struct Select {
    /// `AS type`, with its one expression as the only item.
    pub ty: Option<Type>,
    pub distinct: bool,
    pub temporaries: Vec<(Type, Name, Expr)>,
    pub items: Vec<Item>,
    pub sources: Vec<Source>,
    pub filter: Option<Expr>,
    pub groups: Vec<Expr>,
    pub having: Option<Expr>,
    /// Each key says whether it is DESC.
    pub order: Vec<(Expr, bool)>,
    pub limit: Option<Expr>,
}
