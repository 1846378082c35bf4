//! How an error leaves an operation, and how it learns its line.
//!
//! The runtime's operations fail with a `Halt`, and the script's functions with a `Located`. The `?`
//! that converts one to the other notes where in the Rust it stands, and `emit::lines` maps that.

use super::expressions::{Form, Value};
use super::function::Lowerer;
use crate::emit::{Code as Rust, Line};
use crate::flow;
use crate::lang::harescript::tree::*;
use crate::source::{FileId, Span};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// Which line the errors of a piece of code name.
#[derive(Clone, Copy, PartialEq)]
pub enum Sites {
    Own,
    /// That of the call, since the function has none in the script. It is `#[track_caller]`.
    Caller,
    /// That of the operation through which the runtime calls it. It fails with a `Halt`.
    Runtime,
}

impl Sites {
    /// What follows the first argument of `Result`.
    pub fn error_type(self) -> Option<TokenStream> {
        (self == Sites::Runtime).then(|| quote!(, Halt))
    }
}

pub fn can_fail(effects: Effects) -> bool {
    effects.has(Effects::FAILS | Effects::THROWS)
}

impl Lowerer<'_> {
    fn line(&self, span: Span) -> Option<Line> {
        match self.sites {
            Sites::Own => Some(self.cx.job.line(span)),
            // A closure does not track its caller. Line 0 leaves the error to a later operation.
            Sites::Caller if self.in_closure && !self.cx.has_host() => {
                Some(Line::InTable(FileId::MAIN, 0))
            }
            _ => None,
        }
    }

    /// Marks a call of a `#[track_caller]` function.
    fn tracked(&self, call: Rust, span: Span) -> Rust {
        match self.line(span) {
            Some(line) => line.of_call(call),
            None => call,
        }
    }

    /// A `Halt`, or a `Result` with one, as this code's own type of error.
    pub fn located(&self, halt: Rust, span: Span) -> Rust {
        if self.sites == Sites::Runtime {
            halt
        } else {
            self.tracked(halt.then(quote!(.here())), span)
        }
    }

    /// The value of one of the runtime's operations.
    pub fn attempt(&mut self, call: Rust, effects: Effects, span: Span) -> Value {
        self.piece.effects = self.piece.effects | effects;
        match self.line(span) {
            _ if !can_fail(effects) => call.into(),
            _ if self.sites == Sites::Runtime => self.propagate(call, effects),
            _ if self.is_caught(effects) => self.propagate(self.located(call, span), effects),
            Some(line) => line.of_question_mark(call).then(quote!(?)).into(),
            None => call.then(quote!(?)).into(),
        }
    }

    /// The value of a call of one of the script's functions.
    pub fn attempt_call(&mut self, call: Rust, id: FunctionId, span: Span) -> Value {
        let effects = self.cx.effects(id);
        let call = match self.cx.program[id].has_lines() {
            _ if !can_fail(effects) => call,
            false => self.tracked(call, span),
            // The calls that we add around the main code have an empty span.
            true if self.cx.traced.contains(&id) && span.end > 0 => self.located(call, span),
            true => call,
        };
        let value = self.propagate(call, effects);
        if self.sites == Sites::Runtime { value.code.into() } else { value }
    }

    /// Only an exception can stay in the function.
    fn is_caught(&self, effects: Effects) -> bool {
        self.is_in_try && effects.has(Effects::THROWS)
    }

    /// The value of a call whose error needs no conversion.
    pub fn propagate(&mut self, call: Rust, effects: Effects) -> Value {
        if !can_fail(effects) {
            return call.into();
        }
        if self.is_caught(effects) {
            self.escapes = true;
            return flow::checked(call, &format_ident!("error")).into();
        }
        Value { code: call.clone().then(quote!(?)), form: Form::Owned, result: Some(call) }
    }
}
