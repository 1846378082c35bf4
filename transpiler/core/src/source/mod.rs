//! Script files, places in them, and messages about those places.

mod decode;
mod diagnostic;
pub mod inline;
pub mod leaves;
mod literal;
mod loader;
mod rustc_message;

pub use decode::Encoding;
pub use diagnostic::in_order;
pub use diagnostic::{Diagnostic, Diagnostics, Failure, OUR_BUG, closest};
pub use loader::{Disk, Loader};
pub use rustc_message::{RustcMessage, RustcNote};

use std::path::{Path, PathBuf};

/// The most source that one program may have, included files and all.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub(crate) u32);

impl FileId {
    /// The file that the user named.
    pub const MAIN: FileId = FileId(0);
}

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, start: usize, end: usize) -> Span {
        Span { file, start: start as u32, end: end as u32 }
    }

    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

pub struct SourceFile {
    /// As the user or the including file spelled it.
    pub path: PathBuf,
    /// UTF-8 with `\n` line ends, however the file was saved.
    pub text: std::sync::Arc<str>,
    pub encoding: Encoding,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// Counted from 1.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The offset and text of a line, or of the last one if there are fewer.
    pub fn line(&self, number: usize) -> (usize, &str) {
        let start = self.line_starts[number.clamp(1, self.line_starts.len()) - 1] as usize;
        (start, self.text[start..].split('\n').next().unwrap_or_default())
    }
}

/// Every file that a program is made of.
#[derive(Default)]
pub struct Sources {
    files: Vec<SourceFile>,
    literals: Vec<FileId>,
    bytes: usize,
    takes_code_pages: bool,
}

impl Sources {
    /// A language whose strings are bytes takes a file in a code page, and keeps its bytes.
    pub fn new(takes_code_pages: bool) -> Sources {
        Sources { takes_code_pages, ..Sources::default() }
    }

    /// Decodes a file and keeps it. If that fails, the diagnostic points into what could be read.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<FileId, Diagnostic> {
        let file = FileId(self.files.len() as u32);
        self.bytes += bytes.len();
        let mut encoding = Encoding::Utf8;
        let (text, fault) = if self.bytes > MAX_SOURCE_BYTES {
            let message = format!("the program is larger than {} MB", MAX_SOURCE_BYTES >> 20);
            (String::new(), Some(Diagnostic::error(Span::new(file, 0, 0), message)))
        } else if self.takes_code_pages
            && let Some(text) = decode::from_code_page(bytes)
        {
            encoding = Encoding::Windows1252;
            (text, None)
        } else {
            decode::decode(file, bytes)
        };
        let after_line_ends = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_line_ends).collect();
        self.files.push(SourceFile {
            path: path.to_owned(),
            text: text.into(),
            encoding,
            line_starts,
        });
        fault.map_or(Ok(file), Err)
    }

    /// Like `add`, for source that is a literal of a script's, and so has no file to watch.
    pub fn add_literal(&mut self, name: &str, bytes: &[u8]) -> Result<FileId, Diagnostic> {
        let added = self.add(Path::new(name), bytes);
        self.literals.push(FileId(self.files.len() as u32 - 1));
        added
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    /// Those that were read from files.
    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        let literals = self.literals.clone();
        (0..self.files.len() as u32)
            .map(FileId)
            .filter(move |id| literals.binary_search(id).is_err())
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.start as usize..span.end as usize]
    }

    pub fn line_of(&self, span: Span) -> usize {
        self.file(span.file).line_of(span.start)
    }

    /// Both counted from 1, the column in characters.
    pub fn line_and_column(&self, span: Span) -> (usize, usize) {
        let (file, line) = (self.file(span.file), self.line_of(span));
        let start = file.line_starts[line - 1] as usize;
        (line, file.text[start..span.start as usize].chars().count() + 1)
    }

    /// `FILE:LINE:COLUMN`
    pub fn place(&self, span: Span) -> String {
        let (line, column) = self.line_and_column(span);
        format!("{}:{line}:{column}", self.file(span.file).name())
    }

    /// The character at a line, counted from 1, and a column, counted in characters from 0.
    pub fn span_at(&self, file: FileId, line: usize, column: usize) -> Span {
        let (start, text) = self.file(file).line(line);
        let offset = |column| text.char_indices().nth(column).map_or(text.len(), |(at, _)| at);
        Span::new(file, start + offset(column), start + offset(column + 1))
    }
}
