//! What rustc says of the user's own Rust.

use super::{Diagnostic, Sources, Span};

/// One of rustc's messages, with those of its places that are in the script.
pub struct RustcMessage<'a> {
    pub title: &'a str,
    pub span: Span,
    /// The one at the caret comes first.
    pub labels: Vec<(Span, &'a str)>,
    pub note: Option<RustcNote>,
}

pub enum RustcNote {
    Text(String),
    /// rustc suggests `mut`, which a language may spell in another way.
    MakeMutable,
}

impl RustcMessage<'_> {
    /// `how_to_make_mutable` is the text for that note.
    pub(crate) fn diagnostic(&self, sources: &Sources, how_to_make_mutable: &str) -> Diagnostic {
        let is_news = |(_, label): &&(Span, &str)| {
            *label != self.title && !label.contains("required by a bound")
        };
        let line = |&(at, label): &(Span, &str)| match at == self.span {
            true => label.to_owned(),
            false => format!("line {}: {label}", sources.line_of(at)),
        };
        let note = self.note.as_ref().map(|note| match note {
            RustcNote::Text(text) => text.clone(),
            RustcNote::MakeMutable => how_to_make_mutable.to_owned(),
        });
        let lines = Vec::from_iter(self.labels.iter().filter(is_news).map(line).chain(note));
        let fault = Diagnostic::error(self.span, self.title);
        if lines.is_empty() { fault } else { fault.hint(lines.join("\n")) }
    }

    /// For Rust that the user wrote as Rust.
    pub(crate) fn as_they_are(messages: &[RustcMessage], sources: &Sources) -> Vec<Diagnostic> {
        messages.iter().map(|it| it.diagnostic(sources, "declare it with `mut`")).collect()
    }
}
