//! Tokens to `ast`.

mod definitions;
mod expressions;
mod hints;
mod statements;

use super::ast::{Name, Script};
use super::lex::Literal;
use crate::emit::Comment;
use crate::source::Diagnostic;
use crate::syntax::lex::{Kind, Lexed, Lexeme, Outcome};
use crate::syntax::{self, Boundaries, Expected, Grammar, Rule, Tokens, on_own_lines, token};

#[derive(Clone, Copy)]
struct Cleet;

type Input<'a> = Tokens<'a, Cleet>;
type Parsed<'a, T> = syntax::Parsed<'a, Cleet, T>;

pub fn script(lexed: Lexed<Literal>) -> Outcome<Option<Script>> {
    lexed.parse(|tokens, context| {
        Some(definitions::script(Tokens::new(tokens, context, Cleet)).ok()?.1)
    })
}

impl<'a> Grammar<'a> for Cleet {
    type Token = Lexeme<'a, Literal>;

    fn mismatch(at: Input<'a>, expected: Expected) -> Diagnostic {
        hints::mismatch(at, expected)
    }

    fn skipped_body(item: Input<'a>, at: Input<'a>) -> Option<Input<'a>> {
        match (item.word(), at.back(2).words()) {
            ("switch", _) => None,
            ("class", [_, _, "{"]) => Some(definitions::members(at).ok()?.0),
            (_, [":", _, "{"] | [_, ")" | "else" | "try" | "do" | "loop", "{"]) => {
                Some(statements::inner_block(at).ok()?.0)
            }
            _ => None,
        }
    }
}

/// For statements, members and definitions alike.
fn boundaries<'a>(ends: &'static [&str]) -> Boundaries<'a, Cleet> {
    let starts = |at: Input| match at.word() {
        "else" | "catch" => false,
        word => word.is_empty() || word == "(" || word.starts_with(char::is_alphabetic),
    };
    Boundaries { ends, separator: ";", starts }
}

fn name<'a>(what: &'static str) -> impl Rule<'a, Cleet, Name> {
    token(what, |token: &Lexeme<Literal>| {
        matches!(token.kind, Kind::Name).then(|| Name { text: token.text.into(), span: token.span })
    })
}

/// The comments before the next token that no node has taken.
fn comments_above(input: Input) -> Vec<Comment> {
    on_own_lines(input.take_comments(0..input.offset()))
}

/// The comments above an item, and one that ends its first line.
fn comments(input: Input) -> Parsed<Vec<Comment>> {
    let mut comments = comments_above(input);
    comments.extend(input.take_trailing_comment(0, |offset| {
        let mut between = input.rest().iter().skip(1).take_while(|token| token.span.start < offset);
        !between.any(|token| token.starts_line)
    }));
    Ok((input, comments))
}
