//! A generator or a future that held one of its own kind would have no size, so such a call is boxed.

use super::Callee;
use super::function::Function;
use crate::emit::Code;
use crate::lang::hiko::tokens::{self, Token};
use quote::quote;
use std::collections::{BTreeSet, HashMap};

/// On a receiver whose type we cannot see, these are more likely the standard library's.
const STANDARD_METHODS: &[&str] = &[
    "bytes",
    "chars",
    "drain",
    "into_iter",
    "iter",
    "iter_mut",
    "keys",
    "lines",
    "split",
    "values",
];

fn pauses(callee: &Callee) -> bool {
    callee.ast.is_async || callee.ast.body.yields
}

/// For each generator and async function, the names of those that it may call.
pub struct Nesting<'a>(HashMap<&'a str, BTreeSet<&'a str>>);

impl<'a> Nesting<'a> {
    pub fn of(callees: &[Callee<'a>]) -> Nesting<'a> {
        let pausing = || callees.iter().filter(|callee| pauses(callee)).map(|callee| callee.ast);
        let names: BTreeSet<&str> = pausing().map(|ast| ast.name.text.as_str()).collect();
        let mut calls: HashMap<&str, BTreeSet<&str>> = HashMap::new();
        for ast in pausing() {
            let called = calls.entry(&ast.name.text).or_default();
            tokens::visit(&ast.tokens[ast.tokens.len() - 1].inside, &mut |group, index| {
                called.extend(
                    names.get(group[index].text.as_str()).filter(|_| may_be_own_call(group, index)),
                );
            });
        }
        Nesting(calls)
    }

    pub fn is_recursive(&self, name: &str) -> bool {
        self.0.get(name).into_iter().flatten().any(|called| self.leads(called, name))
    }

    fn leads(&self, from: &'a str, to: &str) -> bool {
        let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
        while let Some(name) = pending.pop() {
            pending.extend(self.0.get(name).into_iter().flatten().filter(|next| seen.insert(next)));
        }
        seen.contains(to)
    }
}

fn may_be_own_call(group: &[Token], index: usize) -> bool {
    let is_foreign =
        matches!(&group[..index], [.., receiver, dot] if dot.is(".") && !receiver.is("self"));
    group.get(index + 1).is_some_and(|next| next.delimiter().is_some() || next.is(":"))
        && !(is_foreign && STANDARD_METHODS.contains(&group[index].text.as_str()))
}

impl<'a> Function<'a, '_> {
    pub fn boxed_if_recursive(&self, call: Code, called: &'a Callee<'a>) -> Code {
        let is_recursive = self.callee.is_some_and(|own| {
            pauses(own)
                && pauses(called)
                && self.cx.nesting.leads(&called.ast.name.text, &own.ast.name.text)
        });
        let runtime = &self.cx.runtime;
        match (is_recursive, called.ast.is_async) {
            (false, _) => call,
            (true, true) => Code::primary(quote!(Box::pin(#call))),
            (true, false) => Code::primary(quote!(#runtime::boxed(#call))),
        }
    }

    /// The method of the enclosing `impl` that a call on an unknown receiver is likely to mean.
    pub fn sibling_method(&self, name: &Token) -> Option<&'a Callee<'a>> {
        let owner = self.callee?.owner?;
        let index = self.cx.by_name.get(&(owner.type_name.as_str(), name.text.as_str()))?;
        Some(&self.cx.callees[*index]).filter(|_| !STANDARD_METHODS.contains(&name.text.as_str()))
    }
}
