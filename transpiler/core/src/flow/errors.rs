//! Errors are values. One that leaves its function is a `?`; one that is caught leaves a labelled
//! block, after which its handler stands.

use super::graph::Graph;
use super::ir::*;
use super::liveness::Search;
use crate::emit::Code;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;
use std::collections::HashSet;

const ESCAPE: &str = "__escape";

/// The value of a call that gives a `Result`, for a statement inside a `Stmt::Escaping`. That
/// statement's escape finds the error in `error`.
pub fn checked(call: Code, error: &Ident) -> Code {
    let escape = Ident::new(ESCAPE, proc_macro2::Span::call_site());
    Code::loose(quote!(match #call { Ok(value) => value, Err(#error) => #escape, }))
}

pub(super) fn fill_in_escapes(code: TokenStream, escape: &TokenStream) -> TokenStream {
    let fill = |token| match token {
        TokenTree::Ident(name) if name == ESCAPE => quote!({ #escape }),
        TokenTree::Group(group) => {
            let mut filled = Group::new(group.delimiter(), fill_in_escapes(group.stream(), escape));
            filled.set_span(group.span());
            TokenTree::Group(filled).into()
        }
        other => other.into(),
    };
    code.into_iter().map(fill).collect()
}

/// A place that errors can be thrown to.
#[derive(Clone)]
pub struct Catcher {
    error: LocalId,
    label: LabelId,
}

impl Catcher {
    pub fn new(body: &mut Body) -> Catcher {
        let (error, _) = body.add_named("caught", LocalKind::Variable { ty: None, start: None });
        Catcher::holding(body, error)
    }

    /// With a variable of the front end's for the error.
    pub fn holding(body: &mut Body, error: LocalId) -> Catcher {
        let label = body.add_label("attempt");
        body.attempts.insert(label);
        Catcher { error, label }
    }

    pub fn throw(&self, error: Leaf) -> Block {
        vec![Stmt::Assign(self.error, error), self.leave()]
    }

    /// Goes to a handler that has no use for the error.
    pub fn leave(&self) -> Stmt {
        Stmt::Jump(Jump::Break(self.label))
    }

    /// The error, for the handler's first statement. Among gotos, that must be `receive`'s.
    pub fn caught(&self) -> LocalId {
        self.error
    }

    /// A handler's first statement, which moves the error to a variable that states can carry.
    pub fn receive(&self, body: &mut Body, ty: TokenStream) -> (Stmt, LocalId) {
        body.receive(self.error, ty)
    }

    pub fn around(self, body: &mut Body, mut protected: Block, handler: Block) -> Stmt {
        let done = body.add_label("done");
        protected.push(Stmt::Jump(Jump::Break(done)));
        let attempt = Stmt::Block { label: self.label, body: protected };
        Stmt::Block { label: done, body: vec![attempt, Stmt::Scope(handler)] }
    }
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
