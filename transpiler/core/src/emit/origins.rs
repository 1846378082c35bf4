//! The line map: where in the printed Rust each of a script's own tokens ended up.

use super::Comments;
use crate::source::{FileId, Span};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::HashSet;

const MARKS_AT_A_TIME: usize = 4096;

/// A token of the script's at a line and column of the Rust, both counted from 1.
pub struct Place {
    pub line: usize,
    pub column: usize,
    pub span: Span,
}

/// Outside a macro, only the lexer can make a span. So we lex blank text, in which the `n`th token
/// is on line `n`, and let that span stand for the script's `n`th token.
#[derive(Default)]
pub struct Origins {
    spans: Vec<Span>,
    unused: Vec<proc_macro2::Span>,
}

impl Origins {
    pub fn mark(&mut self, span: Span) -> proc_macro2::Span {
        if self.unused.is_empty() {
            let (made, more) = (self.spans.len(), self.spans.len().max(MARKS_AT_A_TIME));
            let text = "\n".repeat(made + 1) + &"x\n".repeat(more);
            self.unused = text
                .parse::<TokenStream>()
                .into_iter()
                .flatten()
                .map(|token| token.span())
                .collect();
            self.unused.reverse();
        }
        self.spans.push(span);
        self.unused.pop().unwrap_or_else(proc_macro2::Span::call_site)
    }

    /// A span that the transpiler made is on line 1.
    pub fn is_ours(span: proc_macro2::Span) -> bool {
        span.start().line <= 1
    }

    fn find(&self, span: proc_macro2::Span) -> Option<Span> {
        self.spans.get(span.start().line.checked_sub(2)?).copied()
    }
}

/// Like `print`, for Rust that holds tokens of the script's. A syntax error among them is the script's.
pub fn print_traced(
    file: TokenStream,
    comments: &Comments,
    origins: &Origins,
) -> Result<(String, Vec<Place>), (Span, String)> {
    let fault = |error: syn::Error| {
        (origins.find(error.span()).unwrap_or(Span::new(FileId::MAIN, 0, 0)), error.to_string())
    };
    let file: syn::File = syn::parse2(file).map_err(fault)?;
    let bare = super::unparse(&file).map_err(fault)?;
    let (mut given, mut printed) = (Vec::new(), Vec::new());
    landmarks(file.to_token_stream(), &mut given);
    let has_tall_literal = given.iter().any(|token| token.0.contains('\n'));
    let lines = if has_tall_literal { lines_of_code(&bare) } else { bare.lines().collect() };
    let rust = comments.fill_in(&lines);
    landmarks(rust.parse().unwrap_or_default(), &mut printed);
    let (mut places, mut rest) = (Vec::new(), given.as_slice());
    for (text, at) in printed {
        // The printer drops a token here and there, and respells a few.
        let Some(skipped) = rest.iter().take(4).position(|token| token.0 == text) else { continue };
        let (line, column) = (at.start().line, at.start().column + 1);
        places.extend(origins.find(rest[skipped].1).map(|span| Place { line, column, span }));
        rest = &rest[skipped + 1..];
    }
    Ok((rust, places))
}

/// Parts Rust at the line ends that are outside its literals.
fn lines_of_code(rust: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    landmarks(rust.parse().unwrap_or_default(), &mut tokens);
    let unfinished: HashSet<usize> =
        tokens.iter().flat_map(|(_, at)| at.start().line..at.end().line).collect();
    let (mut lines, mut start) = (Vec::new(), 0);
    for ((end, _), number) in rust.match_indices('\n').zip(1..) {
        if !unfinished.contains(&number) {
            lines.push(&rust[start..end]);
            start = end + 1;
        }
    }
    lines
}

/// The tokens that printing neither adds nor removes.
fn landmarks(stream: TokenStream, found: &mut Vec<(String, proc_macro2::Span)>) {
    let mut tokens = stream.into_iter();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => {
                found.extend(
                    (group.delimiter() == Delimiter::Bracket)
                        .then(|| ("[".to_owned(), group.span_open())),
                );
                landmarks(group.stream(), found);
            }
            TokenTree::Ident(marker) if marker == "__comment" => _ = tokens.nth(1),
            TokenTree::Punct(mark) if ",;:#".contains(mark.as_char()) => {}
            other => found.push((other.to_string(), other.span())),
        }
    }
}
