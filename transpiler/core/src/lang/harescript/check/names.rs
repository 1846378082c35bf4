//! Finds what a name means, and declares variables.

use super::libraries::core_library_with;
use super::unavailable::is_webhares;
use super::{Checker, Symbol};
use crate::lang::harescript::ast::{Name, Variables};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, FileId, Span, closest};

impl Checker<'_, '_> {
    /// The innermost symbol of this name that is `wanted`.
    pub(super) fn lookup(&self, name: &Name, wanted: impl Fn(Symbol) -> bool) -> Option<Symbol> {
        let scopes = self.frame.scopes.iter().rev().chain([&self.unit.own, &self.unit.imported]);
        scopes.filter_map(|scope| scope.get(&name.key).copied()).find(|&symbol| wanted(symbol))
    }

    pub(super) fn lookup_variable(&self, name: &Name) -> Option<Symbol> {
        self.lookup(name, |symbol| !matches!(symbol, Symbol::Function(_) | Symbol::Class(_)))
    }

    pub(super) fn unknown(&mut self, name: &Name, what: &str) -> Expr {
        let message = match self.lookup(name, |_| true) {
            Some(Symbol::Ambiguous) => "is in more than one of the loaded libraries".to_owned(),
            Some(Symbol::BeingDeclared) => "is used before it has its value".to_owned(),
            Some(Symbol::Function(_)) => format!("is a function, not {what}"),
            Some(Symbol::Class(_)) => format!("is an object type, not {what}"),
            Some(Symbol::Variable(_)) => format!("is a variable, not {what}"),
            None => return self.undeclared(name, what),
        };
        self.error(name.span, format!("`{}` {message}", name.text))
    }

    fn undeclared(&mut self, name: &Name, what: &str) -> Expr {
        let fault =
            Diagnostic::error(name.span, format!("`{}` is not declared as {what}", name.text));
        let class = self.program[self.frame.function].this.map(|this| this.1);
        let hint = match self.member_of(class, &name.key) {
            Some(_) => Some(format!("a member is reached as `this->{}`", name.text)),
            None => {
                core_library_with(name).map(|library| format!("it needs `LOADLIB \"{library}\";`"))
            }
        };
        let fault = match hint.is_none() && is_webhares(&name.key) {
            true => Diagnostic::error(
                name.span,
                format!("WebHare has `{}`, but rustward does not", name.text),
            ),
            false => fault,
        };
        // A library may well use a part of WebHare that we lack, in code that is never needed.
        if self.is_in_library() {
            let lacking = "it may be a part of WebHare that the built-in libraries lack";
            return self.unavailable(fault.hint(hint.as_deref().unwrap_or(lacking)));
        }
        if hint.is_some() || is_webhares(&name.key) || self.job.diagnostics.is_full() {
            return self.report(Diagnostic { hint, ..fault });
        }
        let scopes = self.frame.scopes.iter().chain([&self.unit.own, &self.unit.imported]);
        let spelled = scopes.flat_map(|scope| scope.values()).filter_map(|symbol| match *symbol {
            Symbol::Variable(id) => Some(self.program[id].name.as_str()),
            Symbol::Function(id) => Some(self.program[id].name.as_str()),
            Symbol::Class(id) => Some(self.program[id].name.as_str()),
            _ => None,
        });
        let fault = fault.suggest(closest(&name.text, spelled));
        self.report(fault)
    }

    pub(super) fn class_named(&mut self, name: &Name) -> Option<ClassId> {
        match self.lookup(name, |symbol| matches!(symbol, Symbol::Class(_))) {
            Some(Symbol::Class(class)) => Some(class),
            _ => {
                self.unknown(name, "an object type");
                None
            }
        }
    }

    /// Notes that the code uses the variable. If it cannot, gives a stand-in.
    pub(super) fn variable_named(&mut self, name: &Name) -> Result<VariableId, Expr> {
        let Some(Symbol::Variable(id)) = self.lookup_variable(name) else {
            return Err(self.unknown(name, "a variable"));
        };
        let variable = &mut self.program[id];
        variable.is_shared |= variable.home.is_some_and(|home| home != self.frame.function);
        if variable.ty.is_database() {
            let ty = variable.ty;
            return Err(self.needs_database(name.span, &format!("the {ty} `{}`", name.text)));
        }
        if let Some(fault) = variable.fault.clone() {
            return Err(self.unavailable(fault));
        }
        self.note_in_queries(id, name.span);
        Ok(id)
    }

    pub(super) fn needs_database(&mut self, span: Span, what: &str) -> Expr {
        let fault = Diagnostic::error(
            span,
            format!("{what} needs WebHare's database, which is not supported"),
        );
        self.unavailable(fault.hint("queries work on a RECORD ARRAY"))
    }

    pub(super) fn variable_value(&mut self, name: &Name) -> Expr {
        let id = match self.variable_named(name) {
            Ok(id) => id,
            Err(faulty) => return faulty,
        };
        match &self.program[id] {
            Variable { home: Some(home), value: Some(value), .. }
                if self.program[*home].file.is_none() =>
            {
                value.clone().at(name.span)
            }
            _ => self.read(id, name.span),
        }
    }

    pub(super) fn counter(&mut self, name: &Name) -> Expr {
        let variable = match self.variable_named(name) {
            Ok(variable) => variable,
            Err(faulty) => return faulty,
        };
        match self.frame.counters.iter().rfind(|pair| pair.0 == variable) {
            Some(&(_, counter)) => self.read(counter, name.span),
            None => self.error(
                name.span,
                format!("`#{0}` exists only inside a FOREVERY or a query over `{0}`", name.text),
            ),
        }
    }

    pub(super) fn variables(&mut self, declared: &Variables, out: &mut Block) {
        let (ty, at_top) = (declared.ty, self.frame.scopes.is_empty());
        for (name, start) in &declared.names {
            self.define(name, Symbol::BeingDeclared);
            let earlier_faults = self.program[self.frame.function].faults.len();
            let mut value = match start {
                Some(start) if !ty.is_database() => self.value_as(start, ty),
                _ => Expr::default(ty, name.span),
            };
            let id = self.declare(name, ty);
            self.program[id].mutability = declared.mutability;
            self.program[id].home = at_top.then_some(self.frame.function);
            if declared.public {
                self.unit.public.insert(name.key.clone(), Symbol::Variable(id));
            }
            if at_top && self.unit.file != Some(FileId::MAIN) {
                let fault = self.program[self.frame.function].faults.drain(earlier_faults..).next();
                self.program[id].fault = fault;
            }
            if ty.is_database() || self.program[id].fault.is_some() {
                continue;
            }
            if declared.mutability != Mutability::Constant {
                out.push(Stmt::Assign(id, value));
                continue;
            }
            if start.is_none() && ty == VARIANT {
                self.error(name.span, "a CONSTANT VARIANT needs a value");
            }
            value = self.constant(value, "a CONSTANT's value");
            let folded = self.fold(&value).filter(|literal| literal.ty() == ty);
            let is_item = self.unit.file.is_none() || folded.is_some() && ty.is_copy();
            (self.program[id].value, self.program[id].folded) = (Some(value.clone()), folded);
            match at_top {
                true if is_item => {}
                true => self.unit.constants.push(Stmt::Assign(id, value)),
                false => out.push(Stmt::Assign(id, value)),
            }
        }
    }
}
