//! Expressions, and the routines of the runtime that they call.

use super::{Block, ClassId, FunctionId, Operator, VariableId};
use crate::lang::harescript::types::*;
use crate::source::Span;
use std::rc::Rc;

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
    /// Where objects keep a variable, which has this position among its type's members.
    Slot(ClassId, usize),
    /// What a pointer needs to call a function.
    Descriptor(FunctionId),
    /// A Rust array.
    List,
    /// A Rust array of references, such as to the operands of `||`.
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
    /// The one operand, in a closure: rustc is slow on a very long function.
    Apart,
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

    pub fn pieces(elements: Vec<Expr>, span: Span) -> Expr {
        Expr::new(Kind::Pieces, Type::internal("_"), span, elements)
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

    /// The type that it has before it is wrapped.
    pub fn inner_type(&self) -> Type {
        if let Kind::Wrap = self.kind { self.operands[0].ty } else { self.ty }
    }

    pub fn unwrapped(mut self) -> Expr {
        if let Kind::Wrap = self.kind { self.operands.remove(0) } else { self }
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

    /// Some of the runtime's functions throw without running any of the script's code.
    pub fn can_throw(&self) -> bool {
        self.has_calls
            || matches!(self.kind, Kind::Apart)
            || matches!(&self.kind, Kind::Runtime(routine) if routine.effect() == Effect::Throws)
            || self.operands.iter().any(Expr::can_throw)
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
