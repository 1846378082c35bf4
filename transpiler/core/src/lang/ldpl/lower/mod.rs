//! A prepared program as Rust: a struct of its globals, with a function for each sub-procedure.

mod calls;
mod conditions;
mod file;
mod function;
mod interface;
mod loops;
mod places;
mod statements;
mod values;

use super::Edition;
use super::analyse::Facts;
use super::tree::*;
use crate::emit::{Case, Code, Comment, Comments, Names};
use crate::lang::{Emitted, Job};
use crate::source::Diagnostic;
use function::Function;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{HashMap, HashSet};

/// What is known of the whole program while its functions are lowered.
struct Context<'a> {
    program: &'a Program,
    facts: &'a Facts,
    job: &'a Job<'a>,
    fields: HashMap<VarId, Ident>,
    functions: HashMap<SubId, Ident>,
    modules: Vec<Ident>,
    /// Whether every LIST is a `Deque`.
    has_deques: bool,
    /// The functions that return a `Result`, of those lowered so far.
    fallible: HashSet<SubId>,
}

pub fn program(program: &Program, facts: &Facts, job: &Job) -> Result<Emitted, Diagnostic> {
    let mut context = Context::new(program, facts, job);
    let mut comments = Comments::default();
    let mut functions = HashMap::new();
    for &sub in &facts.summaries.callees_first {
        if context.functions.contains_key(&sub) {
            let lowered = Function::new(&context, sub).lower(job.options.goto, &mut comments);
            context.fallible.extend(lowered.fallible.then_some(sub));
            functions.insert(sub, lowered);
        }
    }
    file::assemble(&context, functions, comments)
}

impl<'a> Context<'a> {
    fn new(program: &'a Program, facts: &'a Facts, job: &'a Job<'a>) -> Context<'a> {
        let mut fields = HashMap::new();
        for (scope, reserved) in
            [(Scope::Global, &["io", "shared", "externals"][..]), (Scope::External, &[])]
        {
            let ids: Vec<VarId> = program.variables_in(scope).collect();
            let names = Names::new(Case::Snake, reserved)
                .claim_all(ids.iter().map(|&id| program.variable(id).name.as_str()));
            fields.extend(ids.into_iter().zip(names));
        }

        // An extension calls EXTERNAL SUBs by name, so those get their names first.
        let mut names = Names::new(Case::Snake, &["default", "on_thread"]);
        let mut functions = HashMap::from([(SubId::MAIN, names.claim("run"))]);
        let subs = facts.subs.iter().copied().filter(|&id| id != SubId::MAIN);
        let (external, others): (Vec<SubId>, _) =
            subs.partition(|id| program.subs[id.0].kind == SubKind::External);
        for ids in [external, others] {
            let claimed = names.claim_all(ids.iter().map(|id| program.subs[id.0].name.as_str()));
            functions.extend(ids.into_iter().zip(claimed));
        }

        let mut names =
            Names::new(Case::Snake, &["ldpl", "std", "core", "rustward_runtime", "f64", "clippy"]);
        if program.has_host() {
            names.claim("interface");
        }
        let modules =
            names.claim_all(program.extensions.iter().map(|extension| extension.name.as_str()));

        let mut fallible = facts.summaries.recursive.clone();
        fallible
            .extend(program.sub_ids().filter(|id| program.subs[id.0].kind == SubKind::External));
        let mut removes = false;
        for sub in &facts.subs {
            walk(&program.subs[sub.0].body, &mut |stmt| {
                removes |= matches!(stmt.kind, Kind::Change { method: "remove_at", .. })
            });
        }
        let has_deques = removes && !program.has_host() && program.extensions.is_empty();
        Context { program, facts, job, fields, functions, modules, has_deques, fallible }
    }

    fn is_copy(&self, ty: &Type) -> bool {
        let is_plain = self.program.edition == Edition::Four || ty.scalar != Scalar::Number;
        ty.is_scalar() && ty.scalar != Scalar::Text && is_plain
    }

    fn is_shared(&self, variable: VarId) -> bool {
        self.facts.threads.shared.contains(variable)
    }

    /// A global whose uses have all become loop bindings is kept only if it has comments.
    fn globals(&self) -> impl Iterator<Item = VarId> {
        let has_comments =
            |id| self.program.variable(id).trivia.iter().any(|comment| *comment != Comment::Blank);
        self.program
            .variables_in(Scope::Global)
            .filter(move |&id| !self.facts.unused_globals.contains(&id) || has_comments(id))
    }

    fn has_shared_variables(&self) -> bool {
        !self.facts.threads.shared.is_empty()
    }

    fn externals_are_shared(&self) -> bool {
        self.program.variables_in(Scope::External).any(|id| self.is_shared(id))
    }

    fn supplied(&self) -> &[String] {
        self.program.interface.as_ref().map_or(&[], |interface| &interface.supplied)
    }

    fn has_externals(&self) -> bool {
        let uses_them = |extension: &Extension| {
            self.job.sources.file(extension.file).text.to_ascii_lowercase().contains("externals")
        };
        self.program
            .extensions
            .iter()
            .any(|extension| self.program.has_host() || uses_them(extension))
            || !self.supplied().is_empty()
            || self.program.variables_in(Scope::External).next().is_some()
    }

    fn rust_type(&self, ty: &Type) -> TokenStream {
        let scalar = match (ty.scalar, self.program.edition) {
            (Scalar::Text, _) => quote!(Text),
            (Scalar::Machine(Machine::U8), _) => quote!(u8),
            (Scalar::Machine(Machine::I32), _) => quote!(i32),
            (Scalar::Machine(Machine::I64), _) => quote!(i64),
            (Scalar::Machine(Machine::F64), _) | (Scalar::Number, Edition::Four) => quote!(f64),
            (Scalar::Number, Edition::Five) => quote!(Number),
        };
        ty.containers.iter().fold(scalar, |inner, container| match container {
            Container::List if self.has_deques => quote!(Deque<#inner>),
            Container::List => quote!(List<#inner>),
            Container::Map => quote!(Map<#inner>),
        })
    }

    fn empty(&self, ty: &Type) -> Code {
        Code::primary(match (ty.outermost(), ty.scalar, self.program.edition) {
            (Some(Container::List), ..) if self.has_deques => quote!(Deque::new()),
            (Some(Container::List), ..) => quote!(List::new()),
            (Some(Container::Map), ..) => quote!(Map::new()),
            (None, Scalar::Text, _) => quote!(Text::new()),
            (None, Scalar::Machine(Machine::F64), _) | (None, Scalar::Number, Edition::Four) => {
                quote!(0.0)
            }
            (None, Scalar::Machine(_), _) => quote!(0),
            (None, Scalar::Number, Edition::Five) => quote!(Number::from(0)),
        })
    }

    fn rust_path(&self, item: &RustItem) -> TokenStream {
        let module = &self.modules[item.extension];
        let name: TokenStream = item.name.parse().unwrap_or_default();
        quote!(#module::#name)
    }
}
