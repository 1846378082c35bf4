//! `throw` and `trap`, and where each error goes.

use super::Errors;
use super::catches::Clauses;
use super::function::{Function, Within};
use super::variables::ERROR;
use crate::emit::Code;
use crate::flow::{self, Access, Leaf, Stmt};
use crate::lang::hiko::ast::Expr;
use crate::lang::hiko::tokens::Token;
use crate::source::{Diagnostic, Span};
use quote::quote;
use std::mem::take;

/// What stands between a statement and its function's caller.
pub enum Handler {
    Clauses(Clauses),
    /// A closure that errors leave as values, with those that do.
    CatchUnwind(Errors),
    /// What no error may leave.
    Boundary(&'static str),
    /// The block of a `catch`, with the errors that reach it; or with `None`, of a `catch trap`.
    Catching(Option<Errors>),
}

pub fn listed(errors: &Errors) -> String {
    errors.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

impl<'a> Function<'a, '_> {
    /// Refuses errors that may not go where they would, and says whether a plain `?` takes them there.
    fn admit(&mut self, errors: &Errors, may_pass: bool, span: Span) -> bool {
        let (mut left, mut is_direct) = (errors.clone(), self.within != Within::Generator);
        let mut boundary = self
            .callee
            .and_then(|callee| callee.owner)
            .filter(|owner| owner.is_of_trait)
            .map(|_| "a trait's method");
        for handler in self.handlers.iter().rev() {
            match handler {
                Handler::Clauses(clauses) => left.retain(|error| !clauses.takes(error)),
                Handler::CatchUnwind(_) => is_direct = false,
                Handler::Boundary(what) => {
                    boundary = Some(what);
                    break;
                }
                Handler::Catching(_) => {}
            }
        }
        let stated = self.callee.filter(|callee| callee.ast.throws.is_some());
        let unstated: Errors =
            stated.iter().flat_map(|callee| left.difference(&callee.errors)).cloned().collect();
        match boundary {
            _ if left.is_empty() => {}
            Some(what) => self.report(
                Diagnostic::error(span, format!("{} cannot leave {what}", listed(&left)))
                    .hint("catch it or trap it there"),
            ),
            None if !may_pass => {
                let fault = Diagnostic::error(
                    span,
                    format!("this can throw {}, which nothing catches", listed(&left)),
                );
                self.report(
                    fault.hint("catch it, pass it on with `try`, or make it a trap with `trap`"),
                );
            }
            None if !unstated.is_empty() => self.refuse(
                span,
                format!(
                    "this can throw {}, which the function's `throws` does not list",
                    listed(&unstated)
                ),
            ),
            None => self.outcome.thrown.extend(left.iter().cloned()),
        }
        is_direct && left.len() == errors.len()
    }

    /// Sends an error, which is one of `errors`, to the nearest place that may want it.
    pub fn send(&mut self, errors: &Errors, error: Leaf) -> flow::Block {
        for handler in self.handlers.iter_mut().rev() {
            match handler {
                Handler::Clauses(clauses) if errors.iter().any(|name| clauses.takes(name)) => {
                    return clauses.receive(errors, error);
                }
                Handler::CatchUnwind(leaving) => {
                    leaving.extend(errors.iter().cloned());
                    return vec![Stmt::Throw(error)];
                }
                Handler::Boundary(_) => break,
                _ => {}
            }
        }
        let Leaf { code, uses } = error;
        // The function around a macro has an error type of its own.
        vec![Stmt::Throw(Leaf {
            code: if self.within == Within::Inline {
                Code::primary(quote!(From::from(#code)))
            } else {
                code
            },
            uses,
        })]
    }

    pub fn propagated(
        &mut self,
        result: Code,
        errors: &Errors,
        may_pass: bool,
        span: Span,
    ) -> Code {
        if self.admit(errors, may_pass, span) {
            return result.then(quote!(?));
        }
        self.escaping.extend(errors.iter().cloned());
        flow::checked(result, &self.helper("error"))
    }

    /// Gives a statement a way out for the errors of the calls in it.
    pub fn escaping(&mut self, stmt: Stmt) -> Stmt {
        let errors = take(&mut self.escaping);
        if errors.is_empty() {
            return stmt;
        }
        let error = Leaf::plain(Code::primary(self.helper("error")));
        Stmt::Escaping { inner: Box::new(stmt), escape: self.send(&errors, error) }
    }

    /// The nearest `catch` block's error. The set is `None` if that is a trap.
    fn being_handled(&mut self, word: &str, span: Span) -> Option<(Leaf, Option<Errors>)> {
        let nearest = self.handlers.iter().rev().find_map(|handler| {
            if let Handler::Catching(errors) = handler { Some(errors.clone()) } else { None }
        });
        let (Some(errors), Some(variable)) = (nearest, self.variables.get(ERROR)) else {
            self.refuse(span, format!("`{word}` needs a name outside a `catch` block"));
            return None;
        };
        Some((
            Leaf {
                code: Code::primary(self.body.name(variable.local)),
                uses: vec![(variable.local, Access::Move)],
            },
            errors,
        ))
    }

    pub fn throw(&mut self, name: Option<&Token>, message: &str, span: Span) -> flow::Block {
        let (error, errors) = match name {
            Some(name) => {
                self.outcome.named.insert(name.text.clone());
                let (runtime, variant, place) = (
                    &self.cx.runtime,
                    self.cx.variant(&name.text),
                    self.cx.place_for_runtime(span),
                );
                (
                    Leaf::plain(Code::primary(
                        quote!(#variant(#runtime::Thrown::new(&(#message, #place)))),
                    )),
                    Errors::from([name.text.clone()]),
                )
            }
            None => match self.being_handled("throw", span) {
                Some((error, Some(errors))) if !errors.is_empty() => (error, errors),
                Some((_, None)) => {
                    self.report(
                        Diagnostic::error(
                            span,
                            "a trap is not an error, so `throw` cannot pass it on",
                        )
                        .hint("`trap` does that"),
                    );
                    return Vec::new();
                }
                // No error reaches this clause, so it is left out.
                _ => {
                    return vec![Stmt::Diverge(Leaf::plain(Code::primary(quote!(unreachable!()))))];
                }
            },
        };
        self.admit(&errors, true, span);
        self.send(&errors, error)
    }

    pub fn trap_error(&self, error: Code, span: Span) -> Code {
        let (runtime, place) = (&self.cx.runtime, self.cx.place_for_runtime(span));
        Code::primary(quote!(#runtime::trap(#error.name(), &#error.message(), #place)))
    }

    pub fn trap(
        &mut self,
        name: Option<&Token>,
        message: Option<&'a Expr<'a>>,
        span: Span,
    ) -> Option<Stmt> {
        let Some(name) = name.map(|name| &name.text) else {
            let (Leaf { code, uses }, errors) = self.being_handled("trap", span)?;
            let code = if errors.is_some() {
                self.trap_error(code, span)
            } else {
                code.then(quote!(.raise()))
            };
            return Some(Stmt::Diverge(Leaf { code, uses }));
        };
        let call = self.leaf(|this| {
            let message = message
                .map_or(Code::primary(""), |message| this.expr(message, Access::Read))
                .borrowed();
            let (runtime, place) = (&this.cx.runtime, this.cx.place_for_runtime(span));
            Code::primary(quote!(#runtime::trap(#name, #message, #place)))
        });
        Some(self.escaping(Stmt::Diverge(call)))
    }
}
