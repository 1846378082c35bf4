//! Expressions.

use super::{Block, ClassId, FunctionId, Operator, Passing, Routine, VariableId};
use crate::lang::harescript::types::*;
use crate::mir::{self, Effects, Operation, Role};
use crate::source::Span;

pub type Expr = mir::Expr<Kind>;

#[derive(Clone)]
pub enum Kind {
    Literal(Literal),
    Default,
    Variable(VariableId),
    /// A variable whose value is not needed again.
    Moved(VariableId),
    /// A `&str`, such as the name of a cell or a member in upper case.
    Name(String),
    /// A parameter of the Rust closure that the code is in.
    Given(&'static str),
    /// One of the VARIANTs that a function is called with through a pointer or by name.
    Argument(usize),
    /// The message of one of the program's `unavailable` things.
    Unavailable(usize),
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
    Outlined,
}

impl Operation for Kind {
    type Type = Type;

    fn role(&self) -> Role {
        use Routine::{Cast, Cell, Convert, Element, Piece, VariantElement};
        match self {
            Kind::Variable(_) | Kind::Moved(_) => Role::Variable,
            Kind::Runtime(Cell | Element | VariantElement) => Role::Projection,
            Kind::Wrap | Kind::Runtime(Cast | Convert | Piece) => Role::Conversion,
            Kind::Choose => Role::Choice,
            _ => Role::Other,
        }
    }

    fn effects(&self) -> Effects {
        match self {
            Kind::Steps(_) => Effects::STATEMENTS | Effects::CALLS | Effects::THROWS,
            Kind::Call(_) => Effects::CALLS | Effects::THROWS,
            Kind::Outlined => Effects::THROWS,
            Kind::Runtime(routine) => {
                let signature = routine.signature();
                let reaches_script =
                    |passing| matches!(passing, &Passing::Script | &Passing::Channel);
                match signature.passing.iter().any(reaches_script) {
                    true => signature.effects | Effects::CALLS,
                    false => signature.effects,
                }
            }
            _ => Effects::NONE,
        }
    }

    fn is_same(&self, other: &Kind) -> bool {
        matches!((self, other), (Kind::Variable(a), Kind::Variable(b)) if a == b)
    }
}

impl Expr {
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

    pub fn runtime(routine: Routine, ty: Type, span: Span, operands: Vec<Expr>) -> Expr {
        Expr::new(Kind::Runtime(routine), ty, span, operands)
    }

    /// A routine with this as its first operand.
    pub fn then(self, routine: Routine, ty: Type, others: impl IntoIterator<Item = Expr>) -> Expr {
        let span = self.span;
        Expr::runtime(routine, ty, span, [self].into_iter().chain(others).collect())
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

    pub fn negated(mut self) -> Expr {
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

    pub fn routine(&self) -> Option<&Routine> {
        if let Kind::Runtime(routine) = &self.kind { Some(routine) } else { None }
    }

    pub fn is_routine(&self, routine: Routine) -> bool {
        self.routine() == Some(&routine)
    }

    /// Whether it calls the function of a core library that has this name in Rust.
    pub fn is_native(&self, name: &str) -> bool {
        self.routine().is_some_and(|routine| routine.name() == name)
    }

    /// Whether statements must run before its Rust expression.
    pub fn has_steps(&self) -> bool {
        self.effects.has(Effects::STATEMENTS)
    }

    /// Whether it may run any of the script's code, or act on the world.
    pub fn has_calls(&self) -> bool {
        self.effects.has(Effects::CALLS)
    }

    pub fn can_throw(&self) -> bool {
        self.effects.has(Effects::CALLS | Effects::THROWS)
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
