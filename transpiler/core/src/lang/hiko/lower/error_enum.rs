//! The enum of a script's errors.

use super::{Context, Errors};
use crate::emit::{Case, Comment, Comments, Names};
use crate::lang::hiko::tokens::{self, Token};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::BTreeMap;

pub const HOST_ERROR: &str = "host_error";

/// A variant for each name that follows `throw`, or stands in a `catch` or `throws` list.
pub fn variants(tokens: &[Token]) -> BTreeMap<String, Ident> {
    let mut names = Errors::from([HOST_ERROR.to_owned()]);
    tokens::visit(tokens, &mut |group, index| match &group[index..] {
        [word, name, ..] if word.is("throw") && name.is_name() => {
            _ = names.insert(name.text.clone())
        }
        [word, list, ..] if word.is("catch") || word.is("throws") => {
            names.extend(
                list.inside.iter().filter(|token| token.is_name()).map(|name| name.text.clone()),
            );
        }
        _ => {}
    });
    let variants = Names::new(Case::Camel, &[])
        .claim_all(names.iter().map(|name| name.trim_start_matches("r#")));
    names.into_iter().zip(variants).collect()
}

/// A script with no errors has no enum, so that several can share a module.
pub fn declare(cx: &Context, used: &Errors, comments: &mut Comments) -> TokenStream {
    if used.is_empty() {
        return TokenStream::new();
    }
    let (ty, runtime, blank) = (&cx.error_type, &cx.runtime, comments.statement(Comment::Blank));
    let (names, variants): (Vec<&String>, Vec<&Ident>) =
        cx.variants.iter().filter(|(name, _)| used.contains(*name)).unzip();
    let lints = cx.allowed_lints();
    let docs = names.iter().map(|name| format!(" `{name}`"));
    quote! {
        /// An error that the script throws.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #lints
        pub enum #ty { #(#[doc = #docs] #variants(#runtime::Thrown)),* }
        #blank
        #lints
        impl #ty {
            /// The name that the script gives the error.
            pub fn name(&self) -> &'static str {
                match self { #(Self::#variants(_) => #names),* }
            }
            #blank
            /// The message, which is empty if the `throw` gave none.
            pub fn message(&self) -> &str { self.thrown().message() }
            #blank
            /// Where it was thrown, as `FILE:LINE:COLUMN`.
            pub fn place(&self) -> &'static str { self.thrown().place() }
            #blank
            fn thrown(&self) -> &#runtime::Thrown {
                match self { #(Self::#variants(thrown))|* => thrown }
            }
        }
        #blank
        impl std::fmt::Display for #ty {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { self.thrown().show(self.name(), f) }
        }
        #blank
        impl std::error::Error for #ty {}
    }
}
