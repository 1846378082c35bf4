//! The parser's input, and the combinators for token trees.

use super::{Parser, compound, hints};
use crate::emit::Comment;
use crate::lang::hiko::ast::Tokens;
use crate::lang::hiko::tokens::{Token, is_single_colon};
use crate::source::{Diagnostic, Span};
use crate::syntax::{self, Boundaries, Expected, Grammar, items, on_own_lines, token};
use proc_macro2::Delimiter;

pub type Input<'a> = syntax::Tokens<'a, State<'a>>;
pub type Parsed<'a, T> = syntax::Parsed<'a, State<'a>, T>;

pub trait Rule<'a, T>: syntax::Rule<'a, State<'a>, T> {}

impl<'a, T, P: syntax::Rule<'a, State<'a>, T>> Rule<'a, T> for P {}

#[derive(Clone, Copy)]
pub struct State<'a> {
    pub parser: &'a Parser<'a>,
    /// Where the group ends.
    pub end: Span,
    /// Whether a line end can end what is being read.
    pub by_lines: bool,
    /// How many tokens come before the current statement, item or `match` arm.
    pub statement: usize,
}

impl<'a> Grammar<'a> for State<'a> {
    type Token = Token;

    const OUTER_LEVELS: [usize; 2] = [0, 2];

    fn mismatch(at: Input<'a>, expected: Expected) -> Diagnostic {
        let found = match at.peek().map(|token| (token.delimiter(), token)) {
            Some((Some(Delimiter::Parenthesis), _)) => "(",
            Some((Some(Delimiter::Bracket), _)) => "[",
            Some((Some(_), _)) => "{",
            Some((None, token)) if token.is_literal() => &token.text,
            _ => at.word(),
        };
        let error = if at.is_end() {
            let last = at.before().last().map_or(at.state.end, |last| last.span);
            Diagnostic::error(last, format!("expected {expected} after this"))
        } else {
            Diagnostic::error(at.span(), format!("expected {expected}, but found `{found}`"))
        };
        let hint = hints::hint(at.before(), found, &expected.to_string());
        Diagnostic { hint: hint.map(str::to_owned), ..error }
    }

    fn skipped_body(item: Input<'a>, at: Input<'a>) -> Option<Input<'a>> {
        compound::skipped_body(item, at.at_depth_of(item))
    }
}

impl<'a> Input<'a> {
    pub fn of(tokens: Tokens<'a>, parser: &'a Parser<'a>, end: Span, by_lines: bool) -> Self {
        Input::new(tokens, &parser.context, State { parser, end, by_lines, statement: 0 })
    }

    /// The start of a group's contents.
    pub fn inside(self, group: &'a Token, by_lines: bool) -> Self {
        let end = Span { start: group.span.end - 1, ..group.span };
        Input::of(&group.inside, self.state.parser, end, by_lines).at_depth_of(self)
    }

    /// The next token's span, or else the closing delimiter's.
    pub fn next_span(self) -> Span {
        self.peek().map_or(self.state.end, |token| token.span)
    }

    /// The tokens from `start` up to here.
    pub fn read_since(self, start: Self) -> Tokens<'a> {
        &self.before()[start.before().len()..]
    }

    /// Whether the next token is this one, even as the start of a longer operator.
    pub fn is_mark(self, text: &str) -> bool {
        self.peek().is_some_and(|token| token.is(text))
    }

    pub fn is_group(self, delimiter: Delimiter) -> bool {
        self.peek().is_some_and(|token| token.is_group(delimiter))
    }

    /// A `:` that is no part of a `::`.
    pub fn is_colon(self) -> bool {
        let start = self.back(1);
        is_single_colon(start.rest(), start.rest().len() - self.rest().len())
    }

    pub fn skip_while(mut self, test: impl Fn(Self) -> bool) -> Self {
        while !self.is_end() && test(self) {
            self = self.advance(1);
        }
        self
    }

    pub fn skip(self, word: &str) -> Self {
        self.strip(word).unwrap_or(self)
    }

    pub fn comments_before(self, offset: u32) -> impl Iterator<Item = Comment> + use<> {
        on_own_lines(self.take_comments(0..offset)).into_iter()
    }
}

pub fn any_token(input: Input<'_>) -> Parsed<'_, &Token> {
    input.read(token("a token", Some))
}

pub fn name<'a>(what: &'static str) -> impl Rule<'a, &'a Token> {
    token(what, |token: &'a Token| token.is_name().then_some(token))
}

/// One character of punctuation, even if it starts a longer operator.
pub fn mark<'a>(text: &'static str, what: &'static str) -> impl Rule<'a, ()> {
    token(what, move |token: &Token| token.is(text).then_some(()))
}

/// Gives the tokens that `rule` reads.
pub fn tokens_of<'a, T>(mut rule: impl Rule<'a, T>) -> impl Rule<'a, Tokens<'a>> {
    move |input: Input<'a>| rule.parse(input).map(|(rest, _)| (rest, rest.read_since(input)))
}

/// Any tokens, for as long as the test holds.
pub fn tokens_while<'a>(test: impl Fn(Input<'a>) -> bool) -> impl Rule<'a, Tokens<'a>> {
    tokens_of(move |input: Input<'a>| Ok((input.skip_while(&test), ())))
}

/// The end of a group. `or_else` says what else could have stood here.
pub fn end<'a>(or_else: &'static str) -> impl Rule<'a, ()> {
    move |input: Input<'a>| if input.is_end() { Ok((input, ())) } else { input.expected(or_else) }
}

/// A group, whose contents `rule` reads. Recovery takes an error among them to be at the group.
pub fn group<'a, T>(
    delimiter: Delimiter,
    by_lines: bool,
    mut rule: impl Rule<'a, T>,
) -> impl Rule<'a, (&'a Token, T)> {
    move |input: Input<'a>| {
        let Some(group) = input.peek().filter(|token| token.is_group(delimiter)) else {
            return input.expected(if delimiter == Delimiter::Brace { "`{`" } else { "`(`" });
        };
        match rule.parse(input.inside(group, by_lines)) {
            Ok((_, value)) => Ok((input.advance(1), (group, value))),
            Err(nom::Err::Error(error) | nom::Err::Failure(error)) => {
                Err(input.failure(error.diagnostic()))
            }
            Err(incomplete) => Err(incomplete),
        }
    }
}

pub fn in_parentheses<'a, T>(rule: impl Rule<'a, T>) -> impl Rule<'a, T> {
    let mut group = group(Delimiter::Parenthesis, false, rule);
    move |input: Input<'a>| {
        nom::Parser::parse(&mut group, input).map(|(rest, (_, value))| (rest, value))
    }
}

/// `[item {"," item} [","]]`, to the end of the group.
pub fn comma_separated<'a, T>(
    mut item: impl Rule<'a, T>,
    or_else: &'static str,
) -> impl Rule<'a, Vec<T>> {
    move |mut input: Input<'a>| {
        let mut all = Vec::new();
        while !input.is_end() {
            let (rest, value) = item.parse(input)?;
            all.push(value);
            input = match rest.strip(",") {
                Some(next) => next,
                None => rest.read(end(or_else))?.0,
            };
        }
        Ok((input, all))
    }
}

/// Statements or items, to the end of the group. After an error it resumes at the next one.
pub fn each<'a>(mut item: impl Rule<'a, ()>) -> impl Rule<'a, Vec<()>> {
    let starts = |at: Input<'a>| {
        let is_clause = [".", "else", "elif", "catch", "finally"].contains(&at.word())
            || at.is_group(Delimiter::Brace);
        at.is_case_label() || !(is_clause || (at.starts_line() && at.continues()))
    };
    items(Boundaries { ends: &[], separator: ";", starts }, move |input: Input<'a>| {
        match input.strip(";") {
            Some(rest) => Ok((rest, ())),
            None => item.parse(input.start_statement()),
        }
    })
}
