//! `ast` to `tree`: resolves names and checks types. Definitions may come in any order, so all are
//! declared before any body is looked at.

mod calls;
mod definitions;
mod expressions;
mod hints;
mod loops;
mod statements;
mod typed_forms;
mod types;

use super::ast;
use super::library::Builtin;
use super::tree::*;
use crate::source::{Diagnostic, Diagnostics, Span};
use std::collections::{HashMap, HashSet};

/// The program is whole only if nothing was added to `diagnostics`.
pub fn program(script: &ast::Script, diagnostics: &mut Diagnostics) -> Program {
    let mut checker = Checker {
        program: Program { header: script.header.clone(), ..Program::default() },
        diagnostics,
        classes: HashMap::new(),
        collections: HashMap::new(),
        functions: HashMap::new(),
        script_variables: Vec::new(),
        orphans: HashSet::new(),
        scope: Scope::default(),
    };
    for (function, source) in checker.declare(script) {
        checker.function_body(function, source);
    }
    checker.program
}

struct Checker<'a> {
    program: Program,
    diagnostics: &'a mut Diagnostics,
    classes: HashMap<String, ClassId>,
    /// Each `TArray` and its like that has been named so far.
    collections: HashMap<(Builtin, Type), ClassId>,
    functions: HashMap<String, FunctionId>,
    /// Only for a hint, since no function can see them.
    script_variables: Vec<String>,
    /// The classes whose base has a fault.
    orphans: HashSet<ClassId>,
    scope: Scope,
}

/// Where in a body the checker is.
#[derive(Default)]
struct Scope {
    class: Option<ClassId>,
    /// There is none where `return` takes no value.
    result: Option<Type>,
    /// The variables of each open block, outermost first.
    blocks: Vec<HashMap<String, LocalId>>,
    loops: usize,
    /// These two are only for hints.
    is_main: bool,
    ended: Vec<String>,
}

impl Checker<'_> {
    /// Reports a fault, and gives an expression to stand for what has it.
    fn refuse(&mut self, fault: Diagnostic) -> Expr {
        let stand_in = unknown(fault.span);
        self.diagnostics.push(fault);
        stand_in
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> Expr {
        self.refuse(Diagnostic::error(span, message))
    }

    /// If so, what the class inherits is unknown, and nothing is said of it.
    fn lacks_base(&self, class: ClassId) -> bool {
        self.program.lineage(class).any(|class| self.orphans.contains(&class))
    }

    /// Whether a fault that has been reported hides which members the type has.
    fn has_unknown_members(&self, ty: Type) -> bool {
        ty == Type::Unknown || ty.class().is_some_and(|class| self.lacks_base(class))
    }

    /// A local that no name leads to.
    fn add_local(&mut self, name: &str, ty: Type) -> LocalId {
        self.program.locals.push(Local { name: name.to_owned(), ty });
        LocalId(self.program.locals.len() - 1)
    }

    fn declare_local(&mut self, name: &ast::Name, ty: Type) -> LocalId {
        let local = self.add_local(&name.text, ty);
        let block = self.scope.blocks.last_mut();
        if block.and_then(|block| block.insert(name.text.clone(), local)).is_some() {
            self.error(name.span, format!("`{}` is already declared in this block", name.text));
        }
        local
    }

    fn find_local(&self, name: &str) -> Option<LocalId> {
        self.scope.blocks.iter().rev().find_map(|block| block.get(name)).copied()
    }

    fn read(&self, local: LocalId, span: Span) -> Expr {
        Expr::leaf(ExprKind::Local(local), self.program[local].ty, span)
    }

    fn in_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.blocks.push(HashMap::new());
        let checked = check(self);
        self.scope.ended.extend(self.scope.blocks.pop().into_iter().flat_map(HashMap::into_keys));
        checked
    }
}

fn unknown(span: Span) -> Expr {
    Expr::leaf(ExprKind::Nil, Type::Unknown, span)
}
