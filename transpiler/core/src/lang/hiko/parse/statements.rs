//! Blocks, labels and simple statements.

use super::expressions::expr;
use super::input::*;
use super::types::annotation;
use super::{compound, items};
use crate::emit::Comment;
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::{self, Token};
use crate::source::{Diagnostic, Span};
use crate::syntax::{clause, token};
use nom::Parser;
use nom::combinator::map;
use proc_macro2::Delimiter::{Brace, Bracket};

fn comment<'a>(span: Span, comment: Comment) -> Stmt<'a> {
    Stmt::unlabelled(span, Kind::Comment(comment))
}

/// How a case's label is known to a `goto`.
pub fn key(tokens: Tokens) -> String {
    tokens::rust(tokens).to_string().replace(":: ", "::").replace(" ::", "::")
}

/// `"{" {statement} "}"`
pub fn block<'a>(input: Input<'a>) -> Parsed<'a, Block<'a>> {
    let mut stmts = Vec::new();
    let parsed =
        input.read(group(Brace, true, each(|input: Input<'a>| statement(input, &mut stmts))));
    let (rest, (braces, _)) = parsed.map_err(|error| {
        error.map(|error| match error.diagnostic().hint {
            Some(_) => error,
            None => error.hint("a block always has braces"),
        })
    })?;
    stmts.extend(rest.comments_before(braces.span.end).map(|each| comment(braces.span, each)));
    Ok((rest, stmts))
}

/// `{name ":"} kind`. It adds the statement, after its comments.
pub fn statement<'a>(mut input: Input<'a>, stmts: &mut Block<'a>) -> Parsed<'a, ()> {
    let start = input.next_span();
    stmts.extend(input.comments_before(start.start).map(|each| comment(start, each)));
    while let [hash, attribute, ..] = input.rest()
        && let [word, _, text] = &attribute.inside[..]
        && hash.is("#")
        && attribute.is_group(Bracket)
        && word.is("doc")
        && items::keyword(input).is_none()
    {
        stmts.extend(text.string().map(|text| comment(start, Comment::Line(text))));
        input = input.advance(2);
    }
    let mut labels = Vec::new();
    while input.peek().is_some_and(Token::is_name)
        && input.advance(1).is_colon()
        && !input.is_case_label()
    {
        labels.extend(input.peek());
        input = input.advance(2);
    }
    let is_empty = input.is_end() || input.is(";") || (input.is_case_label() && !labels.is_empty());
    let (rest, kind) =
        if is_empty { (input, Kind::Block(Vec::new())) } else { kind(input.start_statement())? };
    let (span, next) = (input.next_span(), rest.skip(";").next_span().start);
    stmts.extend(rest.take_trailing_comment(0, |at| at < next).map(|beside| comment(span, beside)));
    stmts.push(Stmt { span, labels, kind });
    Ok((rest, ()))
}

fn kind(input: Input<'_>) -> Parsed<'_, Kind<'_>> {
    let has_block = input.advance(1).is_group(Brace);
    match (items::keyword(input).map(Input::word), input.word()) {
        (Some("fn" | "impl" | "mod" | "macro_rules"), _) => {
            input.fail("this can only stand at the top level of the script")
        }
        (Some(_), _) => map(items::rust_item, Kind::Item).parse(input),
        _ if input.is_group(Brace) && !input.advance(1).is_mark(".") => {
            map(block, Kind::Block).parse(input)
        }
        (_, "if") => compound::branches(input),
        (_, "while" | "do" | "for") => compound::repetition(input),
        (_, "switch") => compound::switch(input),
        (_, "try") if has_block => compound::attempt(input),
        (_, "loop") if has_block => input.fail("Hiko has no `loop`: write `while (true)`"),
        (_, "case") => input.fail("a `case` must stand directly in a `switch`"),
        (_, word @ ("else" | "elif" | "catch" | "finally")) => {
            input.fail(format!("this `{word}` belongs to no statement"))
        }
        _ => match simple(input)? {
            (rest, kind)
                if rest.ends_statement()
                    || rest.peek().is_some_and(|next| next.is_line_guessed) =>
            {
                Ok((rest, kind))
            }
            (rest, Kind::Let(_)) if rest.is("else") => rest.fail_with_hint(
                "Hiko has no `let ... else`",
                "write `if (let pattern = value) {..} else {..}`",
            ),
            (rest, _) => rest.expected("`;` or a new line"),
        },
    }
}

/// `[rule]`, which is absent only at the statement's end.
fn unless_ended<'a, T>(mut rule: impl Rule<'a, T>) -> impl Rule<'a, Option<T>> {
    move |input: Input<'a>| match input.ends_statement() {
        true => Ok((input, None)),
        false => rule.parse(input).map(|(rest, value)| (rest, Some(value))),
    }
}

fn simple(input: Input<'_>) -> Parsed<'_, Kind<'_>> {
    let rest = input.advance(1);
    let (rest, kind) = match input.word() {
        "let" | "var" => map(binding, Kind::Let).parse(input),
        "break" => map(unless_ended(name("a label")), Kind::Break).parse(rest),
        "continue" => map(unless_ended(name("a label")), Kind::Continue).parse(rest),
        "fallthrough" => Ok((rest, Kind::Fallthrough)),
        "goto" => map(destination, Kind::Goto).parse(rest),
        "return" => map(unless_ended(expr), Kind::Return).parse(rest),
        "yield" => map(expr, Kind::Yield).parse(rest),
        "throw" => {
            let message = clause(",", token("a string literal as the message", Token::string));
            let (rest, thrown) = rest.read(unless_ended((name("an error's name"), message)))?;
            let (name, message) = thrown.unzip();
            Ok((rest, Kind::Throw { name, message: message.flatten().unwrap_or_default() }))
        }
        "trap" if is_trap_statement(rest) => {
            let (rest, trap) = rest.read(unless_ended((any_token, clause(",", expr))))?;
            let (name, message) = trap.unzip();
            Ok((rest, Kind::Trap { name, message: message.flatten() }))
        }
        _ => map(expr, Kind::Expr).parse(input),
    }?;
    let mut body = input.state.parser.body.borrow_mut();
    body.yields |= matches!(kind, Kind::Yield(_));
    body.jumps |= matches!(kind, Kind::Goto(_) | Kind::Fallthrough);
    Ok((rest, kind))
}

/// Whether what follows `trap` is nothing or a trap's name, and so no call.
fn is_trap_statement(rest: Input) -> bool {
    let after_name = rest.advance(1);
    rest.ends_statement()
        || (rest.peek().is_some_and(Token::is_name)
            && (after_name.is(",") || after_name.ends_statement()))
}

/// `name | "case" expr | "else"`
fn destination(input: Input<'_>) -> Parsed<'_, Destination<'_>> {
    match input.word() {
        "else" => Ok((input.advance(1), Destination::Case(DEFAULT_KEY.to_owned()))),
        "case" => map(expr, |label| Destination::Case(key(label.tokens))).parse(input.advance(1)),
        _ => map(name("a label, `case` or `else`"), Destination::Label).parse(input),
    }
}

/// `("let" | "var") pattern`, and whether it is `var`.
pub fn pattern(input: Input<'_>) -> Parsed<'_, (bool, Tokens<'_>)> {
    let start = input.advance(1);
    if start.is("mut") {
        return start.fail("a variable that can change is declared with `var`");
    }
    let mut rest = start;
    while (rest.on_line().is_some() || (!rest.is_end() && rest.read_since(start).is_empty()))
        && !["=", ";", "in"].contains(&rest.word())
        && !rest.is_colon()
    {
        rest = rest.strip("..=").unwrap_or(rest.advance(1));
    }
    match rest.read_since(start) {
        [] => rest.expected("a name or a pattern"),
        pattern => Ok((rest, (input.is("var"), pattern))),
    }
}

/// `("let" | "var") pattern [":" type] ["=" expr]`
pub fn binding(input: Input<'_>) -> Parsed<'_, Let<'_>> {
    let (rest, ((mutable, pattern), ty)) = input.read((pattern, annotation))?;
    if rest.is_mark("=") {
        let (rest, value) = expr(rest.advance(1))?;
        return Ok((rest, Let { mutable, pattern, ty, value: Some(value) }));
    }
    if !mutable || ty.is_empty() {
        let error =
            Diagnostic::error(input.span().to(span_of(pattern)), "this variable has no value");
        let hint = "give it one with `=`, or write `var name: Type` to start at the type's default";
        return Err(rest.back(1).failure(error.hint(hint)));
    }
    Ok((rest, Let { mutable, pattern, ty, value: None }))
}
