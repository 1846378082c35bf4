//! Sums that may append to a string, which the runtime does in place if the string has one owner.

use super::errors::OnError;
use super::function::Lowering;
use super::operand::{Form, Operand};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use quote::quote;
use std::collections::HashMap;
use std::mem::discriminant;

/// Whether two expressions probably name the same place. Only speed depends on the answer.
fn look_alike(a: &Expr, b: &Expr) -> bool {
    fn global(expr: &Expr) -> Option<&str> {
        match expr {
            Expr::Name(name) => Some(name),
            Expr::Member(object, key) if matches!(**object, Expr::This | Expr::Root) => key.text(),
            _ => None,
        }
    }
    fn parts(expr: &Expr) -> Vec<&Expr> {
        let mut parts = Vec::new();
        expr.for_each_part(&mut |part| parts.push(part));
        parts
    }
    match (a, b) {
        _ if global(a).is_some() => global(a) == global(b),
        (Expr::Variable(a), Expr::Variable(b)) => a == b,
        (Expr::Scalar(a), Expr::Scalar(b)) => a == b,
        _ => {
            discriminant(a) == discriminant(b)
                && parts(a).into_iter().zip(parts(b)).all(|(a, b)| look_alike(a, b))
        }
    }
}

/// The terms of a sum whose first is `place`.
fn terms<'a>(place: &Expr, value: &'a Expr) -> Option<Vec<&'a Expr>> {
    let Expr::Chain(first, rest) = value else { return None };
    let mut all = if look_alike(place, first) { vec![&**first] } else { terms(place, first)? };
    all.extend(rest.iter().map(|(_, term)| term));
    rest.iter().all(|(op, _)| *op == Binary::Add).then_some(all)
}

/// Whether `value` adds to `place`, at least in one arm of a `?:`.
pub fn adds_to(place: &Expr, value: &Expr) -> bool {
    match value {
        Expr::Choice { arms, otherwise } => {
            arms.iter().map(|arm| &arm.1).chain([&**otherwise]).any(|arm| adds_to(place, arm))
        }
        _ => terms(place, value).is_some(),
    }
}

impl Lowering<'_, '_> {
    /// The value that is assigned to `place`, as the runtime's `Sum`.
    pub fn sum(&mut self, place: &Expr, value: &Expr) -> Operand {
        if let Expr::Choice { arms, otherwise } = value {
            return self.choice(arms, otherwise, Type::Any, &|it, arm| it.sum(place, arm));
        }
        let Some(terms) = terms(place, value) else {
            let term = self.expression(value);
            return self.operation("single_term", Type::Any, &[term]);
        };
        let mut parts = vec![self.expression(terms[0])];
        self.then_operand(&mut parts, |it| it.expression(terms[1]));
        let mut sum = self.fallible("sum", Type::Any, &parts);
        for term in &terms[2..] {
            let mut parts = vec![self.shallow(sum)];
            self.then_operand(&mut parts, |it| it.expression(term));
            let passed = parts[1].passed();
            sum = self.tried(parts[0].then(quote!(.plus(#passed)), Type::Any, &parts[1..]));
        }
        sum
    }

    pub fn store_sum(&mut self, id: VarId, sum: Operand) {
        let sum = self.as_head("sum", sum);
        let (method, variable) = match self.variable(id).is_shared() {
            true => (quote!(store_shared), self.storage(id)),
            false => (quote!(store), self.borrowed_mutably(self.storage(id))),
        };
        let passed = variable.passed();
        self.discard(sum.then(quote!(.#method(#passed)), Type::Any, [&variable]));
    }

    /// The locals that can be moved into a sum in this returned value, as in `@(all, next) all + next`.
    pub fn find_last_uses(&self, value: &Expr) -> Vec<VarId> {
        if self.on_error != OnError::LeaveFunction || self.cx.callees.may_be_suspended(self.id) {
            return Vec::new();
        }
        let mut uses = HashMap::<VarId, usize>::new();
        value.walk(&mut |expr| {
            if let Expr::Variable(id) = expr {
                *uses.entry(*id).or_default() += 1;
            }
        });
        let can_move = |id| !self.variable(id).is_captured && self.storage(id).form == Form::Place;
        uses.into_iter().filter(|&(id, count)| count == 1 && can_move(id)).map(|it| it.0).collect()
    }
}
