//! The front ends. None imports another.

pub mod ldpl;

use crate::source::{Diagnostics, FileId, Loader, Sources};
use crate::transpile::Options;

/// What a front end works with.
pub struct Job<'a> {
    pub options: &'a Options,
    pub loader: &'a dyn Loader,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
}

/// A program as Rust.
pub struct Emitted {
    pub rust: String,
    /// The feature of the runtime that it needs.
    pub runtime_feature: &'static str,
    /// The user's own Rust files, each with the line of `rust` at which it starts.
    pub embedded: Vec<(FileId, usize)>,
}
