//! Combinators over tokens. Each is a closure, so that its type stays shallow and it is compiled
//! for only one of nom's output modes.

use super::{Error, Expected, Grammar, Nesting, Parsed, Tokens};
use crate::source::{Diagnostic, Span};
use nom::{Err, Mode, OutputMode, PResult, Parser};

/// A nom parser from tokens to a `T`.
pub trait Rule<'a, G: Grammar<'a>, T>:
    Parser<Tokens<'a, G>, Output = T, Error = Error<'a, G>>
{
}

impl<'a, G: Grammar<'a>, T, P> Rule<'a, G, T> for P where
    P: Parser<Tokens<'a, G>, Output = T, Error = Error<'a, G>>
{
}

/// A string parses that keyword or symbol, and gives its span.
impl<'a, G: Grammar<'a>> Parser<Tokens<'a, G>> for &'static str {
    type Output = Span;
    type Error = Error<'a, G>;

    fn process<M: OutputMode>(
        &mut self,
        input: Tokens<'a, G>,
    ) -> PResult<M, Tokens<'a, G>, Span, Self::Error> {
        match input.strip(self) {
            Some(rest) => Ok((rest, M::Output::bind(|| rest.since(input)))),
            None => {
                Err(Err::Error(M::Error::bind(|| Error::mismatch(input, Expected::Word(self)))))
            }
        }
    }
}

impl<'a, G: Grammar<'a>> Tokens<'a, G> {
    /// `rule.parse(self)`, for a string too, which has a `parse` of its own.
    pub fn read<T>(self, mut rule: impl Rule<'a, G, T>) -> Parsed<'a, G, T> {
        rule.parse(self)
    }
}

fn commit<E>(error: Err<E>) -> Err<E> {
    if let Err::Error(error) = error { Err::Failure(error) } else { error }
}

/// One token, which `read` accepts. `what` describes it.
pub fn token<'a, G: Grammar<'a>, T>(
    what: &'static str,
    read: impl Fn(&'a G::Token) -> Option<T>,
) -> impl Rule<'a, G, T> {
    move |input: Tokens<'a, G>| match input.peek().and_then(&read) {
        Some(value) => Ok((input.advance(1), value)),
        None => input.expected(what),
    }
}

/// `word rule`. Once the word is read, no other alternative is tried.
pub fn after<'a, G: Grammar<'a>, T>(
    word: &'static str,
    mut rule: impl Rule<'a, G, T>,
) -> impl Rule<'a, G, T> {
    move |input: Tokens<'a, G>| rule.parse(input.read(word)?.0).map_err(commit)
}

/// `[word rule]`
pub fn clause<'a, G: Grammar<'a>, T>(
    word: &'static str,
    mut rule: impl Rule<'a, G, T>,
) -> impl Rule<'a, G, Option<T>> {
    move |input: Tokens<'a, G>| match input.strip(word) {
        Some(rest) => rule.parse(rest).map(|(rest, value)| (rest, Some(value))).map_err(commit),
        None => Ok((input, None)),
    }
}

/// `[word]`
pub fn flag<'a, G: Grammar<'a>>(word: &'static str) -> impl Rule<'a, G, bool> {
    move |input: Tokens<'a, G>| Ok(input.strip(word).map_or((input, false), |rest| (rest, true)))
}

/// `[rule]`, which is absent only where `follower` is next.
pub fn unless<'a, G: Grammar<'a>, T>(
    follower: &'static str,
    mut rule: impl Rule<'a, G, T>,
) -> impl Rule<'a, G, Option<T>> {
    move |input: Tokens<'a, G>| match input.is(follower) {
        true => Ok((input, None)),
        false => rule.parse(input).map(|(rest, value)| (rest, Some(value))).map_err(commit),
    }
}

/// `open rule close`, committed after `open`.
pub fn enclosed<'a, G: Grammar<'a>, T>(
    open: &'static str,
    mut rule: impl Rule<'a, G, T>,
    close: &'static str,
) -> impl Rule<'a, G, T> {
    move |input: Tokens<'a, G>| {
        let (rest, value) = rule.parse(input.read(open)?.0).map_err(commit)?;
        Ok((rest.read(close).map_err(commit)?.0, value))
    }
}

/// `item {"," item}`. A last comma may stand before one of `followers`.
pub fn list<'a, G: Grammar<'a>, T>(
    mut item: impl Rule<'a, G, T>,
    followers: &'static [&str],
) -> impl Rule<'a, G, Vec<T>> {
    move |mut input: Tokens<'a, G>| {
        let mut all = Vec::new();
        loop {
            let (rest, value) = item.parse(input).map_err(commit)?;
            all.push(value);
            match rest.strip(",") {
                Some(next) if !followers.contains(&next.word()) => input = next,
                next => return Ok((next.unwrap_or(rest), all)),
            }
        }
    }
}

/// `"(" [item {"," item}] ")"`
pub fn parenthesized<'a, G: Grammar<'a>, T>(item: impl Rule<'a, G, T>) -> impl Rule<'a, G, Vec<T>> {
    enclosed("(", unless(")", list(item, &[])), ")").map(Option::unwrap_or_default)
}

/// Parses `rule` one level further in, if the limit on nesting allows.
pub fn nested<'a, G: Grammar<'a>, T>(
    nesting: Nesting,
    mut rule: impl Rule<'a, G, T>,
) -> impl Rule<'a, G, T> {
    move |input: Tokens<'a, G>| {
        let mut parsed = rule.parse(input.deeper(nesting)?);
        if let Ok((rest, _)) = &mut parsed {
            *rest = rest.at_depth_of(input);
        }
        parsed
    }
}

/// Like `map`, for a conversion that may refuse what `rule` has read.
pub fn validated<'a, G: Grammar<'a>, T, U>(
    mut rule: impl Rule<'a, G, T>,
    mut convert: impl FnMut(T) -> Result<U, Diagnostic>,
) -> impl Rule<'a, G, U> {
    move |input: Tokens<'a, G>| {
        let (rest, value) = rule.parse(input)?;
        Ok((rest, convert(value).map_err(|error| rest.back(1).failure(error))?))
    }
}

/// Gives each error of `rule` this hint.
pub fn hinted<'a, G: Grammar<'a>, T>(
    mut rule: impl Rule<'a, G, T>,
    hint: &'static str,
) -> impl Rule<'a, G, T> {
    move |input: Tokens<'a, G>| rule.parse(input).map_err(|error| error.map(|it| it.hint(hint)))
}

/// The last of several alternatives, which describes them all.
pub fn expected<'a, G: Grammar<'a>, T>(what: &'static str) -> impl Rule<'a, G, T> {
    move |input: Tokens<'a, G>| input.expected(what)
}
