//! Expressions pass through, with each variable's use noted and Hiko's own forms replaced.

use super::binding::Binding;
use super::errors::Handler;
use super::function::{Function, Within};
use super::patterns::is_binder;
use super::variables::ERROR;
use crate::emit::Code;
use crate::flow::Access;
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::{Token, rust};
use proc_macro2::{Delimiter, TokenStream};
use quote::{ToTokens, quote};
use std::mem::{replace, take};

/// Common methods that mean the same on a reference to a value as on the value. Others, such as `max`
/// and `into_iter`, may not.
const BORROWING_METHODS: &[&str] = &[
    "clear", "contains", "extend", "get", "insert", "is_empty", "iter", "len", "pop", "push",
    "push_str", "remove",
];

/// Before a block, an expression with a struct's braces needs parentheses.
pub fn before_block(code: Code, pieces: &[Piece]) -> Code {
    let has_braces = pieces
        .iter()
        .any(|piece| matches!(piece, Piece::Operand(Operand { atom: Atom::Struct { .. }, .. })));
    if has_braces { Code::primary(quote!((#code))) } else { code }
}

impl<'a> Function<'a, '_> {
    /// By value.
    pub fn value(&mut self, expr: &'a Expr<'a>) -> Code {
        self.expr(expr, Access::Move)
    }

    /// `access` is what is done with the whole, should that be a variable.
    pub fn expr(&mut self, expr: &'a Expr<'a>, access: Access) -> Code {
        self.expr_assigning(expr, access, Access::Update)
    }

    /// Only an assignment that is sure to run can say that the old value is gone.
    pub fn expr_assigning(
        &mut self,
        expr: &'a Expr<'a>,
        access: Access,
        assignment: Access,
    ) -> Code {
        if let Some(operand) = expr.as_operand() {
            return self.operand(operand, access);
        }
        Code::loose(self.pieces(&expr.pieces, 0, assignment))
    }

    /// An expression from one of its pieces on.
    pub fn pieces(
        &mut self,
        pieces: &'a [Piece<'a>],
        first: usize,
        assignment: Access,
    ) -> TokenStream {
        let operator = |index: Option<usize>| {
            index.and_then(|index| pieces.get(index)?.operator()).unwrap_or_default()
        };
        let mut code = TokenStream::new();
        for (index, piece) in pieces.iter().enumerate().skip(first) {
            code.extend(match piece {
                Piece::Operator(_, tokens) | Piece::Cast(tokens) => rust(tokens),
                Piece::Operand(operand) => {
                    let (before, after) =
                        (operator(index.checked_sub(1)), operator(Some(index + 1)));
                    let is_loose = |operator: &str| {
                        ["", "&&", "||", "="].contains(&operator) || is_comparison(operator)
                    };
                    let access = match after {
                        "=" => assignment,
                        _ if is_assignment(after) => Access::Update,
                        _ if first > 0 && index == first + 1 && after.is_empty() => Access::Read,
                        _ if (is_comparison(before) || is_comparison(after))
                            && is_loose(before)
                            && is_loose(after) =>
                        {
                            Access::Read
                        }
                        _ => Access::Move,
                    };
                    let operand = match operand.atom {
                        Atom::List(_) | Atom::Struct { .. }
                            if is_assignment(after) && access != Access::Assign =>
                        {
                            self.mutating(|this| this.operand(operand, access))
                        }
                        Atom::Struct { .. } if after == "=" => {
                            self.mutating(|this| this.operand(operand, access))
                        }
                        _ => self.operand(operand, access),
                    };
                    // At the start of a statement, a `match` or an `if` would end it.
                    if index == 0 { operand.into_operand() } else { operand.into_token_stream() }
                }
            });
        }
        code
    }

    /// For after `match` or `in`.
    pub fn subject(&mut self, expr: &'a Expr<'a>, access: Access) -> Code {
        before_block(self.expr(expr, access), &expr.pieces)
    }

    pub fn list(&mut self, list: &'a List<'a>, access: Access) -> TokenStream {
        let items = list.items.iter().map(|(item, separator)| {
            let (item, separator) = (self.expr(item, access), rust(separator));
            quote!(#item #separator)
        });
        list.group.around(items.collect())
    }

    pub fn variable(
        &mut self,
        name: &str,
        token: &Token,
        access: Access,
        derefs_itself: bool,
    ) -> Option<Code> {
        let (code, is_lent) = self.use_variable(name, token, access)?;
        Some(if is_lent && !derefs_itself { code.prefixed(quote!(*)) } else { code })
    }

    pub fn caught_error(&mut self, token: &Token, access: Access) -> Code {
        self.variable(ERROR, token, access, false).unwrap_or_else(|| {
            self.refuse(token.span, "`$error` is only known inside a `catch` block");
            Code::primary(&token.tree)
        })
    }

    pub fn atom(&mut self, operand: &'a Operand<'a>, access: Access) -> Code {
        match &operand.atom {
            Atom::Token(token) if token.is_compound() => {
                let inside = self.mutating(|this| this.verbatim(&token.inside, Access::Read));
                Code::primary(quote!((#inside)))
            }
            Atom::Token(token) => Code::primary(
                self.mutating(|this| this.verbatim(std::slice::from_ref(token), access)),
            ),
            Atom::Path(path) => {
                let derefs_itself = match operand.suffixes.first() {
                    Some(Suffix::Field(_) | Suffix::Index(_)) => true,
                    Some(Suffix::Method([_, name], _)) => {
                        BORROWING_METHODS.contains(&name.text.as_str())
                    }
                    _ => false,
                };
                let variable = if let [name] = path {
                    self.variable(&name.text, name, access, derefs_itself)
                } else {
                    None
                };
                variable.unwrap_or_else(|| Code::primary(rust(path)))
            }
            Atom::Error(token) => self.caught_error(token, access),
            Atom::Inner(inner) => self.operand(inner, access),
            Atom::Macro { path, group, arguments } => {
                self.macro_call(path, group, arguments.as_ref())
            }
            Atom::Struct { path, group, fields } => {
                let fields = fields.iter().map(|(name, value)| {
                    let (name, code) = (rust(name), self.value(value));
                    let shorthand = Some(value.tokens).filter(|own| {
                        name.is_empty()
                            && own.len() == 1
                            && code.to_token_stream().to_string() != own[0].text
                    });
                    let field = shorthand.map(|own| &own[0].tree).into_iter();
                    quote!(#(#field:)* #name #code)
                });
                let (path, fields) = (rust(path), group.around(quote!(#(#fields),*)));
                Code::primary(quote!(#path #fields))
            }
            Atom::List(list) if list.group.is_group(Delimiter::Brace) => {
                Code::loose(self.list(list, Access::Move))
            }
            Atom::List(list) => {
                let is_grouping = list.group.is_group(Delimiter::Parenthesis)
                    && matches!(list.items[..], [(_, [])]);
                // What stands before a `?` becomes an argument, which needs no parentheses.
                if is_grouping && matches!(operand.suffixes.first(), Some(Suffix::Question(_))) {
                    return self.expr(&list.items[0].0, access);
                }
                Code::primary(self.list(
                    list,
                    if is_grouping || access == Access::Assign { access } else { Access::Move },
                ))
            }
            Atom::Closure { lead, parameters, tail, body } => {
                self.rust_closure(lead, parameters, tail, body)
            }
            Atom::If { arms, otherwise } => {
                let arms = arms.iter().map(|(test, value)| {
                    let ([test, _], value) = (self.test(test), self.list(value, Access::Move));
                    quote!(if #test #value)
                });
                let arms: Vec<TokenStream> = arms.collect();
                let otherwise = otherwise.iter().map(|value| self.list(value, Access::Move));
                Code::loose(quote!(#(#arms)else* #(else #otherwise)*))
            }
            Atom::Match { subject, group, arms } => {
                let bare = subject
                    .as_operand()
                    .filter(|it| it.prefix.is_empty())
                    .and_then(Operand::parenthesised);
                let subject = self.subject(bare.unwrap_or(subject), Access::Read);
                let arms = arms.iter().map(|(pattern, guard, value)| {
                    self.scoped(|this| {
                        let pattern =
                            this.declare_parts(pattern, &Binding::default(), &is_binder).code;
                        let guard = guard
                            .as_ref()
                            .map(|guard| this.test(guard))
                            .map(|[holds, _]| quote!(if #holds));
                        let value = this.value(value);
                        quote!(#pattern #guard => #value,)
                    })
                });
                let arms = group.around(arms.collect());
                Code::loose(quote!(match #subject #arms))
            }
            Atom::Async { lead, body } => self.async_block(lead, body),
        }
    }

    /// Runs `inside` as the body of a closure or an async block, which no error or jump leaves.
    pub fn enclosed<T>(
        &mut self,
        what: &'static str,
        moves: bool,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.variables.repeats += 1;
        let moving_from = self.variables.moving_from;
        if moves {
            self.variables.moving_from = Some(self.variables.repeats);
        }
        self.handlers.push(Handler::Boundary(what));
        let (enclosing, no_pause) = (take(&mut self.enclosing), self.no_pause.replace(what));
        let result = self.scoped(inside);
        (self.enclosing, self.no_pause, self.variables.moving_from) =
            (enclosing, no_pause, moving_from);
        self.handlers.pop();
        self.variables.repeats -= 1;
        result
    }

    fn rust_closure(
        &mut self,
        lead: Tokens,
        parameters: &'a [Parameter<'a>],
        tail: Tokens,
        body: &'a Expr<'a>,
    ) -> Code {
        self.enclosed("a closure", lead[0].is("move"), |this| {
            let parameters = parameters.iter().map(|parameter| {
                let pattern = this
                    .declare(parameter.pattern, Binding::typed(parameter.mutable, parameter.ty))
                    .code;
                let ty = (!parameter.ty.is_empty()).then(|| rust(parameter.ty)).into_iter();
                quote!(#pattern #(: #ty)*)
            });
            let parameters: Vec<TokenStream> = parameters.collect();
            let (lead, tail, body) = (rust(lead), rust(tail), this.value(body));
            Code::loose(quote!(#lead #(#parameters),* #tail #body))
        })
    }

    fn async_block(&mut self, lead: Tokens, stmts: &'a [Stmt<'a>]) -> Code {
        let (uses, escaping, within) = (
            take(&mut self.uses),
            take(&mut self.escaping),
            replace(&mut self.within, Within::AsyncBlock),
        );
        let inner = self.enclosed("an `async` block", lead.len() > 1, |this| {
            this.no_pause = None;
            let stmts = this.whole_body(stmts);
            this.closure(stmts)
        });
        (self.uses, self.escaping, self.within) = ([uses, inner.uses].concat(), escaping, within);
        let (lead, code) = (rust(lead), inner.code);
        Code::primary(quote!(#lead { #code }))
    }
}
