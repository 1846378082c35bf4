//! The statements that declare locals, functions, classes and constants.

use super::expressions::{add_link, expression, postfix};
use super::literals::{class_body, entries, function_literal};
use super::statements::end_of_statement;
use super::{Input, Parsed, comments_above, name, resolver, trailing_comment};
use crate::lang::squirrel::ast::*;
use crate::source::Diagnostic;
use crate::syntax::{after, clause, flag, list};
use nom::Parser;

pub fn locals<'a>(input: Input<'a>) -> Parsed<'a, StmtKind> {
    let declare = |(name, value): (String, Expr)| {
        resolver(input).label(&value, &name);
        (resolver(input).declare(&name), value)
    };
    let function = |input: Input<'a>| {
        let (rest, name) = name(input)?;
        let (rest, value) = function_literal(rest, &name, false)?;
        Ok((rest, vec![declare((name, value))]))
    };
    let variable = (
        name,
        clause("=", expression).map(|value| value.unwrap_or_else(|| Kind::Null.at(input.span()))),
    );
    after("local", after("function", function).or(list(variable.map(declare), &[])))
        .map(StmtKind::Local)
        .parse(input)
}

pub fn function(input: Input) -> Parsed<StmtKind> {
    let (mut rest, mut last) = after("function", name).parse(input)?;
    let (mut target, mut label) = (Expr::name(&last, input.span()), last.clone());
    let outer_links = input.state.links.take();
    while let Some(next) = rest.strip("::") {
        (rest, last) = name(add_link(next)?.0)?;
        target = target.member(Expr::string(&last, rest.previous_span()));
        label.extend([" ", &last]);
    }
    input.state.links.set(outer_links);
    let (rest, value) = function_literal(rest, &last, false)?;
    resolver(input).label(&value, &label);

    Ok((rest, StmtKind::Expr(Kind::Assign(Assignment::NewSlot).of(input.span(), [target, value]))))
}

pub fn class(input: Input) -> Parsed<StmtKind> {
    let (rest, (target, is_place)) = after("class", postfix).parse(input)?;
    let error = |message| Diagnostic::error(rest.since(input.advance(1)), message);
    match target.kind {
        _ if !is_place => input.report(error("invalid class name")),
        Kind::Variable(_) | Kind::This => input.report(
            error("cannot create a class in a local with the syntax(class <local>)")
                .hint("write `name = class { ... }`"),
        ),
        _ => {}
    }
    let (rest, value) = class_body(rest)?;
    Ok((rest, StmtKind::Expr(resolver(input).assignment(target, Assignment::NewSlot, value))))
}

pub fn constant(input: Input) -> Parsed<StmtKind> {
    let end = |input| end_of_statement(input, "a constant is a single literal");
    let (rest, (name, _, value, ())) = after("const", (name, "=", scalar, end)).parse(input)?;
    let id =
        resolver(input).add_constant(name.clone(), value, Vec::from_iter(trailing_comment(rest)));
    resolver(input).declare_constant(name, Declared::Constant(id));
    Ok((rest, StmtKind::Empty))
}

pub fn enumeration<'a>(input: Input<'a>) -> Parsed<'a, StmtKind> {
    let (rest, enum_name) = after("enum", name).parse(input)?;
    let (mut numbers, errors) = (0.., input.errors());
    let member = |input: Input<'a>| {
        let mut trivia = comments_above(input);
        let (rest, (name, value, _)) = (name, clause("=", scalar), flag(",")).parse(input)?;
        let value = value.unwrap_or_else(|| Scalar::Integer(numbers.next().unwrap_or(0)));
        trivia.extend(trailing_comment(rest));
        let id = resolver(input).add_constant(format!("{enum_name} {name}"), value, trivia);
        Ok((rest, (name, id)))
    };
    let (rest, members) = entries(rest, ",", Input::is_name, member)?;
    // Each use of a member that was left out would be an error too.
    if input.errors() == errors {
        resolver(input).declare_constant(enum_name, Declared::Enum(members));
    }
    Ok((rest, StmtKind::Empty))
}

fn scalar(input: Input) -> Parsed<Scalar> {
    let (input, is_negative) = flag("-").parse(input)?;
    let scalar = match (input.literal(), is_negative) {
        (Some(Scalar::Integer(integer)), true) => Scalar::Integer(integer.wrapping_neg()),
        (Some(Scalar::Float(float)), true) => Scalar::Float(-float),
        (_, true) => return input.expected("scalar expected : integer, float"),
        (Some(scalar), _) => scalar.clone(),
        _ if matches!(input.word(), "true" | "false") => Scalar::Bool(input.is("true")),
        _ => return input.expected("scalar expected : integer, float, or string"),
    };
    Ok((input.advance(1), scalar))
}
