//! `ast` to Rust: a function for each of the script's, and the items around them.

mod calls;
mod errors;
mod expressions;
mod function;
mod items;
mod literals;
mod loops;
mod operand;
mod operators;
mod outlining;
mod places;
mod statements;
mod sums;
mod suspension;
mod variables;

use super::ast::*;
use super::callees::Callees;
use super::inlining::{self, Inlining};
use crate::emit::{self, Case, Comments, Names};
use crate::lang::{Emitted, Job};
use crate::options::Target;
use crate::source::Diagnostic;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{HashMap, HashSet};
use std::path::Path;

/// The library's functions that need to know which functions are running.
const NEED_CALLS: [&str; 5] = ["getstackinfos", "callee", "getroot", "setroot", "setroottable"];
const REACH_CONSTANTS: [&str; 2] = ["getconsttable", "setconsttable"];

/// What the functions of a program share.
pub struct Context<'a> {
    job: &'a Job<'a>,
    program: &'a Program,
    comments: Comments,
    /// The names of each function and of its `Definition`.
    functions: Vec<(Ident, Ident)>,
    inlining: Vec<Inlining>,
    callees: Callees<'a>,
    constants: Vec<Ident>,
    /// The constant that holds each source's name.
    files: Vec<Ident>,
    keys: HashMap<String, (usize, Ident)>,
    key_names: Names,
    /// The constants of all sources but the first.
    late_constants: HashSet<&'a str>,
    reaches_constants: bool,
    tracks_calls: bool,
    has_generators: bool,
}

pub fn program(program: &Program, job: &Job) -> Result<Emitted, Diagnostic> {
    let mut constant_names = Names::new(Case::Constant, &["NULL", "PROGRAM", emit::LINE_TABLE]);
    let mut function_names = Names::new(
        Case::Snake,
        &[&function::RESERVED[..], &["main", "instance", "run_program"]].concat(),
    );
    let constants =
        constant_names.claim_all(program.constants.iter().map(|constant| &*constant.name));
    let stem = |source: usize| match source {
        0 => "script".to_owned(),
        _ => Path::new(&program.sources[source].name)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
    };
    let names = |function: &Function| {
        let name = function_names.claim(&match function.label.trim() {
            _ if function.is_top_level => stem(function.source),
            "" => "lambda".to_owned(),
            label => label.to_owned(),
        });
        let definition = constant_names.claim(&name.to_string());
        (name, definition)
    };
    let functions = program.functions.iter().map(names).collect();
    let files = (0..program.sources.len()).map(|at| {
        constant_names.claim(&if at == 0 { "file".to_owned() } else { stem(at) + " file" })
    });
    let declared = program.sources[1..].iter().flat_map(|source| &source.declarations);
    let has_host = job.options.target != Target::Program;
    items::assemble(Context {
        job,
        program,
        comments: Comments::default(),
        functions,
        inlining: inlining::choose(program, has_host),
        callees: Callees::of(program, has_host),
        constants,
        files: files.collect(),
        keys: HashMap::new(),
        key_names: Names::new(Case::Constant, &[]),
        late_constants: declared.map(|declaration| &*declaration.0).collect(),
        reaches_constants: mentions(program, &REACH_CONSTANTS),
        tracks_calls: mentions(program, &NEED_CALLS),
        has_generators: program.has_generators(),
    })
}

fn mentions(program: &Program, names: &[&str]) -> bool {
    names.iter().any(|name| program.words.contains(name.as_bytes()))
}

impl Context<'_> {
    fn key(&mut self, name: &str) -> TokenStream {
        let number = self.keys.len();
        let (_, key) = self
            .keys
            .entry(name.to_owned())
            .or_insert_with(|| (number, self.key_names.claim(name)));
        quote!(key::#key)
    }

    /// Whether a name may be a constant by the time that a source is loaded, though none so far.
    fn may_be_constant(&self, name: &Expr, source: usize) -> bool {
        let is_late = || name.member_name().is_some_and(|name| self.late_constants.contains(name));
        source > 0 && (self.reaches_constants || is_late())
    }
}
