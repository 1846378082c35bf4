//! A checked program as Rust: a struct for each class, and a function for each function.
//!
//! The expressions are built here. The statements go to `flow`, which makes the loops, the labels
//! and the `let`s.

mod appends;
mod calls;
mod classes;
mod conditions;
mod exceptions;
mod expressions;
mod function;
mod joins;
mod names;
mod parts;
mod statements;
mod values;

use super::analyse::{Facts, Slot};
use super::tree::*;
use crate::emit::{self, Comment, Comments};
use crate::lang::{Emitted, Job};
use crate::options::Target;
use crate::source::{Diagnostic, FileId};
use names::RustNames;
use proc_macro2::TokenStream;
use quote::quote;

/// What every function needs to know of the whole.
struct Context<'a> {
    program: &'a Program,
    facts: &'a Facts,
    job: &'a Job<'a>,
    names: RustNames,
    /// Whether Rust code may call any function, and there is no `main` of ours around it.
    has_host: bool,
    script_name: String,
}

pub fn program(program: &Program, facts: &Facts, job: &Job) -> Result<Emitted, Diagnostic> {
    let has_host = job.options.target != Target::Program;
    let (names, script_name) = (RustNames::new(program), job.sources.file(FileId::MAIN).name());
    let context = Context { program, facts, job, names, has_host, script_name };
    let mut comments = Comments::default();
    let file = context.file(&mut comments);
    let rust = job.print(file, &comments)?;
    Ok(Emitted {
        rust,
        runtime_features: vec!["cleet"],
        aborts_on_panic: true,
        // A vector load of fields that were just stored one by one has to wait for them.
        tuning: Some("-Cno-vectorize-slp"),
        ..Emitted::default()
    })
}

impl Context<'_> {
    fn file(&self, comments: &mut Comments) -> TokenStream {
        let script = &self.script_name;
        let header = comments.header(script, &self.program.header);
        let items = TokenStream::from_iter(self.program.definitions.iter().map(|&definition| {
            match definition {
                Definition::Class(class) => self.class(class, comments),
                Definition::Function(function) => self.function(function, comments),
            }
        }));
        let import = quote! { use rustward_runtime::cleet::prelude::*; };
        let (blank, lines) = (comments.statement(Comment::Blank), emit::install_lines());
        match self.job.options.target {
            Target::Program => quote! {
                #header #import #items #blank
                fn main() -> std::process::ExitCode { #lines cleet::main(#script, run_script) }
            },
            Target::Module => quote!(#header #import #items),
            // In a module of its own, no name of the user's can hide one of the runtime's.
            Target::Macro => quote! {
                pub use cleet_script::*;
                mod cleet_script { #import #items }
            },
        }
    }

    /// What comes before an item's `fn`, `struct` or name.
    fn preamble(&self, trivia: &[Comment], comments: &mut Comments) -> TokenStream {
        let (beside, above) =
            trivia.iter().partition(|comment| matches!(comment, Comment::Beside(_)));
        let [above, beside] = [above, beside].map(|trivia: Vec<&Comment>| {
            TokenStream::from_iter(
                trivia.into_iter().map(|comment| comments.attribute(comment.clone())),
            )
        });
        let public = self.has_host.then(|| quote!(pub));
        quote!(#above #beside #public)
    }

    fn is_optional(&self, slot: Slot) -> bool {
        self.facts.nil.reaches(slot)
    }

    fn can_fail(&self, callee: Callee) -> bool {
        self.facts.can_fail(self.program, callee)
    }
}
