//! Arrays, tables, classes and functions.

use super::expressions::{expression, expressions};
use super::hints::NAME;
use super::statements::body;
use super::{Input, Parsed, State, inner_comments, name, resolver};
use crate::emit::Comment;
use crate::lang::squirrel::ast::*;
use crate::syntax::{
    Boundaries, Rule, after, braced, clause, enclosed, flag, hinted, items, on_own_lines,
};
use nom::Parser;
use nom::combinator::opt;
use nom::multi::many_till;
use nom::sequence::terminated;

/// The commas are optional.
pub fn array(input: Input) -> Parsed<Expr> {
    let (rest, (items, _)) =
        many_till(terminated(expression, flag(",")), "]").parse(input.advance(1))?;
    Ok((rest, Kind::Array.of(input.span(), items)))
}

/// `"{" {entry} "}"`, for a table, a class or an enum.
pub fn entries<'a, T>(
    input: Input<'a>,
    separator: &'static str,
    starts: fn(Input<'a>) -> bool,
    entry: impl Rule<'a, &'a State<'a>, T>,
) -> Parsed<'a, Vec<T>> {
    let not_end = |at: Input<'a>| if at.is_end() { at.expected(NAME) } else { Ok((at, ())) };
    braced(terminated(items(Boundaries { ends: &["}"], separator, starts }, entry), not_end))
        .parse(input)
}

fn starts_slot(at: Input) -> bool {
    matches!(at.words(), ["function" | "constructor" | "static" | "</" | "[", _] | [_, "=" | ":"])
}

pub fn table(input: Input) -> Parsed<Expr> {
    entries(input, ",", starts_slot, table_slot)
        .map(|(rest, slots)| (rest, Kind::Table.of(input.span(), slots)))
}

/// A table after a call sets members of its result. It is often a block that has lost a `;` or a
/// `)` before it, so its first error ends it.
pub fn initialised(input: Input, call: Expr) -> Parsed<Expr> {
    let hint = match input.starts_line() {
        true => "a `{` after a call sets members of its result; for a block, end the call with `;`",
        false => "a `{` after a call sets members of its result; is a `)` missing before it?",
    };
    let slots = clause("{", many_till(table_slot, "}")).parse(input).map_err(|error| {
        error.map(
            |it| if it.diagnostic().message.starts_with("expected") { it.hint(hint) } else { it },
        )
    });
    Ok(match slots? {
        (rest, Some((slots, _))) => {
            (rest, Kind::Initialised.of(call.span, [call].into_iter().chain(slots)))
        }
        (rest, None) => (rest, call),
    })
}

/// What follows `class`, and its name if it has one.
pub fn class_body(input: Input) -> Parsed<Expr> {
    let (rest, (base, attributes, members)) =
        (clause("extends", expression), attributes, members).parse(input)?;
    let (kind, span) = (Kind::Class { has_base: base.is_some() }, input.previous_span());
    let attributes = attributes.unwrap_or_else(|| Kind::Null.at(span));
    Ok((rest, kind.of(span, base.into_iter().chain([attributes]).chain(members))))
}

pub fn members(input: Input) -> Parsed<Vec<Expr>> {
    let member =
        (attributes, flag("static"), slot, flag(";")).map(|(attributes, is_static, slot, _)| {
            Kind::Slot { is_static }.of(slot.span, attributes.into_iter().chain(slot.operands))
        });
    entries(input, ";", starts_slot, member)
}

fn attributes(input: Input) -> Parsed<Option<Expr>> {
    clause("</", many_till(table_slot, "/>").map(|(slots, _)| Kind::Table.of(input.span(), slots)))
        .parse(input)
}

fn table_slot(input: Input) -> Parsed<Expr> {
    let (rest, slot) = match input.literal() {
        Some(key @ Scalar::String(_)) => {
            let (rest, value) = after(":", expression).parse(input.advance(1))?;
            (rest, new_slot(input, Kind::Scalar(key.clone()).at(input.span()), value))
        }
        _ => slot(input)?,
    };
    Ok((rest.strip(",").unwrap_or(rest), slot))
}

fn slot(input: Input) -> Parsed<Expr> {
    let (rest, (key, value)) = match input.word() {
        "function" | "constructor" => {
            let (rest, name) = name(input.strip("function").unwrap_or(input))?;
            function_literal(rest, &name, false)
                .map(|(rest, it)| (rest, (Expr::string(&name, input.span()), it)))?
        }
        "," | ";" => {
            let hint = "one `,` may follow a table's slot, and one `;` a class's member";
            return input.fail_with_hint(NAME, hint);
        }
        _ => (key, after("=", expression)).parse(input)?,
    };
    Ok((rest, new_slot(input, key, value)))
}

fn key(input: Input) -> Parsed<Expr> {
    enclosed("[", expressions, "]")
        .or(name.map(|name| Expr::string(&name, input.span())))
        .parse(input)
}

/// A function takes the comments above its slot, which is at `start`.
fn new_slot(start: Input, key: Expr, value: Expr) -> Expr {
    resolver(start).label_after(&value, &key);
    if let Kind::Function { id, .. } = value.kind {
        let mut comments = start.take_comments(start.previous_end()..start.offset());
        comments.retain(|comment| *comment != Comment::Blank);
        resolver(start).program.functions[id.0].trivia = on_own_lines(comments);
    }
    Kind::Slot { is_static: false }.of(start.span(), [key, value])
}

/// From after its name, if it has one.
pub fn function_literal<'a>(input: Input<'a>, name: &str, is_lambda: bool) -> Parsed<'a, Expr> {
    let (input, (environment, Parameters { names, defaults, is_variadic })) = signature(input)?;
    let function = Function { name: name.to_owned(), is_variadic, ..Function::default() };
    let id = resolver(input).begin_function(function, &names, input.previous_end());
    let mut parsed = if is_lambda { lambda_body(input) } else { body(input) };
    resolver(input)
        .end_function(parsed.as_mut().map(|it| std::mem::take(&mut it.1)).unwrap_or_default());
    let kind = Kind::Function { id, has_environment: environment.is_some() };
    Ok((parsed?.0, kind.of(input.previous_span(), environment.into_iter().chain(defaults))))
}

fn lambda_body(input: Input) -> Parsed<Block> {
    let (rest, kind) = expression.map(StmtKind::Return).parse(input)?;
    Ok((rest, vec![Stmt { span: input.span(), trivia: inner_comments(rest), kind }]))
}

#[derive(Default)]
struct Parameters {
    names: Vec<String>,
    /// They belong to the function around this one.
    defaults: Vec<Expr>,
    is_variadic: bool,
}

fn signature(input: Input) -> Parsed<(Option<Expr>, Parameters)> {
    (opt(enclosed("[", expression, "]")), enclosed("(", parameters, ")")).parse(input)
}

fn parameters(mut input: Input) -> Parsed<Parameters> {
    let mut all = Parameters::default();
    while !input.is(")") {
        if let Some(rest) = input.strip("...") {
            all.names.push("vargv".to_owned());
            return match all.defaults.is_empty() {
                true => Ok((rest, Parameters { is_variadic: true, ..all })),
                false => input.expected(
                    "function with default parameters cannot have variable number of parameters",
                ),
            };
        }
        let (rest, (name, default)) = (name, clause("=", expression)).parse(input)?;
        if default.is_none() && !all.defaults.is_empty() {
            rest.read(hinted("=", "after a parameter with a default, each needs one"))?;
        }
        all.names.push(name);
        all.defaults.extend(default);
        input = match rest.word() {
            "," => rest.advance(1),
            ")" => rest,
            _ => return rest.expected("expected ')' or ','"),
        };
    }
    Ok((input, all))
}
