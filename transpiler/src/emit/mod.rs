//! Building and printing Rust. Nothing here knows a script language.

mod code;
mod comments;
mod lints;
mod names;

pub use code::{Code, Operator};
pub use comments::{Comments, Remark};
pub use lints::Lints;
pub use names::{Case, Names};

use proc_macro2::{Spacing, TokenStream, TokenTree};
use std::collections::HashSet;

/// Lays out a file's tokens, with its comments in their places. The tokens are parsed only here,
/// once: parsing at each level of the tree would take quadratic time.
pub fn print(file: TokenStream, comments: &Comments) -> syn::Result<String> {
    Ok(comments.fill_in(&prettyplease::unparse(&syn::parse2(file)?)))
}

/// The identifiers that code may need imported: all but later segments of paths, and variants.
pub fn free_names(code: &TokenStream) -> HashSet<String> {
    let mut names = HashSet::new();
    let mut pending = vec![code.clone()];
    while let Some(stream) = pending.pop() {
        let (mut in_path, mut in_enum) = (false, false);
        for token in stream {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => {
                    in_path |= mark.spacing() == Spacing::Joint;
                    continue;
                }
                TokenTree::Ident(name) if name == "enum" => in_enum = true,
                TokenTree::Ident(name) if !in_path => _ = names.insert(name.to_string()),
                TokenTree::Group(group) if !std::mem::take(&mut in_enum) => {
                    pending.push(group.stream())
                }
                _ => {}
            }
            in_path = false;
        }
    }
    names
}
