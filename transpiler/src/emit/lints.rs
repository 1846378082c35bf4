//! The lints that one function must allow because its script is odd.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeSet;

#[derive(Clone, Default)]
pub struct Lints(BTreeSet<&'static str>);

impl Lints {
    pub fn allow(&mut self, lint: &'static str) {
        self.0.insert(lint);
    }

    pub fn allow_if(&mut self, needed: bool, lint: &'static str) {
        if needed {
            self.allow(lint);
        }
    }

    pub fn extend(&mut self, more: Lints) {
        self.0.extend(more.0);
    }
}

impl ToTokens for Lints {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        if self.0.is_empty() {
            return;
        }
        let paths = self.0.iter().map(|lint| {
            let segments = lint.split("::").map(|segment| format_ident!("{segment}"));
            quote!(#(#segments)::*)
        });
        tokens.extend(quote!(#[allow(#(#paths),*)]));
    }
}
