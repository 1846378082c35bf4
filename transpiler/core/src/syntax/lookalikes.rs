//! Hints for characters that word processors put in place of plain ones.

use crate::source::{Diagnostic, Sources};

/// Explains a fault at a `"` by a string, there or above, that a curly quote was meant to close.
pub fn blame_curly_quote(fault: Diagnostic, sources: &Sources) -> Diagnostic {
    let (text, start) = (&sources.file(fault.span.file).text, fault.span.start as usize);
    let Some(rest) = text.get(start..).filter(|rest| rest.starts_with('"')) else { return fault };
    let through_line = &text[..start + rest.find('\n').unwrap_or(rest.len())];
    let culprit = through_line.lines().zip(1..).find_map(|(line, number)| {
        let left_open = line.rsplit_once('"').filter(|_| line.matches('"').count() % 2 == 1)?.1;
        Some((lookalike_hint(left_open.matches(['“', '”']).next()?)?, number))
    });
    match culprit {
        Some((hint, line)) if line == sources.line_of(fault.span) => fault.hint(hint),
        Some((hint, line)) if fault.hint.is_none() => fault.hint(format!("line {line}: {hint}")),
        _ => fault,
    }
}

/// A hint for code that holds a character which word processors put in place of a plain one.
pub fn lookalike_hint(code: &str) -> Option<String> {
    code.chars().find_map(|character| {
        let (name, remedy) = match character {
            '“' | '”' | '„' => ("a curly quote", "type `\"` instead"),
            '‘' | '’' => ("a curly quote", "type a straight one instead"),
            '\u{200b}' | '\u{feff}' => ("a zero-width space", "remove it"),
            '\u{a0}' | '\u{202f}' => ("a no-break space", "type a space instead"),
            '–' | '—' | '−' => ("a dash", "type `-` instead"),
            _ => return None,
        };
        Some(format!("there is {name} (U+{:04X}) here; {remedy}", character as u32))
    })
}
