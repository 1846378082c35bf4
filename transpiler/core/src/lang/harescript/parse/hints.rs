//! Messages for syntax errors, with hints for the habits of other languages.

use super::Input;
use super::lex::Lit;
use crate::source::Diagnostic;
use crate::syntax::Expected::{self, Word};

pub fn mismatch(at: Input, expected: Expected) -> Diagnostic {
    let found = match at.literal() {
        _ if at.is_end() => "the end of the file".to_owned(),
        None => format!("`{}`", at.word()),
        Some(Lit::Number) => format!("`{}`", at.text()),
        Some(Lit::String(_) | Lit::Piece { first: true, .. }) => "a string".to_owned(),
        Some(Lit::Piece { .. }) => "`}`".to_owned(),
        Some(Lit::Text(_)) => "text outside `<?wh ?>`".to_owned(),
    };
    // What ends a construct belongs at the end of its last line.
    let is_above = expected == Word(";") || expected == Word(")") && at.starts_line();
    let span = if is_above { at.previous_span() } else { at.span() };
    let error = Diagnostic::error(span, format!("expected {expected}, but found {found}"));
    Diagnostic { hint: hint(at, expected).map(String::from), ..error }
}

fn hint(at: Input, expected: Expected) -> Option<&'static str> {
    Some(match at.back(1).words() {
        [_, "++" | "--", _] | ["+" | "-" | "*" | "/" | "||", "=", _] => {
            "write the assignment in full, as in `i := i + 1`"
        }
        ["=", "=", _] => "one `=` compares",
        [_, ":=", _] if expected == Word(")") => "`=` compares",
        [_, "NULL", _] => "there is no NULL, but each type has a default, such as `DEFAULT OBJECT`",
        [_, "FOREACH", _] => "the loop over an array is `FOREVERY (TYPE name FROM array)`",
        [_, "ARRAY", _] => "ARRAY follows the type of the elements, as in `INTEGER ARRAY`",
        [";", "ELSE", _] => {
            "this belongs to no IF; look for a `;` after a `}`, or for missing braces"
        }
        [_, _, ":="] if at.is_keyword() => {
            "it is a reserved word; a cell's name can be put in quotes"
        }
        _ => return None,
    })
}
