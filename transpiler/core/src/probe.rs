//! The way in for fuzzers: one script, with no files around it.

use crate::flow::GotoMode;
use crate::lang::Language;
use crate::options::Options;
use crate::source::{Loader, OUR_BUG};
use crate::transpile::{Script, transpile};
use annotate_snippets::Renderer;
use std::io;
use std::path::{Path, PathBuf};

struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn files_under(&self, _: &Path, _: &str) -> io::Result<Vec<PathBuf>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// The Rust of a script with this extension, or its faults as they are shown.
///
/// # Panics
///
/// Where the fault is rustward's own, or a refusal gives no reason.
pub fn probe(extension: &str, bytes: &[u8], goto: GotoMode) -> Result<String, String> {
    let path = Path::new("script").with_extension(extension);
    let language = Language::of_path(&path).expect("a script's extension");
    let script = Script { language, path, bytes: bytes.to_owned() };
    let outcome = transpile(&script, &Options { goto, ..Options::default() }, &NoFiles);
    // proc-macro2 would otherwise keep every text that this thread has parsed.
    proc_macro2::extra::invalidate_current_thread_spans();
    outcome.map(|transpiled| transpiled.emitted.rust).map_err(|failure| {
        let shown = failure.render(&Renderer::plain());
        let is_ours =
            failure.diagnostics.iter().any(|fault| fault.hint.as_deref() == Some(OUR_BUG));
        assert!(!shown.is_empty() && !is_ours, "{shown}");
        shown
    })
}
