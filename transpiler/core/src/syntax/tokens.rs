//! The input of every parser: a position in a slice of tokens.

use super::{Context, Expected};
use crate::source::{Diagnostic, FileId, Span};
use std::iter::Enumerate;
use std::ops::Deref;
use std::slice::Iter;

pub trait Token: Sized {
    /// The keyword, symbol or name that starts `tokens`, which is not empty, and how many tokens
    /// spell it. A literal gives an empty string.
    fn word(tokens: &[Self]) -> (&str, usize);

    fn span(&self) -> Span;

    fn starts_line(&self) -> bool;

    /// Only recovery reads it.
    fn column(&self) -> u32 {
        0
    }

    /// The lexer's error, if this text is no valid token.
    fn error(&self) -> Option<&Diagnostic> {
        None
    }

    /// Whether this is a brace that recovery has supplied.
    fn is_inserted(&self) -> bool {
        false
    }
}

/// What the kit needs to know of a language. The value is its parser's state, or a reference to it.
pub trait Grammar<'a>: Copy {
    type Token: Token + 'a;

    /// For each kind of [`Nesting`], the levels that the grammar enters before anything is nested.
    const OUTER_LEVELS: [usize; 2] = [0, 0];

    /// The error for a token that does not fit.
    fn mismatch(at: Tokens<'a, Self>, expected: Expected) -> Diagnostic;

    fn unclosed(brace: Span) -> Diagnostic {
        Diagnostic::error(brace, "this `{` has no `}`")
    }

    /// Recovery calls this at each token of `item` that it skips. If a body of a known kind starts
    /// there, this parses it for its own errors, and gives what follows it.
    fn skipped_body(_item: Tokens<'a, Self>, _at: Tokens<'a, Self>) -> Option<Tokens<'a, Self>> {
        None
    }
}

#[derive(Clone, Copy)]
pub enum Nesting {
    Statements,
    Expressions,
}

/// It dereferences to the [`Context`], which holds the comments and the errors.
pub struct Tokens<'a, G: Grammar<'a>> {
    all: &'a [G::Token],
    at: u32,
    /// For each kind of `Nesting`. A failed rule need not restore them, since its input is dropped.
    pub(super) depths: [u16; 2],
    context: &'a Context,
    pub state: G,
}

impl<'a, G: Grammar<'a>> Copy for Tokens<'a, G> {}

impl<'a, G: Grammar<'a>> Clone for Tokens<'a, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, G: Grammar<'a>> Deref for Tokens<'a, G> {
    type Target = Context;

    fn deref(&self) -> &Context {
        self.context
    }
}

impl<'a, G: Grammar<'a>> Tokens<'a, G> {
    pub fn new(all: &'a [G::Token], context: &'a Context, state: G) -> Self {
        Tokens { all, at: 0, depths: [0; 2], context, state }
    }

    /// The tokens that have been read.
    pub fn before(self) -> &'a [G::Token] {
        &self.all[..self.at as usize]
    }

    pub fn rest(self) -> &'a [G::Token] {
        &self.all[self.at as usize..]
    }

    pub fn peek(self) -> Option<&'a G::Token> {
        self.all.get(self.at as usize)
    }

    pub fn is_end(self) -> bool {
        self.peek().is_none()
    }

    /// The lexer's error, if the next token is invalid.
    pub fn lexical_error(self) -> Option<&'a Diagnostic> {
        self.peek()?.error()
    }

    /// It stops at the end.
    pub fn advance(self, count: usize) -> Self {
        Tokens { at: self.all.len().min(self.at as usize + count) as u32, ..self }
    }

    /// It stops at the start.
    pub fn back(self, count: u32) -> Self {
        Tokens { at: self.at.saturating_sub(count), ..self }
    }

    /// The next keyword, symbol or name, or else an empty string.
    pub fn word(self) -> &'a str {
        if self.is_end() { "" } else { G::Token::word(self.rest()).0 }
    }

    /// The words of the next `N` tokens.
    pub fn words<const N: usize>(self) -> [&'a str; N] {
        std::array::from_fn(|distance| self.advance(distance).word())
    }

    pub fn is(self, word: &str) -> bool {
        self.word() == word
    }

    /// What follows `word`, if that is next.
    pub fn strip(self, word: &str) -> Option<Self> {
        let (next, length) = self.peek().map(|_| G::Token::word(self.rest()))?;
        (next == word).then(|| self.advance(length))
    }

    pub fn starts_line(self) -> bool {
        self.peek().is_some_and(Token::starts_line)
    }

    /// The next token's, or at the end the last one's.
    pub fn span(self) -> Span {
        self.peek().or(self.all.last()).map_or(Span::new(FileId::MAIN, 0, 0), Token::span)
    }

    pub fn previous_span(self) -> Span {
        self.back(1).span()
    }

    /// Where the last token that has been read ends.
    pub fn previous_end(self) -> u32 {
        self.before().last().map_or(0, |token| token.span().end)
    }

    /// The span of all that has been read since `start`.
    pub fn since(self, start: Self) -> Span {
        start.span().to(self.previous_span())
    }

    /// Where the next token starts. The end lies past every comment.
    pub fn offset(self) -> u32 {
        self.peek().map_or(u32::MAX, |token| token.span().start)
    }

    pub fn depth(self, nesting: Nesting) -> usize {
        self.depths[nesting as usize].into()
    }

    pub fn at_depth_of(self, outer: Self) -> Self {
        Tokens { depths: outer.depths, ..self }
    }
}

impl<'a, G: Grammar<'a>> nom::Input for Tokens<'a, G> {
    type Item = &'a G::Token;
    type Iter = Iter<'a, G::Token>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.rest().len()
    }

    fn take(&self, count: usize) -> Self {
        Tokens { all: &self.all[..self.at as usize + count], ..*self }
    }

    fn take_from(&self, count: usize) -> Self {
        self.advance(count)
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.rest().iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, nom::Needed> {
        if count <= self.input_len() { Ok(count) } else { Err(nom::Needed::Unknown) }
    }
}

impl<'a, G: Grammar<'a>> nom::Offset for Tokens<'a, G> {
    fn offset(&self, later: &Self) -> usize {
        (later.at - self.at) as usize
    }
}
