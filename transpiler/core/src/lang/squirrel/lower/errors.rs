//! Operations that can fail, `throw` and `try`.
//!
//! The block of a `try` is a closure, so that its errors leave by `?`. One that returns, yields or
//! jumps out cannot be, so it is `flow`'s `Try`, in which each statement that can fail is matched on.

use super::function::Lowering;
use super::operand::{Form, Operand};
use crate::emit::{Code, Line};
use crate::flow::{self, Condition, Leaf, Pattern};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use std::mem::replace;

/// rustc limits how deeply instances of one generic function may nest.
const MAX_CLOSURES: usize = 16;

/// Where an error goes from the statement that is being lowered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnError {
    LeaveFunction,
    LeaveClosure,
    JumpToHandler,
}

impl Lowering<'_, '_> {
    fn line(&self) -> Line {
        match self.cx.job.line(self.span) {
            // A function's `Definition` names its file.
            Line::Explicit(_, line) => Line::Explicit(None, line),
            line => line,
        }
    }

    /// Follows an operation that gives a `Result` with a `?`. An error that is caught needs no line.
    pub fn tried(&self, operation: Operand) -> Operand {
        if self.on_error != OnError::LeaveFunction {
            return operation.tried();
        }
        let code = self.line().of_question_mark(operation.code.clone()).then(quote!(?));
        Operand { code, ..operation.tried() }
    }

    /// The instance, for an operation that may call a function. That may ask for its caller's line.
    pub fn tracking_vm(&self) -> TokenStream {
        let vm = self.vm();
        match self.cx.tracks_calls {
            true => self.line().of_call(Code::primary(quote!(#vm.here()))).into_token_stream(),
            false => vm,
        }
    }

    /// Adds the statement that `make` builds around an operand.
    pub fn push(&mut self, operand: Operand, make: impl FnOnce(Leaf) -> flow::Stmt) {
        if self.on_error != OnError::JumpToHandler || operand.failures == 0 {
            return self.block.push(make(operand.leaf()));
        }
        let code = &operand.code;
        let result = match operand.result {
            Some(result) if operand.failures == 1 => result,
            Some(result) => Code::primary(quote!(attempt(|| #result))),
            None => Code::primary(quote!(attempt(|| Ok(#code)))),
        };
        // The instance holds the error.
        let error = format_ident!("_");
        let checked = Leaf { code: flow::checked(result, &error), uses: operand.uses };
        self.block.push(make(checked).throwing(&error));
    }

    /// For an operand in the head of a compound statement, from where no jump reaches a handler.
    pub fn as_head(&mut self, name: &str, operand: Operand) -> Operand {
        if self.on_error == OnError::JumpToHandler && operand.failures > 0 {
            self.temporary(name, operand)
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
        let Leaf { code, uses } = self.operation("throw", Type::Any, &[error]).leaf();
        let thrown = match self.on_error {
            OnError::LeaveFunction => {
                Leaf { code: self.line().of_call(code.then(quote!(.here()))), uses }
            }
            OnError::LeaveClosure => Leaf { code, uses },
            OnError::JumpToHandler => {
                self.block.push(flow::Stmt::Run(Leaf { code: quote!(let _ = #code;), uses }));
                Leaf::plain(Code::primary(quote!(())))
            }
        };
        self.block.push(flow::Stmt::Throw(thrown));
    }

    pub fn try_catch(&mut self, body: &Block, is_left: bool, error: VarId, handler: &Block) {
        let is_closure = !is_left && self.closures < MAX_CLOSURES;
        let on_error = if is_closure { OnError::LeaveClosure } else { OnError::JumpToHandler };
        let outer = (replace(&mut self.on_error, on_error), self.closures);
        self.closures += usize::from(is_closure);
        let mut protected = self.scope(|it| it.lower_block(body));
        (self.on_error, self.closures) = outer;
        let handler = self.scope(|it| {
            let caught = match is_closure {
                true => it.operation(
                    "catch",
                    Type::Any,
                    &[Operand::constant(quote!(thrown), Form::Plain)],
                ),
                false => it.operation("caught", Type::Any, &[]),
            };
            if it.variable(error).is_mentioned {
                it.declare(error, caught.tried())
            } else {
                it.discard(caught.tried())
            }
            it.lower_block(handler);
        });
        if !is_closure {
            return self.block.push(flow::Stmt::catching(protected, None, handler));
        }
        self.outline(&mut protected, quote!(Result<(), Thrown>));
        protected.push(flow::Stmt::Return(Leaf::plain(Code::primary(quote!(Ok(()))))));
        let mode = self.cx.job.options.goto;
        let Leaf { code, uses } =
            flow::closure(&mut self.body, protected, mode, &mut self.cx.comments);
        let subject = Leaf { code: Code::primary(quote!(try_block(|| { #code }))), uses };
        let cases = [(quote!(Err(thrown)), handler), (quote!(_), Vec::new())];
        let cases = cases.map(|(code, block)| (Pattern::plain(code), block)).into();
        self.block.push(flow::Stmt::Switch { subject, cases });
    }
}
