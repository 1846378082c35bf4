//! Very long blocks, and long or deep expressions. rustc's time grows faster than the length of a
//! function, so they are cut into closures, which it compiles one by one. A run of `append`s becomes
//! data.

use super::function::Builder;
use super::values::{Form, Value};
use crate::emit::Code;
use crate::flow::{self, Access};
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::ast::MAX_CHAIN;
use crate::lang::cleet::tree::*;
use quote::quote;
use std::collections::{BTreeSet, HashMap};
use std::mem::take;

/// The most statements in a block, or operands in an expression, that stay in one piece.
pub const MAX_WHOLE: usize = 256;
/// Each level may be a `match`, and rustc's parser overflows its stack on several hundred.
const MAX_DEPTH: usize = 128;
/// Less than `MAX_WHOLE`, so that a part is not cut again.
const MAX_IN_PART: usize = 32;
const MIN_IN_TABLE: usize = 64;

pub enum Stretch<'a> {
    Plain(&'a Stmt),
    /// Statements that can run in a closure.
    Part(&'a [Stmt]),
    /// Statements that each append a literal to this array.
    Table(&'a Expr, &'a [Stmt]),
}

impl Builder<'_> {
    pub fn stretches<'b>(&self, block: &'b [Stmt]) -> Vec<Stretch<'b>> {
        let last_uses = (code_in(block).count() > MAX_WHOLE).then(|| last_uses(block));
        let (mut stretches, mut start) = (Vec::new(), 0);
        while let Some(stmt) = block.get(start) {
            let part = || part_at(block, start, last_uses.as_ref()?).map(Stretch::Part);
            let stretch = self.table(&block[start..]).or_else(part).unwrap_or(Stretch::Plain(stmt));
            start += match stretch {
                Stretch::Plain(_) => 1,
                Stretch::Part(stmts) | Stretch::Table(_, stmts) => stmts.len(),
            };
            stretches.push(stretch);
        }
        stretches
    }

    fn table<'b>(&self, stmts: &'b [Stmt]) -> Option<Stretch<'b>> {
        let (array, literal) = appended(&stmts[0])?;
        let goes_on = |stmt: &&Stmt| appended(stmt).is_some_and(|next| is_same(array, next.0));
        let length = stmts.iter().take_while(goes_on).count();
        (length >= MIN_IN_TABLE && !self.cx.is_optional(Slot::Elements(literal.ty)))
            .then(|| Stretch::Table(array, &stmts[..length]))
    }

    pub fn append_all(&mut self, array: &Expr, stmts: &[Stmt]) -> flow::Stmt {
        let cx = self.cx;
        let array = cx.borrowed(self.value(array), false);
        let literals =
            stmts.iter().filter_map(appended).enumerate().map(|(index, (_, literal))| {
                let value = self.value(literal);
                if index == 0 && value.ty == Type::Int { cx.typed(value).code } else { value.code }
            });
        let literals = Vec::from_iter(literals);
        flow::Stmt::Run(self.leaf(quote!(cleet::append_all(#array, &[#(#literals),*]);)))
    }

    /// The statements are lowered as a function would be, with the variables around them as given.
    pub fn statements_apart(&mut self, stmts: &[Stmt]) -> flow::Stmt {
        let (cx, assigned) = (self.cx, reassigned(stmts));
        let can_fail = !cx.facts.throws.of_block(cx.program, &cx.facts.nil, stmts).is_empty();
        let captured = Vec::from_iter(mentioned(stmts).into_iter().filter_map(|local| {
            let &(lowered, form) = self.variables.get(&local)?;
            Some((local, self.body.name(lowered).clone(), form))
        }));
        let mut inner = Builder::new(cx, self.function, stmts, can_fail, self.comments);
        for (local, name, form) in &captured {
            inner.body.names.claim(&name.to_string());
            inner.bind(*local, name.clone(), false, *form);
        }
        inner.body.stmts = inner.block(stmts);
        let flow::Lowered { code, lints, .. } =
            flow::lower(inner.body, cx.job.options.goto, self.comments);
        self.body.lints.extend(lints);
        for (local, ..) in captured {
            let is_assigned = assigned.contains(&local);
            // `flow` cannot follow a value into the closure or out of it.
            for lint in ["unused_assignments", "unused_variables"] {
                self.body.lints.allow_if(is_assigned, lint);
            }
            self.mention(
                self.lowered(local),
                if is_assigned { Access::Mutate } else { Access::Read },
            );
        }
        let result = cx.result_type(Type::Nothing, false, can_fail);
        let call = Code::primary(quote!(cleet::part(|| #result { #code })));
        let value = self.outcome(call, Type::Nothing, can_fail);
        self.discarded(value, true)
    }

    /// Lowers an expression, in a closure if those around it have gone deep enough.
    pub fn within_depth(&mut self, expr: &Expr, lower: impl FnOnce(&mut Self) -> Value) -> Value {
        let (cx, outer) = (self.cx, self.depth);
        let is_apart = outer >= MAX_DEPTH
            && !expr.parts().is_empty()
            && expr.ty != Type::Nil
            && !cx.facts.nil.may_be(cx.program, expr);
        let levels = match &expr.kind {
            ExprKind::Chain(_, links) => links.len().min(MAX_CHAIN),
            _ => 1,
        };
        self.depth = if is_apart { levels } else { outer + levels };
        let value = if is_apart { self.value_apart(lower) } else { lower(self) };
        self.depth = outer;
        value
    }

    /// `lower` gives a value that is not `nil`.
    pub fn value_apart(&mut self, lower: impl FnOnce(&mut Self) -> Value) -> Value {
        let (tries, attempts) = (take(&mut self.tries), self.attempts);
        let value = lower(self);
        self.tries = tries;
        // The variables go on after the closure, so none may be moved out.
        let value = match value.form {
            Form::Variable => Value::owned(self.cx.owned(value.clone(), false), value.ty),
            _ => value,
        };
        let (ty, can_fail) = (value.ty, self.attempts > attempts);
        let (result, code) =
            (self.cx.result_type(ty, false, can_fail), self.cx.returned(value, false, can_fail));
        self.outcome(Code::primary(quote!(cleet::part(|| #result { #code }))), ty, can_fail)
    }
}

/// The array and the literal of `array.append(literal);`.
fn appended(stmt: &Stmt) -> Option<(&Expr, &Expr)> {
    use ExprKind::*;
    let Stmt::Run(Expr {
        kind: Call { callee: Callee::Library(member), object, arguments }, ..
    }) = stmt
    else {
        return None;
    };
    let is_literal = |value: &&Expr| matches!(value.kind, Int(_) | Float(_) | Bool(_) | String(_));
    object.as_deref().zip(arguments.first().filter(is_literal)).filter(|_| member.name == "append")
}

/// Whether both are the same variable or field, which no `append` can change.
fn is_same(a: &Expr, b: &Expr) -> bool {
    let (a, b) = (a.unrequired(), b.unrequired());
    match (&a.kind, &b.kind) {
        (ExprKind::This, ExprKind::This) => true,
        (ExprKind::Field(a, one), ExprKind::Field(b, other)) => one == other && is_same(a, b),
        _ => a.local().is_some() && a.local() == b.local(),
    }
}

/// The most statements from `start` on that none jumps out of, and no variable of which outlasts them.
fn part_at<'a>(
    block: &'a [Stmt],
    start: usize,
    last_uses: &HashMap<LocalId, usize>,
) -> Option<&'a [Stmt]> {
    let (mut needed_until, mut end) = (start, start);
    for (index, stmt) in block.iter().enumerate().skip(start).take(MAX_IN_PART) {
        let mut returns = false;
        each_stmt(std::slice::from_ref(stmt), &mut |inner| {
            returns |= matches!(inner, Stmt::Return(_))
        });
        if returns || !Exits::of_stmt(stmt).only_completes() {
            break;
        }
        if let Stmt::Declare(local, _) = stmt {
            needed_until = needed_until.max(last_uses.get(local).copied().unwrap_or(0));
        }
        if needed_until <= index {
            end = index + 1;
        }
    }
    Some(&block[start..end]).filter(|part| code_in(part).count() > 1)
}

/// For each variable, the number of the last statement that reads or assigns it.
fn last_uses(block: &[Stmt]) -> HashMap<LocalId, usize> {
    let of_stmt = |(index, stmt)| {
        mentioned(std::slice::from_ref(stmt)).into_iter().map(move |local| (local, index))
    };
    block.iter().enumerate().flat_map(of_stmt).collect()
}

fn mentioned(stmts: &[Stmt]) -> BTreeSet<LocalId> {
    let mut locals = BTreeSet::from_iter(reassigned(stmts));
    each_expr(stmts, &mut |expr| locals.extend(expr.local()));
    locals
}
