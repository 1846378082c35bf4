//! How a rule fails.

use super::{Grammar, MAX_NESTING, Nesting, Tokens, too_deep};
use crate::source::Diagnostic;
use nom::error::{ErrorKind, ParseError};
use std::fmt;

pub type Parsed<'a, G, T> = nom::IResult<Tokens<'a, G>, T, Error<'a, G>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    /// A keyword or a symbol.
    Word(&'static str),
    /// A description, such as "a value".
    Rule(&'static str),
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expected::Word(word) => write!(f, "`{word}`"),
            Expected::Rule(description) => f.write_str(description),
        }
    }
}

pub struct Error<'a, G: Grammar<'a>> {
    pub at: Tokens<'a, G>,
    cause: Cause,
}

enum Cause {
    /// Most mismatches only end an `opt` or a list, so the message is made later.
    Mismatch(Expected),
    Other(Box<Diagnostic>),
}

impl<'a, G: Grammar<'a>> Error<'a, G> {
    pub fn mismatch(at: Tokens<'a, G>, expected: Expected) -> Self {
        Error { at, cause: Cause::Mismatch(expected) }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        match (&self.cause, self.at.lexical_error()) {
            (Cause::Other(diagnostic), _) => Diagnostic::clone(diagnostic),
            (_, Some(lexical)) => lexical.clone(),
            (Cause::Mismatch(expected), None) => G::mismatch(self.at, *expected),
        }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Error { cause: Cause::Other(self.diagnostic().hint(hint).into()), ..self }
    }
}

impl<'a, G: Grammar<'a>> ParseError<Tokens<'a, G>> for Error<'a, G> {
    fn from_error_kind(at: Tokens<'a, G>, _: ErrorKind) -> Self {
        Error::mismatch(at, Expected::Rule("something else"))
    }

    fn append(_: Tokens<'a, G>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'a, G: Grammar<'a>> Tokens<'a, G> {
    /// A mismatch at the next token. Another alternative may still be tried.
    pub fn expected<T>(self, what: &'static str) -> Parsed<'a, G, T> {
        Err(nom::Err::Error(Error::mismatch(self, Expected::Rule(what))))
    }

    /// An error that ends the item.
    pub fn failure(self, diagnostic: Diagnostic) -> nom::Err<Error<'a, G>> {
        nom::Err::Failure(Error { at: self, cause: Cause::Other(diagnostic.into()) })
    }

    /// Fails with a message at the next token.
    pub fn fail<T>(self, message: impl Into<String>) -> Parsed<'a, G, T> {
        Err(self.failure(Diagnostic::error(self.span(), message)))
    }

    pub fn fail_with_hint<T>(self, message: impl Into<String>, hint: &str) -> Parsed<'a, G, T> {
        Err(self.failure(Diagnostic::error(self.span(), message).hint(hint)))
    }

    /// An error that ends the whole parse, because a limit has been passed.
    pub fn fatal(self, diagnostic: Diagnostic) -> nom::Err<Error<'a, G>> {
        self.report(diagnostic.clone());
        self.stop();
        self.failure(diagnostic)
    }

    /// The same position, one level further in.
    pub fn deeper(mut self, nesting: Nesting) -> Result<Self, nom::Err<Error<'a, G>>> {
        let kind = nesting as usize;
        if self.depth(nesting) >= MAX_NESTING + G::OUTER_LEVELS[kind] {
            return Err(self.fatal(too_deep(self.span(), ["statements", "expressions"][kind])));
        }
        self.depths[kind] += 1;
        Ok(self)
    }
}
