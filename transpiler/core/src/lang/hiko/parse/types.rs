//! Types and parameters. A type stays tokens, so these rules only find where it ends.

use super::input::*;
use crate::lang::hiko::ast::{Parameter, Tokens};
use crate::lang::hiko::tokens::Token;
use crate::syntax::{flag, token};
use proc_macro2::Delimiter::{Brace, Parenthesis};

/// From a `<` to its `>`, if one is next.
pub fn angle_brackets(input: Input<'_>) -> Parsed<'_, Tokens<'_>> {
    if !input.is_mark("<") {
        return Ok((input, &[]));
    }
    let (mut rest, mut depth) = (input.advance(1), 1);
    while depth > 0 {
        if rest.is_end() || rest.is(";") {
            return rest.expected("`>`");
        }
        depth += i32::from(rest.is_mark("<")) - i32::from(rest.is_mark(">"));
        rest = rest.strip("->").unwrap_or(rest.advance(1));
    }
    Ok((rest, rest.read_since(input)))
}

/// A type, with any further bounds.
pub fn ty(input: Input<'_>) -> Parsed<'_, Tokens<'_>> {
    let mut rest = single_type(input)?.0;
    while let Some(next) = rest.strip("+") {
        rest = single_type(next)?.0;
    }
    Ok((rest, rest.read_since(input)))
}

/// A type that a `+` ends, as after `as`.
pub fn single_type(input: Input<'_>) -> Parsed<'_, Tokens<'_>> {
    let is_prefix = |next: Input| {
        ["&", "*", "?", "mut", "const", "dyn", "impl"].iter().any(|it| next.is_mark(it))
    };
    let mut rest = input;
    loop {
        rest = rest.skip_while(is_prefix);
        let (next, goes_on) = match rest.peek() {
            Some(next) if next.is("'") => {
                (rest.advance(2), rest.read_since(input).last().is_some_and(|it| it.is("&")))
            }
            Some(next) if next.is("for") => (angle_brackets(rest.advance(1))?.0, true),
            Some(next) if next.is("!") || next.delimiter().is_some_and(|kind| kind != Brace) => {
                (rest.advance(1), false)
            }
            _ => path(rest)?.0.read(flag("->"))?,
        };
        rest = next;
        if !goes_on {
            return Ok((rest, rest.read_since(input)));
        }
    }
}

fn path(input: Input<'_>) -> Parsed<'_, ()> {
    let mut rest = input.read((angle_brackets, flag("::")))?.0;
    loop {
        let is_segment = |it: &Token| it.is_name() || it.is("fn") || it.is("use");
        let name;
        (rest, name) = rest.read(token("a type", |it: &Token| is_segment(it).then_some(it)))?;
        // A primitive type has no arguments, so in `n as u8 < 5` the `<` compares.
        if rest.on_line().is_some() && !rest.is("<=") && !name.is_primitive() {
            rest = angle_brackets(rest)?.0;
            let takes_parameters = name.is("fn") || name.text.contains("Fn");
            rest = rest.advance((takes_parameters && rest.is_group(Parenthesis)).into());
        }
        let Some(next) = rest.strip("::") else { return Ok((rest, ())) };
        rest = match angle_brackets(next)? {
            (next, []) => next,
            (next, _) if next.is("::") => next.skip("::"),
            (next, _) => return Ok((next, ())),
        };
    }
}

/// `[":" type]`
pub fn annotation(input: Input<'_>) -> Parsed<'_, Tokens<'_>> {
    if input.is_mark(":") { ty(input.advance(1)) } else { Ok((input, &[])) }
}

/// `["var"] pattern [":" type]`
pub fn parameter(input: Input<'_>) -> Parsed<'_, Parameter<'_>> {
    let pattern = tokens_while(|next| !next.is_mark("|") && !next.is(",") && !next.is_colon());
    let (rest, (mutable, pattern)) = input.read((flag("var"), pattern))?;
    if pattern.is_empty() {
        return rest.expected("a parameter");
    }
    annotation(rest).map(|(rest, ty)| (rest, Parameter { mutable, pattern, ty }))
}
