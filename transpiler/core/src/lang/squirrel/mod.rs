//! Squirrel 3.2, by Alberto Demichelis.

mod ast;
mod heat;
mod lex;
mod load;
mod lower;
mod members;
mod parse;
mod types;

use super::{Emitted, Job};

pub fn check_syntax(job: &mut Job) {
    load::program(job, false);
}

/// Gives nothing if there were faults.
pub fn transpile(job: &mut Job) -> Option<Emitted> {
    let program = load::program(job, true)?;
    lower::program(&program, job).map_err(|fault| job.diagnostics.push(fault)).ok()
}
