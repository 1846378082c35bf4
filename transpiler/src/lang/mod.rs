//! The front ends. None imports another.

pub mod hiko;
pub mod ldpl;

use crate::emit::Place;
use crate::source::{Diagnostics, FileId, Loader, Sources};
use crate::transpile::Options;
use proc_macro2::TokenStream;

/// What a front end works with.
pub struct Job<'a> {
    pub options: &'a Options,
    pub loader: &'a dyn Loader,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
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
