//! Hints for what would be right in Rust, or in another language.

use crate::lang::hiko::ast::Tokens;

/// For a fault at `next`, which `before` leads up to in its group.
pub fn hint(before: Tokens, next: &str, expected: &str) -> Option<&'static str> {
    let last = Vec::from_iter(before[before.len().saturating_sub(2)..].iter().map(|it| &*it.text));
    Some(match (&last[..], next) {
        ([.., "+"], "+") | ([.., "-", "-"], _) => "write `+= 1` or `-= 1`",
        ([.., "throw"], _) | (["throw", _], "(") => {
            "write `throw name` or `throw name, \"message\"`"
        }
        ([.., "catch"], _) => {
            "write `catch {..}` or `catch (name) {..}`; the error is `$error` there"
        }
        ([_], ":") if expected == "`,` or `)`" => {
            "a `catch` lists errors' names; the error is `$error`"
        }
        ([.., "elseif" | "elsif", ""], "{") => "write `elif` or `else if`",
        ([.., "print"], _) => "write `print(..)`",
        ([.., "?"], _) => "a choice between values is `if (c) { a } else { b }`",
        ([.., "unsafe"], "{") => "Hiko has no `unsafe` blocks",
        ([.., "extern"], _) => "a script has no `extern` items",
        (_, "'") => "a label has no `'`: write `name:` and `break name`",
        (_, "=>") => "a `case` ends with `:`",
        (_, "and" | "or") => "the logical operators are `&&`, `||` and `!`",
        _ => return None,
    })
}
