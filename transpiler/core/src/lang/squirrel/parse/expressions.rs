//! Operators, members and calls.

use super::hints::VALUE;
use super::literals::{array, class_body, function_literal, initialised, table};
use super::statements::is_statement_end;
use super::{Input, Parsed, name, resolver};
use crate::lang::squirrel::ast::*;
use crate::source::{Diagnostic, Span, closest};
use crate::syntax::Nesting::Expressions;
use crate::syntax::{Chain, after, binary, enclosed, list, nested, operator_in};
use nom::Parser;

/// Each call or member in a row is one level of the tree, and later passes recurse on that.
const MAX_LINKS: usize = 10_000;

/// From the loosest to the tightest, after `||` and `&&`.
const LEVELS: [&[(&str, Binary)]; 8] = [
    &[("|", Binary::BitOr)],
    &[("^", Binary::BitXor)],
    &[("&", Binary::BitAnd)],
    &[("==", Binary::Equal), ("!=", Binary::NotEqual), ("<=>", Binary::Compare)],
    &[
        ("<", Binary::Less),
        ("<=", Binary::AtMost),
        (">", Binary::Greater),
        (">=", Binary::AtLeast),
        ("in", Binary::In),
        ("instanceof", Binary::InstanceOf),
    ],
    &[("<<", Binary::ShiftLeft), (">>", Binary::ShiftRight), (">>>", Binary::ShiftRightUnsigned)],
    &[("+", Binary::Add), ("-", Binary::Subtract)],
    &[("*", Binary::Multiply), ("/", Binary::Divide), ("%", Binary::Modulo)],
];

/// An expression, and whether it is spelled as a place: `(a.b)` is none.
type Operand = (Expr, bool);

/// `expression {"," expression}`
pub fn expressions(input: Input) -> Parsed<Expr> {
    let (rest, mut parts) = list(expression, &[]).parse(input)?;
    Ok((rest, if parts.len() == 1 { parts.remove(0) } else { Kind::Comma.of(input.span(), parts) }))
}

pub fn expression(input: Input) -> Parsed<Expr> {
    let (rest, value) = conditional(input.deeper(Expressions)?, input.depth(Expressions) == 0)?;
    Ok((rest.at_depth_of(input), value))
}

/// `{operation "?" expression ":"} operation [assignment]`
fn conditional(mut input: Input, is_outermost: bool) -> Parsed<Expr> {
    let mut arms = Vec::new();
    let (rest, last) = loop {
        let (rest, operand) = binary(input, postfix, operator, chain)?;
        if !rest.is("?") {
            break assignment(rest, operand, rest.since(input), is_outermost)?;
        }
        let (rest, value) = rest.read(enclosed("?", expression, ":"))?;
        arms.extend([operand.0, value]);
        input = rest;
    };
    let Some(first) = arms.first() else { return Ok((rest, last)) };
    Ok((rest, Kind::Choice.of(first.span, arms.into_iter().chain([last]))))
}

/// What follows an operand, which covers `span`.
fn assignment(
    input: Input,
    (target, is_place): Operand,
    span: Span,
    is_outermost: bool,
) -> Parsed<Expr> {
    let how = match input.word() {
        "=" => Assignment::Plain,
        "<-" => Assignment::NewSlot,
        "+=" => Assignment::Compound(Binary::Add),
        "-=" => Assignment::Compound(Binary::Subtract),
        "*=" => Assignment::Compound(Binary::Multiply),
        "/=" => Assignment::Compound(Binary::Divide),
        "%=" => Assignment::Compound(Binary::Modulo),
        _ => return Ok((input, target)),
    };
    let error = |message| Diagnostic::error(span, message);
    match target.kind {
        Kind::Base => input.report(error("'base' cannot be modified")),
        Kind::Constant(_) => {
            input.report(error("can't assign expression").hint("this is a constant"))
        }
        _ if !is_place => input.report(error("can't assign expression")),
        Kind::Variable(_) | Kind::This if how == Assignment::NewSlot => input.report(
            error("can't 'create' a local slot")
                .hint("a local takes `=`; for less than a negative number, write `< -`"),
        ),
        _ => {}
    }
    // A statement's own `=` is no level of nesting.
    let rest = input.advance(1);
    let (rest, value) = if is_outermost { conditional(rest, false) } else { expression(rest) }?;
    Ok((rest, resolver(input).assignment(target, how, value)))
}

/// `||` and `&&` have the first two levels, and no `Binary`.
fn operator(input: Input) -> Parsed<(Option<Binary>, usize)> {
    match input.word() {
        "||" | "&&" => Ok((input.advance(1), (None, input.is("&&").into()))),
        _ => operator_in(&LEVELS, input).map(|(rest, (op, level))| (rest, (Some(op), level + 2))),
    }
}

fn chain(rest: Input, chain: Chain<Option<Binary>, Operand>) -> Parsed<Operand> {
    let kind = match chain.level {
        0 | 1 => Kind::Logical { is_and: chain.level == 1 },
        _ => Kind::Chain(chain.links.iter().filter_map(|link| link.0).collect()),
    };
    let (first, others) = (chain.first.0, chain.links.into_iter().map(|(_, _, operand)| operand.0));
    Ok((rest, (kind.of(first.span, [first].into_iter().chain(others)), false)))
}

pub fn add_link(input: Input) -> Parsed<()> {
    input.state.links.update(|links| links + 1);
    if input.state.links.get() > MAX_LINKS {
        let message = format!("more than {MAX_LINKS} calls and members follow each other");
        return Err(input.fatal(Diagnostic::error(input.span(), message)));
    }
    Ok((input, ()))
}

/// `factor {suffix} ["++" | "--"]`
pub fn postfix(input: Input) -> Parsed<Operand> {
    let (outer_links, notables) = (input.state.links.take(), resolver(input).notables.len());
    let (mut rest, mut operand) = factor(input)?;
    let mut notable =
        Some(notables).filter(|_| operand.1 && resolver(input).notables.len() > notables);
    while matches!(rest.word(), "." | "[" | "(") {
        let callee = notable.take();
        (rest, operand) =
            if rest.is("(") { call(rest, operand, callee) } else { member(rest, operand.0) }?;
        if let (Kind::Member, [_, key]) = operand.0.split() {
            notable = resolver(input).note_member(key, rest.word());
        }
        add_link(rest)?;
    }
    input.state.links.update(|links| links.max(outer_links));
    if matches!(rest.word(), "++" | "--") && !is_statement_end(rest) {
        return Ok((rest.advance(1), (step(rest, operand, rest.since(input), false), false)));
    }
    Ok((rest, operand))
}

fn member(input: Input, object: Expr) -> Parsed<Operand> {
    let (rest, key) = match input.strip(".") {
        Some(rest) => {
            name(rest).map(|(rest, name)| (rest, Expr::string(&name, rest.previous_span())))?
        }
        None if input.starts_line() => {
            return input.fail_with_hint(
                "cannot break deref/or comma needed after [exp]=exp slot declaration",
                "end the line above with a `,` or a `;`, or join this `[` to it",
            );
        }
        None => input.read(enclosed("[", expression, "]"))?,
    };
    let is_place = !matches!(object.kind, Kind::Base);
    Ok((rest, (object.member(key), is_place)))
}

/// `notable` is the callee's index, if it is one.
fn call(input: Input, (callee, is_place): Operand, notable: Option<usize>) -> Parsed<Operand> {
    let (rest, arguments) = arguments(input)?;
    if let Some(notable) = notable {
        let known = [0, 1].map(|at| arguments.get(at)?.known_string(&resolver(input).program));
        let affixes = arguments.first().map(|first| first.known_affixes(&resolver(input).program));
        let notable = &mut resolver(input).notables[notable];
        (notable.arguments, notable.affixes) = (known, affixes.unwrap_or_default());
    } else if let (Some("rawget"), [key]) = (callee.member_name(), &arguments[..]) {
        resolver(input).note_member(key, "");
    }
    let (span, is_method) =
        (callee.span, is_place && matches!(callee.kind, Kind::Name | Kind::Member));
    let (kind, this) =
        if is_method { (Kind::MethodCall, None) } else { (Kind::Call, Some(Kind::This.at(span))) };
    let (rest, call) =
        initialised(rest, kind.of(span, [callee].into_iter().chain(this).chain(arguments)))?;
    Ok((rest, (call, false)))
}

/// The commas are optional, so a missing `)` shows only at a word that starts no expression.
fn arguments(input: Input) -> Parsed<Vec<Expr>> {
    let (mut rest, mut all) = (input.read("(")?.0, Vec::new());
    while !rest.is(")") {
        if let ";" | "}" | "]" | "local" | "if" | "else" | "for" | "foreach" | "while" | "return" =
            rest.word()
        {
            let line = input.state.job.line_of(input.span());
            return match line == input.state.job.line_of(rest.span()) {
                true => rest.fail_with_hint(VALUE, "is a `)` missing before this?"),
                false => rest
                    .fail_with_hint(VALUE, &format!("does the `(` on line {line} lack its `)`?")),
            };
        }
        let (next, argument) = expression(rest)?;
        all.push(argument);
        rest = next.strip(",").unwrap_or(next);
        if next.is(",") && rest.is(")") {
            return rest.fail_with_hint("expression expected, found ')'", "remove the last comma");
        }
    }
    Ok((rest.advance(1), all))
}

/// `operator` is at the `++` or `--`.
fn step(operator: Input, (target, is_place): Operand, span: Span, is_prefix: bool) -> Expr {
    if !is_place {
        operator.report(Diagnostic::error(span, "can't '++' or '--' an expression"));
    }
    let by = if operator.is("++") { 1 } else { -1 };
    Kind::Step { by, is_prefix }.of(span, [resolver(operator).assigned(target)])
}

fn factor(input: Input) -> Parsed<Operand> {
    let rule: fn(Input) -> Parsed<Expr> = match input.word() {
        word if input.is_name() || word == "constructor" => return variable(input),
        "::" => global,
        "(" => |input| input.read(enclosed("(", expressions, ")")),
        "[" => array,
        "{" => table,
        "function" | "@" => |input| function_literal(input.advance(1), "", input.is("@")),
        "class" => |input| class_body(input.advance(1)),
        "-" | "~" | "!" | "typeof" | "resume" | "clone" => unary,
        "++" | "--" => |input| {
            let (rest, target) = operand_after(input)?;
            Ok((rest, step(input, target, rest.since(input), true)))
        },
        "delete" => delete,
        "rawcall" => raw_call,
        _ => atom,
    };
    rule(input).map(|(rest, expr)| (rest, (expr, matches!(input.word(), "this" | "::"))))
}

fn atom(input: Input) -> Parsed<Expr> {
    let kind = match (input.literal(), input.word()) {
        (Some(scalar), _) => Kind::Scalar(scalar.clone()),
        (_, "this") => Kind::This,
        (_, "base") => Kind::Base,
        (_, "null") => Kind::Null,
        (_, "true" | "false") => Kind::Scalar(Scalar::Bool(input.is("true"))),
        (_, "__FILE__") => Kind::Scalar(Scalar::String(Vec::from(input.state.file_name))),
        (_, "__LINE__") => {
            Kind::Scalar(Scalar::Integer(input.state.job.line_of(input.span()) as i64))
        }
        _ => return input.expected(VALUE),
    };
    Ok((input.advance(1), kind.at(input.span())))
}

fn variable(input: Input) -> Parsed<Operand> {
    let (mut resolver, name, rest) = (resolver(input), input.word(), input.advance(1));
    if let Some(id) = resolver.local(name) {
        return Ok((rest, (Kind::Variable(id).at(input.span()), true)));
    }
    match resolver.constants.get(name).map(|declared| &**declared) {
        Some(Declared::Constant(id)) => Ok((rest, (Kind::Constant(*id).at(input.span()), false))),
        Some(Declared::Enum(members)) => enum_member(rest, name, members),
        None => {
            resolver.note(name, input.span(), rest.word());
            Ok((rest, (Expr::name(name, input.span()), true)))
        }
    }
}

fn enum_member<'a>(
    input: Input<'a>,
    of: &str,
    members: &[(String, ConstantId)],
) -> Parsed<'a, Operand> {
    let hint = || format!("`{of}` is an enum, and needs a member");
    let (rest, member) = name(input.read(".").map_err(|error| error.map(|it| it.hint(hint())))?.0)?;
    let found = members.iter().rfind(|known| known.0 == member);
    if found.is_none() {
        let error =
            Diagnostic::error(rest.previous_span(), format!("invalid constant [{of}.{member}]"));
        input.report(error.suggest(closest(&member, members.iter().map(|known| known.0.as_str()))));
    }
    let kind = found.map_or(Kind::Null, |found| Kind::Constant(found.1));
    Ok((rest, (kind.at(input.previous_span()), false)))
}

fn global(input: Input) -> Parsed<Expr> {
    let (rest, name) = after("::", name).parse(input)?;
    resolver(input).note(&name, rest.previous_span(), rest.word());
    Ok((rest, Kind::Root.at(input.span()).member(Expr::string(&name, rest.previous_span()))))
}

/// The operand of the prefix operator that is next.
fn operand_after(input: Input) -> Parsed<Operand> {
    nested(Expressions, postfix).parse(input.advance(1))
}

/// A sign is part of a number's literal, and so binds tighter than a member after it.
fn unary(input: Input) -> Parsed<Expr> {
    let folded = |scalar| Ok((input.advance(2), Kind::Scalar(scalar).at(input.span())));
    let op = match (input.word(), input.advance(1).literal()) {
        ("-", Some(Scalar::Integer(integer))) => {
            return folded(Scalar::Integer(integer.wrapping_neg()));
        }
        ("-", Some(Scalar::Float(float))) => return folded(Scalar::Float(-float)),
        ("~", Some(Scalar::Integer(integer))) => return folded(Scalar::Integer(!integer)),
        ("-", _) => Unary::Negate,
        ("~", _) => Unary::Complement,
        ("!", _) => Unary::Not,
        ("typeof", _) => Unary::TypeOf,
        ("resume", _) => Unary::Resume,
        _ => Unary::Clone,
    };
    operand_after(input)
        .map(|(rest, (operand, _))| (rest, Kind::Unary(op).of(input.span(), [operand])))
}

fn delete(input: Input) -> Parsed<Expr> {
    let (rest, (target, is_place)) = operand_after(input)?;
    let report = |message| input.report(Diagnostic::error(rest.since(input.advance(1)), message));
    match target.kind {
        _ if !is_place => report("can't delete an expression"),
        Kind::Variable(_) | Kind::This => report("cannot delete an (outer) local"),
        _ => {}
    }
    Ok((rest, Kind::Delete.of(input.span(), [target])))
}

fn raw_call(input: Input) -> Parsed<Expr> {
    let (rest, given) = after("rawcall", arguments).parse(input)?;
    if given.len() < 2 {
        return input.fail("rawcall requires at least 2 parameters (callee and this)");
    }
    initialised(rest, Kind::Call.of(input.span(), given))
}
