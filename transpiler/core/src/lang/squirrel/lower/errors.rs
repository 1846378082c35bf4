//! `throw` and `try`.
//!
//! The block of a `try` is a closure, so that its errors leave by `?`. One that returns, yields or
//! jumps out cannot be, so there each statement that can fail is matched on by itself.

use super::function::{Lowering, scoped};
use super::operand::{Form, Operand};
use crate::emit::Code;
use crate::flow::{self, Catcher, Condition, Leaf, Pattern};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use quote::{format_ident, quote};

impl Lowering<'_, '_> {
    /// Adds the statement that `make` builds around an operand.
    pub fn push(&mut self, operand: Operand, make: impl FnOnce(Leaf) -> flow::Stmt) {
        let Some(catcher) = self.catcher.as_ref().filter(|_| operand.failures > 0) else {
            return self.block.push(make(operand.leaf()));
        };
        let code = &operand.code;
        let result = match operand.result {
            Some(result) if operand.failures == 1 => result,
            Some(result) => Code::primary(quote!(attempt(|| #result))),
            None => Code::primary(quote!(attempt(|| Ok(#code)))),
        };
        let thrown = format_ident!("thrown");
        let inner =
            Box::new(make(Leaf { code: flow::checked(result, &thrown), uses: operand.uses }));
        self.block.push(flow::Stmt::Escaping {
            inner,
            escape: catcher.throw(Leaf::plain(Code::primary(thrown))),
        });
    }

    /// For what is to stand at the head of a compound statement, from where it cannot be caught.
    pub fn as_head(&mut self, name: &str, operand: Operand) -> Operand {
        if self.catcher.is_some() && operand.failures > 0 {
            self.spill(name, operand)
        } else {
            operand
        }
    }

    pub fn condition(&mut self, test: Operand) -> Condition {
        self.as_head("holds", test).condition()
    }

    pub fn throw(&mut self, error: &Expr) {
        let error = self.expression(error);
        let error = self.as_head("error", error);
        let (vm, passed) = (self.vm_at_line(), error.passed());
        let thrown = Leaf { code: Code::primary(quote!(#vm.throw(#passed))), uses: error.uses };
        match &self.catcher {
            Some(catcher) => self.block.extend(catcher.throw(thrown)),
            None => self.block.push(flow::Stmt::Throw(thrown)),
        }
    }

    pub fn try_catch(&mut self, body: &Block, is_left: bool, error: VarId, handler: &Block) {
        let is_closure = !is_left && self.can_nest_closure();
        let catcher = (!is_closure).then(|| Catcher::new(&mut self.body));
        self.closures += usize::from(is_closure);
        let outer = std::mem::replace(&mut self.catcher, catcher);
        let protected = self.scope(|it| it.statements(body));
        let catcher = std::mem::replace(&mut self.catcher, outer);
        self.closures -= usize::from(is_closure);
        let thrown = match &catcher {
            Some(catcher) => self.local(catcher.caught(), Type::Any, Form::Plain),
            None => Operand::constant(quote!(thrown), Form::Plain),
        };
        let handler = self.scope(|it| {
            let caught = it.operation("catch", Type::Any, &[thrown]).tried();
            if it.variable(error).is_mentioned {
                it.declare(error, caught)
            } else {
                it.discard(caught)
            }
            it.told_line = None;
            it.statements(handler);
        });
        let stmt = match catcher {
            Some(catcher) => catcher.around(&mut self.body, protected, handler),
            None => {
                let subject = self.in_closure("attempt", protected);
                let cases = [(quote!(Err(thrown)), scoped(handler)), (quote!(_), Vec::new())];
                flow::Stmt::Switch {
                    subject,
                    cases: cases.map(|(code, block)| (Pattern::plain(code), block)).into(),
                }
            }
        };
        self.block.push(stmt);
    }
}
