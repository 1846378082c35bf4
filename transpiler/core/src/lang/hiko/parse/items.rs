//! Functions, `impl` blocks, and Rust's own items.

use super::error_names;
use super::input::*;
use super::statements::block;
use super::types::{angle_brackets, parameter, single_type, ty};
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::Token;
use crate::source::Diagnostic;
use crate::syntax::clause;
use nom::combinator::cond;
use proc_macro2::Delimiter::{Brace, Bracket, Parenthesis};

const A_MEMBER: &str = "a function, a constant or a type";

fn after_attributes(mut input: Input) -> Input {
    while input.is("#") && input.advance(1).is_group(Bracket) {
        input = input.advance(2);
    }
    input
}

/// Where the keyword is of the item that starts here.
pub fn keyword(input: Input) -> Option<Input> {
    let mut at = after_attributes(input);
    if let Some(rest) = at.strip("pub") {
        at = rest.advance(rest.is_group(Parenthesis).into());
    }
    at = at.skip_while(|next| {
        matches!(next.words(), ["async" | "const" | "unsafe", "fn" | "impl" | "unsafe"])
    });
    let is_item = match at.word() {
        "fn" | "impl" | "use" | "struct" | "enum" | "const" | "static" | "type" => true,
        "trait" | "mod" => at.advance(1).peek().is_some_and(Token::is_name),
        "macro_rules" => at.advance(1).is("!"),
        _ => false,
    };
    is_item.then_some(at)
}

/// Where the `!` is of a macro call that is a whole statement or item.
fn macro_call(input: Input) -> Option<Input> {
    let mut at = after_attributes(input).skip("::").read(name("a name")).ok()?.0;
    while let Ok((rest, _)) = at.read(("::", name("a name"))) {
        at = rest;
    }
    let has_brackets = at.advance(1).peek().is_some_and(|token| token.delimiter().is_some());
    (at.is("!") && has_brackets && ![".", "?"].contains(&at.advance(2).word())).then_some(at)
}

/// Whether the group at `input`, a macro's input or a rule's output, starts as an item does.
fn holds_items(input: Input) -> bool {
    let Some(inside) = input.peek().map(|group| input.inside(group, false)) else { return false };
    match inside.word() {
        "$" => holds_items(inside.advance(1)),
        "const" if inside.advance(1).is_group(Brace) => false,
        _ => {
            keyword(inside).is_some()
                || macro_call(inside).is_some_and(|bang| holds_items(bang.advance(1)))
        }
    }
}

/// Whether the rules of a `macro_rules!`, which are the group at `input`, give items and no statements.
fn gives_only_items(input: Input) -> bool {
    let Some(rules) = input.peek().map(|group| input.inside(group, false)) else { return false };
    let outputs = || (0..rules.rest().len()).filter_map(|at| rules.advance(at).strip("=>"));
    let mut words = outputs().filter_map(Input::peek).flat_map(|output| &output.inside);
    outputs().any(holds_items)
        && !words.any(|word| ["let", "if", "while", "loop", "match"].contains(&word.text.as_str()))
}

/// Whether a call of a macro that declares items starts here.
pub fn starts_item_macro(input: Input) -> bool {
    macro_call(input).is_some_and(|bang| {
        let own = input.state.parser.macros.borrow().get(bang.back(1).word()).copied();
        own.unwrap_or_else(|| holds_items(bang.advance(1)))
    })
}

/// Adds the item, after its comments.
pub fn item<'a>(input: Input<'a>, items: &mut Vec<Item<'a>>) -> Parsed<'a, ()> {
    items.extend(input.comments_before(input.span().start).map(Item::Comment));
    let (rest, item) = match keyword(input).map(|at| (at.word(), at.advance(1))) {
        Some(("fn", rest)) => function(input, rest)?,
        Some(("impl", rest)) => implementation(input, rest)?,
        Some(("mod", _)) => return input.fail("a script cannot have modules"),
        None if macro_call(input).is_none() => return input.expected(A_MEMBER),
        _ => {
            let (rest, item) = rust_item(input)?;
            items.extend(rest.comments_before(span_of(item.tokens).end).map(Item::Comment));
            (rest, Item::Rust(item))
        }
    };
    items.push(item);
    Ok((rest, ()))
}

/// `["<" .. ">"]`, without the brackets.
fn generics(input: Input<'_>) -> Parsed<'_, Tokens<'_>> {
    let (rest, brackets) = angle_brackets(input)?;
    Ok((rest, if let [_, inside @ .., _] = brackets { inside } else { brackets }))
}

fn before_braces(input: Input<'_>) -> Parsed<'_, Tokens<'_>> {
    input.read(tokens_while(|next| !next.is_group(Brace)))
}

/// After `impl`: `generics type ["for" type] [where] members`
fn implementation<'a>(start: Input<'a>, input: Input<'a>) -> Parsed<'a, Item<'a>> {
    let (braces, (generics, first, second, _)) =
        input.read((generics, single_type, clause("for", ty), before_braces))?;
    let name = second.unwrap_or(first).iter().take_while(|token| !token.is("<")).last();
    let type_name = name.map(|token| token.text.clone()).unwrap_or_default();
    let (head, is_of_trait) = (braces.read_since(start), second.is_some());
    let (rest, members) = members(braces)?;
    Ok((rest, Item::Impl(Impl { head, generics, type_name, is_of_trait, members })))
}

pub fn members<'a>(input: Input<'a>) -> Parsed<'a, Vec<Item<'a>>> {
    let mut members = Vec::new();
    let member = |input: Input<'a>| match keyword(input).map(Input::word) {
        Some("impl") => input.expected(A_MEMBER),
        _ => item(input, &mut members),
    };
    let (rest, (braces, _)) = input.read(group(Brace, true, each(member)))?;
    members.extend(rest.comments_before(braces.span.end).map(Item::Comment));
    Ok((rest, members))
}

fn typed_parameter(input: Input<'_>) -> Parsed<'_, Parameter<'_>> {
    match parameter(input)? {
        (rest, Parameter { pattern: [.., last], ty: [], .. }) if !last.is("self") => {
            rest.expected("`:` and the parameter's type")
        }
        read => Ok(read),
    }
}

/// After `fn`: `name generics "(" parameters ")" ["throws" "(" names ")"] ["->" type] [where] block`
fn function<'a>(start: Input<'a>, input: Input<'a>) -> Parsed<'a, Item<'a>> {
    let parameters = in_parentheses(comma_separated(typed_parameter, "`,` or `)`"));
    let signature = (
        name("the function's name"),
        generics,
        parameters,
        clause("throws", error_names),
        clause("->", ty),
    );
    let (rest, (name, generics, parameters, throws, result)) = input.read(signature)?;
    let (braces, where_clause) = rest.read(cond(rest.is("where"), before_braces))?;
    let outer = input.state.parser.body.take();
    let parsed = block(braces);
    let seen = input.state.parser.body.replace(outer);
    let ((rest, stmts), lead) = (parsed?, input.read_since(start));
    let function = Function {
        lead,
        name,
        generics,
        parameters,
        throws,
        result: result.unwrap_or_default(),
        where_clause: where_clause.unwrap_or_default(),
        is_async: lead.iter().any(|token| token.is("async")),
        body: Body { stmts, tokens: vec![rest.read_since(braces)], ..seen },
        tokens: rest.read_since(start),
    };
    Ok((rest, Item::Function(Box::new(function))))
}

/// An item that passes through.
pub fn rust_item(input: Input<'_>) -> Parsed<'_, RustItem<'_>> {
    let at = keyword(input).or_else(|| macro_call(input)).unwrap_or(input);
    let (keyword, parser) = (at.word(), input.state.parser);
    let (rest, has_end) = end_of_item(at.advance(1), keyword);
    let name = at.advance(2);
    // The script's statements come after all its items, so they would see only the last.
    if keyword == "macro_rules"
        && parser
            .macros
            .borrow_mut()
            .insert(name.word(), gives_only_items(name.advance(1)))
            .is_some()
    {
        let message = format!("the script has a macro `{}` already", name.word());
        input.report(Diagnostic::error(name.span(), message));
    }
    let item = RustItem {
        tokens: rest.read_since(input),
        keyword,
        rest: rest.read_since(at.advance(1)),
        lacks_end: !has_end,
        block: span_of(rest.before()).to(input.state.end),
    };
    parser.rust_items.borrow_mut().push(item);
    Ok((rest, item))
}

/// Like a statement, an item may end at a line end. Says whether it has its own `;` or braces.
fn end_of_item<'a>(mut input: Input<'a>, keyword: &str) -> (Input<'a>, bool) {
    let ends_with_braces =
        ["struct", "enum", "trait", "macro_rules", MACRO_CALL].contains(&keyword);
    while let (Some(last), Some(token)) = (input.before().last(), input.peek()) {
        let is_unfinished = last.is_keyword()
            || (last.is_punct() && !last.is(">") && !(keyword == "use" && last.is("*")));
        let goes_on =
            || token.is_group(Brace) || token.is(".") || token.is("where") || input.continues();
        if token.starts_line && !is_unfinished && !goes_on() {
            break;
        }
        input = input.advance(1);
        if token.is(";") || (token.is_group(Brace) && ends_with_braces) {
            return (input, true);
        }
    }
    (input, false)
}
