//! Puts the parts of a long function in closures. rustc's time on one function grows with the
//! square of the operations in it that can fail.

use super::expressions::Value;
use super::function::Lowerer;
use crate::emit::Code as Rust;
use crate::flow::{self, Access, Leaf, LocalKind};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::BOOLEAN;
use quote::quote;
use std::collections::{BTreeMap, HashSet};
use std::mem::{replace, take};

/// The weight from which a block is cut, and that of a part.
const LONG: usize = 600;
const PART: usize = 80;
/// How many of a long chain of `ELSE IF`s stay together.
const ARMS: usize = 12;

/// How often each variable stands in the statements.
fn mentions(stmts: &[Stmt]) -> BTreeMap<VariableId, usize> {
    let mut counts = BTreeMap::new();
    walk(stmts, |node| {
        node.variable().into_iter().for_each(|id| *counts.entry(id).or_default() += 1);
        true
    });
    counts
}

fn is_long(stmts: &[Stmt]) -> bool {
    stmts.iter().map(|stmt| Node::Stmt(stmt).weight()).sum::<usize>() >= LONG
}

/// Whether it can be left only by its end, or by failing.
fn is_closed(stmt: &Stmt) -> bool {
    let (mut loops, mut is_closed) = (HashSet::new(), stmt.completes());
    Node::Stmt(stmt).walk(&mut |node| {
        match node {
            Node::Stmt(Stmt::Loop { id, .. }) => _ = loops.insert(id),
            Node::Stmt(Stmt::Break(id) | Stmt::Continue(id)) => is_closed &= loops.contains(id),
            Node::Stmt(Stmt::Return(_) | Stmt::Yield(_) | Stmt::Await(_)) => is_closed = false,
            _ => {}
        }
        is_closed
    });
    is_closed
}

impl Lowerer<'_> {
    pub fn statements(&mut self, stmts: &[Stmt]) {
        let weight = |stmt| Node::Stmt(stmt).weight();
        if self.mentions.is_none() || !is_long(stmts) {
            return stmts.iter().for_each(|stmt| self.statement(stmt));
        }
        let (mut start, mut total) = (0, 0);
        for (position, stmt) in stmts.iter().enumerate() {
            let stays = weight(stmt) >= LONG / 2 || !is_closed(stmt);
            if stays || total >= PART {
                self.part(&stmts[start..position], take(&mut total));
                start = position + usize::from(stays);
            }
            match stmt {
                _ if !stays => total += weight(stmt),
                Stmt::If(arms, otherwise) if arms.len() > 4 * ARMS && is_closed(stmt) => {
                    self.long_chain(arms, otherwise)
                }
                _ => self.statement(stmt),
            }
        }
        self.part(&stmts[start..], total);
    }

    /// Makes it a row of short chains, each of which runs if none before it has found its arm.
    fn long_chain(&mut self, arms: &[(Expr, Block)], otherwise: &Block) {
        let (undecided, span) = (self.temporary("undecided", BOOLEAN), arms[0].0.span);
        let set = |holds| Stmt::Assign(undecided, Expr::boolean(holds, span));
        let test = || Expr::leaf(Kind::Variable(undecided), BOOLEAN, span);
        self.statement(&set(true));
        for arms in arms.chunks(ARMS) {
            let chain =
                [Stmt::when(test(), vec![set(false), Stmt::If(arms.to_vec(), vec![set(true)])])];
            self.part(&chain, Node::Stmt(&chain[0]).weight());
        }
        if !otherwise.is_empty() {
            self.statement(&Stmt::when(test(), otherwise.clone()));
        }
    }

    /// Notes the variables of a function, if it is long.
    pub fn measure(&mut self, stmts: &[Stmt]) {
        if is_long(stmts) {
            (self.mentions, self.is_cold) = (Some(mentions(stmts)), true);
        }
    }

    fn part(&mut self, stmts: &[Stmt], weight: usize) {
        if weight < PART / 8 {
            return stmts.iter().for_each(|stmt| self.statement(stmt));
        }
        // A variable that other code uses too is declared outside, and the closure is given it.
        let mut shared = Vec::new();
        for (id, count) in mentions(stmts) {
            let is_outer = self.locals.contains_key(&id)
                || self.mentions.as_ref().and_then(|all| all.get(&id)) != Some(&count);
            if is_outer && !self.cx.items.contains_key(&id) {
                let outer = self.local(id);
                let inner = self.body.add_local(self.body.name(outer).clone(), LocalKind::Given);
                self.locals.insert(id, inner);
                shared.push((id, outer, inner));
            }
        }
        let was_protected = self.is_in_protected_part;
        self.is_in_protected_part |= self.is_protected();
        let around = take(&mut self.around);
        let captured = replace(&mut self.captured, shared.iter().map(|local| local.2).collect());
        let (mut block, ()) =
            self.aside(|lowerer| stmts.iter().for_each(|stmt| lowerer.statement(stmt)));
        (self.around, self.captured, self.is_in_protected_part) = (around, captured, was_protected);
        block.push(flow::Stmt::Return(Leaf::plain(Rust::primary(quote!(Ok(()))))));
        let Leaf { code, uses } = match self.cx.is_surveying() {
            true => Leaf::plain(quote!()),
            false => {
                flow::closure(&mut self.body, block, self.cx.job.options.goto, &mut self.comments)
            }
        };
        for (id, outer, inner) in shared {
            self.locals.insert(id, outer);
            let accesses = uses.iter().filter(|used| used.0 == inner).map(|used| used.1);
            self.uses.extend(accesses.map(|access| {
                (outer, if access == Access::Read { access } else { Access::Mutate })
            }));
        }
        self.allow_if(true, "unused_assignments");
        let call = self.call_apart(quote!({ #code })).code;
        self.run(quote!(#call;));
    }

    pub fn value_apart(&mut self, value: &Expr) -> Value {
        let (around, escapes) = (take(&mut self.around), take(&mut self.escapes));
        let was_cold = replace(&mut self.is_cold, true);
        let Value { code, result, .. } = self.owned_value(value);
        (self.around, self.escapes, self.is_cold) = (around, escapes, was_cold);
        self.call_apart(result.map_or_else(|| quote!(Ok(#code)), |result| quote!(#result)))
    }

    fn call_apart(&mut self, body: proc_macro2::TokenStream) -> Value {
        self.piece.effect = self.piece.effect.max(Effect::Fails);
        self.attempt(Rust::primary(quote!(apart(|| #body))), Effect::Throws, None)
    }
}
