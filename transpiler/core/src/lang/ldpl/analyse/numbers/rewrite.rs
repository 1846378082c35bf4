//! Rewrites statements and conditions for the types that their variables have been given.

use super::operations::{apply, is_constant};
use super::representation::{Inferred, Repr};
use super::results;
use super::storage::Storage;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::EXACT;

pub struct Rewrite<'a> {
    pub program: &'a Program,
    pub storage: &'a Storage<'a>,
    /// Variables that may hold an integer or a float where edition 5 needs to know which. If there
    /// are any, this rewrite is discarded.
    pub ambiguous: Vec<VarId>,
}

impl Rewrite<'_> {
    pub fn edition(&self) -> Edition {
        self.program.edition
    }

    /// Rewrites one statement, without its nested blocks.
    pub fn stmt(&mut self, stmt: &mut Stmt) {
        match &mut stmt.kind {
            Kind::Assign(target, value)
            | Kind::Change { target, method: "push", operand: Some(value) } => {
                *target = self.place(target);
                *value = self.stored(value, target.ty.scalar);
            }
            Kind::Change { target, operand, .. } => {
                *target = self.place(target);
                operand.iter_mut().for_each(|operand| *operand = self.operand(operand));
            }
            Kind::Touch(place) | Kind::Spawn { id: Some(place), .. } => *place = self.place(place),
            Kind::Display(pieces) => *pieces = self.operands(pieces),
            Kind::Perform { operands, target, .. } => {
                *operands = self.operands(operands);
                target.iter_mut().for_each(|target| *target = self.place(target));
            }
            Kind::Call { sub, arguments } => {
                for (argument, &parameter) in
                    arguments.iter_mut().zip(&self.program.subs[sub.0].parameters)
                {
                    *argument = self.stored(argument, self.storage.of(parameter));
                }
            }
            Kind::If { arms, .. } => arms.iter_mut().for_each(|arm| self.condition(&mut arm.1)),
            Kind::Loop { condition: Some(condition), .. } => self.condition(condition),
            Kind::For { counter, range, .. } => {
                *counter = self.place(counter);
                self.range(range, Repr::of(counter.ty.scalar));
            }
            Kind::Each { item, source, .. } => {
                (*item, *source) = (self.place(item), self.place(source))
            }
            _ => {}
        }
    }

    fn range(&mut self, range: &mut Range, repr: Repr) {
        let [to, step] = [&range.to, &range.step].map(|part| results::of(part, self.edition()));
        if matches!(range.step, Expr::Apply(..)) && step.all().low == 1.0 {
            range.step = Expr::integer(1);
        }
        range.from = self.number(&range.from, repr);
        range.to = self.number(&range.to, if to.fits_i64() { repr } else { Repr::General });
        range.step = self.number(&range.step, repr);
    }

    fn condition(&mut self, condition: &mut Condition) {
        match condition {
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter_mut().for_each(|part| self.condition(part))
            }
            Condition::Compare(left, _, right) if left.ty() == Type::NUMBER => {
                [*left, *right] = self.compared(left, right);
            }
            Condition::Compare(left, _, right) => {
                (*left, *right) = (self.operand(left), self.operand(right))
            }
            Condition::Member { item, container, .. } => {
                *container = self.place(container);
                *item = match container.ty.outermost() {
                    Some(Container::List) => self.stored(item, container.ty.scalar),
                    _ => self.operand(item),
                };
            }
            Condition::InRange { operands, inclusive } => {
                let [counter, end, step] = &**operands;
                if let Some(comparison) = results::test_of_range(step, *inclusive, self.edition())
                    && !step.has_place(|place| !place.path.is_empty())
                {
                    let [counter, end] = self.compared(counter, end);
                    return *condition = Condition::Compare(counter, comparison, end);
                }
                let is_integer = |operand| self.infer(operand).repr == Repr::Integer;
                let repr =
                    if operands.iter().all(is_integer) { Repr::Integer } else { Repr::General };
                **operands = operands.each_ref().map(|operand| self.number(operand, repr));
            }
        }
    }

    /// Converts both operands to one representation that preserves their comparison.
    fn compared(&mut self, left: &Expr, right: &Expr) -> [Expr; 2] {
        let (a, b) = (self.infer(left), self.infer(right));
        let both = a.values.or(b.values);
        let are_floats = self.edition() == Edition::Five
            && a.repr <= Repr::Float
            && b.repr <= Repr::Float
            && both.integers.size() < EXACT;
        let is_integer = |operand: Inferred| operand.values.floats.is_empty();
        // How far a number is above an integer, within edition 5's tolerance.
        let mut difference = |pair: [&Expr; 2]| {
            apply("difference", pair.map(|part| self.number(part, Repr::Float)), Type::FLOAT)
        };
        let repr = match (a.repr, b.repr) {
            _ if is_constant(left) && is_constant(right) => Repr::General,
            (Repr::Integer, Repr::Integer) => Repr::Integer,
            _ if !are_floats => Repr::General,
            _ if both.integers.is_empty() || !both.fraction => Repr::Float,
            _ if is_integer(b) => return [difference([left, right]), Expr::Float(0.0)],
            _ if is_integer(a) => return [Expr::Float(0.0), difference([right, left])],
            _ => Repr::General,
        };
        [left, right].map(|operand| self.number(operand, repr))
    }
}
