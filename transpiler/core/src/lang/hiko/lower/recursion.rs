//! A generator or a future that held one of its own kind would have no size, so such a call is boxed.

use super::Callee;
use super::function::Function;
use crate::emit::Code;
use crate::lang::hiko::tokens::{self, Token};
use crate::mir::CallGraph;
use quote::quote;
use std::collections::HashMap;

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

/// The calls among generators and async functions. Types are unknown, so all of one name count as one.
pub struct Recursion<'a> {
    names: HashMap<&'a str, usize>,
    graph: CallGraph<usize>,
}

impl<'a> Recursion<'a> {
    pub fn of(callees: &[Callee<'a>]) -> Recursion<'a> {
        let pausing = || callees.iter().filter(|callee| pauses(callee)).map(|callee| callee.ast);
        let names: HashMap<&str, usize> =
            pausing().map(|ast| ast.name.text.as_str()).zip(0..).collect();
        let mut calls = vec![Vec::new(); pausing().count()];
        for ast in pausing() {
            let called = &mut calls[names[ast.name.text.as_str()]];
            tokens::visit(&ast.tokens[ast.tokens.len() - 1].inside, &mut |group, index| {
                called.extend(
                    names.get(group[index].text.as_str()).filter(|_| may_be_own_call(group, index)),
                );
            });
        }
        Recursion { names, graph: CallGraph::new(calls) }
    }

    pub fn is_recursive(&self, function: &Callee) -> bool {
        self.index(function).is_some_and(|index| self.graph.is_recursive(index))
    }

    fn is_recursive_call(&self, caller: &Callee, callee: &Callee) -> bool {
        let ends = self.index(caller).zip(self.index(callee));
        ends.is_some_and(|(caller, callee)| self.graph.is_recursive_call(caller, callee))
    }

    fn index(&self, function: &Callee) -> Option<usize> {
        self.names.get(function.ast.name.text.as_str()).copied().filter(|_| pauses(function))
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
        let is_recursive =
            self.callee.is_some_and(|own| self.cx.recursion.is_recursive_call(own, called));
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
