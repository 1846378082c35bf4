//! The fault at a token that the grammar does not expect, and a hint where it looks like a habit
//! from another language.

use super::Parser;
use crate::lang::squirrel::lex::{Kind, Token};
use crate::source::Diagnostic;

impl Parser<'_> {
    /// A fault at the next token.
    pub(super) fn expected(&self, message: &str) -> Diagnostic {
        let found = self.job.sources.text(self.next().span);
        self.expected_with_hint(message, &format!("found `{found}`"))
    }

    /// `hint` is given unless there is a better one.
    pub(super) fn expected_with_hint(&self, message: &str, hint: &str) -> Diagnostic {
        let next = self.next();
        match &next.kind {
            Kind::Fault(fault) => fault.clone(),
            Kind::End => Diagnostic::error(self.previous().span, message)
                .hint("the text ends here; is a bracket left open?"),
            _ => Diagnostic::error(next.span, message).hint(self.habit(message).unwrap_or(hint)),
        }
    }

    fn habit(&self, message: &str) -> Option<&'static str> {
        let text = |token: &Token| self.job.sources.text(token.span);
        let is_name = matches!(self.next().kind, Kind::Name(_));
        let before_digits = self
            .tokens
            .get(self.at + 1)
            .is_some_and(|after| text(after).starts_with(|first: char| first.is_ascii_digit()));
        Some(match (message, text(self.previous()), text(self.next())) {
            (_, "var" | "let", _) if is_name => "a variable is declared with `local`",
            (_, "new", _) if is_name => "there is no `new`; call the class itself",
            (_, "finally", "{") => "a `try` has only a `catch`",
            (_, "and" | "or" | "not", _) | (_, _, "and" | "or") => {
                "the logical operators are `&&`, `||` and `!`"
            }
            (_, "==" | "!=", "=") => "compare with `==` or `!=`",
            (_, "&" | "|" | "^" | "<<" | ">>" | ">>>", "=") => {
                "only `+`, `-`, `*`, `/` and `%` combine with `=`"
            }
            (_, ";", "else") => "remove the `;` before this",
            ("expected 'while'", _, ";") => "put the body of a `do` in braces, or remove this `;`",
            ("expression expected", _, ".") if before_digits => "start a number with a digit",
            ("expression expected", _, "yield") => "`yield` is a statement, and has no value",
            ("expected '='", _, ":") | ("expected ':'", _, "=") => {
                "a slot is `name = value`, `\"name\": value` or `[key] = value`"
            }
            ("expected '='", _, "(") => "a method starts with `function`",
            ("expected '{'", _, ":") => "name a base class after `extends`",
            _ => return None,
        })
    }
}
