//! What the languages' parsers share.

use crate::source::{Diagnostic, FileId, Sources, Span};

/// Text that knows its file and its offset there.
pub type Input<'a> = nom_locate::LocatedSpan<&'a str, FileId>;

pub fn span_of(input: &Input) -> Span {
    Span::new(input.extra, input.location_offset(), input.location_offset() + input.len())
}

/// How deep blocks, parentheses and the like may nest. Every pass recurses on that nesting, and so
/// does rustc.
pub const MAX_NESTING: usize = 256;

pub fn too_deep(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} nest more than {MAX_NESTING} deep"))
}

/// A nom error: what should have stood at a place.
#[derive(Debug)]
pub struct Fault(pub Diagnostic);

pub type Parsed<'a, T> = nom::IResult<Input<'a>, T, Fault>;

impl<'a> nom::error::ParseError<Input<'a>> for Fault {
    fn from_error_kind(input: Input<'a>, _: nom::error::ErrorKind) -> Fault {
        Fault(Diagnostic::error(span_of(&input), String::new()))
    }

    fn append(_: Input<'a>, _: nom::error::ErrorKind, other: Fault) -> Fault {
        other
    }
}

/// An error that no alternative may recover from.
pub fn fail<'a, T>(diagnostic: Diagnostic) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Fault(diagnostic)))
}

pub fn finish<T>(parsed: Parsed<T>) -> Result<T, Diagnostic> {
    match nom::Finish::finish(parsed) {
        Ok((_, value)) => Ok(value),
        Err(Fault(diagnostic)) if diagnostic.message.is_empty() => {
            Err(Diagnostic::error(diagnostic.span, "this cannot be read"))
        }
        Err(Fault(diagnostic)) => Err(diagnostic),
    }
}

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
