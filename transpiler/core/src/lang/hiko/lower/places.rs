//! The places that errors and traps name. A program has them as constants at its end, so that a
//! function's Rust does not change when a line is added above it.

use super::Context;
use crate::emit::{Case, Names};
use crate::lang::hiko::tokens::{self, Token};
use crate::options::Target;
use crate::source::{FileId, Span};
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::collections::HashMap;

/// Stands for a place, with its offset, until `flow` has removed the code that cannot run.
const MARKER: &str = "__place_";

impl Context<'_> {
    /// An expression for `FILE:LINE:COLUMN`.
    pub fn place_for_runtime(&self, span: Span) -> TokenStream {
        match self.setting.target {
            Target::Program => format_ident!("{MARKER}{}", span.start).into_token_stream(),
            Target::Module | Target::Macro => self.place(span).into_token_stream(),
        }
    }
}

pub struct Places {
    names: Names,
    by_offset: HashMap<usize, Ident>,
    pub declarations: TokenStream,
}

impl Places {
    pub fn new(script: &[Token]) -> Places {
        let mut taken = Vec::new();
        tokens::visit(script, &mut |group, index| {
            taken.extend(Some(group[index].text.as_str()).filter(|text| text.starts_with("IN_")))
        });
        let names = Names::new(Case::Constant, &taken);
        Places { names, by_offset: HashMap::new(), declarations: TokenStream::new() }
    }

    /// Replaces the markers in a function's code with constants that are named after it.
    pub fn resolve(&mut self, cx: &Context, function: &str, code: TokenStream) -> TokenStream {
        let resolve = |token| match token {
            TokenTree::Group(group) => {
                let inside = self.resolve(cx, function, group.stream());
                let mut rebuilt = Group::new(group.delimiter(), inside);
                rebuilt.set_span(group.span());
                rebuilt.into()
            }
            TokenTree::Ident(name)
                if let Some(Ok(offset)) = name.to_string().strip_prefix(MARKER).map(str::parse) =>
            {
                let declare = || {
                    let name =
                        self.names.claim(&format!("in {}", function.trim_start_matches("r#")));
                    let place = cx.place(Span::new(FileId::MAIN, offset, offset));
                    self.declarations.extend(quote!(const #name: &str = #place;));
                    name
                };
                self.by_offset.entry(offset).or_insert_with(declare).clone().into()
            }
            other => other,
        };
        code.into_iter().map(resolve).collect()
    }
}
