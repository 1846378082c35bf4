//! A script inside a Rust file: its text, and the way back from that to the user's tokens.

use super::{Diagnostic, Failure, FileId, Sources};
use proc_macro2::{Span, TokenStream};
use std::ops::Range;
use std::path::PathBuf;

/// Why a macro's tokens give no text, at the first that shows it.
pub type Unreadable = (Span, String);

pub struct Inline {
    /// Blank lines come first, so that a message about the text has the Rust file's line numbers.
    pub text: String,
    /// The Rust line of each line of the text.
    pub lines: Vec<usize>,
    /// Where each token is in the text, in order. A literal's script has none.
    pub tokens: Vec<(Range<usize>, Span)>,
    pub path: PathBuf,
    start: Span,
}

impl Inline {
    pub fn starting_at(start: Span) -> Inline {
        let line = start.start().line.max(1);
        Inline {
            text: "\n".repeat(line - 1),
            lines: (1..=line).collect(),
            tokens: Vec::new(),
            path: file_of(start),
            start,
        }
    }

    pub fn errors(&self, failure: &Failure) -> TokenStream {
        let each = |fault: &Diagnostic| match self.tokens_under(fault) {
            Some(ends) => fault.to_compile_error(ends),
            None => compile_error(self.start, &self.described(fault, &failure.sources)),
        };
        failure.diagnostics.iter().map(each).collect()
    }

    /// With a file, line and caret only where those are true of the file.
    fn described(&self, fault: &Diagnostic, sources: &Sources) -> String {
        let line = sources.line_of(fault.span);
        let is_in_place =
            line >= self.start.start().line && self.lines.get(line - 1) == Some(&line);
        if is_in_place || fault.span.file != FileId::MAIN {
            return fault.render_for_macro(sources);
        }
        let text = sources.file(FileId::MAIN).line(line).1.trim();
        let quoted = if text.is_empty() { String::new() } else { format!("\nin: {text}") };
        format!("{}{quoted}{}", fault.message, fault.help())
    }

    /// The first and the last.
    fn tokens_under(&self, fault: &Diagnostic) -> Option<[Span; 2]> {
        let (start, end) = (fault.span.start as usize, fault.span.end as usize);
        let last = self.tokens.len().checked_sub(1).filter(|_| fault.span.file == FileId::MAIN)?;
        let first = self.tokens.partition_point(|(range, _)| range.end <= start).min(last);
        let after = self.tokens.partition_point(|(range, _)| range.start < end);
        Some([first, after.saturating_sub(1).max(first)].map(|index| self.tokens[index].1))
    }
}

pub fn compile_error(span: Span, message: &str) -> TokenStream {
    syn::Error::new(span, message).into_compile_error()
}

pub fn file_of(span: Span) -> PathBuf {
    span.local_file().unwrap_or_else(|| span.file().into())
}
