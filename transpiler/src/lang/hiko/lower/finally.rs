//! `try` blocks, with `catch trap` and `finally`.

use super::Errors;
use super::errors::Handler;
use super::function::{Function, Within};
use super::macros::map_captures;
use super::variables::{Binding, Variable};
use crate::emit::Code;
use crate::flow::{self, Access, Guard, Leaf, LocalId, LocalKind, Pattern, Share, Shield, Stmt};
use crate::lang::hiko::ast::{Catch, Try};
use crate::lang::hiko::tokens::{self, Token, is_single_colon};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::collections::BTreeMap;

/// The names in some tokens that may be variables, each with whether it may be given away there.
fn names_in(tokens: &[Token]) -> BTreeMap<String, bool> {
    fn scan(tokens: &[Token], takes_values: bool, names: &mut BTreeMap<String, bool>) {
        for (index, token) in tokens.iter().enumerate() {
            let (before, after) =
                (index.checked_sub(1).map(|before| &tokens[before]), tokens.get(index + 1));
            let is_path = [index.wrapping_sub(1), index + 1].into_iter().any(|at| {
                tokens.get(at).is_some_and(|colon| colon.is(":") && !is_single_colon(tokens, at))
            });
            if token.is_name()
                && !tokens::is_member(tokens, index)
                && !is_path
                && !before.is_some_and(|before| before.is("$"))
            {
                let is_alone =
                    [before, after].into_iter().all(|side| side.is_none_or(|side| side.is(",")));
                *names.entry(token.text.clone()).or_default() |= takes_values && is_alone;
            }
            token.string().into_iter().for_each(|text| {
                _ = map_captures(&text, |name| {
                    names.entry(name.to_owned()).or_default().then(String::new)
                })
            });
            let only_borrows = before.is_some_and(|before| {
                ["!", "print", "if", "elif", "while", "switch"].contains(&before.text.as_str())
            });
            scan(&token.inside, !only_borrows, names);
        }
    }
    let mut names = BTreeMap::new();
    scan(tokens, false, &mut names);
    names
}

impl<'a> Function<'a, '_> {
    pub fn attempt(&mut self, attempt: &'a Try<'a>) -> flow::Block {
        let Some((braces, block)) = &attempt.finally else { return self.try_and_catch(attempt) };
        let (in_block, in_body) = (names_in(&braces.inside), names_in(attempt.guarded));
        let is_outer = |name: &String| {
            let is_called = |tokens| {
                let mut called = false;
                tokens::visit(tokens, &mut |group, index| {
                    called |= group[index].is(name)
                        && group.get(index + 1).is_some_and(|next| next.is("!"))
                });
                called
            };
            !name.starts_with(char::is_uppercase)
                && name != "print"
                && self.variables.get(name).is_none()
                && !self.cx.by_name.contains_key(&("", name.as_str()))
                && !is_called(&braces.inside)
        };
        // A macro cannot see whether a variable around it is `mut`, so it cannot lend one to a guard.
        if self.within == Within::Inline
            && in_block.keys().any(|name| in_body.contains_key(name) && is_outer(name))
        {
            return self.finally_after_unwinding(attempt, block);
        }

        let pauses = tokens::contains(attempt.guarded, |token| token.is("yield"));
        let mut shares = Vec::new();
        for (name, is_given_away) in in_block {
            let Some(variable) = self.variables.get(&name).cloned() else { continue };
            let is_shared = in_body.contains_key(&name);
            let is_taken = is_given_away
                && (is_shared || pauses)
                && self.may_take(&name, &variable, attempt, braces);
            if is_taken
                || (is_shared
                    && (variable.binding.mutable || variable.binding.is_mutable_reference))
            {
                shares.push((name, variable, is_taken));
            }
        }
        // A label in the body may become a state of a machine, which stores variables as a pause does.
        let has_labels =
            tokens::contains(attempt.guarded, |token| token.is("goto") || token.is("fallthrough"));
        self.guarded(attempt, block, &shares, pauses || has_labels)
    }

    /// Whether the guard can keep the variable for good, since nothing will look at it again.
    fn may_take(&self, name: &str, variable: &Variable, attempt: &Try, braces: &Token) -> bool {
        let start = attempt.guarded.first().map_or(0, |first| first.span.start);
        let mut is_used_later = false;
        tokens::visit(self.tokens, &mut |group, index| {
            let token = &group[index];
            // It may go back to before the `try`.
            is_used_later |= token.is("goto") && token.span.start >= start;
            is_used_later |= token.span.start >= braces.span.end
                && (token.is(name)
                    || token.string().is_some_and(|text| text.contains(&format!("{{{name}"))));
        });
        !is_used_later
            && !variable.binding.has_no_drop
            && !variable.is_lent
            && variable.repeats == self.variables.repeats
    }

    fn guarded(
        &mut self,
        attempt: &'a Try<'a>,
        block: &'a [crate::lang::hiko::ast::Stmt<'a>],
        shared: &[(String, Variable, bool)],
        pauses: bool,
    ) -> flow::Block {
        // A pause names the variables themselves, so there the references to them cannot hide them.
        let lend = |this: &mut Self,
                    (name, variable, is_taken): &(String, Variable, bool),
                    in_body: bool| {
            let own = this.body.name(variable.local).clone();
            let mut ident = match name.as_str() {
                _ if in_body && pauses => this.body.names.claim(&format!("{name} lent")),
                "self" => this.helper("this"),
                _ => own.clone(),
            };
            if name != "self" {
                ident.set_span(own.span());
            }
            let local = this.body.add_local(ident, LocalKind::Given);
            let is_lent = if *is_taken { in_body } else { variable.binding.mutable };
            this.alias(
                name,
                local,
                is_lent,
                Binding {
                    mutable: is_lent || variable.binding.mutable,
                    ..variable.binding.clone()
                },
            );
            local
        };
        let (in_block, mut block) = self.enclosed("a `finally` block", false, |this| {
            let locals: Vec<LocalId> =
                shared.iter().map(|share| lend(this, share, false)).collect();
            let stmts = this.block(block);
            (locals, this.closure(stmts))
        });
        let (in_body, body) = self.scoped(|this| {
            (
                shared.iter().map(|share| lend(this, share, true)).collect::<Vec<_>>(),
                this.try_and_catch(attempt),
            )
        });

        let mut shares = Vec::new();
        for (((_, variable, is_taken), in_block), in_body) in
            shared.iter().zip(in_block).zip(in_body)
        {
            let (own, name) = (self.body.name(variable.local), self.body.name(in_block));
            let is_used = block.uses.iter().any(|used| used.0 == in_block);
            let (value, pattern) = match (is_taken, variable.binding.mutable, variable.is_lent) {
                (true, true, _) => (quote!(#own), quote!(mut #name)),
                (true, false, _) => (quote!(#own), quote!(#name)),
                (false, true, false) => (quote!(&mut #own), quote!(#name)),
                _ => (quote!(&mut *#own), quote!(#name)),
            };
            self.body.lints.allow_if(*is_taken && variable.binding.mutable, "unused_mut");
            block
                .uses
                .push((variable.local, if *is_taken { Access::Move } else { Access::Mutate }));
            shares.push(Share {
                value,
                owned: is_taken.then_some(variable.local),
                in_block: if is_used { pattern } else { quote!(_) },
                in_body,
            });
        }
        let (runtime, mut name) = (&self.cx.runtime, self.body.names.claim("guard"));
        if shares.is_empty() && !pauses {
            name = format_ident!("_{name}");
        }
        self.body.lints.allow_if(!shares.is_empty() || pauses, "unused_variables");
        vec![Stmt::Finally {
            guard: Box::new(Guard { name, ty: quote!(#runtime::Finally), shares, block }),
            body,
        }]
    }

    /// Catches any unwinding, runs the block, and lets the unwinding go on.
    fn finally_after_unwinding(
        &mut self,
        attempt: &'a Try<'a>,
        block: &'a [crate::lang::hiko::ast::Stmt<'a>],
    ) -> flow::Block {
        let (stmts, leaving) = self.shielded(|this| this.try_and_catch(attempt));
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
        self.shield(Shield {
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
    fn shielded(&mut self, inside: impl FnOnce(&mut Self) -> flow::Block) -> (flow::Block, Errors) {
        self.handlers.push(Handler::Shield(Errors::new()));
        self.variables.repeats += 1;
        let stmts = inside(self);
        self.variables.repeats -= 1;
        let leaving = if let Some(Handler::Shield(leaving)) = self.handlers.pop() {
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

    fn shield(&mut self, shield: Shield) -> flow::Block {
        if !self.is_sound(&shield.stmts) {
            return shield.stmts;
        }
        vec![shield.lower(&mut self.body, self.cx.setting.goto, self.comments)]
    }

    fn try_and_catch(&mut self, attempt: &'a Try<'a>) -> flow::Block {
        let mut clauses = self.clauses(&attempt.catches, false);
        let traps: Vec<&Catch> = attempt.catches.iter().filter(|catch| catch.of_traps).collect();
        let watched = if traps.is_empty() {
            self.watched(&mut clauses, |this| this.block(&attempt.body))
        } else {
            let outer = self.no_pause.replace("a block that `catch trap` guards");
            let (stmts, on_throw) = self.watched(&mut clauses, |this| {
                let (stmts, leaving) = this.shielded(|this| this.block(&attempt.body));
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
            self.shield(Shield {
                function: quote!(#runtime::catch_trap),
                arguments,
                stmts,
                after: Vec::new(),
                outcome,
                on_panic,
                on_throw,
            })
        };
        self.with_handlers(clauses, &attempt.catches, watched)
    }

    fn trap_handlers(&mut self, catches: &[&'a Catch<'a>]) -> (Pattern, flow::Block) {
        let (trap, name) = self.temporary("sprung", true);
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
        (Pattern { code: quote!(#name), binds: vec![trap] }, block)
    }
}
