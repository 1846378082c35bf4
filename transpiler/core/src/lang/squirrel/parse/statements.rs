//! Blocks, and the statements that declare nothing.

use super::declarations::{class, constant, enumeration, function, locals};
use super::expressions::{expression, expressions};
use super::hints::{self, VALUE};
use super::literals::members;
use super::{
    Input, Parsed, State, comments_above, inner_comments, name, resolver, trailing_comment,
};
use crate::lang::squirrel::ast::*;
use crate::source::Diagnostic;
use crate::syntax::Nesting::Statements;
use crate::syntax::{Boundaries, Expected, Rule, after, braced, clause, enclosed, items, unless};
use nom::Parser;
use nom::multi::separated_list1;
use std::mem::{replace, take};

pub fn top_level(input: Input) -> FunctionId {
    let header_end = input.blank_lines(input.offset()).first().copied().unwrap_or(input.offset());
    let (name, trivia) = ("main".to_owned(), input.take_comments(0..header_end));
    let main =
        Function { name, trivia, is_variadic: true, is_top_level: true, ..Function::default() };
    let id = resolver(input).begin_function(main, &["vargv".to_owned()], 0);
    let body = sequence(input, &[], |input| match input.word() {
        "}" => input.fail_with_hint(VALUE, "this `}` closes nothing"),
        "case" | "default" => input.fail_with_hint(VALUE, "this label is outside any `switch`"),
        _ => ended_statement(input),
    });
    resolver(input).end_function(body.map(|(_, body)| body).unwrap_or_default());
    id
}

/// Up to the end of a block or of a case.
fn statements(input: Input) -> Parsed<Block> {
    scoped(|input| sequence(input, &["}", "case", "default"], ended_statement)).parse(input)
}

fn sequence<'a>(
    input: Input<'a>,
    ends: &'static [&str],
    statement: fn(Input) -> Parsed<Block>,
) -> Parsed<'a, Block> {
    let starts = |at: Input| match at.word() {
        "else" | "catch" | "in" | "instanceof" | "extends" => false,
        word => word == "::" || at.is_name() || at.is_keyword(),
    };
    let (rest, all) = items(Boundaries { ends, separator: ";", starts }, statement).parse(input)?;
    let (span, trivia) = (rest.span(), comments_above(rest));
    let closing = (!trivia.is_empty()).then_some(Stmt { span, trivia, kind: StmtKind::Empty });
    Ok((rest, all.into_iter().flatten().chain(closing).collect()))
}

/// The last keyword of a faulty head tells what its braces hold.
pub fn skipped_body<'a>(item: Input<'a>, at: Input<'a>) -> Option<Input<'a>> {
    const HEADS: &str = "class switch function constructor if else while do for foreach try catch";
    let is_operand = matches!(at.back(1).word(), "=" | "<-" | "(" | "[" | "?" | "return");
    if !at.is("{") || is_operand {
        return None;
    }
    let head = at.before()[item.before().len()..].iter().rev().map(|token| token.word());
    let mut head = head.take_while(|word| !matches!(*word, "{" | "}"));
    Some(match head.find(|word| HEADS.split(' ').any(|known| known == *word))? {
        "class" => members(at).ok()?.0,
        "switch" => cases(at).ok()?.0,
        // The head may have been a loop's.
        _ => breakable(true, block).parse(at).ok()?.0,
    })
}

/// The locals that `rule` declares end with it.
fn scoped<'a, T>(mut rule: impl Rule<'a, &'a State<'a>, T>) -> impl Rule<'a, &'a State<'a>, T> {
    move |input: Input<'a>| {
        let outer = resolver(input).scope().locals.len();
        let parsed = rule.parse(input);
        resolver(input).keep_locals(outer);
        parsed
    }
}

/// `rule` is the body of a loop or of a case.
fn breakable<'a>(
    is_loop: bool,
    rule: fn(Input) -> Parsed<Block>,
) -> impl Rule<'a, &'a State<'a>, Block> {
    move |input: Input<'a>| {
        resolver(input).scope().breakable.push(is_loop);
        let parsed = rule(input);
        resolver(input).scope().breakable.pop();
        parsed
    }
}

fn ended_statement(input: Input) -> Parsed<Block> {
    let (mut rest, mut block) = statement(input)?;
    if rest.starts_line() || !matches!(rest.back(1).word(), "}" | ";") {
        rest = end_of_statement(rest, "put a `;` or a line end before this, or an operator")?.0;
    }
    if let Some(last) = block.last_mut() {
        last.trivia.extend(trailing_comment(rest));
    }
    Ok((rest, block))
}

pub fn is_statement_end(input: Input) -> bool {
    input.starts_line() || input.is_end() || matches!(input.word(), "}" | ";")
}

pub fn end_of_statement<'a>(input: Input<'a>, hint: &str) -> Parsed<'a, ()> {
    if is_statement_end(input) {
        return Ok((input.strip(";").unwrap_or(input), ()));
    }
    let error = hints::mismatch(input, Expected::Rule("end of statement expected (; or lf)"), hint);
    Err(input.failure(input.lexical_error().cloned().unwrap_or(error)))
}

/// The statement, after the declarations that are hoisted out of it.
fn statement(input: Input) -> Parsed<Block> {
    let (mut block, mut trivia) = (Vec::new(), comments_above(input));
    let first_constant = resolver(input).program.constants.len();
    let (rest, kind) = statement_kind(input.deeper(Statements)?, &mut block)?;
    // A declaration's comments go with what it declares.
    let declared = match &kind {
        StmtKind::Expr(expr) if let (Kind::Assign(_), [_, value]) = expr.split() => Some(value),
        StmtKind::Local(locals) => locals.first().map(|local| &local.1),
        _ => None,
    };
    if let Some(Kind::Function { id, .. }) = declared.map(|value| &value.kind) {
        resolver(input).program.functions[id.0].trivia.splice(0..0, take(&mut trivia));
    } else if let StmtKind::Empty = kind
        && let Some(constant) = resolver(input).program.constants.get_mut(first_constant)
    {
        constant.trivia.splice(0..0, take(&mut trivia));
    }
    trivia.extend(inner_comments(rest));
    block.push(Stmt { span: input.span(), trivia, kind });
    Ok((rest.at_depth_of(input), block))
}

fn statement_kind<'a>(input: Input<'a>, hoisted: &mut Block) -> Parsed<'a, StmtKind> {
    let rule: fn(Input) -> Parsed<StmtKind> = match input.word() {
        "if" => return if_chain(input, hoisted),
        "{" => |input| block.map(StmtKind::Block).parse(input),
        ";" => |input| Ok((input.advance(1), StmtKind::Empty)),
        "while" => while_loop,
        "do" => do_loop,
        "for" => |input| scoped(for_loop).parse(input),
        "foreach" => |input| scoped(foreach).parse(input),
        "switch" => switch,
        "break" | "continue" => jump,
        "return" | "yield" => exit,
        "try" => try_catch,
        "throw" => |input| after("throw", expressions).map(StmtKind::Throw).parse(input),
        "local" => locals,
        "function" => function,
        "class" => class,
        "const" => constant,
        "enum" => enumeration,
        _ => |input| expressions.map(StmtKind::Expr).parse(input),
    };
    rule(input)
}

fn block(input: Input) -> Parsed<Block> {
    braced(statements).parse(input)
}

/// What a loop, a function or a `try` runs.
pub fn body(input: Input) -> Parsed<Block> {
    if input.is("{") { block(input) } else { scoped(statement).parse(input) }
}

fn condition(input: Input) -> Parsed<Expr> {
    enclosed("(", expressions, ")").parse(input)
}

fn if_chain<'a>(input: Input<'a>, hoisted: &mut Block) -> Parsed<'a, StmtKind> {
    let arm = |input: Input<'a>| {
        let (rest, (test, body)) =
            after("if", (condition, |at| branch(at, hoisted))).parse(input)?;
        Ok((rest, Arm { span: input.span(), test, body }))
    };
    let (rest, arms) = separated_list1("else", arm).parse(input)?;
    let (rest, otherwise) = clause("else", |at| branch(at, hoisted)).parse(rest)?;
    Ok((rest, StmtKind::If { arms, otherwise: otherwise.unwrap_or_default() }))
}

/// With no braces it has no scope, so a local in it is declared before the `if`.
fn branch<'a>(input: Input<'a>, hoisted: &mut Block) -> Parsed<'a, Block> {
    if input.is("{") {
        return block(input);
    }
    let (rest, mut block) = ended_statement(input)?;
    for Stmt { span, kind, .. } in &mut block {
        let StmtKind::Local(locals) = kind else { continue };
        let nulls = locals.iter().map(|local| (local.0, Kind::Null.at(*span))).collect();
        hoisted.push(Stmt { span: *span, trivia: Vec::new(), kind: StmtKind::Local(nulls) });
        let assignments = locals.drain(..).map(|(id, value)| {
            let target = resolver(input).assigned(Kind::Variable(id).at(*span));
            Kind::Assign(Assignment::Plain).of(*span, [target, value])
        });
        *kind = StmtKind::Expr(Kind::Comma.of(*span, assignments));
    }
    Ok((rest, block))
}

fn while_loop(input: Input) -> Parsed<StmtKind> {
    after("while", (condition.map(Some), breakable(true, body)))
        .map(|(test, body)| StmtKind::Loop { start: Vec::new(), test, step: None, body })
        .parse(input)
}

fn do_loop(input: Input) -> Parsed<StmtKind> {
    after("do", (breakable(true, body), "while", condition))
        .map(|(body, test_span, test)| StmtKind::DoWhile { body, test, test_span })
        .parse(input)
}

fn for_loop(input: Input) -> Parsed<StmtKind> {
    let start = enclosed("(", unless(";", locals.or(expressions.map(StmtKind::Expr))), ";");
    let (rest, (_, kind, test, _, step, _)) =
        ("for", start, unless(";", expressions), ";", unless(")", expressions), ")")
            .parse(input)?;
    let (span, kind) = (input.advance(2).span(), kind.unwrap_or(StmtKind::Empty));
    let start = vec![Stmt { span, trivia: Vec::new(), kind }];
    let (rest, body) = breakable(true, body).parse(rest)?;
    Ok((rest, StmtKind::Loop { start, test, step, body }))
}

fn foreach(input: Input) -> Parsed<StmtKind> {
    let head = enclosed("(", (name, clause(",", name), after("in", expression)), ")");
    let (rest, (first, second, items)) = after("foreach", head).parse(input)?;
    let declare = |name: &String| {
        let mut resolver = resolver(input);
        let id = resolver.declare(name);
        resolver.program.variables[id.0].is_item = true;
        id
    };
    let (key, value) =
        (second.as_ref().map(|_| declare(&first)), declare(&second.unwrap_or(first)));
    let (rest, body) = breakable(true, body).parse(rest)?;
    Ok((rest, StmtKind::Foreach { key, value, items, body }))
}

fn switch(input: Input) -> Parsed<StmtKind> {
    resolver(input).function().has_switch = true;
    after("switch", (condition, cases))
        .map(|(subject, (cases, default))| StmtKind::Switch { subject, cases, default })
        .parse(input)
}

fn cases<'a>(input: Input<'a>) -> Parsed<'a, (Vec<Arm>, Block)> {
    let (mut cases, mut default) = (Vec::new(), None);
    let case = |input: Input<'a>| {
        let body = after(":", breakable(false, statements));
        match input.word() {
            "case" | "default" if default.is_some() => {
                input.fail_with_hint("expected '}'", "`default` must be the last label of a switch")
            }
            "case" => ("case", expression, body)
                .map(|(span, test, body)| cases.push(Arm { span, test, body }))
                .parse(input),
            "default" => after("default", body).map(|body| default = Some(body)).parse(input),
            _ => input.expected("expected '}'"),
        }
    };
    let starts = |at: Input| matches!(at.word(), "case" | "default");
    let (rest, _) =
        braced(items(Boundaries { ends: &["}"], separator: ";", starts }, case)).parse(input)?;
    Ok((rest, (cases, default.unwrap_or_default())))
}

fn jump(input: Input) -> Parsed<StmtKind> {
    let (mut resolver, word) = (resolver(input), input.word());
    let scope = resolver.scope();
    match scope.breakable.iter().rposition(|&is_loop| is_loop || word == "break") {
        Some(target) => scope.furthest_exit = scope.furthest_exit.min(target as isize),
        None => {
            let error =
                Diagnostic::error(input.span(), format!("'{word}' has to be in a loop block"));
            let is_outside = resolver.scopes.iter().any(|scope| scope.breakable.contains(&true));
            input.report(if is_outside {
                error.hint("it cannot leave its own function")
            } else {
                error
            });
        }
    }
    Ok((input.advance(1), if word == "break" { StmtKind::Break } else { StmtKind::Continue }))
}

fn exit(input: Input) -> Parsed<StmtKind> {
    resolver(input).scope().furthest_exit = -1;
    resolver(input).function().is_generator |= input.is("yield");
    let (rest, kind) =
        (input.advance(1), if input.is("yield") { StmtKind::Yield } else { StmtKind::Return });
    if is_statement_end(rest) {
        Ok((rest, kind(Kind::Null.at(input.span()))))
    } else {
        expressions.map(kind).parse(rest)
    }
}

fn try_catch<'a>(input: Input<'a>) -> Parsed<'a, StmtKind> {
    let earlier = replace(&mut resolver(input).scope().furthest_exit, isize::MAX);
    let (rest, tried) = after("try", body).parse(input)?;
    let exit = resolver(input).scope().furthest_exit;
    let is_left = exit < resolver(input).scope().breakable.len() as isize;
    resolver(input).scope().furthest_exit = exit.min(earlier);
    let error = enclosed("(", name, ")").map(|name| resolver(input).declare(&name));
    let (rest, (error, handler)) = after("catch", scoped((error, body))).parse(rest)?;
    Ok((rest, StmtKind::Try { body: tried, is_left, error, handler }))
}
