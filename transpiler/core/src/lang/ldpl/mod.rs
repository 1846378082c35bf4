//! LDPL, by Martín del Río and contributors, in editions 3 to 5.

mod analyse;
mod ast;
mod bare_source;
mod check;
mod forms;
mod lower;
mod parse;
mod tree;
mod values;
mod walks;

use super::{BareSource, Emitted, Job, Language};
use crate::options::header::CommentSyntax;
use crate::source::RustcMessage;

pub const LANGUAGE: Language = Language {
    name: "ldpl",
    extensions: &["ldpl", "lsc"],
    editions: &["3", "4", "5", "5.1"],
    comments: CommentSyntax { line: &["#"], block: false, code_tag: None },
    has_byte_strings: true,
    transpile,
    check_syntax,
    bare_source: BareSource::Text(bare_source::text),
    explain_rustc: RustcMessage::as_they_are,
};

/// Whose numbers and texts a program has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// LDPL 4.5-dev
    Four,
    /// LDPL 5.2
    Five,
}

/// Which LDPL a program is written in. An older one is an `Edition` in which some statements differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// LDPL 3.0.5
    Three,
    Four,
    /// LDPL 5.1.1
    FiveOne,
    Five,
}

impl Version {
    /// The one that the options ask for.
    fn chosen(job: &Job) -> Option<Version> {
        Some(match job.options.edition.as_deref()? {
            "3" => Version::Three,
            "4" => Version::Four,
            "5.1" => Version::FiveOne,
            _ => Version::Five,
        })
    }

    fn edition(self) -> Edition {
        match self {
            Version::Three | Version::Four => Edition::Four,
            Version::FiveOne | Version::Five => Edition::Five,
        }
    }
}

fn check_syntax(job: &mut Job) {
    parse::program(job, parse::MissingFiles::Ignore);
}

fn transpile(job: &mut Job) -> Option<Emitted> {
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
