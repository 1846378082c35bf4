//! Loops. `while`, `do`, and a `for` over a script's own class all become one kind.

use super::types::required;
use super::{Checker, unknown};
use crate::lang::cleet::ast;
use crate::lang::cleet::library::Builtin;
use crate::lang::cleet::tree::*;
use crate::source::Diagnostic;

const ITERATOR_MEMBERS: [&str; 3] = ["is-done", "current-item", "go-forward"];

impl Checker<'_> {
    fn loop_body(&mut self, body: &ast::Block) -> Block {
        self.scope.loops += 1;
        let body = self.block(body);
        self.scope.loops -= 1;
        body
    }

    pub(super) fn while_loop(&mut self, test: Option<&ast::Expr>, body: &ast::Block) -> Stmt {
        let test = test.map(|test| self.condition(test)).filter(|test| !is_always(test));
        Stmt::Loop { test, body: self.loop_body(body), step: Vec::new() }
    }

    pub(super) fn do_loop(&mut self, body: &ast::Block, test: &ast::Expr) -> Stmt {
        let (body, test) = (self.loop_body(body), self.condition(test));
        let leave = (!is_always(&test)).then(|| Stmt::If {
            arms: vec![(test.unary(Unary::Not, Type::Bool), vec![Stmt::Break])],
            otherwise: Vec::new(),
        });
        Stmt::Loop { test: None, body, step: Vec::from_iter(leave) }
    }

    pub(super) fn for_loop(
        &mut self,
        variable: &ast::Typed,
        collection: &ast::Expr,
        body: &ast::Block,
    ) -> Stmt {
        let (ty, collection) = (self.resolve(&variable.ty), self.value(collection));
        let span = collection.span;
        let class = collection.ty.class();
        let member = class.and_then(|class| self.program.member(class, "iterator"));
        let (local, mut body) = self.in_scope(|checker| {
            (checker.declare_local(&variable.name, ty), checker.loop_body(body))
        });
        let iterator = match member {
            Some(Member::Library(_)) => {
                let element = self.program.element_of(collection.ty).unwrap_or(Type::STRING);
                let item = if element == ty { local } else { self.add_local("item", element) };
                if item != local {
                    body.insert(0, Stmt::Declare(local, self.convert(self.read(item, span), ty)));
                }
                return Stmt::For { item, collection: required(collection), body };
            }
            None if !self.has_unknown_members(collection.ty) => {
                let ty = self.spell(collection.ty);
                let fault = Diagnostic::error(
                    span,
                    format!("`for` needs an `iterator`, and {ty} has none"),
                );
                let has_keys = class
                    .is_some_and(|class| self.program.builtin_of(class) == Builtin::Dictionary);
                self.refuse(if has_keys { fault.hint("go through its `.keys`") } else { fault })
            }
            _ => self.call_member(collection, "iterator", None, span),
        };
        let iterator = self.must_give_value(iterator);
        let iterator = self.must_be_iterator(iterator);
        let cursor = self.add_local("iterator", iterator.ty);
        let [is_done, item, forward] = ITERATOR_MEMBERS
            .map(|name| self.call_member(self.read(cursor, span), name, None, span));
        let test = Some(self.convert(is_done, Type::Bool).unary(Unary::Not, Type::Bool));
        body.insert(0, Stmt::Declare(local, self.convert(item, ty)));
        let looped = Stmt::Loop { test, body, step: vec![Stmt::Run(forward)] };
        Stmt::Block(vec![Stmt::Declare(cursor, iterator), looped])
    }

    /// What `iterator` gave, if it has the members of one.
    fn must_be_iterator(&mut self, iterator: Expr) -> Expr {
        let has = |name: &&str| {
            iterator.ty.class().is_some_and(|class| self.program.member(class, name).is_some())
        };
        let Some(missing) = ITERATOR_MEMBERS.into_iter().find(|name| !has(name)) else {
            return iterator;
        };
        if self.has_unknown_members(iterator.ty) {
            return unknown(iterator.span);
        }
        let message =
            format!("its `iterator` gives {}, which has no `{missing}`", self.spell(iterator.ty));
        let fault = Diagnostic::error(iterator.span, message);
        self.refuse(
            fault.hint("an iterator has `is-done: Bool`, `current-item` and `go-forward()`"),
        )
    }
}

fn is_always(test: &Expr) -> bool {
    matches!(test.kind, ExprKind::Bool(true))
}
