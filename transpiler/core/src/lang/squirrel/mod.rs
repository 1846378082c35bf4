//! Squirrel 3.2, by Alberto Demichelis.

mod ast;
mod callees;
mod inlining;
mod lex;
mod load;
mod lower;
mod members;
mod parse;
mod types;

use super::{BareSource, Emitted, Job, Language};
use crate::options::header::CommentSyntax;
use crate::source::RustcMessage;
use crate::source::inline::Inline;

pub const LANGUAGE: Language = Language {
    name: "squirrel",
    extensions: &["nut"],
    editions: &[],
    comments: CommentSyntax { line: &["//", "#"], ..CommentSyntax::SLASHES },
    has_byte_strings: true,
    transpile,
    check_syntax,
    bare_source: BareSource::Text(Inline::of_tokens),
    explain_rustc: RustcMessage::as_they_are,
};

fn check_syntax(job: &mut Job) {
    load::program(job, false);
}

fn transpile(job: &mut Job) -> Option<Emitted> {
    let program = load::program(job, true)?;
    lower::program(&program, job).map_err(|fault| job.diagnostics.push(fault)).ok()
}
