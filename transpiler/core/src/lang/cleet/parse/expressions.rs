//! Expressions, with C's precedence.

use super::{Input, Parsed, name};
use crate::lang::cleet::ast::*;
use crate::lang::cleet::lex::Literal;
use crate::source::{Diagnostic, Span};
use crate::syntax::Nesting::Expressions;
use crate::syntax::{
    Chain, after, binary, enclosed, list, nested, operator_in, parenthesized, unless,
};
use nom::Parser;
use nom::combinator::opt;

/// Each link of `a.b.c[i]` wraps those before it, in our trees and in rustc's, though nothing nests.
const MAX_HEIGHT: usize = 2000;

/// `operation {"?" expression ":" operation}`
pub fn expression(input: Input) -> Parsed<Expr> {
    let ((mut rest, mut last), mut arms) = (operation(input)?, Vec::new());
    while rest.is("?") {
        let (next, (value, otherwise)) = (enclosed("?", inner, ":"), operation).parse(rest)?;
        arms.push((last, value));
        (rest, last) = (next, otherwise);
    }
    match arms.is_empty() {
        true => Ok((rest, last)),
        false => node(input.span(), rest, ExprKind::Choice(arms, last.into())),
    }
}

fn inner(input: Input) -> Parsed<Expr> {
    nested(Expressions, expression).parse(input)
}

fn operation(input: Input) -> Parsed<Expr> {
    let join = |rest, Chain { span, first, links, .. }| {
        node(span, rest, ExprKind::Chain(Box::new(first), links))
    };
    binary(input, prefixed, |input| operator_in(&PRECEDENCE, input), join)
}

fn prefixed(input: Input) -> Parsed<Expr> {
    let wrap = match input.word() {
        "-" => ExprKind::Negate,
        "!" => ExprKind::Not,
        _ => return postfixed(input),
    };
    if let Some(span) = decrement(input) {
        let warning = Diagnostic::warning(span, "this `--` negates twice, and changes nothing");
        input.report(warning.hint("to subtract one, write `-= 1`"));
    }
    let is_least_int = input.advance(1).literal() == Some(&Literal::Int(i64::MIN.unsigned_abs()));
    if is_least_int && input.is("-") && !input.advance(2).is(".") {
        return node(input.span(), input.advance(2), ExprKind::Int(i64::MIN));
    }
    let (rest, operand) = nested(Expressions, prefixed).parse(input.advance(1))?;
    node(input.span(), rest, wrap(operand.into()))
}

/// The span of a `--` with no space in it.
fn decrement(input: Input) -> Option<Span> {
    let is_next = input.words() == ["-", "-"] && input.span().end == input.advance(1).offset();
    is_next.then(|| input.advance(2).since(input))
}

fn postfixed(input: Input) -> Parsed<Expr> {
    let (mut rest, mut value) = primary(input)?;
    while matches!(rest.word(), "." | "[") {
        let (next, kind) = suffix(rest, value.into())?;
        (rest, value) = node(input.span(), next, kind)?;
    }
    match decrement(rest).filter(|_| matches!(rest.advance(2).word(), ";" | ")" | "]" | ",")) {
        Some(span) => {
            Err(rest.failure(Diagnostic::error(span, "Cleet has no `--`").hint("write `-= 1`")))
        }
        None => Ok((rest, value)),
    }
}

fn suffix(input: Input, object: Box<Expr>) -> Parsed<ExprKind> {
    if let Some(rest) = input.strip(".") {
        return named(rest, Some(object), "a member's name");
    }
    let (rest, index) = enclosed("[", inner, "]").parse(input)?;
    Ok((rest, ExprKind::Index(object, index.into())))
}

fn primary(input: Input) -> Parsed<Expr> {
    let (rest, kind) = match input.word() {
        "(" | "new" => {
            let (rest, value) =
                enclosed("(", inner, ")").or(after("new", creation)).parse(input)?;
            return Ok((rest, Expr { span: rest.since(input), ..value }));
        }
        "[" => enclosed("[", unless("]", list(inner, &["]"])), "]")
            .map(|items| ExprKind::Array(items.unwrap_or_default()))
            .parse(input)?,
        _ if input.is_name() => named(input, None, "a value")?,
        _ => literal(input)?,
    };
    node(input.span(), rest, kind)
}

fn literal(input: Input) -> Parsed<ExprKind> {
    let kind = match (input.literal(), input.word()) {
        (Some(Literal::Int(value)), _) => match i64::try_from(*value) {
            Ok(value) => ExprKind::Int(value),
            Err(_) => return input.fail("this is too large for an Int"),
        },
        (Some(Literal::Float(value)), _) => ExprKind::Float(*value),
        (Some(Literal::String(value)), _) => ExprKind::String(value.clone()),
        (_, "true" | "false") => ExprKind::Bool(input.is("true")),
        (_, "nil") => ExprKind::Nil,
        (_, "this") => ExprKind::This,
        (_, "super") => ExprKind::Super,
        _ => return input.expected("a value"),
    };
    Ok((input.advance(1), kind))
}

fn named<'a>(
    input: Input<'a>,
    object: Option<Box<Expr>>,
    what: &'static str,
) -> Parsed<'a, ExprKind> {
    let (rest, (name, arguments)) = (name(what), opt(parenthesized(inner))).parse(input)?;
    Ok((rest, ExprKind::Named { object, name, arguments }))
}

/// `Class [(arguments)]`
pub fn creation(input: Input) -> Parsed<Expr> {
    let (rest, (class, arguments)) = (name("a class"), opt(parenthesized(inner))).parse(input)?;
    node(input.span(), rest, ExprKind::New(class, arguments.unwrap_or_default()))
}

/// The expression from `start` up to `rest`.
fn node(start: Span, rest: Input, kind: ExprKind) -> Parsed<Expr> {
    let height = height_of(&kind);
    if height > MAX_HEIGHT {
        let message = format!("this expression is more than {MAX_HEIGHT} steps deep");
        let error = Diagnostic::error(rest.previous_span(), message);
        return Err(rest.fatal(error.hint("keep a part of it in a variable")));
    }
    Ok((rest, Expr { kind, span: start.to(rest.previous_span()), height }))
}

fn height_of(kind: &ExprKind) -> usize {
    fn tallest<'a>(parts: impl IntoIterator<Item = &'a Expr>) -> usize {
        parts.into_iter().map(|part| part.height).max().unwrap_or(0)
    }
    match kind {
        ExprKind::Named { object, arguments, .. } => {
            1 + tallest(object.as_deref().into_iter().chain(arguments.iter().flatten()))
        }
        ExprKind::New(_, arguments) | ExprKind::Array(arguments) => 1 + tallest(arguments),
        ExprKind::Index(collection, index) => 1 + collection.height.max(index.height),
        ExprKind::Negate(operand) | ExprKind::Not(operand) => 1 + operand.height,
        ExprKind::Chain(first, rest) => {
            let links =
                if is_comparison(rest[0].0) { rest.len() } else { rest.len().min(MAX_CHAIN) };
            links + first.height.max(tallest(rest.iter().map(|link| &link.2)))
        }
        ExprKind::Choice(arms, last) => {
            1 + last.height.max(tallest(arms.iter().flat_map(|(test, value)| [test, value])))
        }
        _ => 1,
    }
}
