//! Statements that run in a closure so that a panic is caught: for `catch trap`, and for a `finally`
//! that cannot be a guard.

use super::Errors;
use super::errors::Handler;
use super::function::Function;
use crate::emit::Code;
use crate::flow::{self, Access, CatchUnwind, Leaf, Pattern, Stmt};
use crate::lang::hiko::ast::{self, Catch, Try};
use proc_macro2::TokenStream;
use quote::quote;

impl<'a> Function<'a, '_> {
    /// Catches any unwinding, runs the block, and lets the unwinding go on.
    pub fn finally_after_unwinding(
        &mut self,
        attempt: &'a Try<'a>,
        block: &'a [ast::Stmt<'a>],
    ) -> flow::Block {
        let (stmts, leaving) = self.catching_unwind(|this| this.try_and_catch(attempt));
        let Leaf { code, uses } = self.enclosed("a `finally` block", false, |this| {
            let stmts = this.block(block);
            this.closure(stmts)
        });
        let (runtime, (outcome, name), panic) =
            (&self.cx.runtime, self.temporary("outcome", true), self.helper("panic"));
        let after = vec![Stmt::Run(Leaf {
            code: quote!(#runtime::run_finally(#name.is_err(), || { #code });),
            uses,
        })];
        let resume =
            Stmt::Diverge(Leaf::plain(Code::primary(quote!(std::panic::resume_unwind(#panic)))));
        let (on_panic, on_throw) =
            ((Pattern::plain(quote!(#panic)), vec![resume]), self.thrown_on(&leaving));
        self.catch_unwind(CatchUnwind {
            function: quote!(#runtime::catch_unwind),
            arguments: TokenStream::new(),
            stmts,
            after,
            outcome,
            on_panic,
            on_throw,
        })
    }

    /// Lowers statements for a closure, and gives the errors that leave them.
    fn catching_unwind(
        &mut self,
        inside: impl FnOnce(&mut Self) -> flow::Block,
    ) -> (flow::Block, Errors) {
        self.handlers.push(Handler::CatchUnwind(Errors::new()));
        self.variables.repeats += 1;
        let stmts = inside(self);
        self.variables.repeats -= 1;
        let leaving = if let Some(Handler::CatchUnwind(leaving)) = self.handlers.pop() {
            leaving
        } else {
            Errors::new()
        };
        (stmts, leaving)
    }

    fn thrown_on(&mut self, errors: &Errors) -> (Pattern, flow::Block) {
        let error = self.helper("error");
        (Pattern::plain(quote!(#error)), self.send(errors, Leaf::plain(Code::primary(&error))))
    }

    fn catch_unwind(&mut self, call: CatchUnwind) -> flow::Block {
        if !self.is_sound(&call.stmts) {
            return call.stmts;
        }
        vec![call.lower(&mut self.body, self.cx.setting.goto, self.comments)]
    }

    pub fn try_and_catch(&mut self, attempt: &'a Try<'a>) -> flow::Block {
        let mut clauses = self.clauses(&attempt.catches, false);
        let traps: Vec<&Catch> = attempt.catches.iter().filter(|catch| catch.of_traps).collect();
        let protected = if traps.is_empty() {
            self.protected(&mut clauses, |this| this.block(&attempt.body))
        } else {
            let outer = self.no_pause.replace("a block that `catch trap` guards");
            let (stmts, on_throw) = self.protected(&mut clauses, |this| {
                let (stmts, leaving) = this.catching_unwind(|this| this.block(&attempt.body));
                (stmts, this.thrown_on(&leaving))
            });
            self.no_pause = outer;
            let (runtime, names) = (
                &self.cx.runtime,
                traps.iter().flat_map(|catch| &catch.names).map(|name| &name.text),
            );
            let arguments = if traps.iter().any(|catch| catch.names.is_empty()) {
                quote!(#runtime::ANY_TRAP,)
            } else {
                quote!(&[#(#names),*],)
            };
            let (on_panic, (outcome, _)) =
                (self.trap_handlers(&traps), self.temporary("outcome", true));
            self.catch_unwind(CatchUnwind {
                function: quote!(#runtime::catch_trap),
                arguments,
                stmts,
                after: Vec::new(),
                outcome,
                on_panic,
                on_throw,
            })
        };
        self.with_handlers(clauses, &attempt.catches, protected)
    }

    fn trap_handlers(&mut self, catches: &[&'a Catch<'a>]) -> (Pattern, flow::Block) {
        let (trap, name) = self.temporary("trap", true);
        let last =
            catches.iter().position(|catch| catch.names.is_empty()).unwrap_or(catches.len() - 1);
        let mut cases: Vec<_> = catches
            .iter()
            .enumerate()
            .map(|(index, catch)| {
                let names = catch.names.iter().map(|name| &name.text);
                (
                    Pattern::plain(if index == last { quote!(_) } else { quote!(#(#names)|*) }),
                    self.catch_block(catch, trap, None),
                )
            })
            .collect();
        cases.truncate(last + 1);
        let subject =
            Leaf { code: Code::primary(quote!(#name.name())), uses: vec![(trap, Access::Read)] };
        let block = if cases.len() == 1 {
            cases.remove(0).1
        } else {
            vec![Stmt::Switch { subject, cases }]
        };
        let is_used = flow::uses_in(&block).iter().any(|used| used.0 == trap);
        let pattern = Pattern { code: quote!(#name), binds: vec![trap] };
        (if is_used { pattern } else { Pattern::plain(quote!(_)) }, block)
    }
}
