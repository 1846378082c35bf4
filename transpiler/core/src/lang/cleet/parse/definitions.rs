//! The file, its classes and its functions.

use super::expressions::{creation, expression};
use super::statements::{block, statement};
use super::{Input, Parsed, boundaries, comments, comments_above, hints, name};
use crate::emit::Comment;
use crate::lang::cleet::ast::*;
use crate::syntax::{after, braced, clause, flag, items, parenthesized};
use nom::Parser;
use nom::sequence::terminated;

pub fn script(input: Input) -> Parsed<Script> {
    // Comments that stand directly above a definition are its own, and not the file's.
    let no_blank_line = if starts_definition(input) { 0 } else { input.offset() };
    let header_end = input.blank_lines(input.offset()).pop().unwrap_or(no_blank_line);
    let header = input.take_comments(0..header_end);
    let (mut definitions, mut statements) = (Vec::new(), Vec::new());
    let (rest, _) = input.read(items(boundaries(&[]), |input| match starts_definition(input) {
        true => definition.map(|parsed| definitions.push(parsed)).parse(input),
        false => statement.map(|parsed| statements.extend(parsed)).parse(input),
    }))?;
    statements.extend(comments_above(rest).into_iter().map(Stmt::Comment));
    Ok((rest, Script { header, definitions, statements }))
}

pub fn starts_definition(input: Input) -> bool {
    input.is("class") || starts_function(input)
}

/// A function starts as a call or a declaration does, so this looks further.
fn starts_function(input: Input) -> bool {
    input.is_name()
        && matches!(input.advance(1).words(), [":", _, "{"] | ["(", ")", "{"] | ["(", _, ":"])
}

pub fn starts_declaration(input: Input) -> bool {
    input.advance(1).is(":")
}

fn definition(input: Input) -> Parsed<Definition> {
    match input.is("class") {
        true => class.map(Definition::Class).parse(input),
        false => function.map(Definition::Function).parse(input),
    }
}

fn function(input: Input) -> Parsed<Function> {
    let (input, (trivia, name)) = (comments, name("a field or a function")).parse(input)?;
    let (input, parameters) =
        if input.is(":") { (input, Vec::new()) } else { parenthesized(typed).parse(input)? };
    let (input, (result, body)) = (clause(":", self::name("a type")), block).parse(input)?;
    Ok((input, Function { trivia, name, parameters, result, body }))
}

fn class(input: Input) -> Parsed<Class> {
    let head = (name("the class's name"), clause("extends", name("a class")));
    let (rest, (trivia, (name, base), (fields, functions, closing_trivia))) =
        (comments, after("class", head), members).parse(input)?;
    Ok((rest, Class { trivia, name, base, fields, functions, closing_trivia }))
}

type Field = (Vec<Comment>, Declaration);

/// The fields, the functions, and the comments after the last of them.
pub fn members<'a>(input: Input<'a>) -> Parsed<'a, (Vec<Field>, Vec<Function>, Vec<Comment>)> {
    let (mut fields, mut functions) = (Vec::new(), Vec::new());
    let member = |input: Input<'a>| {
        hints::foreign_start(input)?;
        match starts_declaration(input) && !starts_function(input) {
            true => (comments, declaration).map(|field| fields.push(field)).parse(input),
            false => terminated(function, flag(";")).map(|it| functions.push(it)).parse(input),
        }
    };
    let (rest, _) = braced(items(boundaries(&["}"]), member)).parse(input)?;
    Ok((rest, (fields, functions, comments_above(rest.back(1)))))
}

pub fn typed(input: Input) -> Parsed<Typed> {
    (name("a name"), after(":", name("a type"))).map(|(name, ty)| Typed { name, ty }).parse(input)
}

pub fn declaration(input: Input) -> Parsed<Declaration> {
    let (input, variable) = typed(input)?;
    let (input, value) = match input.is("(") {
        true => creation.map(Some).parse(input.back(1))?,
        false => clause("=", expression).parse(input)?,
    };
    Ok((input.read(";")?.0, Declaration { variable, value }))
}
