//! What the tests share.

mod batch;
mod cases;
mod packages;
mod pages;
mod sandbox;

pub use batch::{CHOSEN_PROGRAM, crate_of_programs};
pub use cases::{Case, sections};
pub use packages::BUILD_SCRIPTS;
pub use pages::{blocks, fenced};
pub use sandbox::{Ran, Sandbox};

use std::fs;
use std::path::{Path, PathBuf};

/// Each with its extension.
pub const LANGUAGES: [(&str, &str); 5] = [
    ("hiko", "hiko"),
    ("ldpl", "ldpl"),
    ("squirrel", "nut"),
    ("harescript", "whscr"),
    ("cleet", "cleet"),
];
pub const GOTO_MODES: [&str; 2] = ["structured", "state-machine"];

/// What `rustward build` gives rustc, and so what a benchmark's twin in plain Rust gets. Cleet's has one
/// more, which could only slow a twin.
pub fn twin_flags(language: &str) -> Vec<&'static str> {
    let own: &[&str] = match language {
        "hiko" => &["-Coverflow-checks", "-Cllvm-args=-inline-cold-callsite-threshold=250"],
        _ => &["-Cpanic=abort"],
    };
    [&["--edition=2024", "--cap-lints=allow", "-Copt-level=3", "-Cstrip=symbols"], own].concat()
}

pub fn extension_of(language: &str) -> &'static str {
    LANGUAGES.iter().find(|known| known.0 == language).unwrap().1
}

/// A path from the top of the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}
