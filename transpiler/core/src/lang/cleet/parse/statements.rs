//! Statements.

use super::definitions::{declaration, starts_declaration, starts_definition, typed};
use super::expressions::expression;
use super::{Input, Parsed, boundaries, comments, comments_above, hints, name};
use crate::emit::Operator;
use crate::lang::cleet::ast::*;
use crate::syntax::Nesting::Statements;
use crate::syntax::{after, braced, clause, enclosed, hinted, items, nested, unless};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, map, opt};
use nom::multi::{many1, separated_list1};
use nom::sequence::terminated;

pub fn block(input: Input) -> Parsed<Block> {
    let (rest, statements) = braced(items(boundaries(&["}"]), statement)).parse(input)?;
    let closing = comments_above(rest.back(1)).into_iter().map(Stmt::Comment);
    Ok((rest, statements.into_iter().flatten().chain(closing).collect()))
}

pub fn inner_block(input: Input) -> Parsed<Block> {
    nested(Statements, block).parse(input)
}

/// What an `if` or a loop governs: a block, or one statement.
fn body(input: Input) -> Parsed<Block> {
    if input.is("{") { inner_block(input) } else { nested(Statements, statement).parse(input) }
}

/// The comments above a statement, and then the statement, unless it is empty.
pub fn statement(input: Input) -> Parsed<Block> {
    let mut block = Vec::from_iter(comments(input)?.1.into_iter().map(Stmt::Comment));
    if starts_definition(input) {
        let hint = "move it out, or look for a missing `}` above";
        return input.fail_with_hint("a definition cannot stand in a block", hint);
    }
    hints::foreign_start(input)?;
    let rule: fn(Input) -> Parsed<Stmt> = match input.word() {
        _ if starts_declaration(input) => |input| declaration.map(Stmt::Declare).parse(input),
        "{" => |input| inner_block.map(Stmt::Block).parse(input),
        "if" => if_chain,
        "loop" | "while" => while_loop,
        "do" => do_loop,
        "for" => for_loop,
        "try" => try_catch,
        ";" => return Ok((input.advance(1), block)),
        _ => simple,
    };
    let (rest, stmt) = rule(input)?;
    block.push(stmt);
    Ok((rest, block))
}

fn condition(input: Input) -> Parsed<Expr> {
    enclosed("(", expression, ")").parse(input)
}

fn if_chain(input: Input) -> Parsed<Stmt> {
    (separated_list1("else", after("if", (condition, body))), clause("else", body))
        .map(|(arms, otherwise)| Stmt::If { arms, otherwise: otherwise.unwrap_or_default() })
        .parse(input)
}

fn while_loop(input: Input) -> Parsed<Stmt> {
    let head = alt((map("loop", |_| None), after("while", condition).map(Some)));
    (head, body).map(|(test, body)| Stmt::While(test, body)).parse(input)
}

fn do_loop(input: Input) -> Parsed<Stmt> {
    ("do", body, "while", condition, ";")
        .map(|(_, body, _, test, _)| Stmt::DoWhile(body, test))
        .parse(input)
}

fn for_loop(input: Input) -> Parsed<Stmt> {
    let hint = "a `for` is `for (name: Type in collection)`; to count, use `while`";
    ("for", hinted(enclosed("(", typed, "in"), hint), expression, ")", body)
        .map(|(_, variable, collection, _, body)| Stmt::For { variable, collection, body })
        .parse(input)
}

fn try_catch(input: Input) -> Parsed<Stmt> {
    let catch = after("catch", (enclosed("(", caught, ")"), body))
        .map(|((name, class), body)| Catch { name, class, body });
    ("try", body, many1(catch)).map(|(_, body, catches)| Stmt::Try(body, catches)).parse(input)
}

fn caught(input: Input) -> Parsed<(Option<Name>, Name)> {
    match starts_declaration(input) {
        true => typed.map(|Typed { name, ty }| (Some(name), ty)).parse(input),
        false => name("a class").map(|class| (None, class)).parse(input),
    }
}

fn simple(input: Input) -> Parsed<Stmt> {
    let assignment = (expression, opt((assignment_operator, cut(expression))));
    let statement = alt((
        map("break", Stmt::Break),
        map("continue", Stmt::Continue),
        ("return", unless(";", expression)).map(|(span, value)| Stmt::Return(span, value)),
        ("throw", cut(expression)).map(|(span, value)| Stmt::Throw(span, value)),
        assignment.map(|(target, assigned)| match assigned {
            Some((operator, value)) => Stmt::Assign { target, operator, value },
            None => Stmt::Run(target),
        }),
    ));
    terminated(statement, ";").parse(input)
}

/// `=`, or `+=` and its like. An expression has just ended, so this is no `<=` or `==`.
fn assignment_operator(input: Input) -> Parsed<Option<Operator>> {
    let symbol = input.word().strip_suffix('=');
    match PRECEDENCE.into_iter().flatten().find(|known| Some(known.0) == symbol) {
        Some(&(_, operator)) => Ok((input.advance(1), Some(operator))),
        None => map("=", |_| None).parse(input),
    }
}
