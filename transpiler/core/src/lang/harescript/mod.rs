//! HareScript, the language of WebHare, by WebHare BV.

mod ast;
mod check;
mod lower;
mod parse;
mod tree;
mod types;

use super::{Emitted, Job};

pub fn check_syntax(job: &mut Job) {
    check::parse_main(job);
}

/// Gives nothing if there were faults.
pub fn transpile(job: &mut Job) -> Option<Emitted> {
    let program = check::program(job)?;
    let emitted = lower::program(&program, job);
    emitted.map_err(|faults| faults.into_iter().for_each(|fault| job.diagnostics.push(fault))).ok()
}
