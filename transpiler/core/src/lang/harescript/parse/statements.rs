//! The file, blocks and statements, but for those that change arrays, records and objects.

use super::declarations::{declaration, load, starts_declaration, variables};
use super::expressions::{arguments, expression, in_parentheses};
use super::lex::Lit;
use super::names::{name, ty};
use super::queries::{delete, insert, update};
use super::{HareScript, Input, Parsed};
use crate::emit::Comment;
use crate::lang::harescript::ast::*;
use crate::lang::harescript::types::OBJECT;
use crate::source::{Diagnostic, Span};
use crate::syntax::Nesting::Statements;
use crate::syntax::{
    Boundaries, after, braced, clause, enclosed, flag, items, list, parenthesized, unless,
};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map, opt};
use nom::multi::{many0, many1};
use nom::sequence::terminated;

const LOADLIB_FIRST: &str = "LOADLIB must come before all other code";

pub fn file<'a>(input: Input<'a>) -> File {
    // With no blank line after them, the opening comments are a header only if they follow the tag.
    let mut file = File::default();
    if let Some(&blank) = input.blank_lines(input.offset()).first() {
        file.header = input.take_comments(0..blank);
    } else if input.first_comment_offset() == Some("<?wh ".len() as u32) {
        file.header = input.take_comments(0..input.offset());
    }
    let mut is_prologue = true;
    let top_level = |input: Input<'a>| match input.word() {
        "}" => input.fail("this `}` closes nothing"),
        "LOADLIB" => {
            if !std::mem::replace(&mut is_prologue, true) {
                input.report(Diagnostic::error(input.span(), LOADLIB_FIRST));
            }
            file.header.extend(input.take_comments(0..input.offset()));
            load.map(|load| file.loads.push(load)).parse(input)
        }
        ";" if is_prologue => Ok((input.advance(1), ())),
        _ if is_prologue && is_text(input) => {
            statement.map(|text| file.stmts.push(text)).parse(input)
        }
        _ => item(input, true, &mut file.stmts).inspect(|_| is_prologue = false),
    };
    let parsed = items(boundaries(&[]), top_level).parse(input);
    if let Ok((end, _)) = parsed {
        file.stmts.extend(comment_statements(end.span(), end.take_comments(0..end.offset())));
    }
    file
}

fn is_text(input: Input) -> bool {
    matches!(input.literal(), Some(Lit::Text(_)))
}

fn boundaries<'a>(ends: &'static [&str]) -> Boundaries<'a, HareScript> {
    const KEYWORDS: &str = "IF WHILE FOR FOREVERY SWITCH TRY BREAK CONTINUE RETURN THROW INSERT \
        DELETE UPDATE LOADLIB THIS AWAIT YIELD ^";
    let starts = |at: Input| {
        at.is_name()
            || is_text(at)
            || starts_declaration(at)
            || KEYWORDS.split(' ').any(|it| at.is(it))
    };
    Boundaries { ends, separator: ";", starts }
}

fn comment_statements(span: Span, comments: Vec<Comment>) -> impl Iterator<Item = Stmt> {
    comments.into_iter().map(move |comment| Stmt { kind: StmtKind::Comment(comment), span })
}

/// Adds a declaration or a statement to a block, after its comments.
fn item<'a>(input: Input<'a>, at_top: bool, block: &mut Vec<Stmt>) -> Parsed<'a, ()> {
    let (span, mut comments) = (input.span(), input.take_comments(0..input.offset()));
    let (rest, kind) = match starts_declaration(input) {
        true => declaration(input, at_top, &mut comments),
        false => statement_kind(input),
    }?;
    // The comments inside a statement that has no blocks go before it, and so do those beside it.
    comments.extend(rest.take_comments(0..rest.previous_end()));
    comments.extend(std::iter::from_fn(|| rest.take_trailing_comment(0, |at| at < rest.offset())));
    block.extend(comment_statements(span, comments));
    block.push(Stmt { kind, span });
    Ok((rest, ()))
}

pub fn block(input: Input) -> Parsed<Vec<Stmt>> {
    let mut block = Vec::new();
    let (rest, _) =
        input.read(braced(items(boundaries(&["}"]), |at| item(at, false, &mut block))))?;
    let brace = rest.previous_span();
    block.extend(comment_statements(brace, rest.take_comments(0..brace.start)));
    Ok((rest, block))
}

fn block_statement(input: Input) -> Parsed<Stmt> {
    block(input)
        .map(|(rest, block)| (rest, Stmt { kind: StmtKind::Block(block), span: input.span() }))
}

/// What another statement controls. Its braces are no further level of nesting.
fn body(input: Input) -> Parsed<Stmt> {
    if input.is("{") { block_statement(input) } else { statement(input) }
}

fn filled_body(input: Input) -> Parsed<Stmt> {
    match input.is(";") {
        true => input.fail_with_hint(
            "an empty statement is not allowed here",
            "remove this `;`, or write `{ }`",
        ),
        false => body(input),
    }
}

fn statement(input: Input) -> Parsed<Stmt> {
    statement_kind(input).map(|(rest, kind)| (rest, Stmt { kind, span: input.span() }))
}

fn statement_kind(input: Input) -> Parsed<StmtKind> {
    let rule: fn(Input) -> Parsed<StmtKind> = match input.word() {
        _ if let Some(Lit::Text(text)) = input.literal() => {
            return Ok((input.advance(1), StmtKind::Text(text.clone())));
        }
        "{" => |input| block.map(StmtKind::Block).parse(input),
        "IF" => ifs,
        "WHILE" => while_loop,
        "FOR" => for_loop,
        "FOREVERY" => for_every,
        "SWITCH" => switch,
        "TRY" => try_statement,
        "__WITHASYNCCONTEXT" => {
            |input| (parenthesized(expression), body).map(|it| it.1.kind).parse(input.advance(1))
        }
        "LOADLIB" => |input| input.fail(LOADLIB_FIRST),
        ";" => |input| Ok((input.advance(1), StmtKind::Block(Vec::new()))),
        _ => simple,
    };
    rule(input.deeper(Statements)?).map(|(rest, kind)| (rest.at_depth_of(input), kind))
}

fn simple(input: Input) -> Parsed<StmtKind> {
    let extend = (expression, after("BY", name), arguments)
        .map(|(object, by, arguments)| StmtKind::Extend { object, by, arguments });
    let statement = alt((
        map("BREAK", |_| StmtKind::Break),
        map("CONTINUE", |_| StmtKind::Continue),
        after("RETURN", unless(";", expression)).map(StmtKind::Return),
        after("THROW", unless(";", expression)).map(StmtKind::Throw),
        after("EXTEND", extend),
        after("INSERT", insert),
        after("DELETE", delete),
        after("UPDATE", update),
        assignment.map(|stmt| stmt.kind),
    ));
    terminated(statement, ";").parse(input)
}

fn assignment(input: Input) -> Parsed<Stmt> {
    let (rest, target) = expression(input)?;
    if let ExprKind::Chain(_, links) = &target.kind
        && let [(Operator::Equal, span, _), ..] = links[..]
    {
        let error = Diagnostic::error(span, "`=` compares, so this statement does nothing");
        return Err(rest.failure(error.hint("`:=` assigns")));
    }
    let (span, (rest, value)) = (target.span, clause(":=", expression).parse(rest)?);
    let kind = match value {
        Some(value) => StmtKind::Assign(target, value),
        None => StmtKind::Evaluate(target),
    };
    Ok((rest, Stmt { kind, span }))
}

fn if_head(input: Input) -> Parsed<Expr> {
    after("IF", in_parentheses).parse(input)
}

/// IFs that stand directly in one another, with no ELSE, are one IF of several conditions.
fn ifs(input: Input) -> Parsed<StmtKind> {
    let (rest, mut tests) = many1(if_head).parse(input)?;
    let (mut rest, mut inner) = filled_body(rest)?;
    while let Some(test) = tests.pop_if(|_| rest.is("ELSE")) {
        (rest, inner) = else_arms(rest, test, inner)?;
    }
    let mut tests = tests.into_iter();
    let Some(mut test) = tests.next() else { return Ok((rest, inner.kind)) };
    let links: Vec<_> = tests.map(|test| (Operator::And, test.span, test)).collect();
    if !links.is_empty() {
        test = Expr { span: test.span, kind: ExprKind::Chain(Box::new(test), links) };
    }
    Ok((rest, StmtKind::If(vec![(test, inner)], None)))
}

/// `{"ELSE" if_head body} ["ELSE" body]`, after an IF's first arm.
fn else_arms(mut input: Input, test: Expr, then: Stmt) -> Parsed<Stmt> {
    let (span, mut arms) = (test.span, vec![(test, then)]);
    while input.words() == ["ELSE", "IF"] {
        (input, ()) = (if_head, filled_body).map(|arm| arms.push(arm)).parse(input.advance(1))?;
    }
    let (rest, otherwise) = clause("ELSE", filled_body.map(Box::new)).parse(input)?;
    Ok((rest.deeper(Statements)?, Stmt { kind: StmtKind::If(arms, otherwise), span }))
}

fn while_loop(input: Input) -> Parsed<StmtKind> {
    let (rest, test) = after("WHILE", in_parentheses.map(Some)).parse(input)?;
    let (rest, body) = body(rest)?;
    Ok((rest, StmtKind::For { start: None, test, step: None, body: Box::new(body) }))
}

fn for_loop<'a>(input: Input<'a>) -> Parsed<'a, StmtKind> {
    let start = |at: Input<'a>| match opt(ty).parse(at)? {
        (rest, Some(ty)) => variables(rest, ty, false, Mutability::Variable)
            .map(|(rest, kind)| (rest, Some(Box::new(Stmt { kind, span: input.span() })))),
        _ => terminated(unless(";", assignment.map(Box::new)), ";").parse(at),
    };
    let test = terminated(unless(";", expression), ";");
    let head = enclosed("(", (start, test, unless(")", assignment.map(Box::new))), ")");
    let (rest, (start, test, step)) = after("FOR", head).parse(input)?;
    body(rest).map(|(rest, body)| (rest, StmtKind::For { start, test, step, body: Box::new(body) }))
}

fn for_every(input: Input) -> Parsed<StmtKind> {
    let (rest, (awaits, _, ty, name, yields)) =
        after("FOREVERY", (flag("AWAIT"), "(", opt(ty), name, flag("YIELD"))).parse(input)?;
    if awaits && !yields {
        return rest.expected("`YIELD`");
    }
    let (rest, source) = enclosed("FROM", expression, ")").parse(rest)?;
    let (rest, body) = filled_body(rest)?;
    Ok((rest, StmtKind::ForEvery(Box::new(ForEvery { ty, name, source, yields, awaits, body }))))
}

fn switch(input: Input) -> Parsed<StmtKind> {
    let (rest, subject) = after("SWITCH", in_parentheses).parse(input)?;
    cases(rest).map(|(rest, (cases, default))| (rest, StmtKind::Switch { subject, cases, default }))
}

type Case = (Vec<Expr>, Stmt);

pub fn cases<'a>(input: Input<'a>) -> Parsed<'a, (Vec<Case>, Option<Box<Stmt>>)> {
    let (mut cases, mut default) = (Vec::new(), None);
    let case = |at: Input<'a>| match (at.word(), &default) {
        ("CASE", None) => {
            (list(expression, &[]), block_statement).map(|it| cases.push(it)).parse(at.advance(1))
        }
        ("DEFAULT", None) => {
            block_statement.map(|it| default = Some(Box::new(it))).parse(at.advance(1))
        }
        _ => at.expected("`}`"),
    };
    let starts = |at: Input| matches!(at.word(), "CASE" | "DEFAULT");
    let (rest, _) =
        braced(items(Boundaries { ends: &["}"], separator: "}", starts }, case)).parse(input)?;
    Ok((rest, (cases, default)))
}

fn try_statement(input: Input) -> Parsed<StmtKind> {
    let (rest, body) = body(input.advance(1))?;
    let catches = many0(after("CATCH", |at| handler(at, true)));
    match (catches, clause("FINALLY", (|at| handler(at, false)).map(Box::new))).parse(rest)? {
        (rest, (catches, None)) if catches.is_empty() => rest.expected("CATCH or FINALLY"),
        (rest, (catches, finally)) => {
            Ok((rest, StmtKind::Try { body: Box::new(body), catches, finally }))
        }
    }
}

fn handler<'a>(input: Input<'a>, is_catch: bool) -> Parsed<'a, Handler> {
    let caught = |at: Input<'a>| match ty(at)? {
        (rest, OBJECT) if is_catch => {
            opt(enclosed("<", name, ">")).map(|only| (OBJECT, only)).parse(rest)
        }
        (rest, ty) => Ok((rest, (ty, None))),
    };
    let (rest, head) = opt(enclosed("(", (caught, name), ")")).parse(input)?;
    let (variable, only) = head.map_or((None, None), |((ty, only), name)| (Some((ty, name)), only));
    body(rest).map(|(rest, body)| (rest, Handler { variable, only, body }))
}
