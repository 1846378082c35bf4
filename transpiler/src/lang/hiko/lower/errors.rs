//! Where each error goes: `throw`, `trap`, and `catch` clauses.

use super::Errors;
use super::function::{Function, Within};
use super::variables::{Binding, ERROR};
use crate::emit::Code;
use crate::flow::{self, Access, Catcher, Leaf, LocalId, LocalKind, Pattern, Stmt};
use crate::lang::hiko::ast::{Catch, Expr};
use crate::lang::hiko::tokens::Token;
use crate::source::{Diagnostic, Span};
use proc_macro2::TokenStream;
use quote::quote;
use std::mem::take;

/// What stands between a statement and its function's caller.
pub enum Handler {
    Clauses(Clauses),
    /// A closure that errors leave as values, with those that do.
    Shield(Errors),
    /// What no error may leave.
    Wall(&'static str),
    /// The block of a `catch`, with the errors that reach it; or with `None`, of a `catch trap`.
    Catching(Option<Errors>),
}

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
    fn takes(&self, error: &str) -> bool {
        self.traps_rest.is_some() || self.names.as_ref().is_none_or(|names| names.contains(error))
    }
}

fn case(code: TokenStream, block: flow::Block) -> (Pattern, flow::Block) {
    (Pattern::plain(code), block)
}

fn listed(errors: &Errors) -> String {
    errors.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

impl<'a> Function<'a, '_> {
    /// Refuses errors that may not go where they would, and says whether a plain `?` takes them there.
    fn admit(&mut self, errors: &Errors, may_pass: bool, span: Span) -> bool {
        let (mut left, mut is_direct) = (errors.clone(), self.within != Within::Generator);
        let mut wall = self
            .callee
            .and_then(|callee| callee.owner)
            .filter(|owner| owner.is_of_trait)
            .map(|_| "a trait's method");
        for handler in self.handlers.iter().rev() {
            match handler {
                Handler::Clauses(clauses) => left.retain(|error| !clauses.takes(error)),
                Handler::Shield(_) => is_direct = false,
                Handler::Wall(what) => {
                    wall = Some(what);
                    break;
                }
                Handler::Catching(_) => {}
            }
        }
        let stated = self.callee.filter(|callee| callee.ast.throws.is_some());
        let unstated: Errors =
            stated.iter().flat_map(|callee| left.difference(&callee.errors)).cloned().collect();
        match wall {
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
                    clauses.reaching.extend(errors.iter().cloned());
                    return clauses.catcher.throw(error);
                }
                Handler::Shield(leaving) => {
                    leaving.extend(errors.iter().cloned());
                    return vec![Stmt::Throw(error)];
                }
                Handler::Wall(_) => break,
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
                let (runtime, variant, place) =
                    (&self.cx.runtime, self.cx.variant(&name.text), self.cx.place(span));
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
        let (runtime, place) = (&self.cx.runtime, self.cx.place(span));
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
            let (runtime, place) = (&this.cx.runtime, this.cx.place(span));
            Code::primary(quote!(#runtime::trap(#name, #message, #place)))
        });
        Some(self.escaping(Stmt::Diverge(call)))
    }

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
    pub fn watched<T>(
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

    /// Puts the clauses' blocks after what they watch.
    pub fn with_handlers(
        &mut self,
        clauses: Option<Clauses>,
        catches: &'a [Catch<'a>],
        watched: flow::Block,
    ) -> flow::Block {
        let Some(Clauses { catcher, traps_rest, reaching, .. }) = clauses else { return watched };
        let (mut error, mut handler) = (catcher.caught(), Vec::new());
        if self.ast.yields || self.ast.has_closures {
            let value = Some(Leaf {
                code: Code::primary(self.body.name(error)),
                uses: vec![(error, Access::Move)],
            });
            let name = self.body.names.claim("failure");
            error = self
                .body
                .add_local(name.clone(), LocalKind::Scoped { mutable: false, droppable: true });
            handler.push(Stmt::Declare {
                pattern: Pattern { code: quote!(#name), binds: vec![error] },
                ty: None,
                value,
            });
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
            0 => return watched,
            1 => handler.extend(cases.remove(0).1),
            _ => handler.push(Stmt::Switch { subject: leaf(Access::Read), cases }),
        }
        vec![catcher.around(&mut self.body, watched, handler)]
    }
}
