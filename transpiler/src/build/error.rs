//! Why a build failed.

use std::path::Path;
use std::{fmt, io};

/// Why [`Build::run`](super::Build::run) failed. `Debug` shows the same diagnostics as `Display`,
/// since that is what `?` in `main` and `unwrap` print.
pub struct BuildError(pub(super) String);

impl BuildError {
    pub(super) fn new(message: impl fmt::Display) -> BuildError {
        BuildError(format!("error: {message}"))
    }

    pub(super) fn cannot(verb: &str, path: &Path) -> impl Fn(io::Error) -> BuildError {
        move |error| BuildError::new(format!("cannot {verb} `{}`: {error}", path.display()))
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rustward could not build the scripts\n\n{self}")
    }
}

impl std::error::Error for BuildError {}
