//! Errors are values. One that leaves its function is a `?`; one that is caught leaves a labelled
//! block, after which its handler stands.

use super::ir::*;
use crate::emit::Code;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;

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
        Catcher { error, label: body.add_label("attempt") }
    }

    pub fn throw(&self, error: Leaf) -> Block {
        vec![Stmt::Assign(self.error, error), Stmt::Jump(Jump::Break(self.label))]
    }

    /// The error. It does not last across a `yield`, so a handler with one moves it to a variable.
    pub fn caught(&self) -> LocalId {
        self.error
    }

    pub fn around(self, body: &mut Body, mut protected: Block, handler: Block) -> Stmt {
        let done = body.add_label("done");
        protected.push(Stmt::Jump(Jump::Break(done)));
        let attempt = Stmt::Block { label: self.label, body: protected };
        Stmt::Block { label: done, body: vec![attempt, Stmt::Scope(handler)] }
    }
}
