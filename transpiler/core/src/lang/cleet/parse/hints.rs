//! Messages for syntax errors, with hints for the habits of other languages.

use super::{Input, Parsed};
use crate::lang::cleet::lex::Literal;
use crate::source::Diagnostic;
use crate::syntax::Expected::{self, Rule, Word};

const VARIABLE: &str = "a variable or a field is `name: Type;` or `name: Type = value;`";
const FUNCTION: &str = "a function is `name(argument: Type): Result { ... }`";
const ARRAY: &str = "an array is declared as `name: IntArray;` or `name: IntArray = [1, 2];`";
const STRAY: &str = "look for a stray `;` or missing braces";
const CATCH_ALL: &str = "`catch (Object)` takes all that is thrown";

/// Refuses a statement or a member that starts as none of Cleet's does.
pub fn foreign_start(input: Input) -> Parsed<()> {
    let second = input.advance(1);
    match input.words() {
        ["else", _, _] => input.fail_with_hint("this `else` has no `if`", STRAY),
        ["catch", _, _] => input.fail_with_hint("this `catch` has no `try`", STRAY),
        ["finally", "{", _] => input.fail_with_hint("Cleet has no `finally`", CATCH_ALL),
        ["super", "(", _] => {
            input.fail_with_hint("`super` needs a member", "write `super.create(...)`")
        }
        [a, b, third] if input.is_name() && second.is_name() && !second.starts_line() => {
            let hint = if third == "(" { FUNCTION } else { VARIABLE };
            input.fail_with_hint(format!("`{a}` cannot stand before `{b}`"), hint)
        }
        _ => Ok((input, ())),
    }
}

pub fn mismatch(at: Input, expected: Expected) -> Diagnostic {
    let found = match at.literal() {
        _ if at.is_end() => "the end of the file".to_owned(),
        Some(Literal::String(_)) => "a string".to_owned(),
        Some(_) => format!("`{}`", at.text()),
        None => format!("`{}`", at.word()),
    };
    // A missing symbol belongs at the end of the line before.
    let is_above = matches!(expected, Word(_)) && at.starts_line() && !at.is("=");
    let span = if is_above { at.previous_span() } else { at.span() };
    let error = Diagnostic::error(span, format!("expected {expected}, but found {found}"));
    Diagnostic { hint: hint(at, expected).map(String::from), ..error }
}

fn hint(at: Input, expected: Expected) -> Option<&'static str> {
    let is_number = |at: Input| matches!(at.literal(), Some(Literal::Int(_) | Literal::Float(_)));
    let (previous, follows_type) = (at.back(1).word(), at.back(1).is_name() && at.back(2).is(":"));
    let line_start = || at.before().iter().rfind(|token| token.starts_line).map(|token| token.text);
    Some(match (expected, at.word()) {
        (Word(";"), "[" | "<") if follows_type => ARRAY,
        (Rule("a value"), "{") => ARRAY,
        (Word(";"), "{") if line_start() == Some("switch") => {
            "Cleet has no `switch`; use `else if`"
        }
        (Word(";"), "{") if previous == ")" => FUNCTION,
        (Word(";"), ",") => "each variable needs a declaration of its own",
        (Word("{"), ":") => "a class names its base after `extends`",
        (Word("{"), "-") => FUNCTION,
        (Word("{"), ";") => "each function has a body, even one that all subclasses override",
        (Word("("), "=" | ";") | (Rule("a type"), "=") => VARIABLE,
        (Word("("), "{") if previous == "catch" => CATCH_ALL,
        (Word(")"), "=") if follows_type => "a parameter has no default value",
        (_, "=") => "an assignment is a statement of its own; `==` compares",
        (_, "and" | "or") => "write `&&` for and, and `||` for or",
        (Rule("a value"), ".") if is_number(at.advance(1)) => {
            "a Float starts with a digit, as in `0.5`"
        }
        _ if previous == "." && is_number(at.back(2)) => {
            "a Float has a digit after its point, as in `5.0`"
        }
        (Rule("a name"), _) if at.is_keyword() => "this word is Cleet's own, so choose another",
        _ => return None,
    })
}
