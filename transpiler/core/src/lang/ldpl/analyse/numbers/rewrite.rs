//! Rewrites statements and conditions for the types that their variables have been given.

use super::forms::{Form, Judged};
use super::operations::{apply, is_constant};
use super::results;
use super::storage::Storage;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::EXACT;

pub struct Rewrite<'a> {
    pub program: &'a Program,
    pub storage: &'a Storage<'a>,
    /// Variables that may hold an integer or a float where edition 5 needs to know which. If there
    /// are any, the rewriting is void.
    pub ambiguous: Vec<VarId>,
}

impl Rewrite<'_> {
    pub fn edition(&self) -> Edition {
        self.program.edition
    }

    /// Not the statements inside it.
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
                self.range(range, Form::of(counter.ty.scalar));
            }
            Kind::Each { item, source, .. } => {
                (*item, *source) = (self.place(item), self.place(source))
            }
            _ => {}
        }
    }

    fn range(&mut self, range: &mut Range, form: Form) {
        let [to, step] = [&range.to, &range.step].map(|part| results::of(part, self.edition()));
        if matches!(range.step, Expr::Apply(..)) && step.all().low == 1.0 {
            range.step = Expr::integer(1);
        }
        range.from = self.number(&range.from, form);
        range.to = self.number(&range.to, if to.fit_word() { form } else { Form::Own });
        range.step = self.number(&range.step, form);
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
                let is_integer = |operand| self.judge(operand).form == Form::Integer;
                let form = if operands.iter().all(is_integer) { Form::Integer } else { Form::Own };
                **operands = operands.each_ref().map(|operand| self.number(operand, form));
            }
        }
    }

    /// Two numbers of one form that compare as these do.
    fn compared(&mut self, left: &Expr, right: &Expr) -> [Expr; 2] {
        let (a, b) = (self.judge(left), self.judge(right));
        let both = a.values.or(b.values);
        let are_floats = self.edition() == Edition::Five
            && a.form <= Form::Float
            && b.form <= Form::Float
            && both.integers.size() < EXACT;
        let is_integer = |operand: Judged| operand.values.floats.is_empty();
        // How far a number is above an integer, within edition 5's tolerance.
        let mut gap = |pair: [&Expr; 2]| {
            apply("gap", pair.map(|part| self.number(part, Form::Float)), Type::FLOAT)
        };
        let form = match (a.form, b.form) {
            _ if is_constant(left) && is_constant(right) => Form::Own,
            (Form::Integer, Form::Integer) => Form::Integer,
            _ if !are_floats => Form::Own,
            _ if both.integers.is_empty() || !both.fraction => Form::Float,
            _ if is_integer(b) => return [gap([left, right]), Expr::Float(0.0)],
            _ if is_integer(a) => return [Expr::Float(0.0), gap([right, left])],
            _ => Form::Own,
        };
        [left, right].map(|operand| self.number(operand, form))
    }
}
