//! The error at a token that the grammar does not expect, with a hint where it looks like a habit
//! from another language.

use super::Input;
use crate::source::Diagnostic;
use crate::syntax::Expected::{self, Rule, Word};

pub const NAME: &str = "expected 'IDENTIFIER'";
pub const VALUE: &str = "expression expected";

/// A `Rule` holds the reference's whole message. `hint` is given unless there is a better one.
pub fn mismatch(at: Input, expected: Expected, hint: &str) -> Diagnostic {
    let error = match expected {
        Word(word) => Diagnostic::error(at.span(), format!("expected '{word}'")),
        Rule(message) => Diagnostic::error(at.span(), message),
    };
    let [previous, word, next] = at.back(1).words();
    if at.is_end() {
        error.hint("the text ends here; is a bracket left open?")
    } else if expected != Rule(NAME) || !at.is_keyword() {
        error.hint(habit(at, expected).unwrap_or(hint))
    } else if previous == "." || matches!(next, "=" | ":") && previous != "local" {
        error.hint(format!("`{word}` is a keyword; as a key, write `[\"{word}\"]`"))
    } else {
        error.hint(format!("a name belongs here, and `{word}` is a keyword"))
    }
}

fn habit(at: Input, expected: Expected) -> Option<&'static str> {
    let before_digits = at.advance(1).text().starts_with(|first: char| first.is_ascii_digit());
    Some(match (expected, at.back(1).word(), at.word()) {
        (_, "var" | "let", _) if at.is_name() => "a variable is declared with `local`",
        (_, "new", _) if at.is_name() => "there is no `new`; call the class itself",
        (_, "delegate", _) if at.is_name() || at.is("::") => {
            "`delegate` is Squirrel 2; in Squirrel 3, write `table.setdelegate(parent)`"
        }
        (Rule(VALUE), ")", ":") if at.advance(1).is("(") => {
            "a list of free variables is Squirrel 2; Squirrel 3 needs none, so remove it"
        }
        (_, "finally", "{") => "a `try` has only a `catch`",
        (_, "and" | "or" | "not", _) | (_, _, "and" | "or") => {
            "the logical operators are `&&`, `||` and `!`"
        }
        (_, "==" | "!=", "=") => "compare with `==` or `!=`",
        (_, "&" | "|" | "^" | "<<" | ">>" | ">>>", "=") => {
            "only `+`, `-`, `*`, `/` and `%` combine with `=`"
        }
        (_, ";", "else") => "remove the `;` before this",
        (Word("while"), _, ";") => "put the body of a `do` in braces, or remove this `;`",
        (Word(";"), _, ")") => {
            "a `for` has three parts; for items, write `foreach (item in items)`"
        }
        (Rule(VALUE), _, ".") if before_digits => "start a number with a digit",
        (Rule(VALUE), _, "yield") => "`yield` is a statement, and has no value",
        (Word("="), _, ":") | (Word(":"), _, "=") => {
            "a slot is `name = value`, `\"name\": value` or `[key] = value`"
        }
        (Word("="), _, "(") => "a method starts with `function`",
        (Word("{"), _, ":") => "name a base class after `extends`",
        _ => return None,
    })
}
