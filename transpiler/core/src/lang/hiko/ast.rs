//! A Hiko script as it is written. Types, patterns and Rust's own items stay tokens, and operators
//! stay in a row: what they mean is for rustc to say.

use super::tokens::Token;
use crate::emit::Comment;
use crate::source::Span;
use proc_macro2::Delimiter;

pub type Tokens<'a> = &'a [Token];

/// There is at least one token.
pub fn span_of(tokens: Tokens) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

pub struct Script<'a> {
    pub error_name: Option<&'a Token>,
    pub items: Vec<Item<'a>>,
    /// Those in functions too.
    pub rust_items: Vec<RustItem<'a>>,
    pub main: Body<'a>,
}

pub enum Item<'a> {
    Comment(Comment),
    Rust(RustItem<'a>),
    Function(Box<Function<'a>>),
    Impl(Impl<'a>),
}

pub const MACRO_CALL: &str = "!";

/// An item that passes through.
#[derive(Clone, Copy)]
pub struct RustItem<'a> {
    pub tokens: Tokens<'a>,
    /// `MACRO_CALL` for a macro that expands to items.
    pub keyword: &'a str,
    /// What follows the keyword.
    pub rest: Tokens<'a>,
    /// Whether a line end stands for its `;`.
    pub lacks_end: bool,
    /// Of the block that holds it.
    pub block: Span,
}

pub struct Impl<'a> {
    /// All before the braces.
    pub head: Tokens<'a>,
    pub generics: Tokens<'a>,
    pub type_name: String,
    pub is_of_trait: bool,
    pub members: Vec<Item<'a>>,
}

pub struct Function<'a> {
    /// Attributes, visibility, `async` and `fn`.
    pub lead: Tokens<'a>,
    pub name: &'a Token,
    /// Without the angle brackets.
    pub generics: Tokens<'a>,
    pub parameters: Vec<Parameter<'a>>,
    pub throws: Option<Vec<&'a Token>>,
    pub result: Tokens<'a>,
    pub where_clause: Tokens<'a>,
    pub is_async: bool,
    pub body: Body<'a>,
    pub tokens: Tokens<'a>,
}

pub struct Parameter<'a> {
    pub mutable: bool,
    pub pattern: Tokens<'a>,
    pub ty: Tokens<'a>,
}

#[derive(Default)]
pub struct Body<'a> {
    pub stmts: Block<'a>,
    /// Those of the statements, which items may part in a script's own.
    pub tokens: Vec<Tokens<'a>>,
    pub yields: bool,
    /// Whether it has a `goto` or a `fallthrough`.
    pub jumps: bool,
    /// Whether any of it runs in a closure or an async block.
    pub has_closures: bool,
}

pub type Block<'a> = Vec<Stmt<'a>>;

pub struct Stmt<'a> {
    /// Of its first token.
    pub span: Span,
    pub labels: Vec<&'a Token>,
    pub kind: Kind<'a>,
}

impl<'a> Stmt<'a> {
    pub fn unlabelled(span: Span, kind: Kind<'a>) -> Stmt<'a> {
        Stmt { span, labels: Vec::new(), kind }
    }
}

pub enum Kind<'a> {
    Comment(Comment),
    Item(RustItem<'a>),
    Let(Let<'a>),
    Expr(Expr<'a>),
    Block(Block<'a>),
    If { arms: Vec<Arm<'a>>, otherwise: Block<'a> },
    Loop(Box<Loop<'a>>),
    Switch(Box<Switch<'a>>),
    Try(Box<Try<'a>>),
    Break(Option<&'a Token>),
    Continue(Option<&'a Token>),
    Goto(Destination<'a>),
    Fallthrough,
    Return(Option<Expr<'a>>),
    Yield(Expr<'a>),
    Throw { name: Option<&'a Token>, message: String },
    Trap { name: Option<&'a Token>, message: Option<Expr<'a>> },
}

pub enum Destination<'a> {
    Label(&'a Token),
    /// A `CaseLabel::key`.
    Case(String),
}

pub struct Let<'a> {
    pub mutable: bool,
    pub pattern: Tokens<'a>,
    pub ty: Tokens<'a>,
    pub value: Option<Expr<'a>>,
}

/// It has one of the two, or both.
pub struct Head<'a> {
    pub binding: Option<Let<'a>>,
    pub test: Option<Expr<'a>>,
}

pub struct Arm<'a> {
    pub head: Head<'a>,
    pub then: Block<'a>,
    pub catches: Vec<Catch<'a>>,
}

pub struct Catch<'a> {
    pub span: Span,
    pub of_traps: bool,
    /// Empty if it catches all.
    pub names: Vec<&'a Token>,
    pub block: Block<'a>,
}

pub struct Loop<'a> {
    pub form: LoopForm<'a>,
    pub body: Block<'a>,
    pub catches: Vec<Catch<'a>>,
    pub otherwise: Block<'a>,
}

pub enum LoopForm<'a> {
    /// `first` is the block after `do`.
    While {
        first: Option<Block<'a>>,
        head: Head<'a>,
    },
    Each {
        mutable: bool,
        pattern: Tokens<'a>,
        items: Expr<'a>,
    },
    Counting {
        start: Block<'a>,
        test: Option<Expr<'a>>,
        step: Block<'a>,
    },
}

pub struct Switch<'a> {
    pub head: Head<'a>,
    pub cases: Vec<Case<'a>>,
    pub catches: Vec<Catch<'a>>,
}

pub struct Case<'a> {
    pub span: Span,
    pub labels: Vec<CaseLabel<'a>>,
    pub body: Block<'a>,
}

pub const DEFAULT_KEY: &str = "else";

pub struct CaseLabel<'a> {
    /// Its spelling, or `DEFAULT_KEY`.
    pub key: String,
    pub tokens: Tokens<'a>,
    /// `None` for the default, and for a pattern that binds.
    pub value: Option<Expr<'a>>,
}

impl Case<'_> {
    pub fn is_default(&self) -> bool {
        self.labels.iter().any(|label| label.key == DEFAULT_KEY)
    }

    pub fn binds(&self) -> bool {
        self.labels.iter().any(|label| label.value.is_none() && label.key != DEFAULT_KEY)
    }
}

pub struct Try<'a> {
    pub body: Block<'a>,
    pub catches: Vec<Catch<'a>>,
    /// With its braces.
    pub finally: Option<(&'a Token, Block<'a>)>,
    /// All that the `finally` guards.
    pub guarded: Tokens<'a>,
}

pub struct Expr<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub tokens: Tokens<'a>,
}

pub enum Piece<'a> {
    Operator(String, Tokens<'a>),
    /// `as` and a type.
    Cast(Tokens<'a>),
    Operand(Operand<'a>),
}

pub struct Operand<'a> {
    /// `-`, `!`, `*`, `&` and `mut`.
    pub prefix: Tokens<'a>,
    /// `try`, `trap` and `await`.
    pub markers: Tokens<'a>,
    pub atom: Atom<'a>,
    pub suffixes: Vec<Suffix<'a>>,
    /// What follows `catch`.
    pub fallback: Option<Box<Operand<'a>>>,
    pub span: Span,
}

/// Expressions in brackets, each with the `,` or `;` after it.
pub struct List<'a> {
    pub group: &'a Token,
    pub items: Vec<(Expr<'a>, Tokens<'a>)>,
}

pub enum Atom<'a> {
    /// A literal, or what another macro has already parsed.
    Token(&'a Token),
    Path(Tokens<'a>),
    /// The path has its `!`. The arguments are missing if they are not expressions.
    Macro {
        path: Tokens<'a>,
        group: &'a Token,
        arguments: Option<List<'a>>,
    },
    /// A field's name is missing from a shorthand, and from `..base`.
    Struct {
        path: Tokens<'a>,
        group: &'a Token,
        fields: Vec<(Tokens<'a>, Expr<'a>)>,
    },
    List(List<'a>),
    /// `lead` runs up to the first `|`, and `tail` from the second on.
    Closure {
        lead: Tokens<'a>,
        parameters: Vec<Parameter<'a>>,
        tail: Tokens<'a>,
        body: Expr<'a>,
    },
    If {
        arms: Vec<(Expr<'a>, List<'a>)>,
        otherwise: Option<List<'a>>,
    },
    /// Each arm has its pattern, its guard and its value.
    Match {
        subject: Expr<'a>,
        group: &'a Token,
        arms: Vec<(Tokens<'a>, Option<Expr<'a>>, Expr<'a>)>,
    },
    Async {
        lead: Tokens<'a>,
        body: Block<'a>,
    },
    /// `$error`
    Error(&'a Token),
    /// An operand with a prefix, after a marker.
    Inner(Box<Operand<'a>>),
}

pub enum Suffix<'a> {
    Field(Tokens<'a>),
    /// The tokens are the dot, the name and any type arguments.
    Method(Tokens<'a>, List<'a>),
    Call(List<'a>),
    Index(List<'a>),
    Question(&'a Token),
}

impl<'a> Expr<'a> {
    pub fn span(&self) -> Span {
        span_of(self.tokens)
    }

    pub fn operators(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter_map(Piece::operator)
    }

    pub fn as_operand(&self) -> Option<&Operand<'a>> {
        if let [Piece::Operand(operand)] = &self.pieces[..] { Some(operand) } else { None }
    }

    pub fn assigns(&self) -> bool {
        self.operators().next().is_some_and(is_assignment)
    }
}

impl Piece<'_> {
    pub fn operator(&self) -> Option<&str> {
        if let Piece::Operator(operator, _) = self { Some(operator) } else { None }
    }
}

impl<'a> Operand<'a> {
    /// The `e` of `(e)`, if only a prefix stands beside that.
    pub fn parenthesised(&self) -> Option<&Expr<'a>> {
        let Atom::List(List { group, items }) = &self.atom else { return None };
        let [(inner, [])] = &items[..] else { return None };
        (group.is_group(Delimiter::Parenthesis) && self.is_bare()).then_some(inner)
    }

    /// Whether it is only an atom, after any prefix.
    pub fn is_bare(&self) -> bool {
        self.markers.is_empty() && self.suffixes.is_empty() && self.fallback.is_none()
    }

    /// Whether it is a call that Rust's own library never returns from.
    pub fn diverges(&self) -> bool {
        match (&self.atom, self.suffixes.len()) {
            (Atom::Macro { path: [.., name, _], .. }, 0) => {
                ["panic", "unreachable", "todo", "unimplemented"].contains(&name.text.as_str())
            }
            (Atom::Path([.., module, _, _, name]), 1) => {
                module.is("process") && (name.is("exit") || name.is("abort"))
            }
            _ => false,
        }
    }
}

pub fn is_binary(operator: &str) -> bool {
    "+ - * / % ^ & | << >> && || == != < > <= >= .. ..= = += -= *= /= %= ^= &= |= <<= >>="
        .split(' ')
        .any(|known| known == operator)
}

pub fn is_assignment(operator: &str) -> bool {
    operator.ends_with('=') && !is_comparison(operator) && operator != "..="
}

pub fn is_comparison(operator: &str) -> bool {
    ["==", "!=", "<", ">", "<=", ">="].contains(&operator)
}
