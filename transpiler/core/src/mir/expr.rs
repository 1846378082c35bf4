//! Expressions: an operation, its operands, a type and effects.

use crate::source::Span;
use std::ops::BitOr;

/// What evaluating an expression may do, besides giving its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    pub const NONE: Effects = Effects(0);
    /// It may end the script with an error that no handler takes.
    pub const FAILS: Effects = Effects(1);
    /// It may throw an error that a handler can take.
    pub const THROWS: Effects = Effects(2);
    /// It may run the script's code, or change anything that functions share.
    pub const CALLS: Effects = Effects(4);
    /// It contains statements, so it may change the function's own variables too.
    pub const STATEMENTS: Effects = Effects(8);

    /// Whether it has any of these.
    pub fn has(self, any: Effects) -> bool {
        self.0 & any.0 != 0
    }
}

impl BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        Effects(self.0 | other.0)
    }
}

/// What an operation is to the shared passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Variable,
    /// A field, a cell or an element of its first operand.
    Projection,
    /// Its one operand, checked or seen as another type.
    Conversion,
    /// A changed copy of its first operand, whose storage it can reuse if nothing else shares that.
    Update,
    /// Its operands are pairs of a test and a value, and then the value if no test holds.
    Choice,
    Other,
}

/// A language's kinds of expression.
pub trait Operation: Clone {
    type Type: Copy;

    fn role(&self) -> Role;

    /// Its own, without those of its operands.
    fn effects(&self) -> Effects;

    /// Whether both are the same variable, field, literal or function. `false` is always safe.
    fn is_same(&self, other: &Self) -> bool;
}

#[derive(Clone)]
pub struct Expr<K: Operation> {
    pub kind: K,
    /// In the order of their evaluation.
    pub operands: Vec<Expr<K>>,
    pub ty: K::Type,
    /// Its start is on the line that a run-time error names.
    pub span: Span,
    /// Its own and its operands'.
    pub effects: Effects,
}

impl<K: Operation> Expr<K> {
    pub fn new(kind: K, ty: K::Type, span: Span, operands: Vec<Self>) -> Self {
        let effects = operands.iter().fold(kind.effects(), |all, operand| all | operand.effects);
        Expr { kind, operands, ty, span, effects }
    }

    pub fn leaf(kind: K, ty: K::Type, span: Span) -> Self {
        Expr::new(kind, ty, span, Vec::new())
    }

    /// An operation with this as its one operand.
    pub fn under(self, kind: K, ty: K::Type) -> Self {
        Expr::new(kind, ty, self.span, vec![self])
    }

    /// Adds a last operand.
    pub fn push(&mut self, operand: Self) {
        self.effects = self.effects | operand.effects;
        self.operands.push(operand);
    }

    /// Visits the expression, and then all that is inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.walk(visit));
    }

    /// Whether the expression, or one inside it, passes a test.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.any(test))
    }

    pub fn unconverted(&self) -> &Self {
        match self.kind.role() {
            Role::Conversion => self.operands[0].unconverted(),
            _ => self,
        }
    }

    /// Whether both are spelled alike, conversions aside. Unless they have effects, they then give
    /// the same value.
    pub fn is_same(&self, other: &Self) -> bool {
        let (a, b) = (self.unconverted(), other.unconverted());
        a.kind.is_same(&b.kind)
            && a.operands.len() == b.operands.len()
            && a.operands.iter().zip(&b.operands).all(|(a, b)| a.is_same(b))
    }

    /// What a chain of projections starts from: `a` in `a.b[i]`.
    pub fn root(&self) -> &Self {
        match self.kind.role() {
            Role::Projection | Role::Conversion if let [whole, ..] = &self.operands[..] => {
                whole.root()
            }
            _ => self,
        }
    }

    /// Of a `Role::Choice`: each test with its value, and the last value.
    pub fn arms(&self) -> (&[[Self; 2]], &Self) {
        let (arms, last) = self.operands.as_chunks();
        (arms, &last[0])
    }
}
