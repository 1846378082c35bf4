//! The text of a script that is given to a macro as bare tokens.

use super::inline::{Inline, Unreadable, file_of};
use proc_macro2::{Delimiter, LineColumn, Span, TokenStream, TokenTree};
use std::collections::HashMap;

/// A token that is no group, or one of a group's brackets.
pub struct Leaf {
    pub text: String,
    pub span: Span,
}

/// Without doc comments, which reach a macro as attributes.
pub fn leaves(input: TokenStream) -> Vec<Leaf> {
    let mut leaves = Vec::new();
    let mut open = vec![(input.into_iter(), None)];
    while let Some((tokens, _)) = open.last_mut() {
        match tokens.next() {
            None => leaves.extend(open.pop().and_then(|(_, closing)| closing)),
            Some(TokenTree::Punct(mark)) if mark.as_char() == '#' && is_wide(mark.span()) => {
                tokens.find(|token| matches!(token, TokenTree::Group(_)));
            }
            Some(TokenTree::Group(group))
                if let Some([left, right]) = brackets(group.delimiter()) =>
            {
                leaves.push(Leaf { text: left.to_owned(), span: group.span_open() });
                let closing = Leaf { text: right.to_owned(), span: group.span_close() };
                open.push((group.stream().into_iter(), Some(closing)));
            }
            Some(token) => leaves.push(Leaf { text: token.to_string(), span: token.span() }),
        }
    }
    leaves
}

/// The first token, if a macro or a tool has put them all in one place.
pub fn unplaced(leaves: &[Leaf]) -> Option<Span> {
    let [first, _, .., last] = leaves else { return None };
    (first.span.start() == last.span.start()).then_some(first.span)
}

fn is_wide(span: Span) -> bool {
    span.end().line > span.start().line || span.end().column > span.start().column + 1
}

/// A `macro_rules!` fragment has none, and stands as one word where its `$name` is.
fn brackets(delimiter: Delimiter) -> Option<[&'static str; 2]> {
    match delimiter {
        Delimiter::Parenthesis => Some(["(", ")"]),
        Delimiter::Bracket => Some(["[", "]"]),
        Delimiter::Brace => Some(["{", "}"]),
        Delimiter::None => None,
    }
}

/// The lines of the macro's call exactly as they are written, by their numbers. There are none if
/// the tool has no source text, or if the call is another macro's and so holds other tokens.
pub fn written_lines(given: &[Leaf]) -> Option<HashMap<usize, String>> {
    let call = Span::call_site();
    let text = " ".repeat(call.start().column) + &call.source_text()?;
    let lines: HashMap<usize, String> =
        (call.start().line..).zip(text.lines().map(str::to_owned)).collect();
    let is_written_there = |leaf: &Leaf| {
        let (start, first_line) = (leaf.span.start(), leaf.text.lines().next().unwrap_or_default());
        let written = lines.get(&start.line).map(|line| line.chars().skip(start.column));
        // Both tokens of `'a` start at the quote.
        written.is_some_and(|written| {
            let written = String::from_iter(written.take(first_line.len() + 1));
            written.starts_with(first_line) || written.starts_with('\'')
        })
    };
    given.iter().all(is_written_there).then_some(lines)
}

impl Inline {
    /// For a language whose text can be rebuilt from Rust's tokens and their places.
    pub fn of_tokens(input: TokenStream) -> Result<Inline, Unreadable> {
        const UNPLACED: &str = "these tokens have no places, so the script's spaces and line ends \
            are lost\nhelp: put the script in a string literal";
        let leaves = leaves(input);
        match unplaced(&leaves) {
            Some(first) => Err((first, UNPLACED.to_owned())),
            None => Ok(Inline::of_leaves(&leaves, &HashMap::new())),
        }
    }

    /// Puts each token at its line and column, which leaves out Rust's comments. A line of
    /// `verbatim` is taken as it is, in place of its tokens.
    pub fn of_leaves(leaves: &[Leaf], verbatim: &HashMap<usize, String>) -> Inline {
        let mut inline =
            Inline::starting_at(leaves.first().map_or_else(Span::call_site, |leaf| leaf.span));
        let mut at = LineColumn { line: inline.lines.len(), column: 0 };
        for Leaf { text, span } in leaves {
            let start = span.start();
            if start.line < at.line {
                inline.begin_line(start.line);
                at = LineColumn { line: start.line, column: 0 };
            }
            for line in at.line + 1..=start.line {
                inline.begin_line(line);
                inline.text.extend(verbatim.get(&line).map(String::as_str));
                at = LineColumn { line, column: 0 };
            }
            if verbatim.contains_key(&start.line) {
                continue;
            }
            // The two tokens of `'a` have one span.
            let is_continued = inline.tokens.last().is_some_and(|(_, last)| last.start() == start);
            let gap = start.column.checked_sub(at.column).unwrap_or(usize::from(!is_continued));
            inline.text += &" ".repeat(gap);
            inline.tokens.push((inline.text.len()..inline.text.len() + text.len(), *span));
            inline.text += text;
            inline.lines.extend((start.line + 1..).take(text.matches('\n').count()));
            at = span.end();
        }
        // Where a macro adds a heading, the statements are the caller's.
        if let Some(last) = leaves.last() {
            inline.path = file_of(last.span);
        }
        inline
    }

    fn begin_line(&mut self, line: usize) {
        self.text.push('\n');
        self.lines.push(line);
    }
}
