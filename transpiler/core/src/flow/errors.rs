//! Errors are values. One that leaves its function is a `?`; one that is caught leaves a labelled
//! block, after which its handler stands.

use super::bindings::rebound;
use super::graph::Graph;
use super::ir::*;
use super::liveness::Search;
use super::resume::mentions;
use crate::emit::Code;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};
use std::collections::HashSet;

const ESCAPE: &str = "__escape";

/// The value of a call that gives a `Result`, for a statement inside a `Stmt::Escaping`. That
/// statement's escape finds the error in `error`.
pub fn checked(call: Code, error: &Ident) -> Code {
    let escape = Ident::new(ESCAPE, proc_macro2::Span::call_site());
    Code::loose(quote!(match #call { Ok(value) => value, Err(#error) => #escape, }))
}

pub(super) fn fill_in_escapes(code: TokenStream, escape: &TokenStream) -> TokenStream {
    let mut filled = Vec::<TokenTree>::new();
    for token in code {
        match token {
            TokenTree::Ident(name) if name == ESCAPE => {
                if let [.., TokenTree::Group(error), _, _] = &mut filled[..]
                    && !mentions(escape.clone(), &[&error.stream().to_string()])
                {
                    *error = Group::new(error.delimiter(), quote!(_));
                }
                filled.extend(quote!({ #escape }));
            }
            TokenTree::Group(group) => {
                let mut inner =
                    Group::new(group.delimiter(), fill_in_escapes(group.stream(), escape));
                inner.set_span(group.span());
                filled.push(inner.into());
            }
            other => filled.push(other),
        }
    }
    TokenStream::from_iter(filled)
}

/// A handler that errors are sent to by name. Unlike a `Try`, it can take those of a statement's head
/// and leave those of its blocks alone.
pub struct Catcher {
    /// Among gotos or yields, the handler must take it from here with `Body::receive`.
    pub error: LocalId,
    label: LabelId,
}

impl Catcher {
    pub fn new(body: &mut Body) -> Catcher {
        Catcher { error: body.add_caught(), label: body.add_label("attempt") }
    }

    pub fn throw(&self, error: Leaf) -> Block {
        vec![Stmt::Assign(self.error, error), Stmt::Jump(Jump::Break(self.label))]
    }

    /// For a handler that turns out not to read the error: removes the stores of it.
    pub fn discard(&self, protected: &mut Block) {
        protected.retain(|stmt| !matches!(stmt, Stmt::Assign(local, _) if *local == self.error));
        for stmt in protected {
            // A case may bind the error only to store it.
            if let Stmt::Switch { cases, .. } = stmt {
                for (pattern, body) in cases.iter_mut().filter(|case| case.0.binds.is_empty()) {
                    if let [Stmt::Assign(local, Leaf { code, .. }), _] = &body[..]
                        && *local == self.error
                    {
                        let unbound = [(quote!(#code).to_string(), Some(format_ident!("_")))];
                        pattern.code = rebound(pattern.code.clone(), false, &unbound.into());
                    }
                }
            }
            stmt.blocks_mut().into_iter().for_each(|inner| self.discard(inner));
        }
    }

    pub fn around(self, body: &mut Body, protected: Block, handler: Block) -> Stmt {
        with_handler(body, self.label, protected, handler)
    }
}

/// Statements in the block `attempt`, and a handler that runs only if they break out of it.
pub(super) fn with_handler(
    body: &mut Body,
    attempt: LabelId,
    mut protected: Block,
    handler: Block,
) -> Stmt {
    let done = body.add_label("done");
    body.attempts.insert(attempt);
    protected.push(Stmt::Jump(Jump::Break(done)));
    let attempt = Stmt::Block { label: attempt, body: protected };
    Stmt::Block { label: done, body: vec![attempt, Stmt::Scope(handler)] }
}

impl Body {
    /// Among gotos or yields, this is a `Catch`'s first statement. It moves the error to a variable
    /// that states can carry, which it also gives.
    pub fn receive(&mut self, error: LocalId, ty: TokenStream) -> (Stmt, LocalId) {
        self.in_transit.insert(error, ty);
        let kind = LocalKind::Scoped { mutable: false, droppable: true };
        let (failure, _) = self.add_named("failure", kind);
        let (code, uses) = (Code::primary(self.name(error)), vec![(error, Access::Move)]);
        let value = Some(Leaf { code, uses });
        (Stmt::Declare { pattern: self.binding(failure), ty: None, value }, failure)
    }
}

/// Where a handler has become a state, rustc cannot see that its error is there. That error then
/// travels in an `Option`.
pub(super) fn wrap_separated(body: &mut Body) {
    if body.in_transit.is_empty() {
        return;
    }
    let graph = Graph::of(&body.stmts);
    let (mut search, mut separated) = (Search::new(&graph), HashSet::new());
    for (local, mentions) in graph.mentions() {
        let Some(ty) = body.in_transit.get(&local) else { continue };
        search.find_live(&mentions, |_| true);
        let is_taken_twice = |&(node, access): &(usize, Access)| {
            access == Access::Move && search.is_live_after(node)
        };
        if search.live.contains(0) || mentions.iter().any(is_taken_twice) {
            let (ty, start) =
                (Some(quote!(::std::option::Option<#ty>)), Some(Code::primary(quote!(None))));
            body.locals[local.0].kind = LocalKind::Variable { ty, start };
            separated.insert(local);
        }
    }
    wrap(&mut body.stmts, &separated);
}

fn wrap(block: &mut Block, separated: &HashSet<LocalId>) {
    for stmt in block {
        match stmt {
            Stmt::Assign(local, Leaf { code, .. }) if separated.contains(local) => {
                *code = Code::primary(quote!(Some(#code)))
            }
            Stmt::Declare { value: Some(Leaf { code, uses }), .. }
                if let [(local, _)] = uses[..]
                    && separated.contains(&local) =>
            {
                *code = Code::primary(quote!(#code.take().expect("an error was caught")));
                *uses = vec![(local, Access::Mutate)];
            }
            _ => stmt.blocks_mut().into_iter().for_each(|inner| wrap(inner, separated)),
        }
    }
}
