//! HareScript.

use super::{Emitted, Job};
use crate::source::{Diagnostic, FileId, Span};

pub fn check_syntax(job: &mut Job) {
    job.diagnostics
        .push(Diagnostic::error(Span::new(FileId::MAIN, 0, 0), "HareScript is not supported"));
}

/// Gives nothing if there were faults.
pub fn transpile(job: &mut Job) -> Option<Emitted> {
    check_syntax(job);
    None
}
