//! The front ends, each behind a cargo feature. None imports another, and the rest of rustward
//! knows them only by their descriptors.

#[cfg(any(feature = "cleet", not(feature = "chosen-languages")))]
mod cleet;
#[cfg(any(feature = "harescript", not(feature = "chosen-languages")))]
mod harescript;
#[cfg(any(feature = "hiko", not(feature = "chosen-languages")))]
mod hiko;
#[cfg(any(feature = "ldpl", not(feature = "chosen-languages")))]
mod ldpl;
#[cfg(any(feature = "squirrel", not(feature = "chosen-languages")))]
mod squirrel;

use crate::emit::{self, Comments, Line, Place};
use crate::options::header::CommentSyntax;
use crate::options::{Options, Target};
use crate::source::inline::{Inline, Unreadable};
use crate::source::{Diagnostic, Diagnostics, FileId, Loader, RustcMessage, Sources, Span};
use proc_macro2::TokenStream;
use std::path::Path;

pub const LANGUAGES: &[&Language] = &[
    #[cfg(any(feature = "hiko", not(feature = "chosen-languages")))]
    &hiko::LANGUAGE,
    #[cfg(any(feature = "ldpl", not(feature = "chosen-languages")))]
    &ldpl::LANGUAGE,
    #[cfg(any(feature = "squirrel", not(feature = "chosen-languages")))]
    &squirrel::LANGUAGE,
    #[cfg(any(feature = "harescript", not(feature = "chosen-languages")))]
    &harescript::LANGUAGE,
    #[cfg(any(feature = "cleet", not(feature = "chosen-languages")))]
    &cleet::LANGUAGE,
];

/// A language's descriptor.
pub struct Language {
    /// That of its macro, its cargo features, and its value of `--lang`.
    pub name: &'static str,
    /// The usual one comes first.
    pub extensions: &'static [&'static str],
    /// Its values of `--edition`, which no other language has.
    pub editions: &'static [&'static str],
    pub(crate) comments: CommentSyntax,
    /// If so, a file may be in a code page.
    pub(crate) has_byte_strings: bool,
    /// Gives nothing if there were faults.
    pub(crate) transpile: fn(&mut Job) -> Option<Emitted>,
    pub(crate) check_syntax: fn(&mut Job),
    pub(crate) bare_source: BareSource,
    /// Words what rustc says of the user's own Rust.
    pub explain_rustc: fn(&[RustcMessage], &Sources) -> Vec<Diagnostic>,
}

/// How a language's macro reads source that is not in a string literal.
pub(crate) enum BareSource {
    /// The function rebuilds the script's text from Rust's tokens.
    Text(fn(TokenStream) -> Result<Inline, Unreadable>),
    /// The function expands the tokens themselves.
    Tokens(fn(TokenStream, &Options) -> TokenStream),
}

impl Language {
    pub fn named(name: &str) -> Option<&'static Language> {
        LANGUAGES.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name))
    }

    pub fn of_path(path: &Path) -> Option<&'static Language> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        LANGUAGES.iter().copied().find(|language| language.extensions.contains(&&*extension))
    }

    /// For a message, as in `.a, .b or .c`.
    pub fn list_extensions() -> String {
        let mut each = Vec::from_iter(LANGUAGES.iter().map(|it| format!(".{}", it.extensions[0])));
        let last = each.pop().unwrap_or_default();
        if each.is_empty() { last } else { format!("{} or {last}", each.join(", ")) }
    }
}

/// What a front end works with.
pub(crate) struct Job<'a> {
    pub options: &'a Options,
    pub loader: &'a dyn Loader,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
}

impl Job<'_> {
    /// The line that a run-time error names. For a script inside a macro, it is the Rust file's.
    pub fn line_of(&self, span: Span) -> usize {
        let line = self.sources.line_of(span);
        let in_rust = self.options.rust_lines.get(line - 1).filter(|_| span.file == FileId::MAIN);
        in_rust.copied().unwrap_or(line)
    }

    /// What ties an operation that can fail to the script.
    pub fn line(&self, span: Span) -> Line {
        if self.options.target == Target::Program {
            return Line::InTable(span.file, self.line_of(span));
        }
        let file = (span.file != FileId::MAIN).then(|| self.sources.file(span.file).name());
        Line::Explicit(file, self.line_of(span))
    }

    /// Prints a file that has none of the user's own Rust.
    pub fn print(&self, file: TokenStream, comments: &Comments) -> Result<String, Diagnostic> {
        match self.options.target {
            Target::Program => emit::print_program(file, comments, &self.sources),
            Target::Module | Target::Macro => emit::print_module(file, comments),
        }
    }
}

/// A program as Rust.
#[derive(Default)]
pub struct Emitted {
    pub rust: String,
    /// The features of the runtime that it needs.
    pub runtime_features: Vec<&'static str>,
    /// The user's own Rust files, each with the line of `rust` at which it starts.
    pub embedded: Vec<(FileId, usize)>,
    /// Where the script's own tokens are in `rust`, in order, if rustc is to check them.
    pub places: Vec<Place>,
    /// What the driver compiles instead of `rust`. It differs only at its end, and knows `places`.
    pub for_driver: Option<String>,
    /// For a macro, in place of `rust`.
    pub tokens: Option<TokenStream>,
    pub overflow_checks: bool,
    /// It catches no panic, so it can be built without unwinding, which is smaller and faster.
    pub aborts_on_panic: bool,
    /// A flag of rustc's that makes this language's Rust faster, and changes nothing else.
    pub tuning: Option<&'static str>,
    /// A warning that only `check` shows, since it would be noise on every run.
    pub check_warning: Option<Diagnostic>,
}

impl Emitted {
    /// Whether rustc may find faults that are the user's.
    pub fn has_users_rust(&self) -> bool {
        !self.embedded.is_empty() || !self.places.is_empty()
    }

    pub fn to_compile(&self) -> &str {
        self.for_driver.as_ref().unwrap_or(&self.rust)
    }
}
