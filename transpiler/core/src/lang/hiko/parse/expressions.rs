//! Expressions: Rust's, with `try`, `trap`, `await`, `catch` and `$error`. Operators stay in a row,
//! since rustc applies their precedence.

use super::compound::test;
use super::input::*;
use super::statements::block;
use super::types::{angle_brackets, parameter, single_type, ty};
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::Token;
use crate::source::Diagnostic;
use crate::syntax::{MAX_NESTING, Nesting, clause, flag, nested, token, too_deep};
use nom::Parser;
use nom::combinator::map;
use proc_macro2::Delimiter::{self, Brace, Bracket, Parenthesis};

fn starts_operand(input: Input) -> bool {
    let words = ["-", "!", "*", "&", "<", "$", "try", "trap", "await"];
    input.peek().is_some_and(|token| {
        token.is_name()
            || token.is_literal()
            || token.delimiter().is_some_and(|kind| kind != Brace)
            || words.contains(&token.text.as_str())
    })
}

/// `operand {operator operand | "as" type}`. A range may lack either operand.
pub fn expr(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (mut rest, mut pieces) = (input, Vec::new());
    let mut needs_operand = !input.word().starts_with("..");
    loop {
        if needs_operand {
            let (next, operand) = operand(rest)?;
            let is_block_statement = rest.before().len() == rest.state.statement
                && matches!(operand.atom, Atom::Match { .. } | Atom::Macro { .. })
                && next.back(1).is_group(Brace);
            pieces.push(Piece::Operand(operand));
            rest = next;
            if is_block_statement && rest.on_line().is_none() {
                break;
            }
        }
        let word = rest.word();
        if !(word == "as" || is_binary(word)) || !(pieces.is_empty() || rest.continues()) {
            break;
        }
        let next = if word == "as" { single_type(rest.advance(1))?.0 } else { rest.skip(word) };
        let tokens = next.read_since(rest);
        pieces.push(if word == "as" {
            Piece::Cast(tokens)
        } else {
            Piece::Operator(word.to_owned(), tokens)
        });
        needs_operand = word != "as" && (!word.starts_with("..") || starts_operand(next));
        rest = next;
    }
    Ok((rest, Expr { pieces, tokens: rest.read_since(input) }))
}

fn is_prefix(input: Input) -> bool {
    ["-", "!", "*", "&", "mut"].iter().any(|mark| input.is_mark(mark))
}

/// `{prefix} {marker} atom {suffix} ["catch" operand]`
fn operand<'a>(input: Input<'a>) -> Parsed<'a, Operand<'a>> {
    let span = input.next_span();
    input.read(nested(Nesting::Expressions, |input: Input<'a>| {
        let markers = tokens_while(|next| ["try", "trap", "await"].contains(&next.word()));
        let (rest, (prefix, markers)) = input.read((tokens_while(is_prefix), markers))?;
        if prefix.len() + markers.len() > MAX_NESTING {
            return Err(input.fatal(too_deep(span, "expressions")));
        }
        let (rest, (atom, suffixes, fallback)) =
            rest.read((atom, suffixes, clause("catch", operand)))?;
        Ok((
            rest,
            Operand { prefix, markers, atom, suffixes, fallback: fallback.map(Box::new), span },
        ))
    }))
}

fn suffixes(mut input: Input<'_>) -> Parsed<'_, Vec<Suffix<'_>>> {
    let mut all = Vec::new();
    loop {
        let (rest, suffix) = match (input.word(), input.on_line().and_then(Token::delimiter)) {
            (".", _) => member(input)?,
            ("?", _) => map(any_token, Suffix::Question).parse(input)?,
            (_, Some(Parenthesis)) => map(list(Parenthesis), Suffix::Call).parse(input)?,
            (_, Some(Bracket)) => map(list(Bracket), Suffix::Index).parse(input)?,
            _ => return Ok((input, all)),
        };
        all.push(suffix);
        input = rest;
    }
}

/// `"." name ["::" "<" .. ">"] ["(" arguments ")"]`
fn member(input: Input<'_>) -> Parsed<'_, Suffix<'_>> {
    if input.advance(1).is("await") {
        return input.advance(1).fail("`await` goes before what it waits for");
    }
    let name =
        token("a field or a method", |it: &Token| (it.is_ident() || it.is_literal()).then_some(()));
    let (rest, name) = input.read(tokens_of((".", name, clause("::", angle_brackets))))?;
    match rest.on_line().filter(|next| next.is_group(Parenthesis) && name[1].is_ident()) {
        Some(_) => map(list(Parenthesis), |list| Suffix::Method(name, list)).parse(rest),
        None => Ok((rest, Suffix::Field(name))),
    }
}

/// Expressions in brackets, separated by `,` or `;`.
fn list<'a>(delimiter: Delimiter) -> impl Rule<'a, List<'a>> {
    let items = |mut input: Input<'a>| {
        let mut items = Vec::new();
        while !input.is_end() {
            let (rest, item) = expr(input)?;
            if !rest.is(",") && !rest.is(";") {
                rest.read(end("`,` or an operator"))?;
            }
            input = rest.advance(1);
            items.push((item, input.read_since(rest)));
        }
        Ok((input, items))
    };
    map(group(delimiter, false, items), |(group, items)| List { group, items })
}

/// Braces around one expression.
fn value_block(input: Input<'_>) -> Parsed<'_, List<'_>> {
    const STATEMENTS: &str = "; let var return break continue goto throw yield for while switch";
    let mut inside =
        input.peek().filter(|_| input.is_group(Brace)).into_iter().flat_map(|it| &it.inside);
    if let Some(token) = inside.find(|token| STATEMENTS.split(' ').any(|word| token.is(word))) {
        let error = Diagnostic::error(token.span, "an expression cannot hold statements");
        let hint = "move them into a function, or in place of a `match` use a `switch`";
        return Err(input.failure(error.hint(hint)));
    }
    input.read(list(Brace))
}

fn atom(input: Input<'_>) -> Parsed<'_, Atom<'_>> {
    let Some(token) = input.peek() else { return input.expected("an expression") };
    match (token.delimiter(), input.word()) {
        _ if token.is_literal() || token.is_group(Delimiter::None) => {
            Ok((input.advance(1), Atom::Token(token)))
        }
        _ if is_prefix(input) => map(operand, |inner| Atom::Inner(inner.into())).parse(input),
        (Some(Brace), _) => map(value_block, Atom::List).parse(input),
        (Some(delimiter), _) => map(list(delimiter), Atom::List).parse(input),
        (_, "$") if input.advance(1).is("error") => {
            map(any_token, Atom::Error).parse(input.advance(1))
        }
        (_, "if") => if_value(input),
        (_, "match") => match_value(input),
        (_, "|" | "||" | "move") => closure(input),
        (_, "async") => {
            input.state.parser.body.borrow_mut().has_closures = true;
            let lead = tokens_of(("async", flag("move")));
            map((lead, block), |(lead, body)| Atom::Async { lead, body }).parse(input)
        }
        _ => named(input),
    }
}

fn path(input: Input<'_>) -> Parsed<'_, Tokens<'_>> {
    let mut rest = match angle_brackets(input)? {
        (rest, []) if !rest.is("::") => rest.read(name("an expression"))?.0,
        (rest, _) => rest,
    };
    while let Some(next) = rest.strip("::") {
        rest = match angle_brackets(next)? {
            (next, []) => next.read(token("a name", |it: &Token| it.is_ident().then_some(())))?.0,
            (next, _) => next,
        };
    }
    Ok((rest, rest.read_since(input)))
}

/// A path, a macro call or a struct literal.
fn named(input: Input<'_>) -> Parsed<'_, Atom<'_>> {
    let (rest, path) = path(input)?;
    let brackets = rest.advance(1);
    if let (true, Some(_), Some(group)) = (rest.is("!"), rest.on_line(), brackets.peek())
        && let Some(delimiter) = group.delimiter()
    {
        // Some macros take patterns, or a syntax of their own.
        let is_verbatim = ["matches", "stringify", "cfg"].contains(&rest.back(1).word());
        let arguments = if is_verbatim { None } else { brackets.read(list(delimiter)).ok() };
        let (path, arguments) = (brackets.read_since(input), arguments.map(|read| read.1));
        return Ok((brackets.advance(1), Atom::Macro { path, group, arguments }));
    }
    let last_name =
        path.iter().take_while(|token| !token.is("<")).filter(|it| it.is_ident()).last();
    let has_arms = |group| !rest.inside(group, false).skip_while(|next| !next.is("=>")).is_end();
    match rest.on_line().filter(|next| next.is_group(Brace)) {
        Some(braces) if last_name.is_some_and(Token::is_capitalised) && !has_arms(braces) => {
            let fields = group(Brace, false, comma_separated(field, "`,` or `}`"));
            map(fields, |(group, fields)| Atom::Struct { path, group, fields }).parse(rest)
        }
        _ => Ok((rest, Atom::Path(path))),
    }
}

/// `[name ":"] expr`
fn field(input: Input<'_>) -> Parsed<'_, (Tokens<'_>, Expr<'_>)> {
    let value = input.advance(if input.advance(1).is_colon() { 2 } else { 0 });
    expr(value).map(|(rest, expr)| (rest, (value.read_since(input), expr)))
}

/// `"if" arm {("elif" | "else" "if") arm} ["else" value]`
fn if_value<'a>(mut input: Input<'a>) -> Parsed<'a, Atom<'a>> {
    let head = |head: Input<'a>| {
        if head.is("let") || head.is("var") {
            return head.fail_with_hint(
                "an `if` that gives a value cannot declare a variable",
                "use `match`",
            );
        }
        map((test, end("`)`")), |(test, ())| test).parse(head)
    };
    let mut arms = Vec::new();
    loop {
        let (rest, arm) = input.advance(1).read((in_parentheses(head), value_block))?;
        arms.push(arm);
        input = match rest.words() {
            ["elif", _] => rest,
            ["else", "if"] => rest.advance(1),
            _ if rest.is_case_label() => return Ok((rest, Atom::If { arms, otherwise: None })),
            _ => {
                let (rest, otherwise) = rest.read(clause("else", value_block))?;
                return Ok((rest, Atom::If { arms, otherwise }));
            }
        };
    }
}

/// `"match" expr "{" {pattern ["if" test] "=>" expr [","]} "}"`
fn match_value<'a>(input: Input<'a>) -> Parsed<'a, Atom<'a>> {
    let arms = |mut input: Input<'a>| {
        let mut arms = Vec::new();
        while !input.is_end() {
            let pattern = tokens_while(|next| !next.is("=>") && !next.is("if"));
            let (rest, (pattern, guard, _, value)) =
                input.start_statement().read((pattern, clause("if", test), "=>", expr))?;
            arms.push((pattern, guard, value));
            input = rest.skip(",");
        }
        Ok((input, arms))
    };
    let whole = ("match", expr, group(Brace, true, arms));
    map(whole, |(_, subject, (group, arms))| Atom::Match { subject, group, arms }).parse(input)
}

/// `["move"] "|" [parameter {"," parameter}] "|" ["->" type] expr`
fn closure(input: Input<'_>) -> Parsed<'_, Atom<'_>> {
    let bar = || mark("|", "`|`");
    let (mut rest, lead) = input.read(tokens_of((flag("move"), bar())))?;
    let (mut parameters, mut has_more) = (Vec::new(), true);
    while has_more && !rest.is_end() && !rest.is_mark("|") {
        let (next, (parameter, comma)) = rest.read((parameter, flag(",")))?;
        parameters.push(parameter);
        (rest, has_more) = (next, comma);
    }
    let (rest, (tail, body)) = rest.read((tokens_of((bar(), clause("->", ty))), expr))?;
    Ok((rest, Atom::Closure { lead, parameters, tail, body }))
}
