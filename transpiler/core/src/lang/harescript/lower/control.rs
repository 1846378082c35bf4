//! RETURN, THROW, CATCH and FINALLY.

use super::expressions::Value;
use super::function::Lowerer;
use crate::emit::Code as Rust;
use crate::flow::{self, Access, Cleanup, Handler, Jump};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::mir::Sequencer;
use quote::{format_ident, quote};
use std::mem::{replace, take};

fn has_return(block: &Block) -> bool {
    let mut found = false;
    walk(block, |node| {
        found |= matches!(node, Node::Stmt(Stmt::Return(_)));
        !found
    });
    found
}

impl Lowerer<'_> {
    /// Adds a statement that has no blocks.
    pub fn push(&mut self, stmt: flow::Stmt) {
        let can_throw = take(&mut self.escapes);
        self.out.push(if can_throw { stmt.throwing(&format_ident!("error")) } else { stmt });
    }

    fn return_value(&mut self, Value { code, result, .. }: Value) {
        let code = match result {
            _ if self.is_before_finally => code,
            _ if self.style != Style::Plain => {
                Rust::primary(quote!(channel.pause(Pause::Return, #code)))
            }
            Some(result) => result,
            None if self.body.fallible => Rust::primary(quote!(Ok(#code))),
            None => code,
        };
        let leaf = self.leaf(code);
        self.push(flow::Stmt::Return(leaf));
    }

    pub fn return_statement(&mut self, value: Option<&Expr>) {
        let Some(value) = value else { return self.out.push(flow::Stmt::Jump(Jump::Return)) };
        if self.style == Style::Async && self.is_before_finally {
            // The promise is settled before any FINALLY runs.
            self.pause(quote!(Settle), value);
            let nothing = self.default(VARIANT);
            return self.return_value(nothing.into());
        }
        let value = self.without_steps(value).into_owned();
        let value = self.for_channel(value);
        if let Kind::Variable(id) = value.kind {
            let is_last_use = self.style == Style::Plain && !self.is_before_finally;
            self.moving = (is_last_use && !self.cx.items.contains_key(&id)).then_some(id);
        }
        let value = self.owned_value(&value);
        self.moving = None;
        self.return_value(value);
    }

    pub fn halt(&mut self, halt: &Expr, can_be_caught: bool) {
        let halt = self.without_escapes("halt", halt);
        let mut code = self.owned(&halt);
        // What was caught has its line already.
        if !matches!(halt.kind, Kind::Variable(_)) {
            code = self.located(code, halt.span);
        }
        let leaf = self.leaf(code);
        let (stmt, effects) = match can_be_caught {
            true => (flow::Stmt::Throw(leaf), Effects::THROWS),
            false => (flow::Stmt::Abort(leaf), Effects::FAILS),
        };
        self.piece.effects = self.piece.effects | effects;
        self.out.push(stmt);
    }

    fn tried(&mut self, body: &Block) -> flow::Block {
        let was_in_try = replace(&mut self.is_in_try, true);
        let block = self.block(body);
        self.is_in_try = was_in_try;
        block
    }

    pub fn catch(&mut self, body: &Block, caught: VariableId, handlers: &[(Expr, Block)]) {
        let (error, body) = (self.local(caught), self.tried(body));
        if !flow::throws(&body) {
            // Nothing is emitted for the sake of handlers that cannot run.
            return self.out.extend(body);
        }
        let (handler, ()) = self.detached(|lowerer| {
            lowerer.branch(handlers, |lowerer| {
                let uncaught = lowerer.take(error);
                vec![flow::Stmt::Throw(lowerer.leaf(uncaught))]
            })
        });
        self.out.push(flow::Stmt::catching(body, Some(error), handler));
    }

    pub fn finally(&mut self, body: &Block, exit: VariableId, cleanup: &Block) {
        self.exits.insert(exit, if has_return(body) { self.returns } else { NOTHING });
        let (exit, was_before) = (self.local(exit), replace(&mut self.is_before_finally, true));
        let body = self.tried(body);
        self.is_before_finally = was_before;
        let name = self.mention(exit, Access::Read);
        let on_error =
            flow::throws(&body).then_some(flow::Stmt::Run(self.leaf(quote!(#name.check()?;))));
        let block = self.block(cleanup);
        let (on_return, ()) =
            self.detached(|lowerer| lowerer.return_value(Rust::primary(quote!(returned)).into()));
        let taken =
            if has_return(cleanup) { self.take_by_reference(exit) } else { self.take(exit) };
        let (taken, on_error) = (self.leaf(taken), Vec::from_iter(on_error));
        let cleanup = Cleanup { exit, on_error, block, taken, on_return };
        self.out.push(flow::Stmt::Try { body, handler: Handler::Cleanup(cleanup).into() });
    }
}
