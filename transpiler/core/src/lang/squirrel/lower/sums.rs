//! Sums that may append to a string, which the runtime does in place if the string has one owner.

use super::errors::OnError;
use super::function::Lowering;
use super::operand::{Form, Operand};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use crate::mir::Update;
use quote::quote;
use std::collections::HashMap;

/// Whether `value` adds to `place`, at least in one arm of a `?:`.
pub fn adds_to(place: &Expr, value: &Expr) -> bool {
    Update::of(place, value).is_some() || Update::is_in_choice(place, value)
}

impl Lowering<'_, '_> {
    /// The value that is assigned to `place`, as the runtime's `Sum`.
    pub fn sum(&mut self, place: &Expr, value: &Expr) -> Operand {
        if value.kind == Kind::Choice {
            return self.choice(value, Type::Any, &|it, arm| it.sum(place, arm));
        }
        let Some(Update { start, operations, .. }) = Update::of(place, value) else {
            let term = self.expression(value);
            return self.operation("single_term", Type::Any, &[term]);
        };
        let terms = Vec::from_iter(operations.iter().flat_map(|chain| &chain.operands[1..]));
        let mut parts = vec![self.expression(start)];
        self.then_operand(&mut parts, |it| it.expression(terms[0]));
        let mut sum = self.fallible("sum", Type::Any, &parts);
        for term in &terms[1..] {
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
            if let Kind::Variable(id) = &expr.kind {
                *uses.entry(*id).or_default() += 1;
            }
        });
        let can_move = |id| !self.variable(id).is_captured && self.storage(id).form == Form::Place;
        uses.into_iter().filter(|&(id, count)| count == 1 && can_move(id)).map(|it| it.0).collect()
    }
}
