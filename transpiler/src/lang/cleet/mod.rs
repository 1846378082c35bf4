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

use super::{Emitted, Job};
use crate::source::FileId;

pub fn check_syntax(job: &mut Job) {
    read(job);
}

/// Gives nothing if there were faults.
pub fn transpile(job: &mut Job) -> Option<Emitted> {
    let script = read(job)?;
    let mut program = check::program(&script, &mut job.diagnostics);
    if !job.diagnostics.is_empty() {
        return None;
    }
    let facts = analyse::prepare(&mut program);
    lower::program(&program, &facts, job).map_err(|fault| job.diagnostics.push(fault)).ok()
}

/// A script with a syntax error is not checked, since each name that was skipped would be reported.
fn read(job: &mut Job) -> Option<ast::Script> {
    let text = &job.sources.file(FileId::MAIN).text;
    let lexed = lex::script(text).map_err(|fault| job.diagnostics.push(fault)).ok()?;
    let script = parse::script(lexed, &mut job.diagnostics);
    job.diagnostics.is_empty().then_some(script)
}
