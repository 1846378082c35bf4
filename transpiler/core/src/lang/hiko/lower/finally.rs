//! `finally` as a guard, and the variables that it shares with its `try`.

use super::binding::Binding;
use super::function::{Function, Within};
use super::macros::map_captures;
use super::variables::Variable;
use crate::flow::{self, Access, Guard, LocalId, LocalKind, Share, Stmt};
use crate::lang::hiko::ast::{self, Try};
use crate::lang::hiko::tokens::{self, Token, is_single_colon};
use quote::quote;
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
        block: &'a [ast::Stmt<'a>],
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
            let is_changed = block.uses.iter().any(|&(local, access)| {
                local == in_block && !matches!(access, Access::Read | Access::Move)
            });
            let (value, pattern) = match (is_taken, variable.binding.mutable, variable.is_lent) {
                (true, true, _) if is_changed => (quote!(#own), quote!(mut #name)),
                (true, ..) => (quote!(#own), quote!(#name)),
                (false, true, false) => (quote!(&mut #own), quote!(#name)),
                _ => (quote!(&mut *#own), quote!(#name)),
            };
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
        let (runtime, name) = (&self.cx.runtime, self.body.names.claim("guard"));
        vec![Stmt::Finally {
            guard: Box::new(Guard { name, ty: quote!(#runtime::Finally), shares, block }),
            body,
        }]
    }
}
