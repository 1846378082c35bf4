//! Very long blocks, and long or deep expressions. rustc's time grows faster than the length of a
//! function, so they are cut into closures, which it compiles one by one. A run of `append`s becomes
//! data.

use super::Context;
use super::function::Builder;
use super::values::{Form, Value};
use crate::emit::Code;
use crate::flow;
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::ast::MAX_CHAIN;
use crate::lang::cleet::tree::*;
use crate::mir::Outliner;
use quote::quote;

/// The most operands in an expression that stay in one piece.
pub const MAX_WHOLE: usize = 256;
/// Each level may be a `match`, and rustc's parser overflows its stack on several hundred.
const MAX_DEPTH: usize = 128;
const MIN_IN_TABLE: usize = 64;

impl Context<'_> {
    pub(super) fn outliner(&self) -> Outliner {
        let (function, result) = (quote!(cleet::outlined), self.runtime("Result"));
        Outliner {
            function,
            result,
            limit: 1000,
            mode: self.job.options.goto,
            ..Outliner::default()
        }
    }
}

impl Builder<'_> {
    /// If the statements start with many that append literals to one array: how many, and one
    /// statement for them all.
    pub fn table(&mut self, stmts: &[Stmt]) -> Option<(usize, flow::Stmt)> {
        let (cx, (array, first)) = (self.cx, appended(&stmts[0])?);
        let run = || stmts.iter().map_while(appended).take_while(|next| next.0.is_same(array));
        if run().nth(MIN_IN_TABLE - 1).is_none() || cx.is_optional(Slot::Elements(first.ty)) {
            return None;
        }
        let array = cx.borrowed(self.value(array), false);
        let literals = Vec::from_iter(run().enumerate().map(|(index, (_, literal))| {
            let value = self.value(literal);
            if index == 0 && value.ty == Type::Int { cx.typed(value).code } else { value.code }
        }));
        let call = self.leaf(quote!(cleet::append_all(#array, &[#(#literals),*]);));
        Some((literals.len(), flow::Stmt::Run(call)))
    }

    /// Lowers an expression, in a closure if those around it have gone deep enough.
    pub fn within_depth(&mut self, expr: &Expr, lower: impl FnOnce(&mut Self) -> Value) -> Value {
        let (cx, outer) = (self.cx, self.depth);
        let is_outlined = outer >= MAX_DEPTH
            && !expr.operands.is_empty()
            && expr.ty != Type::Nil
            && !cx.facts.nil.may_be(cx.program, expr);
        let levels = match &expr.kind {
            ExprKind::Chain(links) => links.len().min(MAX_CHAIN),
            _ => 1,
        };
        self.depth = if is_outlined { levels } else { outer + levels };
        let value = if is_outlined { self.outlined(lower) } else { lower(self) };
        self.depth = outer;
        value
    }

    /// `lower` gives a value that is not `nil`.
    pub fn outlined(&mut self, lower: impl FnOnce(&mut Self) -> Value) -> Value {
        let (needs_thrown, attempts) = (self.needs_thrown.take(), self.attempts);
        let value = lower(self);
        self.needs_thrown = needs_thrown;
        // The variables go on after the closure, so none may be moved out.
        let value = match value.form {
            Form::Variable => Value::owned(self.cx.owned(value.clone(), false), value.ty),
            _ => value,
        };
        let (ty, can_fail) = (value.ty, self.attempts > attempts);
        let (result, code) =
            (self.cx.result_type(ty, false, can_fail), self.cx.returned(value, false, can_fail));
        self.outcome(Code::primary(quote!(cleet::outlined(|| #result { #code }))), ty, can_fail)
    }
}

/// The array and the literal of `array.append(literal);`, where no `append` can change which array
/// that is.
fn appended(stmt: &Stmt) -> Option<(&Expr, &Expr)> {
    use ExprKind::*;
    let Stmt::Run(call) = stmt else { return None };
    let (callee, Some(array), [value]) = call.as_call()? else { return None };
    let is_literal = matches!(value.kind, Int(_) | Float(_) | Bool(_) | String(_));
    let is_fixed = || !array.any(&|part| matches!(part.kind, Call { .. } | Array));
    (callee.is_library("append") && is_literal && is_fixed()).then_some((array, value))
}
