//! What a user of other languages may write, and how Cleet says it.

use super::{Parsed, Parser};
use crate::lang::cleet::lex::Kind;
use crate::source::Diagnostic;

const VARIABLE: &str = "a variable or a field is `name: Type;` or `name: Type = value;`";
const FUNCTION: &str = "a function is `name(argument: Type): Result { ... }`";
const ARRAY: &str = "an array is declared as `name: IntArray;`, and filled with `append`";

impl Parser<'_> {
    /// Refuses a statement or a member that starts as none of Cleet's does.
    pub(super) fn refuse_foreign_start(&self) -> Parsed<()> {
        let [first, second, third] = [0, 1, 2].map(|distance| self.ahead(distance));
        let refuse = |message: &str, hint| Err(Diagnostic::error(first.span, message).hint(hint));
        let are_two_names =
            first.kind == Kind::Name && second.kind == Kind::Name && !second.starts_line;
        match (first.text, second.text) {
            ("else", _) => {
                refuse("this `else` has no `if`", "look for a stray `;` or missing braces")
            }
            ("catch", _) => {
                refuse("this `catch` has no `try`", "look for a stray `;` or missing braces")
            }
            ("finally", "{") => {
                refuse("Cleet has no `finally`", "`catch (Object)` takes all that is thrown")
            }
            ("super", "(") => refuse("`super` needs a member", "write `super.create(...)`"),
            _ if are_two_names => {
                let message = format!("`{}` cannot stand before `{}`", first.text, second.text);
                refuse(&message, if third.text == "(" { FUNCTION } else { VARIABLE })
            }
            _ => Ok(()),
        }
    }

    /// A hint for a fault at the next token, where `wanted` was expected.
    pub(super) fn habit_hint(&self, wanted: &str) -> Option<&'static str> {
        let (last, next, second) =
            (&self.tokens[self.at.saturating_sub(1)], self.next(), self.ahead(1));
        let is_number = |kind: &Kind| matches!(kind, Kind::Int(_) | Kind::Float(_));
        let before_last = &self.tokens[self.at.saturating_sub(2)];
        let follows_type = last.kind == Kind::Name && before_last.text == ":";
        Some(match (wanted, next.text) {
            ("`;`", "[" | "<") if follows_type => ARRAY,
            ("a value", "[" | "{") => ARRAY,
            ("`;`", "{") if self.line_starts_with("switch") => {
                "Cleet has no `switch`; use `else if`"
            }
            ("`;`", "{") if last.text == ")" => FUNCTION,
            ("`;`", ",") => "each variable needs a declaration of its own",
            ("`{`", ":") => "a class names its base after `extends`",
            ("`{`", "-") => FUNCTION,
            ("`{`", ";") => "each function has a body, even one that all subclasses override",
            ("`(`", "=" | ";") | ("a type", "=") => VARIABLE,
            ("`(`", "{") if last.text == "catch" => "`catch (Object)` takes all that is thrown",
            ("`)`", "=") if follows_type => "a parameter has no default value",
            (_, "=") => "an assignment is a statement of its own; `==` compares",
            (_, "and" | "or") => "write `&&` for and, and `||` for or",
            ("a value", ".") if is_number(&second.kind) => {
                "a Float starts with a digit, as in `0.5`"
            }
            _ if last.text == "." && is_number(&before_last.kind) => {
                "a Float has a digit after its point, as in `5.0`"
            }
            ("a name", _) if next.text.starts_with(char::is_alphabetic) => {
                "this word is Cleet's own, so choose another"
            }
            _ => return None,
        })
    }

    fn line_starts_with(&self, text: &str) -> bool {
        let first = self.tokens[..self.at].iter().rfind(|token| token.starts_line);
        first.is_some_and(|first| first.text == text)
    }

    /// Whether `--` comes next, with no space in it.
    pub(super) fn sees_decrement(&self) -> bool {
        self.sees("-")
            && self.ahead(1).text == "-"
            && self.next().span.end == self.ahead(1).span.start
    }
}
