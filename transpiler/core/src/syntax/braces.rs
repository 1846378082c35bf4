//! Repairs a file whose braces do not balance. The grammar notices a missing brace only far from
//! its place, after many false errors, but the indentation shows where it belongs.

use super::lex::{Kind, Lexeme};
use crate::source::{Diagnostic, Span};

/// In tokens. It keeps a file of stray braces from taking quadratic time.
const MAX_SEARCH: usize = 2000;

/// A `{` that is still open.
#[derive(Default)]
struct Block {
    /// The indentation of its head.
    indent: u32,
    /// The indentation of its first line.
    body: Option<u32>,
    /// Its labels may be flush with its head.
    is_switch: bool,
    /// The token before which the block seems to end.
    end: Option<usize>,
    /// For each bracket that is open inside it, the indentation of its line.
    brackets: Vec<u32>,
}

enum Edit {
    Insert(&'static str),
    Stray,
}

/// The tokens with the missing braces inserted and the stray ones invalid, if any were found.
pub fn repair<'a, L: Clone>(tokens: &[Lexeme<'a, L>]) -> Option<Vec<Lexeme<'a, L>>> {
    let mut edits = edits(tokens);
    edits.sort_by_key(|edit| edit.0);
    let mut edits = edits.into_iter().peekable();
    edits.peek()?;
    let mut repaired: Vec<Lexeme<L>> = Vec::new();
    for index in 0..=tokens.len() {
        let mut token = tokens.get(index).cloned();
        while let Some((_, edit)) = edits.next_if(|edit| edit.0 == index) {
            match (edit, &mut token) {
                (Edit::Insert(brace), _) => {
                    let last = repaired.last()?;
                    let span = Span { start: last.span.end, ..last.span };
                    let kind = Kind::Word(brace);
                    repaired.push(Lexeme { kind, text: "", span, starts_line: false, column: 0 });
                }
                (Edit::Stray, token) => {
                    let token = token.as_mut()?;
                    let error = Diagnostic::error(token.span, "this `}` closes nothing");
                    token.kind = Kind::Invalid(error.into());
                }
            }
        }
        repaired.extend(token);
    }
    Some(repaired)
}

/// Each with the index of its token. There are no more than it takes to balance the braces.
fn edits<L>(tokens: &[Lexeme<L>]) -> Vec<(usize, Edit)> {
    let count = |brace| tokens.iter().filter(|token| token.word() == brace).count() as isize;
    let mut surplus = count("{") - count("}");
    let indents_closers = indents_closers(tokens);
    let closer = |block: &Block| block.body.filter(|_| indents_closers).unwrap_or(block.indent);
    let (mut file, mut open, mut edits) = (Block::default(), Vec::<Block>::new(), Vec::new());
    let mut indent = 0;
    for (index, token) in tokens.iter().enumerate() {
        let (word, is_nested) = (token.word(), !open.is_empty());
        let block = open.last_mut().unwrap_or(&mut file);
        if token.starts_line {
            indent = token.column;
            let body = *block.body.get_or_insert(indent);
            let is_flush = indent == block.indent
                && (body > indent || word == "}")
                && !(block.is_switch && is_label(token));
            if indent < block.indent || is_flush {
                block.end.get_or_insert(index);
            }
        }
        match word {
            "(" | "[" => block.brackets.push(indent),
            ")" | "]" => match block.brackets.pop() {
                Some(outer) => indent = outer,
                None => _ = block.end.get_or_insert(index),
            },
            "{" => {
                let next = tokens.get(index + 1);
                let body = next.filter(|next| !next.starts_line).map(|_| indent + 1);
                open.push(Block {
                    indent,
                    body,
                    is_switch: next.is_some_and(is_label),
                    ..Block::default()
                });
            }
            "}" if surplus < 0 && (!is_nested || token.starts_line && indent > closer(block)) => {
                surplus += 1;
                match head_of(&tokens[..index], indent, indents_closers) {
                    Some(body) => edits.push((body, Edit::Insert("{"))),
                    None if is_nested => edits.push((index, Edit::Stray)),
                    None => {}
                }
            }
            // It would close a block whose lines go on.
            "}" if surplus < 0
                && indent > block.indent
                && !token.starts_line
                && next_indent(&tokens[index..]) > Some(block.indent) =>
            {
                surplus += 1;
                edits.push((index, Edit::Stray));
            }
            "}" => {
                while let Some(block) =
                    open.pop_if(|block| surplus > 0 && token.starts_line && indent < closer(block))
                {
                    surplus -= 1;
                    edits.push((block.end.unwrap_or(index), Edit::Insert("}")));
                }
                open.pop();
            }
            _ => {}
        }
    }
    let unclosed = open.iter().rev().map(|block| block.end.unwrap_or(tokens.len()));
    edits.extend(unclosed.map(|end| (end, Edit::Insert("}"))));
    edits
}

fn is_label<L>(token: &Lexeme<L>) -> bool {
    ["case", "default"].iter().any(|label| label.eq_ignore_ascii_case(token.word()))
}

fn next_indent<L>(tokens: &[Lexeme<L>]) -> Option<u32> {
    tokens.iter().take(MAX_SEARCH).find(|token| token.starts_line).map(|token| token.column)
}

/// Whether most `}`s are indented as the line above them, and not as their head.
fn indents_closers<L>(tokens: &[Lexeme<L>]) -> bool {
    let lines: Vec<_> = tokens.iter().filter(|token| token.starts_line).collect();
    let closers = lines.windows(2).filter(|pair| pair[1].word() == "}" && pair[0].word() != "}");
    closers.map(|pair| if pair[1].column == pair[0].column { 1 } else { -1 }).sum::<isize>() > 0
}

/// For a `}` at `indent` after `tokens`: the first token of the lines that are indented under a
/// head which has no `{`.
fn head_of<L>(tokens: &[Lexeme<L>], indent: u32, indents_closers: bool) -> Option<usize> {
    let lines = (0..tokens.len()).rev().take(MAX_SEARCH).filter(|&at| tokens[at].starts_line);
    let is_inside = |at: &usize| tokens[*at].column + u32::from(indents_closers) > indent;
    let first = lines.take_while(is_inside).last()?;
    // The head may run over several lines, in its parentheses.
    let head = tokens[..first].iter().rposition(|token| token.starts_line)?;
    let depth =
        |token: &Lexeme<L>| isize::from(token.word() == "(") - isize::from(token.word() == ")");
    let mut open: isize = tokens[head..first].iter().map(depth).sum();
    let is_lexed = !matches!(tokens[first - 1].kind, Kind::Invalid(_));
    let body = (first..tokens.len()).find(|&at| {
        let is_closed = open <= 0 || !is_lexed;
        open += depth(&tokens[at]);
        is_closed && tokens[at].starts_line
    })?;
    (!matches!(tokens[body - 1].word(), "{" | "}" | ";")).then_some(body)
}
