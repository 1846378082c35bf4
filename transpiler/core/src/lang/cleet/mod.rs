//! Cleet, by Steve Folta, with the additions that `docs/cleet.md` lists.
//!
//! This is the front end to read first: `docs/adding-a-language.md` walks through it.
//!
//! ```text
//! text ─► lex ─► parse ─► ast ─► check ─► tree ─► analyse ─► facts ─► lower ─► Rust
//! ```
//!
//! Only the first three steps can refuse a script. What reaches `lower` always becomes good Rust.

mod analyse;
mod ast;
mod check;
mod lex;
mod library;
mod lower;
mod parse;
mod tree;
mod warnings;

use super::{BareSource, Emitted, Job, Language};
use crate::options::Target;
use crate::options::header::CommentSyntax;
use crate::source::inline::Inline;
use crate::source::{FileId, RustcMessage};

pub const LANGUAGE: Language = Language {
    name: "cleet",
    extensions: &["cleet"],
    editions: &[],
    comments: CommentSyntax::SLASHES,
    has_byte_strings: false,
    transpile,
    check_syntax,
    bare_source: BareSource::Text(Inline::of_tokens),
    explain_rustc: RustcMessage::as_they_are,
};

fn check_syntax(job: &mut Job) {
    read(job);
}

fn transpile(job: &mut Job) -> Option<Emitted> {
    let script = read(job)?;
    let mut program = check::program(&script, &mut job.diagnostics);
    if !job.diagnostics.is_empty() {
        return None;
    }
    if job.options.target == Target::Program {
        warnings::report(&program, &mut job.diagnostics);
    }
    let facts = analyse::prepare(&mut program);
    lower::program(&program, &facts, job).map_err(|fault| job.diagnostics.push(fault)).ok()
}

/// A script with a syntax error is not checked, since each name that was skipped would be reported.
fn read(job: &mut Job) -> Option<ast::Script> {
    let text = &job.sources.file(FileId::MAIN).text;
    let parsed = parse::script(lex::script(text));
    parsed.diagnostics.into_iter().for_each(|diagnostic| job.diagnostics.push(diagnostic));
    parsed.tree.filter(|_| job.diagnostics.is_empty())
}
