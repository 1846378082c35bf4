//! Everything between emitted Rust and a running program: the cache, cargo, rustc and output files.

mod cache;
mod cargo;
mod files;
mod package;
mod runtime;
mod rustc;
mod rustc_messages;
mod scratch;
mod tools;
mod upkeep;

pub use cache::Cache;
pub use files::{check_output, copy_program, write_file};
pub use package::write_package;
pub use rustc::Effort;
pub use tools::execute;

use rustward_core::Failure;
use sha2::{Digest, Sha256};
use std::io;
use std::path::Path;

pub enum Error {
    Script(Failure),
    /// The command line asks for something that cannot be done.
    Misuse(String),
    Other(String),
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        Error::Script(failure)
    }
}

/// For `map_err`: says what could not be done to which path.
fn cannot<'a>(verb: &'a str, path: &'a Path) -> impl Fn(io::Error) -> Error + 'a {
    move |error| Error::Other(format!("cannot {verb} `{}`: {error}", path.display()))
}

/// 32 hexadecimal digits that stand for a sequence of byte strings.
fn fingerprint<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}
