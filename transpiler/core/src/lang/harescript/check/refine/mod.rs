//! Uses what is `Known` of members, once the whole program has been checked.
//!
//! A member that was read as a VARIANT becomes a typed value that is then wrapped, and each operation
//! on wrapped values becomes the typed one where that does the same. A call of a method becomes a
//! direct one. Nothing here reports a fault: what would fail is left to fail at run time.

mod calls;
mod known;
mod long;
mod variables;

use super::operators::takes_only_whole_numbers;
use super::{Checker, expressions};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::Span;
use known::Known;
use std::collections::HashMap;
use std::mem::{replace, take};

struct Refiner<'a, 'b, 'job> {
    checker: &'a mut Checker<'b, 'job>,
    known: Known,
    /// The type of `this`.
    class: Option<ClassId>,
    /// By the method's name, whether it is called through `this`, and the number of arguments.
    dispatchers: HashMap<(String, bool, usize), FunctionId>,
}

impl Checker<'_, '_> {
    pub(super) fn refine(&mut self) {
        let known = Known::of(&self.program);
        let mut refiner =
            Refiner { checker: self, known, class: None, dispatchers: HashMap::new() };
        for id in (0..refiner.checker.program.functions.len()).map(FunctionId) {
            let function = &mut refiner.checker.program[id];
            if let (false, Code::Body(body)) = (function.is_refused(), &mut function.code) {
                let mut body = take(body);
                refiner.class = function.this.map(|this| this.1);
                refiner.block(&mut body);
                refiner.checker.program[id].code = Code::Body(body);
            }
        }
    }
}

/// The type of an operand of a method on numbers, if that is known.
fn operand_type(operand: &Expr) -> Type {
    if operand.is_routine(Routine::NumberFrom) {
        operand.operands[0].ty
    } else {
        operand.inner_type()
    }
}

fn typed(mut operand: Expr) -> Expr {
    if operand.is_routine(Routine::NumberFrom) {
        operand.operands.remove(0)
    } else {
        operand.unwrapped()
    }
}

/// Whether an operator takes the two, and does with them what it does at run time.
fn are_alike(operands: &[Expr], fits: fn(Type) -> bool) -> bool {
    let [a, b] = [0, 1].map(|at| operand_type(&operands[at]));
    fits(a) && fits(b) && (a == b || a.widens_to(b) || b.widens_to(a))
}

fn converts(ty: Type, wanted: Type) -> bool {
    ty == wanted || ty.widens_to(wanted)
}

impl Refiner<'_, '_, '_> {
    fn block(&mut self, block: &mut Block) {
        for stmt in block {
            let is_evaluated = matches!(stmt, Stmt::Evaluate(_));
            let (values, blocks) = stmt.parts_mut();
            for value in values {
                let (ty, old) = (value.ty, replace(value, Expr::boolean(false, value.span)));
                let new = self.expression(old);
                *value = if is_evaluated { new.unwrapped() } else { as_type(new, ty) };
            }
            blocks.into_iter().for_each(|inner| self.block(inner));
        }
    }

    /// A NUMBER may come back as a wrapped value.
    fn expression(&mut self, value: Expr) -> Expr {
        let Expr { mut kind, operands, ty, span, .. } = value;
        if let Kind::Steps(steps) = &mut kind {
            self.block(steps);
        }
        let types = Vec::from_iter(operands.iter().map(|operand| operand.ty));
        let mut operands =
            Vec::from_iter(operands.into_iter().map(|operand| self.expression(operand)));
        match &kind {
            Kind::Wrap if operands[0].ty == VARIANT => return operands.remove(0),
            Kind::Runtime(routine)
                if let Some(typed) = self.routine(routine, ty, &mut operands, span) =>
            {
                return typed;
            }
            _ => {}
        }
        let operands = operands.into_iter().zip(types).map(|(operand, ty)| as_type(operand, ty));
        long::split(Expr::new(kind, ty, span, operands.collect()))
    }

    /// It takes the operands only if it gives something.
    fn routine(
        &mut self,
        routine: &Routine,
        ty: Type,
        operands: &mut Vec<Expr>,
        span: Span,
    ) -> Option<Expr> {
        let first = operands.first()?;
        let inner = matches!(first.kind, Kind::Wrap).then(|| first.inner_type());
        let mut only = || operands.remove(0).unwrapped().at(span);
        match *routine {
            Routine::Get | Routine::TakeValue | Routine::ReleaseMember | Routine::Set => {
                self.variable(routine, operands)
            }
            Routine::Call | Routine::Run => self.call(*routine == Routine::Run, operands),
            Routine::Cast if converts(inner?, ty) => Some(self.checker.convert(only(), ty)),
            Routine::Convert if inner? == ty || inner?.is_number() && ty.is_number() => {
                Some(self.checker.cast(only(), ty))
            }
            Routine::Piece if inner? == STRING => Some(only()),
            Routine::VariantLength if inner?.is_array || inner? == STRING => {
                Some(expressions::length(only()))
            }
            Routine::Cell if inner? == RECORD => {
                Some(only().then(Routine::Cell, VARIANT, take(operands)))
            }
            Routine::VariantElement if inner?.is_array => {
                Some(only().then(Routine::Element, inner?.element(), take(operands)).wrapped())
            }
            Routine::NumberAt if inner?.is_array && inner?.element().is_number() => {
                Some(only().then(Routine::Element, inner?.element(), take(operands)).wrapped())
            }
            Routine::Equals if are_alike(operands, is_scalar) => {
                Some(self.binary(Operator::Equal, operands, span))
            }
            Routine::Test(operator) => {
                let order = &mut operands[0].operands;
                are_alike(order, is_scalar).then(|| self.binary(operator, order, span))
            }
            Routine::Arithmetic(operator) => {
                let whole = takes_only_whole_numbers(operator);
                let fits = if whole { Type::is_integer } else { Type::is_number };
                // The checker would refuse a division of constants by zero.
                let is_constant = |operand: &Expr| {
                    let inner =
                        operand.is_routine(Routine::NumberFrom).then(|| &operand.operands[0]);
                    self.checker.fold(inner.unwrap_or(operand)).is_some()
                };
                let is_constant = operands.iter().all(is_constant);
                (ty == NUMBER && are_alike(operands, fits) && !is_constant)
                    .then(|| self.binary(operator, operands, span).wrapped())
            }
            _ => None,
        }
    }

    /// The value `is_passable`.
    fn argument(&mut self, value: Expr, ty: Type) -> Expr {
        let is_typed = converts(value.inner_type(), ty);
        self.checker.convert(if is_typed { value.unwrapped() } else { value }, ty)
    }

    fn binary(&mut self, operator: Operator, operands: &mut Vec<Expr>, span: Span) -> Expr {
        let (right, left) = (typed(operands.remove(1)), typed(operands.remove(0)));
        self.checker.binary(operator, span, left, right)
    }
}

fn is_scalar(ty: Type) -> bool {
    ty.is_ordered() && !ty.is_open()
}

/// The name in `object->name`, and whether the object is `this`.
fn name_in(access: &Expr) -> Option<(String, bool)> {
    let Kind::Name(key) = &access.operands.get(1)?.kind else { return None };
    let is_own = access.is_routine(Routine::OwnMember);
    (is_own || access.is_routine(Routine::Member)).then(|| (key.clone(), is_own))
}

/// Whether the VARIANT may convert to the type.
fn is_passable(value: &Expr, ty: Type) -> bool {
    ty == VARIANT
        || matches!(value.inner_type(), VARIANT | NUMBER)
        || converts(value.inner_type(), ty)
}

/// The refined form of a value of this type, for what has not been refined.
fn as_type(value: Expr, ty: Type) -> Expr {
    if ty == NUMBER && value.ty != NUMBER {
        value.unwrapped().then(Routine::NumberFrom, NUMBER, [])
    } else {
        value
    }
}
