//! LDPL, by Martín del Río and contributors, in editions 4 and 5.

mod analyse;
mod ast;
mod check;
mod forms;
mod lower;
mod parse;
mod tree;
mod values;
mod walks;

use super::{Emitted, Job};

/// Which LDPL a program is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Edition {
    /// LDPL 4.5-dev
    #[cfg_attr(feature = "clap", value(name = "4"))]
    Four,
    /// LDPL 5.2
    #[cfg_attr(feature = "clap", value(name = "5"))]
    Five,
}

pub fn check_syntax(job: &mut Job) {
    parse::program(job, parse::MissingFiles::Ignore);
}

/// Gives nothing if there were faults.
pub fn transpile(job: &mut Job) -> Option<Emitted> {
    let script = parse::program(job, parse::MissingFiles::Refuse);
    // With a file missing, every name that it declares would be reported too.
    if !script.complete {
        return None;
    }
    let mut program = check::program(script, job);
    if !job.diagnostics.is_empty() {
        return None;
    }
    let emitted =
        analyse::prepare(&mut program).and_then(|facts| lower::program(&program, &facts, job));
    emitted.map_err(|fault| job.diagnostics.push(fault)).ok()
}
