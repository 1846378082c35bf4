//! `tree` to `flow`'s IR, and the items around the functions.
//!
//! What the program needs is lowered twice. The first time shows what each function calls and
//! whether it can fail by itself. From that follows which functions return a `Result`.

mod control;
mod descriptors;
mod dispatch;
mod errors;
mod expressions;
mod features;
mod file;
mod function;
mod interface;
mod needs;
mod operators;
mod outlining;
mod statements;
mod steps;
mod tables;
mod unavailable;

use super::tree::*;
use super::types::Type;
use crate::emit::{Case, Comments, LINE_TABLE, Names};
use crate::lang::{Emitted, Job};
use crate::options::Target;
use crate::source::Diagnostic;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident};
use std::collections::{BTreeMap, HashMap, HashSet};

pub struct Context<'a> {
    program: &'a Program,
    job: &'a Job<'a>,
    functions: Vec<Ident>,
    /// The names of the statics for functions and object types.
    descriptors: Vec<Ident>,
    classes: Vec<TokenStream>,
    /// The name of a constant for each member of each object type.
    slots: Vec<Vec<Ident>>,
    /// The fields and the constants that top-level variables are.
    items: HashMap<VariableId, Ident>,
    /// Whether each function can fail or throw. It is empty in the first pass.
    effects: Vec<Effects>,
    recursive: HashSet<FunctionId>,
    /// The functions whose calls an error about something unavailable must list.
    traced: HashSet<FunctionId>,
    /// The object types that the program uses, which are not known in the first pass either.
    used: HashSet<ClassId>,
}

pub fn program(program: &Program, job: &Job) -> Result<Emitted, Vec<Diagnostic>> {
    let mut cx = Context::new(program, job);
    let mut first = needs::lower_all(&cx, &mut Comments::discarding());
    if !first.faults.is_empty() {
        return Err(first.faults);
    }
    cx.used = first.classes().collect();
    first.add_dispatches(&cx);
    (cx.effects, cx.recursive) = first.effects(program);
    cx.traced = first.leading_to_unavailable(program);
    let mut comments = Comments::default();
    let lowered = needs::lower_all(&cx, &mut comments);
    file::assemble(&cx, lowered, comments).map_err(|fault| vec![fault])
}

impl<'a> Context<'a> {
    fn new(program: &'a Program, job: &'a Job<'a>) -> Context<'a> {
        let full_name = |function: &Function| match function.this {
            Some((_, class)) if function.name == "NEW" => format!("new {}", program[class].name),
            Some((_, class)) => format!("{} {}", program[class].name, function.name),
            None => function.name.clone(),
        };
        let mut statics = Names::new(Case::Constant, &[LINE_TABLE]);
        let classes = program.classes.iter().map(|class| match class.is_native {
            true => tokens(&format!("wh::{}", Case::Constant.spell(&class.name))),
            false => statics.claim(&class.name).into_token_stream(),
        });
        let (classes, mut fields) = (classes.collect(), Names::new(Case::Snake, &["vm"]));
        // The script's own names come last in the program, but get first choice.
        let items = program.variables.iter().enumerate().rev().filter_map(|(id, variable)| {
            let names = if is_constant(variable) {
                &mut statics
            } else {
                variable.is_shared.then_some(&mut fields)?
            };
            Some((VariableId(id), names.claim(&variable.name)))
        });
        let items = items.collect();
        let mut methods = Names::new(Case::Snake, &["run", "vm", "default", "type_id"]);
        let mut functions = Vec::from_iter(program.functions.iter().enumerate().rev());
        functions.sort_by_key(|(_, function)| matches!(function.code, Code::Dispatch { .. }));
        let names = functions.into_iter().map(|(id, function)| {
            let name = if FunctionId(id) == program.main {
                format_ident!("run")
            } else {
                methods.claim(&full_name(function))
            };
            (id, (name, statics.claim(&full_name(function))))
        });
        let (functions, descriptors) = BTreeMap::from_iter(names).into_values().unzip();
        let slots = program.classes.iter().map(|Class { name, members, .. }| {
            let claim = |member: &Member| match member.kind {
                MemberKind::Variable(_) => statics.claim(&format!("{name} {}", member.key)),
                _ => format_ident!("_"),
            };
            members.iter().map(claim).collect()
        });
        Context {
            slots: slots.collect(),
            program,
            job,
            functions,
            descriptors,
            classes,
            items,
            effects: Vec::new(),
            recursive: HashSet::new(),
            traced: HashSet::new(),
            used: HashSet::new(),
        }
    }

    fn is_first_pass(&self) -> bool {
        self.effects.is_empty()
    }

    fn effects(&self, function: FunctionId) -> Effects {
        self.effects.get(function.0).copied().unwrap_or(Effects::THROWS)
    }

    fn has_host(&self) -> bool {
        self.job.options.target != Target::Program
    }
}

/// Whether it is a Rust `const`.
fn is_constant(variable: &Variable) -> bool {
    variable.home.is_some() && variable.folded.is_some() && variable.ty.is_copy()
}

/// For Rust that we have spelled ourselves.
fn tokens(rust: &str) -> TokenStream {
    rust.parse().unwrap_or_default()
}

fn rust_type(ty: Type) -> TokenStream {
    tokens(&ty.rust())
}
