//! `catch` clauses for errors.

use super::Errors;
use super::binding::Binding;
use super::errors::{Handler, listed};
use super::function::Function;
use super::variables::ERROR;
use crate::emit::Code;
use crate::flow::{self, Access, Catcher, Leaf, LocalId, Pattern, Stmt};
use crate::lang::hiko::ast::Catch;
use crate::source::{Diagnostic, Span};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// The `catch` clauses of one statement or head.
pub struct Clauses {
    catcher: Catcher,
    /// `None` if they take every error.
    names: Option<Errors>,
    /// For an `if`: where errors that no clause takes are trapped.
    traps_rest: Option<Span>,
    reaching: Errors,
}

impl Clauses {
    pub fn takes(&self, error: &str) -> bool {
        self.traps_rest.is_some() || self.names.as_ref().is_none_or(|names| names.contains(error))
    }

    /// Sends an error, which is one of `errors`, to them.
    pub fn receive(&mut self, errors: &Errors, error: Leaf) -> flow::Block {
        self.reaching.extend(errors.iter().cloned());
        self.catcher.throw(error)
    }
}

fn case(code: TokenStream, block: flow::Block) -> (Pattern, flow::Block) {
    (Pattern::plain(code), block)
}

impl<'a> Function<'a, '_> {
    /// `None` if none of the clauses is for errors.
    pub fn clauses(&mut self, catches: &[Catch], traps_rest: bool) -> Option<Clauses> {
        let of_errors = || catches.iter().filter(|catch| !catch.of_traps);
        let traps_rest = Some(of_errors().next()?.span).filter(|_| traps_rest);
        let names: Errors =
            of_errors().flat_map(|catch| &catch.names).map(|name| name.text.clone()).collect();
        self.outcome.named.extend(names.iter().cloned());
        let names = of_errors().all(|catch| !catch.names.is_empty()).then_some(names);
        Some(Clauses {
            catcher: Catcher::new(&mut self.body),
            names,
            traps_rest,
            reaching: Errors::new(),
        })
    }

    /// Runs `inside` with its errors going to the clauses.
    pub fn protected<T>(
        &mut self,
        clauses: &mut Option<Clauses>,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let Some(own) = clauses.take() else { return inside(self) };
        self.handlers.push(Handler::Clauses(own));
        let result = inside(self);
        if let Some(Handler::Clauses(own)) = self.handlers.pop() {
            *clauses = Some(own);
        }
        result
    }

    pub fn catch_block(
        &mut self,
        catch: &'a Catch<'a>,
        error: LocalId,
        errors: Option<Errors>,
    ) -> flow::Block {
        self.handlers.push(Handler::Catching(errors));
        let block = self.scoped(|this| {
            this.alias(ERROR, error, false, Binding::default());
            this.block(&catch.block)
        });
        self.handlers.pop();
        block
    }

    /// Puts the clauses' blocks after what they protect.
    pub fn with_handlers(
        &mut self,
        clauses: Option<Clauses>,
        catches: &'a [Catch<'a>],
        mut protected: flow::Block,
    ) -> flow::Block {
        let Some(Clauses { catcher, traps_rest, reaching, .. }) = clauses else { return protected };
        let (mut error, mut receiving, mut handler) = (catcher.error, None, Vec::new());
        if self.ast.yields || self.ast.jumps || self.ast.has_closures {
            let (stmt, failure) = self.body.receive(error, self.cx.error_type.to_token_stream());
            (error, receiving) = (failure, Some(stmt));
        }
        let name = Code::primary(self.body.name(error));
        let leaf = |access| Leaf { code: name.clone(), uses: vec![(error, access)] };
        let (mut left, mut cases) = (reaching.clone(), Vec::new());
        for catch in catches.iter().filter(|catch| !catch.of_traps) {
            let is_named = |error: &String| {
                catch.names.is_empty() || catch.names.iter().any(|name| name.is(error))
            };
            let taken: Errors = left.extract_if(.., is_named).collect();
            let variants: Vec<TokenStream> =
                taken.iter().map(|name| self.cx.variant(name)).collect();
            let block = self.catch_block(catch, error, Some(taken));
            cases.extend((!variants.is_empty()).then(|| {
                case(if left.is_empty() { quote!(_) } else { quote!(#(#variants(_))|*) }, block)
            }));
        }
        match traps_rest {
            _ if left.is_empty() => {}
            Some(span) => {
                self.report(Diagnostic::warning(
                    span,
                    format!(
                        "no `catch` of this head takes {}, so that would be a trap",
                        listed(&left)
                    ),
                ));
                cases.push(case(
                    quote!(_),
                    vec![Stmt::Diverge(Leaf {
                        code: self.trap_error(name.clone(), span),
                        ..leaf(Access::Read)
                    })],
                ));
            }
            None => cases.push(case(quote!(_), self.send(&left, leaf(Access::Move)))),
        }
        match cases.len() {
            0 => return protected,
            1 => handler.extend(cases.remove(0).1),
            _ => handler.push(Stmt::Switch { subject: leaf(Access::Read), cases }),
        }
        if flow::uses_in(&handler).iter().any(|used| used.0 == error) {
            handler.splice(0..0, receiving);
        } else {
            catcher.discard(&mut protected);
        }
        vec![catcher.around(&mut self.body, protected, handler)]
    }
}
