//! A macro's tokens as Hiko's. They keep their spans, so no source text is needed. But a line end can
//! end a statement, and only positions show where those are.

use super::tokens::Token;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{MAX_NESTING, too_deep};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// The span of each token. A `source::Span` of theirs holds positions in this list.
#[derive(Default)]
pub struct Spans(pub Vec<proc_macro2::Span>);

type Position = (usize, usize);

fn extent(span: proc_macro2::Span) -> (Position, Position) {
    ((span.start().line, span.start().column), (span.end().line, span.end().column))
}

impl Spans {
    pub fn tokens(
        &mut self,
        stream: TokenStream,
        around: proc_macro2::Span,
        depth: usize,
    ) -> Result<Vec<Token>, Diagnostic> {
        let mut tokens: Vec<Token> = Vec::new();
        for tree in stream {
            let (start, at) = (self.0.len(), tree.span());
            self.0.push(at);
            let span = |end| Span::new(FileId::MAIN, start, end);
            let mut token = match tree {
                TokenTree::Group(_) if depth > 2 * MAX_NESTING => {
                    return Err(too_deep(span(start + 1), "brackets"));
                }
                TokenTree::Group(group) => {
                    let mut inside = self.tokens(group.stream(), at, depth + 1)?;
                    let mut shell = Group::new(group.delimiter(), TokenStream::new());
                    shell.set_span(at);
                    match (group.delimiter(), inside.len()) {
                        (Delimiter::None, 1) => inside.remove(0),
                        _ => Token::new(shell.into(), inside, span(self.0.len())),
                    }
                }
                leaf => Token::new(leaf, Vec::new(), span(start + 1)),
            };
            let seen = tokens.last().map_or(Some(true), |last| starts_line(last, &token, around));
            token.is_adrift = seen.is_none();
            token.starts_line =
                seen.unwrap_or_else(|| seems_to_start_line(&tokens[tokens.len() - 1], &token));
            tokens.push(token);
        }
        Ok(tokens)
    }
}

/// `None` if one of the two was put here by another macro, or the tool gives no positions.
fn starts_line(last: &Token, next: &Token, around: proc_macro2::Span) -> Option<bool> {
    let ((last_start, last_end), (next_start, _), (first, end)) =
        (extent(last.tree.span()), extent(next.tree.span()), extent(around));
    let is_inside = |position: Position| first <= position && position < end;
    let substituted = last.is_group(Delimiter::None) || next.is_group(Delimiter::None);
    let is_known = last_start < last_end
        && last_end <= next_start
        && is_inside(last_start) == is_inside(next_start)
        && !substituted;
    is_known.then_some(next_start.0 > last_end.0)
}

/// A line ends between a token that can end a statement and one that cannot go on with it.
fn seems_to_start_line(last: &Token, next: &Token) -> bool {
    let stands_alone = ["break", "continue", "fallthrough", "return", "throw", "trap"]
        .contains(&last.text.as_str());
    let can_end = (last.is_name()
        && !["extern", "mod", "trait", "unsafe"].contains(&last.text.as_str()))
        || last.is_literal()
        || last.delimiter().is_some()
        || last.is("?")
        || last.is(">");
    let starts_statement = next.is_keyword()
        && !["as", "in", "catch", "try", "trap", "await", "if", "async", "move", "match"]
            .contains(&next.text.as_str());
    let is_operand = (next.is_ident() && !["as", "in", "catch"].contains(&next.text.as_str()))
        || next.is_literal()
        || next.is("#")
        || next.is_group(Delimiter::None);
    (can_end && is_operand && (!last.is(">") || starts_statement))
        || (stands_alone && starts_statement)
        || last.is("fallthrough")
}
