//! Resolves names, picks each line's reading by its operands' types, and refuses what is wrong.

mod bodies;
mod extensions;
mod operands;
mod statements;
mod versions;

use super::ast::{self, Item, Script};
use super::forms::Function;
use super::tree::*;
use super::{Edition, Version};
use crate::lang::Job;
use crate::options::Target;
use crate::source::{Diagnostic, FileId, Span};
use bodies::BodyState;
use extensions::Bindings;
use std::collections::{HashMap, HashSet};

struct Checker<'a, 'job> {
    job: &'a mut Job<'job>,
    program: Program,
    version: Version,
    signs: versions::SignsOfThree,
    globals: HashMap<String, VarId>,
    misdeclared: HashSet<String>,
    subs: HashMap<String, SubId>,
    bindings: Bindings,
    /// ERRORCODE and ERRORTEXT, where the program uses them, as `Kind::Perform` wants them.
    reports: Vec<(&'static str, Place)>,
    body: BodyState,
}

pub fn program(mut script: Script, job: &mut Job) -> Program {
    let start = Span::new(FileId::MAIN, 0, 0);
    let header = std::mem::take(&mut script.header);
    let program = Program {
        edition: script.version.edition(),
        may_be_three: false,
        header,
        variables: Vec::new(),
        subs: Vec::new(),
        extensions: Vec::new(),
        interface: (job.options.target != Target::Program).then(Interface::default),
    };
    let mut checker = Checker {
        job,
        program,
        version: script.version,
        signs: Default::default(),
        globals: HashMap::new(),
        misdeclared: std::mem::take(&mut script.misdeclared),
        subs: HashMap::new(),
        bindings: Bindings::default(),
        reports: Vec::new(),
        body: BodyState::default(),
    };
    checker.add_sub("run".to_owned(), start, SubKind::Plain);
    script.extensions.iter().for_each(|(span, path)| checker.load_extension(*span, path));
    let mut main = checker.declare_built_ins(&script, start);
    // A sub-procedure may be called above its declaration.
    let subs = script
        .items
        .iter()
        .filter_map(|item| if let Item::Sub(sub) = item { Some(sub) } else { None });
    let mut signatures = subs.map(|sub| checker.signature(sub)).collect::<Vec<_>>().into_iter();
    let mut starting_values = Vec::new();
    for item in script.items {
        match item {
            Item::Variable(declaration) => {
                starting_values.extend(checker.declare_global(&declaration))
            }
            Item::Statement(stmt) => main.extend(checker.stmt(stmt)),
            Item::Sub(sub) => {
                let Some((id, state)) = signatures.next() else { continue };
                let outer = std::mem::replace(&mut checker.body, state);
                let body = checker.block(sub.body);
                checker.finish_body(id, body);
                checker.body = outer;
            }
        }
    }
    starting_values.extend(main);
    checker.finish_body(SubId::MAIN, starting_values);
    checker.warn_if_three(&script.mentioned);
    checker.program
}

impl Checker<'_, '_> {
    fn report(&mut self, fault: Diagnostic) {
        self.job.diagnostics.push(fault);
    }

    fn text(&self, span: Span) -> &str {
        self.job.sources.text(span)
    }

    /// Declares the built-in variables that the program names or a host may use, and gives the
    /// statements that fill them.
    fn declare_built_ins(&mut self, script: &Script, span: Span) -> Block {
        let declares = |key: &str| {
            script
                .items
                .iter()
                .any(|item| matches!(item, Item::Variable(own) if own.name.key == key))
        };
        let borrows_argc = self.program.edition == Edition::Four && !declares("ARGC");
        self.signs.has_argc = borrows_argc && script.mentioned.contains("ARGC");
        let (container, arguments) = match self.version {
            Version::Three => (Container::Map, "numbered_arguments"),
            _ => (Container::List, "arguments"),
        };
        let built_in = [
            ("ARGV", Type::TEXT.inside(container), arguments),
            ("ARGC", Type::NUMBER, "argument_count"),
            ("ERRORCODE", Type::NUMBER, "code"),
            ("ERRORTEXT", Type::TEXT, "text"),
        ];
        let mut filling = Vec::new();
        for (key, ty, source) in built_in {
            let is_wanted =
                script.mentioned.contains(key) || (self.program.has_host() && key != "ARGC");
            if !is_wanted || (key == "ARGC" && !borrows_argc) {
                continue;
            }
            let id = self.program.add_variable(key.to_lowercase(), ty.clone(), Scope::Global);
            self.globals.insert(key.to_owned(), id);
            let place = self.program.place(id);
            match (key, &mut self.program.interface) {
                ("ARGV", Some(interface)) => interface.argv = Some(id),
                ("ARGC", Some(interface)) => interface.argc = Some(id),
                ("ARGV" | "ARGC", None) => filling.push(Stmt {
                    span,
                    kind: Kind::Assign(place, Expr::Apply(Function::pure(source), Vec::new(), ty)),
                }),
                _ => self.reports.push((source, place)),
            }
        }
        filling
    }

    fn declare(
        &mut self,
        declaration: &ast::Declaration,
        scope: Scope,
        names: &mut HashMap<String, VarId>,
    ) -> VarId {
        let name = &declaration.name;
        let spelled = self.text(name.span).to_owned();
        let id = self.program.add_variable(spelled.clone(), declaration.ty.clone(), scope);
        self.program.variables[id.0].trivia = declaration.trivia.clone();
        if operands::is_reserved(&name.key, self.version) {
            self.report(Diagnostic::error(
                name.span,
                format!("`{spelled}` is a constant, so it cannot name a variable"),
            ));
        } else if names.insert(name.key.clone(), id).is_some() {
            self.report(Diagnostic::error(
                name.span,
                format!("the variable `{spelled}` is declared already"),
            ));
        }
        id
    }

    /// Gives the statement that starts an EXTERNAL variable at its extension's constant.
    fn declare_global(&mut self, declaration: &ast::Declaration) -> Option<Stmt> {
        let mut globals = std::mem::take(&mut self.globals);
        let scope = if declaration.external { Scope::External } else { Scope::Global };
        let id = self.declare(declaration, scope, &mut globals);
        self.globals = globals;
        let constant =
            self.bindings.constant(&declaration.name.key).filter(|_| declaration.external)?;
        if let Some(interface) = &mut self.program.interface {
            // In the main procedure, this would undo what the host has set.
            interface.constants.push((id, constant));
            return None;
        }
        let value = Expr::Constant(constant, declaration.ty.clone());
        Some(Stmt {
            span: declaration.name.span,
            kind: Kind::Assign(self.program.place(id), value),
        })
    }

    fn add_sub(&mut self, name: String, span: Span, kind: SubKind) -> SubId {
        let (parameters, locals, labels, body, trivia) = Default::default();
        self.program.subs.push(Sub { name, span, kind, parameters, locals, labels, body, trivia });
        SubId(self.program.subs.len() - 1)
    }

    fn signature(&mut self, sub: &ast::Sub) -> (SubId, BodyState) {
        let name = self.text(sub.name.span).to_owned();
        let id = self.add_sub(name.clone(), sub.name.span, sub.kind);
        let is_new = match sub.kind {
            SubKind::External => self.bindings.add_sub(&sub.name.key, id),
            _ => !self
                .subs
                .get(&sub.name.key)
                .is_some_and(|other| self.program.subs[other.0].kind != SubKind::External),
        };
        if !is_new {
            self.report(Diagnostic::error(
                sub.name.span,
                format!("the sub-procedure `{name}` is declared already"),
            ));
        } else if sub.kind != SubKind::External || !self.subs.contains_key(&sub.name.key) {
            self.subs.insert(sub.name.key.clone(), id);
        }
        if let Some(interface) = &mut self.program.interface {
            interface.subs.extend((sub.kind != SubKind::Parallel).then_some(id));
        }
        let mut names = HashMap::new();
        let mut parameters: Vec<VarId> = sub
            .parameters
            .iter()
            .map(|one| self.declare(one, Scope::Parameter, &mut names))
            .collect();
        if sub.kind == SubKind::Parallel {
            let id =
                self.program.add_variable("parallel_id".to_owned(), Type::NUMBER, Scope::Parameter);
            names.insert("PARALLEL_ID".to_owned(), id);
            parameters = vec![id];
        }
        let locals =
            sub.locals.iter().map(|one| self.declare(one, Scope::Local, &mut names)).collect();
        let checked = &mut self.program.subs[id.0];
        (checked.parameters, checked.locals, checked.trivia) =
            (parameters, locals, sub.trivia.clone());
        (id, BodyState::of_sub(names))
    }
}
