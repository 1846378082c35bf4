//! Names and types.

use super::lex::Lit;
use super::{Input, Parsed};
use crate::lang::harescript::ast::Name;
use crate::lang::harescript::types::{FUNCTION_PTR, Type};
use crate::syntax::flag;
use nom::Parser;

/// The next token as a name, even if it is a keyword or a symbol.
pub fn any_word(input: Input) -> Parsed<Name> {
    Ok((input.advance(1), Name::new(input.word(), input.span())))
}

pub fn name(input: Input) -> Parsed<Name> {
    if input.is_keyword() {
        let hint = "choose another name; a cell's name can be put in quotes";
        return input.fail_with_hint(format!("`{}` is a reserved word", input.word()), hint);
    }
    if input.is_name() { any_word(input) } else { input.expected("a name") }
}

pub fn cell_name(input: Input) -> Parsed<Name> {
    match input.literal() {
        Some(Lit::String(text)) if !text.is_empty() => {
            Ok((input.advance(1), Name::new(&String::from_utf8_lossy(text), input.span())))
        }
        _ => name(input),
    }
}

pub fn member_name(input: Input) -> Parsed<Name> {
    let (rest, (has_hat, name)) = (flag("^"), cell_name).parse(input)?;
    Ok((rest, if has_hat { Name::new(&format!("^{}", name.text), name.span) } else { name }))
}

/// `what` is expected if no string is next.
pub fn string<'a>(input: Input<'a>, what: &'static str) -> Parsed<'a, String> {
    let Some(Lit::String(text)) = input.literal() else { return input.expected(what) };
    Ok((input.advance(1), String::from_utf8_lossy(text).into_owned()))
}

/// The type that starts here, valid or not, and what follows it.
pub fn peek_type(input: Input) -> Option<(Input, Type)> {
    let (rest, ty) = match input.words() {
        _ if !input.is_keyword() => return None,
        ["FUNCTION" | "MACRO", "PTR"] => (input.advance(2), FUNCTION_PTR),
        [word, _] => (input.advance(1), Type::named(word)?),
    };
    Some(rest.strip("ARRAY").map_or((rest, ty), |rest| (rest, ty.array())))
}

pub fn ty(input: Input) -> Parsed<Type> {
    let Some((rest, ty)) = peek_type(input) else { return input.expected("a type") };
    if rest.is("ARRAY") || ty.is_array && ty.is_database() {
        return rest.back(1).fail(format!("an array cannot hold {ty}s"));
    }
    Ok((rest, ty))
}
