//! Statements that hold blocks, with their heads and clauses.

use super::expressions::expr;
use super::input::*;
use super::statements::{binding, block, key, pattern, statement};
use super::{error_names, items};
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens;
use crate::source::Diagnostic;
use crate::syntax::{after, clause, expected, flag, hinted, unless};
use nom::Parser;
use nom::combinator::{cond, map};
use nom::multi::many0;
use proc_macro2::Delimiter::{Brace, Parenthesis};

const FOR_USAGE: &str = "write `for (let x in items)` or `for (start; test; step)`";

fn declares(input: Input) -> bool {
    input.is("let") || input.is("var")
}

/// `"(" (test | binding [";" test]) ")"`
fn head<'a>(input: Input<'a>) -> Parsed<'a, Head<'a>> {
    if !input.is_group(Parenthesis) {
        return input.read(hinted(expected("`(`"), "a head is in parentheses"));
    }
    input.read(in_parentheses(|input: Input<'a>| {
        let (rest, binding) = input.read(cond(declares(input), binding))?;
        let (rest, test) = match binding {
            Some(_) => rest.read(clause(";", test))?,
            None => map(test, Some).parse(rest)?,
        };
        Ok((rest.read(end("`)`"))?.0, Head { binding, test }))
    }))
}

pub fn test(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (rest, test) = expr(input)?;
    if test.assigns() {
        let error = Diagnostic::error(test.span(), "an assignment cannot be a condition");
        input.report(
            error.hint("use `==` to compare, or give the assignment parentheses of its own"),
        );
    }
    Ok((rest, test))
}

/// `"catch" ["trap"] ["(" names ")"] block`
fn catch<'a>(in_try: bool) -> impl Rule<'a, Catch<'a>> {
    after("catch", move |input: Input<'a>| {
        let span = input.previous_span();
        let (list, of_traps) = input.read(flag("trap"))?;
        let (rest, (names, block)) =
            list.read((cond(list.is_group(Parenthesis), error_names), block))?;
        if of_traps && !in_try {
            input.report(Diagnostic::error(span, "only a `try` block can have `catch trap`"));
        } else if names.as_ref().is_some_and(Vec::is_empty) {
            let error = Diagnostic::error(list.span(), "this names no error");
            input.report(error.hint("to catch all, leave the parentheses out"));
        }
        input.state.parser.body.borrow_mut().has_closures |= of_traps;
        Ok((rest, Catch { span, of_traps, names: names.unwrap_or_default(), block }))
    })
}

/// Those of a head.
fn catches(input: Input<'_>) -> Parsed<'_, Vec<Catch<'_>>> {
    input.read(many0(catch(false)))
}

/// `["else" block]`
fn otherwise(input: Input<'_>) -> Parsed<'_, Block<'_>> {
    if input.is_case_label() {
        return Ok((input, Vec::new()));
    }
    map(clause("else", block), Option::unwrap_or_default).parse(input)
}

/// `"if" arm {("elif" | "else" "if") arm} ["else" block] {catch}`
pub fn branches(mut input: Input<'_>) -> Parsed<'_, Kind<'_>> {
    let mut arms = Vec::new();
    while arms.is_empty() || matches!(input.words(), ["elif", _] | ["else", "if"]) {
        let (rest, (head, then, catches)) =
            input.skip("else").advance(1).read((head, block, catches))?;
        arms.push(Arm { head, then, catches });
        input = rest;
    }
    let (rest, otherwise) = otherwise(input)?;
    if rest.is("catch") && arms.len() > 1 {
        let message = "a `catch` after `else` is not allowed where there is an `elif`";
        let hint = "put it straight after the block of the head that it is for";
        rest.report(Diagnostic::error(rest.span(), message).hint(hint));
    }
    let (rest, last) = catches(rest)?;
    arms[0].catches.extend(last);
    Ok((rest, Kind::If { arms, otherwise }))
}

/// `("for" head block | "while" head block | "do" block "while" head [block]) {catch} ["else" block] {catch}`
pub fn repetition(input: Input<'_>) -> Parsed<'_, Kind<'_>> {
    let (rest, form) = match input.strip("for") {
        Some(rest) if rest.is_group(Parenthesis) => rest.read(in_parentheses(for_head))?,
        Some(rest) => rest.read(hinted(expected("`(`"), FOR_USAGE))?,
        None => map((clause("do", block), "while", head), |(first, _, head)| LoopForm::While {
            first,
            head,
        })
        .parse(input)?,
    };
    let has_body = !input.is("do") || rest.on_line().is_some_and(|next| next.is_group(Brace));
    let (rest, (body, mut catches, otherwise, more)) =
        rest.read((cond(has_body, block), catches, otherwise, catches))?;
    catches.extend(more);
    Ok((
        rest,
        Kind::Loop(Box::new(Loop { form, body: body.unwrap_or_default(), catches, otherwise })),
    ))
}

/// `start ";" [test] ";" step | ("let" | "var") pattern "in" expr`
fn for_head(input: Input<'_>) -> Parsed<'_, LoopForm<'_>> {
    let (rest, form) = if input.rest().iter().any(|token| token.is(";")) {
        let parts = (for_part(true), ";", unless(";", test), ";", for_part(false));
        map(parts, |(start, _, test, _, step)| LoopForm::Counting { start, test, step })
            .parse(input)?
    } else if declares(input) {
        let parts = (pattern, hinted("in", FOR_USAGE), expr);
        map(parts, |((mutable, pattern), _, items)| LoopForm::Each { mutable, pattern, items })
            .parse(input)?
    } else {
        return input.read(hinted(expected("`let` or `var`"), FOR_USAGE));
    };
    Ok((rest.read(end("`)`"))?.0, form))
}

/// The start or the step of a `for`.
fn for_part<'a>(may_declare: bool) -> impl Rule<'a, Block<'a>> {
    move |input: Input<'a>| {
        let (rest, kind) = match () {
            () if input.is_end() || input.is(";") => return Ok((input, Vec::new())),
            () if may_declare && declares(input) => map(binding, Kind::Let).parse(input)?,
            () => map(expr, Kind::Expr).parse(input)?,
        };
        Ok((rest, vec![Stmt::unlabelled(input.span(), kind)]))
    }
}

/// `"switch" head "{" {case} "}" {catch}`
pub fn switch(input: Input<'_>) -> Parsed<'_, Kind<'_>> {
    let (rest, (_, head, mut cases, catches)) = input.read(("switch", head, cases, catches))?;
    input.state.parser.body.borrow_mut().jumps |= split_default(&mut cases);
    Ok((rest, Kind::Switch(Box::new(Switch { head, cases, catches }))))
}

fn cases<'a>(input: Input<'a>) -> Parsed<'a, Vec<Case<'a>>> {
    let mut cases: Vec<Case<'a>> = Vec::new();
    let label_or_statement = |input: Input<'a>| {
        if input.is_case_label() && cases.last().is_none_or(|case| !case.body.is_empty()) {
            cases.push(Case { span: input.span(), labels: Vec::new(), body: Vec::new() });
        }
        match cases.last_mut() {
            None => {
                // The statements that follow are then no further errors.
                cases.push(Case { span: input.span(), labels: Vec::new(), body: Vec::new() });
                input.expected("`case` or `default`")
            }
            Some(case) if input.is_case_label() => case_labels(input, &mut case.labels),
            Some(case) => statement(input, &mut case.body),
        }
    };
    let (rest, _) = input.read(group(Brace, true, each(label_or_statement)))?;
    Ok((rest, cases))
}

/// The default is tried last, but the labels that share its body are tried in their turn. Where
/// that could show, they become a case that falls through to it. Says whether they did.
fn split_default(cases: &mut Vec<Case>) -> bool {
    let is_shared = |case: &Case| case.is_default() && case.labels.len() > 1 && !case.binds();
    let Some(at) = cases.iter().position(is_shared) else { return false };
    if cases[at..].iter().all(are_distinct) {
        return false;
    }
    let default = &mut cases[at];
    let labels: Vec<_> = default.labels.extract_if(.., |label| label.key != DEFAULT_KEY).collect();
    let Some(span) = labels.first().map(|label| label.tokens[0].span) else { return false };
    default.span = default.labels[0].tokens[0].span;
    cases.insert(at, Case { span, labels, body: vec![Stmt::unlabelled(span, Kind::Fallthrough)] });
    true
}

/// Whether the labels are all unlike any other that is spelled otherwise.
fn are_distinct(case: &Case) -> bool {
    case.labels.iter().all(|label| match label.tokens {
        [only] if only.is_literal() => true,
        [.., name] => name.is_camel_case() && !label.tokens.iter().any(|token| token.is(".")),
        [] => false,
    } || label.key == DEFAULT_KEY)
}

/// `("default" | "else" | "case" label {"," label}) ":"`
fn case_labels<'a>(input: Input<'a>, labels: &mut Vec<CaseLabel<'a>>) -> Parsed<'a, ()> {
    let Some(mut rest) = input.strip("case") else {
        labels.push(CaseLabel {
            key: DEFAULT_KEY.to_owned(),
            tokens: &input.rest()[..1],
            value: None,
        });
        return Ok((input.advance(2), ()));
    };
    loop {
        let (after_pattern, pattern) =
            rest.read(tokens_while(|next| !next.is(",") && !next.is_colon()))?;
        rest = if tokens::contains(pattern, |token| token.is("let") || token.is("var")) {
            labels.push(CaseLabel { key: key(pattern), tokens: pattern, value: None });
            after_pattern
        } else {
            alternatives(rest, labels)?.0
        };
        match rest.strip(",") {
            Some(next) => rest = next,
            None => return rest.read(mark(":", "`,` or `:`")),
        }
    }
}

/// An expression, which is several labels where a `|` stands between quoted literals.
fn alternatives<'a>(input: Input<'a>, labels: &mut Vec<CaseLabel<'a>>) -> Parsed<'a, ()> {
    let (rest, whole) = expr(input)?;
    let bars =
        (0..whole.tokens.len()).filter(|&at| tokens::separates_alternatives(whole.tokens, at));
    let (mut values, mut start) = (Vec::new(), 0);
    for end in Vec::from_iter(bars) {
        values.push(expr(nom::Input::take(&input, end).advance(start))?.1);
        start = end + 1;
    }
    values.push(if start == 0 { whole } else { expr(input.advance(start))?.1 });
    labels.extend(values.into_iter().map(|it| CaseLabel {
        key: key(it.tokens),
        tokens: it.tokens,
        value: Some(it),
    }));
    Ok((rest, ()))
}

/// `"try" block {catch} ["finally" block]`
pub fn attempt(input: Input<'_>) -> Parsed<'_, Kind<'_>> {
    let start = input.advance(1);
    let (last, (body, catches)) = start.read((block, many0(catch(true))))?;
    let (rest, finally) = last.read(clause("finally", block))?;
    if catches.is_empty() && finally.is_none() {
        input.report(Diagnostic::error(
            input.span(),
            "this `try` has neither a `catch` nor a `finally`",
        ));
    }
    input.state.parser.body.borrow_mut().has_closures |= finally.is_some();
    let (finally, guarded) = (last.advance(1).peek().zip(finally), last.read_since(start));
    Ok((rest, Kind::Try(Box::new(Try { body, catches, finally, guarded }))))
}

/// While recovery skips the rest of `item`: reads the body at `at`, for its own errors.
pub fn skipped_body<'a>(item: Input<'a>, at: Input<'a>) -> Option<Input<'a>> {
    let is_last = at.advance(1).ends_statement()
        || ["else", "elif", "catch", "finally"].contains(&at.advance(1).word());
    if !at.is_group(Brace) || !is_last {
        return None;
    }
    let first = if item.advance(1).is_colon() { item.advance(2) } else { item };
    match items::keyword(first).unwrap_or(first).word() {
        "impl" => items::members(at).ok().map(|read| read.0),
        "switch" if at.peek()?.inside.first()?.is("case") => cases(at).ok().map(|read| read.0),
        "fn" | "if" | "while" | "do" | "for" | "try" | "loop" => block(at).ok().map(|read| read.0),
        _ => None,
    }
}
