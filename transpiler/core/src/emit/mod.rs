//! Building and printing Rust. Nothing here knows a script language.

mod code;
mod comments;
mod lines;
mod names;
mod origins;

pub use code::{Code, Operator};
pub use comments::{Comment, Comments};
pub use lines::{LINE_TABLE, Line, install_lines};
pub use names::{Case, Names};
pub use origins::Place;
pub(crate) use origins::{Origins, print_traced};

use crate::source::{Diagnostic, FileId, Sources, Span};
use proc_macro2::{Spacing, TokenStream, TokenTree};
use std::collections::HashSet;

/// Lays out a file's tokens, with its comments in their places. The tokens are parsed only here,
/// once: parsing at each level of the tree would take quadratic time.
pub fn print(file: TokenStream, comments: &Comments) -> syn::Result<String> {
    let printed = unparse(&syn::parse2(file)?)?;
    Ok(comments.fill_in(&Vec::from_iter(printed.lines())))
}

/// Prints a program of our own, with the table of its lines.
pub(crate) fn print_program(
    file: TokenStream,
    comments: &Comments,
    sources: &Sources,
) -> Result<String, Diagnostic> {
    let mut sites = lines::Sites::default();
    let rust = print(sites.collect(file), comments).map_err(cannot_print)?;
    sites.add_table(rust, sources).ok_or_else(|| cannot_print("its lines are lost"))
}

/// Prints a module of our own. Its user cannot edit it, and so could not act on a lint.
pub(crate) fn print_module(file: TokenStream, comments: &Comments) -> Result<String, Diagnostic> {
    let allow: syn::Attribute = syn::parse_quote! {
        #[allow(warnings, unused, missing_docs, unreachable_pub, rust_2018_idioms, clippy::all, clippy::pedantic)]
    };
    let mut file: syn::File = syn::parse2(file).map_err(cannot_print)?;
    for item in &mut file.items {
        macro_rules! add_to {
            ($($kind:ident)*) => {
                match item {
                    $(syn::Item::$kind(item) => item.attrs.push(allow.clone()),)*
                    _ => {}
                }
            };
        }
        add_to!(Const Enum Fn Impl Mod Static Struct Trait Type Use);
    }
    Ok(comments.fill_in(&Vec::from_iter(unparse(&file).map_err(cannot_print)?.lines())))
}

fn cannot_print(error: impl std::fmt::Display) -> Diagnostic {
    let message = format!("rustward built Rust that it cannot print: {error}");
    Diagnostic::error(Span::new(FileId::MAIN, 0, 0), message).hint(crate::source::OUR_BUG)
}

/// syn keeps some Rust that is not valid as bare tokens, on which the printer would panic.
fn unparse(file: &syn::File) -> syn::Result<String> {
    use syn::visit::{self, Visit};
    struct Unparsed(Option<TokenStream>);
    macro_rules! find {
        ($($method:ident $kind:ident)*) => {$(
            fn $method(&mut self, node: &syn::$kind) {
                match node {
                    syn::$kind::Verbatim(tokens) if !tokens.is_empty() => _ = self.0.get_or_insert(tokens.clone()),
                    _ => visit::$method(self, node),
                }
            }
        )*};
    }
    impl Visit<'_> for Unparsed {
        find!(visit_expr Expr visit_item Item visit_impl_item ImplItem visit_trait_item TraitItem visit_pat Pat visit_type Type visit_type_param_bound TypeParamBound);
    }
    let mut unparsed = Unparsed(None);
    unparsed.visit_file(file);
    match unparsed.0 {
        Some(tokens) => Err(syn::Error::new_spanned(tokens, "this is not valid in stable Rust")),
        None => Ok(prettyplease::unparse(file)),
    }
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
