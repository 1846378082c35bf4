//! Expressions.

use super::lex::Lit;
use super::names::{cell_name, member_name, name, peek_type, ty};
use super::queries::{item, select};
use super::{Input, Parsed, literals};
use crate::lang::harescript::ast::*;
use crate::lang::harescript::types::{Literal, STRING, Type};
use crate::source::{Diagnostic, Span};
use crate::syntax::Nesting::Expressions;
use crate::syntax::{
    Chain, after, binary, clause, enclosed, list, nested, operator_in, parenthesized, unless,
    validated,
};
use nom::Parser;
use nom::combinator::opt;

/// From the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 7] = {
    use Operator::*;
    [
        &[("AND", And), ("OR", Or), ("XOR", Xor)],
        &[
            ("=", Equal),
            ("!=", NotEqual),
            ("<", Less),
            ("<=", LessOrEqual),
            (">", Greater),
            (">=", GreaterOrEqual),
            ("LIKE", Like),
            ("IN", In),
        ],
        &[("||", Merge), ("CONCAT", Concat)],
        &[("BITAND", BitAnd), ("BITOR", BitOr), ("BITXOR", BitXor)],
        &[("BITLSHIFT", ShiftLeft), ("BITRSHIFT", ShiftRight)],
        &[("+", Add), ("-", Subtract)],
        &[("*", Multiply), ("/", Divide), ("%", Remainder)],
    ]
};

/// The expression from `start` up to `rest`.
fn node(start: Span, rest: Input, kind: ExprKind) -> Parsed<Expr> {
    Ok((rest, Expr { kind, span: start.to(rest.previous_span()) }))
}

/// `operation ["?" expression ":" expression | "??" expression]`
pub fn expression(input: Input) -> Parsed<Expr> {
    let (rest, first) = binary(input.deeper(Expressions)?, prefixed, operator, chain)?;
    match rest.word() {
        "?" | "??" => choice(rest, first)
            .and_then(|(rest, kind)| node(input.span(), rest.at_depth_of(input), kind)),
        _ => Ok((rest.at_depth_of(input), first)),
    }
}

fn choice(input: Input, first: Expr) -> Parsed<ExprKind> {
    let (rest, second) = expression(input.advance(1))?;
    if input.is("??") {
        return Ok((rest, ExprKind::Coalesce(Box::new([first, second]))));
    }
    let (rest, third) = rest.read(after(":", expression))?;
    Ok((rest, ExprKind::Choose(Box::new([first, second, third]))))
}

fn boxed(input: Input) -> Parsed<Box<Expr>> {
    expression(input).map(|(rest, value)| (rest, Box::new(value)))
}

pub fn in_parentheses(input: Input) -> Parsed<Expr> {
    enclosed("(", expression, ")").parse(input)
}

/// Those of a constructor, which need no parentheses if there are none.
pub fn arguments(input: Input) -> Parsed<Vec<Expr>> {
    opt(parenthesized(expression)).map(Option::unwrap_or_default).parse(input)
}

fn operator(input: Input) -> Parsed<(Operator, usize)> {
    match input.words() {
        ["NOT", "LIKE"] => Ok((input.advance(2), (Operator::NotLike, 1))),
        ["NOT", "IN"] => Ok((input.advance(2), (Operator::NotIn, 1))),
        ["NOT", _] => input.fail("only LIKE or IN can follow this NOT"),
        _ => operator_in(&LEVELS, input),
    }
}

fn chain(rest: Input, chain: Chain<Operator, Expr>) -> Parsed<Expr> {
    node(chain.span, rest, ExprKind::Chain(Box::new(chain.first), chain.links))
}

fn is_number(input: Input) -> bool {
    matches!(input.literal(), Some(Lit::Number))
}

fn prefixed(input: Input) -> Parsed<Expr> {
    let operator = match input.word() {
        "NOT" => Unary::Not,
        "BITNEG" => Unary::BitNeg,
        "+" => Unary::Plus,
        "-" if !is_number(input.advance(1)) => Unary::Negate,
        _ => return postfix(input),
    };
    let (rest, operand) = nested(Expressions, prefixed).parse(input.advance(1))?;
    node(input.span(), rest, ExprKind::Unary(operator, Box::new(operand)))
}

pub fn postfix(input: Input) -> Parsed<Expr> {
    let (rest, kind) = primary(input)?;
    suffixes(rest.at_depth_of(input), Expr { kind, span: rest.since(input) })
}

/// Each suffix wraps those before it, and so counts as a level of nesting.
pub fn suffixes(input: Input, mut value: Expr) -> Parsed<Expr> {
    let mut rest = input;
    loop {
        (rest, value) = match rest.words() {
            ["(", _] | ["[", "]"] => call(rest, value),
            ["." | "->" | "[", _] => selector(rest, value),
            ["EXTENDSFROM", _] | ["NOT", "EXTENDSFROM"] => {
                return extends_from(rest.at_depth_of(input), value);
            }
            _ if matches!(rest.literal(), Some(Lit::Piece { first: true, .. })) => {
                call(rest, value)
            }
            _ => return Ok((rest.at_depth_of(input), value)),
        }?;
    }
}

/// A cell, a member or an element.
pub fn selector(input: Input, from: Expr) -> Parsed<Expr> {
    let (start, from, next) = (from.span, Box::new(from), input.advance(1));
    let (rest, kind) = match input.word() {
        "." => cell_name(next).map(|(rest, name)| (rest, ExprKind::Cell(from, name))),
        "->" => member_name(next).map(|(rest, name)| (rest, ExprKind::Member(from, name))),
        _ => input
            .read(enclosed("[", boxed, "]"))
            .map(|(rest, at)| (rest, ExprKind::Element(from, at))),
    }?;
    node(start, rest.deeper(Expressions)?, kind)
}

fn call(input: Input, callee: Expr) -> Parsed<Expr> {
    let (start, as_array) = (callee.span, input.is("["));
    let (rest, arguments) = match input.literal() {
        Some(_) => tagged_template(input),
        None => parenthesized(argument).parse(input.advance(if as_array { 2 } else { 0 })),
    }?;
    node(
        start,
        rest.deeper(Expressions)?,
        ExprKind::Call { callee: Box::new(callee), arguments, as_array },
    )
}

fn extends_from(input: Input, object: Expr) -> Parsed<Expr> {
    let (start, (rest, name)) =
        (object.span, after("EXTENDSFROM", name).parse(input.strip("NOT").unwrap_or(input))?);
    let (rest, test) = node(start, rest, ExprKind::ExtendsFrom(Box::new(object), name))?;
    if input.is("NOT") {
        node(start, rest, ExprKind::Unary(Unary::Not, Box::new(test)))
    } else {
        Ok((rest, test))
    }
}

fn argument(input: Input) -> Parsed<Expr> {
    match input.words() {
        ["*", ")"] => node(input.span(), input.advance(1), ExprKind::Star),
        ["#", _] if is_number(input.advance(1)) => match input.advance(1).text().parse() {
            Ok(number @ 1..1024) => node(input.span(), input.advance(2), ExprKind::Passed(number)),
            _ => input.fail("arguments are numbered from #1 to #1023"),
        },
        _ => expression(input),
    }
}

/// Texts and expressions by turns.
fn template(mut input: Input) -> Parsed<Vec<Expr>> {
    let mut parts = Vec::new();
    while let Some(Lit::Piece { text, first, last }) = input.literal()
        && *first == parts.is_empty()
    {
        parts.push(Expr {
            kind: ExprKind::Literal(Literal::String(text.clone())),
            span: input.span(),
        });
        if *last {
            return Ok((input.advance(1), parts));
        }
        (input, ()) = expression.map(|value| parts.push(value)).parse(input.advance(1))?;
    }
    input.expected("`}`")
}

/// The arguments that a template gives to the function before it.
fn tagged_template(input: Input) -> Parsed<Vec<Expr>> {
    let (rest, parts) = template(input)?;
    let (texts, values): (Vec<_>, _) =
        parts.into_iter().enumerate().partition(|part| part.0 % 2 == 0);
    let kind =
        ExprKind::Array(Some(STRING), texts.into_iter().map(|text| (text.1, false)).collect());
    let texts = Expr { kind, span: rest.since(input) };
    Ok((rest, [texts].into_iter().chain(values.into_iter().map(|value| value.1)).collect()))
}

fn primary(input: Input) -> Parsed<ExprKind> {
    use ExprKind::{Await, Column, Counter, End, New, Pointer, This, Variable, Yield, YieldAll};
    let (next, words) = (input.advance(1), input.words::<3>());
    let (rule, start): (fn(Input) -> Parsed<ExprKind>, _) = match words {
        _ if input.is_name() => (named, input),
        _ if peek_type(input).is_some() => (typed, input),
        ["(", ..] => (|at| in_parentheses(at).map(|(rest, inside)| (rest, inside.kind)), input),
        ["[", ..] => (|at| array(at, None), input),
        ["^", ..] => (own_member, input),
        ["TRUE" | "FALSE", ..] => {
            return Ok((next, ExprKind::Literal(Literal::Boolean(input.is("TRUE")))));
        }
        ["END", ..] => return Ok((next, End)),
        ["THIS", ..] => return Ok((next, This { private: false })),
        ["PRIVATE", "THIS", _] => return Ok((input.advance(2), This { private: true })),
        ["DEFAULT", ..] => (|at| ty.map(ExprKind::Default).parse(at), next),
        ["#", ..] => (|at| name.map(Counter).parse(at), next),
        ["VAR", "#", _] => (|at| name.map(Counter).parse(at), input.advance(2)),
        ["VAR", _, "("] => (|at| name.map(ExprKind::Name).parse(at), next),
        ["VAR", ..] => (|at| name.map(Variable).parse(at), next),
        ["COLUMN", ..] => (|at| cell_name.map(Column).parse(at), next),
        ["NEW", ..] => (|at| (name, arguments).map(|(ty, given)| New(ty, given)).parse(at), next),
        ["PTR", ..] => (|at| boxed.map(Pointer).parse(at), next),
        ["YIELD", "*", _] => (|at| boxed.map(YieldAll).parse(at), input.advance(2)),
        ["YIELD", ..] => (|at| boxed.map(Yield).parse(at), next),
        ["AWAIT", ..] => {
            (|at| nested(Expressions, postfix).map(Box::new).map(Await).parse(at), next)
        }
        ["SELECT", ..] => (|at| select.map(ExprKind::Select).parse(at), next),
        ["CELL", ..] => (cell, next),
        ["TYPEID", ..] => (|at| enclosed("(", type_id, ")").parse(at), next),
        _ => (literal, input),
    };
    rule(start)
}

fn literal(input: Input) -> Parsed<ExprKind> {
    let is_negative = input.is("-") && is_number(input.advance(1));
    let at = input.advance(is_negative.into());
    let literal = match at.literal() {
        Some(Lit::Number) => match literals::number(&at.text().to_ascii_lowercase(), is_negative) {
            Ok(number) => number,
            Err(message) => return at.fail(message),
        },
        Some(Lit::String(text)) => Literal::String(text.clone()),
        Some(Lit::Piece { first: true, .. }) => return template.map(ExprKind::Template).parse(at),
        _ => return at.expected("a value"),
    };
    Ok((at.advance(1), ExprKind::Literal(literal)))
}

fn named(input: Input) -> Parsed<ExprKind> {
    (name, clause("::", (cell_name, parenthesized(expression))))
        .map(|(name, call)| match call {
            Some((method, arguments)) => ExprKind::BaseCall(name, method, arguments),
            None => ExprKind::Name(name),
        })
        .parse(input)
}

/// `^name`
pub fn own_member(input: Input) -> Parsed<ExprKind> {
    let this = Box::new(Expr { kind: ExprKind::This { private: false }, span: input.span() });
    member_name(input).map(|(rest, name)| (rest, ExprKind::Member(this, name)))
}

/// An array or a cast, after its type.
fn typed(input: Input) -> Parsed<ExprKind> {
    let (rest, ty) = ty(input)?;
    match rest.is("[") {
        true if ty.is_array => rest.fail("an array cannot hold arrays"),
        true => array(rest, Some(ty)),
        false => enclosed("(", boxed, ")").map(|value| ExprKind::Cast(ty, value)).parse(rest),
    }
}

fn type_id(input: Input) -> Parsed<ExprKind> {
    match peek_type(input).is_some_and(|(rest, _)| rest.is(")")) {
        true => ty.map(|ty| ExprKind::Literal(Literal::Integer(ty.id()))).parse(input),
        false => boxed.map(ExprKind::TypeId).parse(input),
    }
}

fn items(input: Input) -> Parsed<Vec<Item>> {
    enclosed("[", unless("]", list(item, &["]"])), "]").map(Option::unwrap_or_default).parse(input)
}

fn cell(input: Input) -> Parsed<ExprKind> {
    validated(items, |items| items.into_iter().map(shorthand).collect())
        .map(ExprKind::Record)
        .parse(input)
}

fn array(input: Input, ty: Option<Type>) -> Parsed<ExprKind> {
    validated(items, |items| array_or_record(input.span(), ty, items)).parse(input)
}

/// With no type it may be a record, which its first plain item tells.
fn array_or_record(
    bracket: Span,
    ty: Option<Type>,
    items: Vec<Item>,
) -> Result<ExprKind, Diagnostic> {
    let first = items.iter().find(|item| matches!(item, Item::Cell(..) | Item::Unnamed(_)));
    if ty.is_none() && first.is_none() {
        let error = Diagnostic::error(bracket, "nothing here tells the type of this value");
        return Err(error.hint("write the type first, as in `INTEGER[]` or `CELL[]`"));
    }
    if let (None, Some(Item::Cell(..))) = (ty, first) {
        if let Some(Item::Unnamed(value)) =
            items.iter().find(|item| matches!(item, Item::Unnamed(_)))
        {
            let error = Diagnostic::error(value.span, "this cell needs a name and `:=`");
            return Err(error.hint("only `CELL[...]` takes a cell's name from its value"));
        }
        return Ok(ExprKind::Record(items));
    }
    let element = |item| match item {
        Item::Unnamed(value) => Ok((value, false)),
        Item::Spread(value) => Ok((value, true)),
        Item::Cell(Name { span, .. }, _)
        | Item::Delete(Name { span, .. })
        | Item::Star(_, span) => Err(Diagnostic::error(span, "an array has no named cells")),
    };
    Ok(ExprKind::Array(ty, items.into_iter().map(element).collect::<Result<_, _>>()?))
}

/// In `CELL[...]`, a cell with no name gets that of its variable, cell or member.
fn shorthand(item: Item) -> Result<Item, Diagnostic> {
    let Item::Unnamed(value) = item else { return Ok(item) };
    let name = match &value.kind {
        ExprKind::Name(name)
        | ExprKind::Column(name)
        | ExprKind::Cell(_, name)
        | ExprKind::Member(_, name) => name.clone(),
        ExprKind::Literal(Literal::String(text)) if !text.is_empty() => {
            Name::new(&String::from_utf8_lossy(text), value.span)
        }
        _ => return Err(Diagnostic::error(value.span, "this cell needs a name and `:=`")),
    };
    Ok(Item::Cell(name, value))
}
