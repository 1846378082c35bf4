//! `ast` to `tree`: loads libraries, resolves names, checks types, and spells out what is implicit.

mod calls;
mod classes;
mod constants;
mod expressions;
mod functions;
mod libraries;
mod literals;
mod loops;
mod members;
mod names;
mod operators;
mod places;
mod queries;
mod refine;
mod rows;
mod statements;
mod unavailable;

use super::ast::Name;
use super::tree::*;
use super::types::*;
use crate::lang::Job;
use crate::source::{Diagnostic, FileId, Span};
use std::collections::HashMap;

pub use libraries::parse_main;

pub fn program(job: &mut Job) -> Option<Program> {
    let mut checker = Checker {
        job,
        program: Program::default(),
        libraries: libraries::Libraries::default(),
        unit: Unit::default(),
        frame: Frame::default(),
        loops: 0,
    };
    checker.script()?;
    checker.job.diagnostics.is_empty().then(|| {
        checker.refine();
        checker.program
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Variable(VariableId),
    Function(FunctionId),
    Class(ClassId),
    /// A variable within its own starting value.
    BeingDeclared,
    /// Two libraries have it.
    Ambiguous,
}

type Symbols = HashMap<String, Symbol>;

struct Checker<'a, 'job> {
    job: &'a mut Job<'job>,
    program: Program,
    libraries: libraries::Libraries,
    unit: Unit,
    frame: Frame,
    loops: usize,
}

/// The file that is being checked.
#[derive(Default)]
struct Unit {
    /// A core library has none.
    file: Option<FileId>,
    imported: Symbols,
    own: Symbols,
    public: Symbols,
    /// The assignments of its constants, which run before its main code.
    constants: Block,
    deinit: Option<FunctionId>,
}

/// The function that is being checked.
#[derive(Default)]
struct Frame {
    function: FunctionId,
    /// The top level of the main code has none.
    scopes: Vec<Symbols>,
    loops: Vec<LoopId>,
    /// Each variable that FOREVERY or a query runs through, and its counter.
    counters: Vec<(VariableId, VariableId)>,
    caught: Option<VariableId>,
    /// The arrays that END may be the length of, and a variable if one had to hold the array.
    indexed: Vec<(Expr, Option<VariableId>)>,
    queries: Vec<queries::Query>,
    pauses: usize,
    returns: Returns,
    is_before_base: bool,
    /// In a library: the first unavailable thing in the expression or statement being checked.
    unavailable: Option<Diagnostic>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Returns {
    #[default]
    Nothing,
    Value(Type),
    /// A constructor.
    This,
    /// An ASYNC MACRO or a MACRO that is a generator.
    False,
}

impl Checker<'_, '_> {
    /// Gives a stand-in for the faulty expression.
    fn report(&mut self, fault: Diagnostic) -> Expr {
        let span = fault.span;
        self.job.diagnostics.push(fault);
        Expr::leaf(Kind::Default, FAULTY, span)
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> Expr {
        self.report(Diagnostic::error(span, message))
    }

    fn is_in_library(&self) -> bool {
        self.unit.file.is_some_and(|file| file != FileId::MAIN)
    }

    fn variable(&mut self, name: &str, ty: Type) -> VariableId {
        self.program.variables.push(Variable {
            name: name.to_owned(),
            ty,
            home: None,
            is_shared: false,
            mutability: Mutability::Variable,
            value: None,
            folded: None,
            reads: 0,
            changes: 0,
            fault: None,
        });
        VariableId(self.program.variables.len() - 1)
    }

    fn read(&mut self, variable: VariableId, span: Span) -> Expr {
        self.program[variable].reads += 1;
        Expr::leaf(Kind::Variable(variable), self.program[variable].ty, span)
    }

    fn moved(&mut self, variable: VariableId, span: Span) -> Expr {
        Expr { kind: Kind::Moved(variable), ..self.read(variable, span) }
    }

    /// Gives a value a variable of its own.
    fn hold(&mut self, name: &str, value: Expr, steps: &mut Block) -> VariableId {
        let variable = self.variable(name, value.ty);
        steps.push(Stmt::Assign(variable, value));
        variable
    }

    /// Evaluates a value now, for one later use.
    fn spilled(&mut self, name: &str, value: Expr, steps: &mut Block) -> Expr {
        if let Kind::Literal(_) | Kind::Default = value.kind {
            return value;
        }
        let (span, variable) = (value.span, self.hold(name, value, steps));
        self.moved(variable, span)
    }

    fn new_loop(&mut self) -> LoopId {
        self.loops += 1;
        LoopId(self.loops)
    }

    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.frame.scopes.push(Symbols::new());
        let checked = check(self);
        self.frame.scopes.pop();
        checked
    }

    fn define(&mut self, name: &Name, symbol: Symbol) {
        let scope = self.frame.scopes.last_mut().unwrap_or(&mut self.unit.own);
        if scope.insert(name.key.clone(), symbol).is_some_and(|old| old != Symbol::BeingDeclared) {
            self.error(name.span, format!("`{}` is declared twice", name.text));
        }
    }

    fn declare(&mut self, name: &Name, ty: Type) -> VariableId {
        let variable = self.variable(&name.text, ty);
        self.define(name, Symbol::Variable(variable));
        variable
    }
}
