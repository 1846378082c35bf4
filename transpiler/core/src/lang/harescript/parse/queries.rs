//! SELECT, INSERT, UPDATE and DELETE. Each rule starts after its keyword.

use super::declarations::visibility;
use super::expressions::{expression, own_member, selector};
use super::lex::Lit;
use super::names::{cell_name, name, ty};
use super::{HareScript, Input, Parsed};
use crate::lang::harescript::ast::*;
use crate::lang::harescript::types::{Type, VARIANT};
use crate::source::{Diagnostic, Span};
use crate::syntax::Nesting::Expressions;
use crate::syntax::{Rule, after, clause, flag, list, nested, parenthesized, unless};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, opt};
use nom::sequence::{preceded, terminated};

fn record(cells: impl IntoIterator<Item = (Name, Expr)>, span: Span) -> Expr {
    let items = cells.into_iter().map(|(name, value)| Item::Cell(name, value));
    Expr { kind: ExprKind::Record(items.collect()), span }
}

fn assignments<'a>(followers: &'static [&str]) -> impl Rule<'a, HareScript, Vec<(Name, Expr)>> {
    list((cell_name, after(":=", expression)), followers)
}

pub fn insert(input: Input) -> Parsed<StmtKind> {
    let cells = || (assignments(&["INTO"]), after("INTO", expression));
    match input.words() {
        ["CELL", next] if next != "[" => after("CELL", cells())
            .map(|(cells, into)| StmtKind::InsertCells(cells, into))
            .parse(input),
        ["MEMBER", _] | [_, "MEMBER"] => {
            (visibility.map(|it| it == Some(true)), after("MEMBER", cells()))
                .map(|(public, (members, into))| StmtKind::InsertMembers { members, into, public })
                .parse(input)
        }
        _ => (
            after("INTO", row).or((expression, after("INTO", expression))),
            clause("AT", expression),
        )
            .map(|((value, into), at)| StmtKind::InsertElement { value, into, at })
            .parse(input),
    }
}

/// `place (columns) VALUES (values)`, as a record and the place.
fn row(input: Input) -> Parsed<(Expr, Expr)> {
    let (rest, (into, names, span, values)) =
        (nested(Expressions, place), parenthesized(cell_name), "VALUES", parenthesized(expression))
            .parse(input)?;
    if names.len() != values.len() {
        let message = format!("there are {} columns, but {} values", names.len(), values.len());
        return Err(rest.failure(Diagnostic::error(span, message)));
    }
    Ok((rest, (record(names.into_iter().zip(values), span), into)))
}

/// A variable with its cells, elements and members, but no calls.
fn place(input: Input) -> Parsed<Expr> {
    let (mut rest, kind) = match input.word() {
        "^" => own_member(input)?,
        "THIS" => (input.advance(1), ExprKind::This { private: false }),
        _ => name.map(ExprKind::Name).parse(input)?,
    };
    let mut place = Expr { kind, span: input.span() };
    while matches!(rest.word(), "." | "->" | "[") {
        (rest, place) = selector(rest, place)?;
    }
    Ok((rest, place))
}

pub fn delete(input: Input) -> Parsed<StmtKind> {
    if let "CELL" | "MEMBER" = input.word() {
        let delete = if input.is("CELL") { StmtKind::DeleteCells } else { StmtKind::DeleteMembers };
        let parts = (list(cell_name, &["FROM"]), after("FROM", expression));
        return parts.map(|(names, from)| delete(names, from)).parse(input.advance(1));
    }
    let (rest, source) = after("FROM", source).parse(input)?;
    match rest.word() {
        "ALL" => Ok((rest.advance(1), StmtKind::DeleteAll(source.rows))),
        "AT" => expression(rest.advance(1))
            .map(|(rest, at)| (rest, StmtKind::DeleteElement(source.rows, at))),
        _ => filter(rest).map(|(rest, filter)| (rest, StmtKind::DeleteRows(source, filter))),
    }
}

pub fn update(input: Input) -> Parsed<StmtKind> {
    let (rest, (source, span)) = (source, "SET").parse(input)?;
    let cells = assignments(&["WHERE", ";"]).map(|cells| record(cells, span));
    let (rest, (changes, filter)) = (after("RECORD", expression).or(cells), filter).parse(rest)?;
    Ok((rest, StmtKind::Update { source, changes, filter }))
}

fn source(input: Input) -> Parsed<Source> {
    (flag("TABLE"), expression, clause("AS", cell_name))
        .map(|(_, rows, alias)| Source { rows, alias })
        .parse(input)
}

fn filter(input: Input) -> Parsed<Option<Expr>> {
    clause("WHERE", expression).parse(input)
}

pub fn select<'a>(input: Input<'a>) -> Parsed<'a, Box<Select>> {
    let (mut rest, (ty, distinct)) = (clause("AS", ty), flag("DISTINCT")).parse(input)?;
    let mut select = Box::new(Select { ty, distinct, ..Select::default() });
    while rest.is("TEMPORARY") {
        (rest, ()) = temporary.map(|it| select.temporaries.push(it)).parse(rest)?;
        rest = if ty.is_none() && rest.is("FROM") { rest } else { rest.read(",")?.0 };
    }
    (rest, select.items) = match ty {
        Some(_) => terminated(expression, flag(",")).map(|it| vec![Item::Unnamed(it)]).parse(rest),
        None => {
            unless("FROM", list(selected, &["FROM"])).map(Option::unwrap_or_default).parse(rest)
        }
    }?;
    // Each source is a loop inside the last one's.
    (rest, select.sources) =
        after("FROM", list(|at: Input<'a>| source(at.deeper(Expressions)?), &[])).parse(rest)?;
    (rest, select.filter) = filter(rest)?;
    if let Some(groups) = rest.strip("GROUP") {
        let mut parts = (preceded(flag("BY"), list(expression, &[])), clause("HAVING", expression));
        (rest, (select.groups, select.having)) = parts.parse(groups)?;
    }
    (rest, (select.order, select.limit)) = (order, limit).parse(rest)?;
    Ok((rest, select))
}

fn temporary(input: Input) -> Parsed<(Type, Name, Expr)> {
    after("TEMPORARY", (opt(ty).map(|ty| ty.unwrap_or(VARIANT)), name, after(":=", expression)))
        .parse(input)
}

fn order(input: Input) -> Parsed<Vec<(Expr, bool)>> {
    let key = (expression, alt((map("ASC", |_| false), flag("DESC"))));
    clause("ORDER", preceded(flag("BY"), list(key, &[])))
        .map(Option::unwrap_or_default)
        .parse(input)
}

fn limit(input: Input) -> Parsed<Option<Expr>> {
    clause("LIMIT", alt((map("ALL", |_| None), expression.map(Some))))
        .map(Option::flatten)
        .parse(input)
}

fn selected(input: Input) -> Parsed<Item> {
    if let ["*", _, _] | [_, ".", "*"] = input.words() {
        return match (unless("*", terminated(name, ".")), "*").parse(input)? {
            (rest, _) if rest.is("AS") => rest.fail("`*` cannot be given a name"),
            (rest, (source, span)) => Ok((rest, Item::Star(source, span))),
        };
    }
    match item(input)? {
        (rest, Item::Unnamed(value) | Item::Cell(_, value)) if rest.is("AS") => {
            cell_name(rest.advance(1)).map(|(rest, name)| (rest, Item::Cell(name, value)))
        }
        parsed => Ok(parsed),
    }
}

/// A part of an array, of a record or of what a SELECT selects.
pub fn item(input: Input) -> Parsed<Item> {
    let is_name = input.is_name() || matches!(input.literal(), Some(Lit::String(_)));
    let rule: fn(Input) -> Parsed<Item> = match input.words() {
        ["...", _] => |at| after("...", expression).map(Item::Spread).parse(at),
        ["DELETE", _] => |at| after("DELETE", cell_name).map(Item::Delete).parse(at),
        [_, ":="] if is_name => {
            |at| (cell_name, ":=", expression).map(|it| Item::Cell(it.0, it.2)).parse(at)
        }
        _ => |at| expression.map(Item::Unnamed).parse(at),
    };
    rule(input)
}
