//! HareScript, the language of WebHare, by WebHare BV.

mod ast;
mod check;
mod lower;
mod parse;
mod tree;
mod types;

use super::{BareSource, Emitted, Job, Language};
use crate::options::header::CommentSyntax;
use crate::source::RustcMessage;
use crate::source::inline::Inline;

pub const LANGUAGE: Language = Language {
    name: "harescript",
    extensions: &["whscr", "whlib"],
    editions: &[],
    comments: CommentSyntax { code_tag: Some("<?wh"), ..CommentSyntax::SLASHES },
    has_byte_strings: true,
    transpile,
    check_syntax,
    bare_source: BareSource::Text(Inline::of_tokens),
    explain_rustc: RustcMessage::as_they_are,
};

fn check_syntax(job: &mut Job) {
    _ = check::parse_main(job);
}

fn transpile(job: &mut Job) -> Option<Emitted> {
    let program = check::program(job)?;
    let emitted = lower::program(&program, job);
    emitted.map_err(|faults| faults.into_iter().for_each(|fault| job.diagnostics.push(fault))).ok()
}
