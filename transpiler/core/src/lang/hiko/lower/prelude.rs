//! Spells out our own uses of each name of the prelude's that the script gives another meaning.

use super::rust_items::ItemNames;
use crate::emit::Origins;
use proc_macro2::{Group, Spacing, TokenStream, TokenTree};
use quote::TokenStreamExt;
use std::mem::take;

/// What our own Rust takes from the prelude, and from where in `std`.
const PRELUDE: [(&str, &str); 9] = [
    ("Some", "option::Option"),
    ("None", "option::Option"),
    ("Ok", "result::Result"),
    ("Err", "result::Result"),
    ("Box", "boxed"),
    ("Default", "default"),
    ("From", "convert"),
    ("Iterator", "iter"),
    ("IntoIterator", "iter"),
];

/// Not for a macro, where our tokens cannot be told from the script's.
pub fn unhidden(code: TokenStream, items: &ItemNames) -> TokenStream {
    let hidden = Vec::from_iter(PRELUDE.into_iter().filter(|known| items.has(known.0)));
    if hidden.is_empty() { code } else { with_paths(code, &hidden) }
}

fn with_paths(code: TokenStream, names: &[(&str, &str)]) -> TokenStream {
    let (mut spelled, mut in_path, mut in_enum) = (TokenStream::new(), false, false);
    for token in code {
        match &token {
            TokenTree::Group(group) if !take(&mut in_enum) => {
                let mut inner = Group::new(group.delimiter(), with_paths(group.stream(), names));
                inner.set_span(group.span());
                spelled.append(inner);
                in_path = false;
                continue;
            }
            TokenTree::Ident(word) if word == "enum" => in_enum = true,
            TokenTree::Ident(word) if !in_path && Origins::is_ours(word.span()) => {
                let home = names.iter().find(|known| word == known.0);
                spelled.extend(
                    home.and_then(|home| format!("std::{}::", home.1).parse::<TokenStream>().ok()),
                );
            }
            _ => {}
        }
        in_path = matches!(&token, TokenTree::Punct(mark)
            if mark.as_char() == ':' && (in_path || mark.spacing() == Spacing::Joint));
        spelled.append(token);
    }
    spelled
}
