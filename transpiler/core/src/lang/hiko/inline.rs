//! A macro's tokens as Hiko's. They keep their spans, so no source text is needed. But a line end can
//! end a statement, and only positions show where those are.

use super::tokens::Token;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{MAX_NESTING, too_deep};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

pub struct Spans {
    /// The span of each token. A `source::Span` of theirs holds positions in this list.
    pub all: Vec<proc_macro2::Span>,
    /// The position of the first token on the current line.
    line_start: Position,
}

type Position = (usize, usize);

fn extent(span: proc_macro2::Span) -> (Position, Position) {
    ((span.start().line, span.start().column), (span.end().line, span.end().column))
}

impl Spans {
    pub fn new() -> Spans {
        Spans { all: Vec::new(), line_start: extent(proc_macro2::Span::call_site()).0 }
    }

    fn indent_at(&mut self, span: proc_macro2::Span) -> usize {
        let start = extent(span).0;
        if start.0 != self.line_start.0 {
            self.line_start = start;
        }
        self.line_start.1
    }

    pub fn tokens(
        &mut self,
        stream: TokenStream,
        around: proc_macro2::Span,
        depth: usize,
    ) -> Result<Vec<Token>, Diagnostic> {
        let mut tokens: Vec<Token> = Vec::new();
        for tree in stream {
            let (start, at) = (self.all.len(), tree.span());
            self.all.push(at);
            let indent = self.indent_at(at);
            let span = |end| Span::new(FileId::MAIN, start, end);
            let mut token = match tree {
                TokenTree::Group(_) if depth > 2 * MAX_NESTING => {
                    return Err(too_deep(span(start + 1), "brackets"));
                }
                TokenTree::Group(group) => {
                    let mut inside = self.tokens(group.stream(), at, depth + 1)?;
                    self.indent_at(group.span_close());
                    let mut shell = Group::new(group.delimiter(), TokenStream::new());
                    shell.set_span(at);
                    match (group.delimiter(), inside.len()) {
                        (Delimiter::None, 1) => inside.remove(0),
                        _ => Token::new(shell.into(), inside, span(self.all.len())),
                    }
                }
                leaf => Token::new(leaf, Vec::new(), span(start + 1)),
            };
            let seen = tokens.last().map_or(Some(true), |last| starts_line(last, &token, around));
            (token.indent, token.is_line_guessed) = (indent, seen.is_none());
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
