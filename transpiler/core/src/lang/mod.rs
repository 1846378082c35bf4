//! The front ends. None imports another.

pub mod cleet;
pub mod harescript;
pub mod hiko;
pub mod ldpl;
pub mod squirrel;

use crate::emit::Place;
use crate::source::{Diagnostics, FileId, Loader, Sources, Span};
use crate::transpile::Options;
use proc_macro2::TokenStream;

/// What a front end works with.
pub struct Job<'a> {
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
}

/// A program as Rust.
#[derive(Default)]
pub struct Emitted {
    pub rust: String,
    /// The feature of the runtime that it needs.
    pub runtime_feature: Option<&'static str>,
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
