//! Statements, but for loops and those that change a value in place.

use super::{Checker, Returns};
use crate::lang::harescript::ast::{self, Handler, StmtKind};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, Span};
use std::collections::HashSet;

pub const HALT: Type = Type::internal("Halt");

impl Checker<'_, '_> {
    pub(super) fn block(&mut self, stmt: &ast::Stmt) -> Block {
        let mut block = Vec::new();
        self.statement(stmt, &mut block);
        block
    }

    pub(super) fn statement(&mut self, stmt: &ast::Stmt, out: &mut Block) {
        out.extend(self.statements_or_failure(|checker| {
            let mut block = Vec::new();
            checker.available_statement(stmt, &mut block);
            block
        }));
    }

    fn available_statement(&mut self, stmt: &ast::Stmt, out: &mut Block) {
        let span = stmt.span;
        match &stmt.kind {
            StmtKind::Comment(comment) => out.push(Stmt::Comment(comment.clone())),
            StmtKind::Text(text) => {
                out.push(Stmt::Evaluate(Expr::literal(Literal::String(text.clone()), span).then(
                    Routine::Print,
                    NOTHING,
                    [],
                )));
            }
            StmtKind::Variables(declared) => self.variables(declared, out),
            // They stand only at the top level.
            StmtKind::Function(_) | StmtKind::ObjectType(_) => {}
            StmtKind::Block(stmts) => {
                self.scoped(|checker| stmts.iter().for_each(|stmt| checker.statement(stmt, out)))
            }
            StmtKind::Evaluate(value) => self.evaluate(value, out),
            StmtKind::Assign(target, value) => {
                let value = self.value(value);
                self.assign(target, value, out);
            }
            StmtKind::If(arms, otherwise) => self.if_statement(arms, otherwise.as_deref(), out),
            StmtKind::For { start, test, step, body } => {
                self.scoped(|checker| {
                    checker.for_loop(start.as_deref(), test.as_ref(), step.as_deref(), body, out)
                });
            }
            StmtKind::ForEvery(each) => self.scoped(|checker| checker.for_every(each, out)),
            StmtKind::Switch { subject, cases, default } => {
                self.switch(subject, cases, default.as_deref(), out)
            }
            StmtKind::Break => self.jump(Stmt::Break, "BREAK", span, out),
            StmtKind::Continue => self.jump(Stmt::Continue, "CONTINUE", span, out),
            StmtKind::Return(value) => out.push(self.return_statement(value.as_ref(), span)),
            StmtKind::Throw(object) => {
                let halt = match (object, self.frame.caught) {
                    (Some(object), _) => {
                        self.value_as(object, OBJECT).then(Routine::Thrown, HALT, []).at(span)
                    }
                    (None, Some(caught)) => self.read(caught, span),
                    (None, None) => {
                        self.error(span, "THROW needs an object, except inside a CATCH")
                    }
                };
                out.push(Stmt::Halt { halt, can_be_caught: true });
            }
            StmtKind::Try { body, catches, finally } => {
                self.try_statement(body, catches, finally.as_deref(), out)
            }
            StmtKind::Extend { object, by, arguments } => {
                out.push(Stmt::Evaluate(self.extend(object, by, arguments)))
            }
            StmtKind::InsertElement { value, into, at } => {
                self.insert_element(value, into, at.as_ref(), out)
            }
            StmtKind::InsertCells(cells, into) => self.insert_cells(cells, into, out),
            StmtKind::InsertMembers { members, into, public } => {
                self.insert_members(members, into, *public, out)
            }
            StmtKind::DeleteElement(from, at) => self.delete_elements(from, Some(at), out),
            StmtKind::DeleteAll(from) => self.delete_elements(from, None, out),
            StmtKind::DeleteCells(names, from) => self.delete_cells(names, from, out),
            StmtKind::DeleteMembers(names, from) => self.delete_members(names, from, out),
            StmtKind::DeleteRows(source, filter) => {
                self.change_rows(source, None, filter.as_ref(), out)
            }
            StmtKind::Update { source, changes, filter } => {
                self.change_rows(source, Some(changes), filter.as_ref(), out)
            }
        }
    }

    fn evaluate(&mut self, written: &ast::Expr, out: &mut Block) {
        let mut value = self.expression(written);
        if let Kind::Steps(steps) = &mut value.kind {
            out.append(steps);
            value = value.operands.remove(0);
        }
        let (span, ends) =
            (value.span, matches!(value.kind, Kind::Call(id) if self.program[id].terminates));
        if let Kind::Runtime(routine) = &mut value.kind {
            // Where the value is not used, these have simpler forms, and a MACRO may be called.
            match routine {
                Routine::Call => (*routine, value.ty) = (Routine::Run, NOTHING),
                Routine::Receive => (*routine, value.ty) = (Routine::CheckChannel, NOTHING),
                _ if routine.ends_script() => {
                    return out.push(Stmt::Halt {
                        halt: Expr { ty: HALT, ..value },
                        can_be_caught: false,
                    });
                }
                _ => {}
            }
        }
        out.push(Stmt::Evaluate(value));
        out.extend(ends.then(|| Stmt::Halt {
            halt: Expr::runtime(Routine::NotTerminated, HALT, span, Vec::new()),
            can_be_caught: false,
        }));
    }

    fn if_statement(
        &mut self,
        arms: &[(ast::Expr, ast::Stmt)],
        otherwise: Option<&ast::Stmt>,
        out: &mut Block,
    ) {
        let mut arms: Vec<_> = arms
            .iter()
            .map(|(test, then)| (self.value_as(test, BOOLEAN), self.block(then)))
            .collect();
        let mut otherwise = otherwise.map(|otherwise| self.block(otherwise)).unwrap_or_default();
        // WebHare too knows that what follows `IF (TRUE) RETURN` cannot be reached.
        let always = |arm: &(Expr, Block)| {
            self.fold(&arm.0) == Some(Literal::Boolean(true)) && !completes(&arm.1)
        };
        if let Some(last) = arms.iter().position(always) {
            otherwise = arms.drain(last..).next().map(|arm| arm.1).unwrap_or_default();
        }
        if arms.is_empty() {
            out.append(&mut otherwise)
        } else {
            out.push(Stmt::If(arms, otherwise))
        }
    }

    fn jump(&mut self, jump: fn(LoopId) -> Stmt, keyword: &str, span: Span, out: &mut Block) {
        match self.frame.loops.last() {
            Some(&id) => out.push(jump(id)),
            None => {
                let fault = Diagnostic::error(span, format!("{keyword} is not inside a loop"));
                self.report(fault.hint("it acts on a FOR, FOREVERY or WHILE; a SWITCH is no loop"));
            }
        }
    }

    pub(super) fn return_statement(&mut self, value: Option<&ast::Expr>, span: Span) -> Stmt {
        Stmt::Return(match (self.frame.returns, value, self.program[self.frame.function].this) {
            (Returns::Value(ty), Some(value), _) => Some(self.value_as(value, ty)),
            (Returns::Value(_), None, _) => {
                Some(self.error(span, "a FUNCTION must return a value"))
            }
            (_, Some(value), _) => Some(self.error(
                value.span,
                "only a FUNCTION can return a value, not a MACRO or the main code",
            )),
            (Returns::This, None, Some((this, _))) => Some(self.read(this, span)),
            (Returns::False, None, _) => Some(Expr::boolean(false, span).wrapped()),
            _ => None,
        })
    }

    fn switch(
        &mut self,
        subject: &ast::Expr,
        written: &[(Vec<ast::Expr>, ast::Stmt)],
        default: Option<&ast::Stmt>,
        out: &mut Block,
    ) {
        let (subject, mut ty) = (self.value(subject), None);
        let (mut cases, mut seen) = (Vec::new(), HashSet::new());
        for (labels, body) in written {
            let mut values = Vec::new();
            for label in labels {
                let value = self.value(label);
                let known = self
                    .fold(&value)
                    .map(|literal| Expr::literal(literal, label.span))
                    .unwrap_or(value);
                let ty = *ty.get_or_insert(known.ty);
                let value = self.convert(known, ty);
                let value = self.constant(value, "a CASE's value");
                if self.fold(&value).is_some_and(|literal| !seen.insert(format!("{literal:?}"))) {
                    self.error(label.span, "an earlier CASE has this value already");
                }
                values.push(value);
            }
            cases.push((values, self.block(body)));
        }
        let mut default = default.map(|default| self.block(default)).unwrap_or_default();
        let Some(ty) = ty else { return out.append(&mut default) };
        let subject = self.convert(subject, ty);
        let literals = |values: &[Expr]| {
            values.iter().map(|value| self.fold(value)).collect::<Option<Vec<_>>>()
        };
        let labels = cases.iter().map(|case| literals(&case.0)).collect::<Option<Vec<_>>>();
        if let Some(labels) = labels.filter(|_| ty.is_integer() || ty == STRING) {
            let cases =
                labels.into_iter().zip(cases).map(|(labels, case)| (labels, case.1)).collect();
            return out.push(Stmt::Switch { subject, cases, default });
        }
        let (span, subject) = (subject.span, self.hold("subject", subject, out));
        let arms = cases.into_iter().map(|(values, body)| {
            let tests = values.into_iter().map(|value| {
                let subject = self.read(subject, span);
                self.binary(Operator::Equal, span, subject, value)
            });
            (Expr::new(Kind::Any, BOOLEAN, span, tests.collect()), body)
        });
        out.push(Stmt::If(arms.collect(), default));
    }

    fn try_statement(
        &mut self,
        body: &ast::Stmt,
        catches: &[Handler],
        finally: Option<&Handler>,
        out: &mut Block,
    ) {
        let mut body = self.block(body);
        if !catches.is_empty() {
            let caught = self.variable("caught", Type::internal("Located"));
            let outer = self.frame.caught.replace(caught);
            let handlers = catches.iter().map(|handler| {
                let halt = self.read(caught, handler.body.span);
                let (only, unavailable) = self.isolated(|checker| {
                    handler.only.as_ref().and_then(|only| checker.class_named(only))
                });
                let test = match only {
                    Some(class) => halt.then(
                        Routine::IsA,
                        BOOLEAN,
                        [Expr::leaf(Kind::Class(class), NOTHING, handler.body.span)],
                    ),
                    // No object has a type that we lack.
                    None if unavailable.is_some() => Expr::boolean(false, handler.body.span),
                    None => halt.then(Routine::IsException, BOOLEAN, []),
                };
                (test, self.handler(handler, caught))
            });
            body = vec![Stmt::Catch { body, caught, handlers: handlers.collect() }];
            self.frame.caught = outer;
        }
        let Some(finally) = finally else { return out.append(&mut body) };
        let exit = self.exit_variable();
        out.push(Stmt::Finally { body, exit, cleanup: self.handler(finally, exit) });
    }

    pub(super) fn exit_variable(&mut self) -> VariableId {
        self.variable("exit", Type::internal("Exit"))
    }

    /// Its variable gets the object from `source`.
    fn handler(&mut self, handler: &Handler, source: VariableId) -> Block {
        self.scoped(|checker| {
            let Some((ty, name)) = &handler.variable else { return checker.block(&handler.body) };
            let object = checker.read(source, name.span).then(Routine::ThrownObject, OBJECT, []);
            let (object, variable) = (checker.convert(object, *ty), checker.declare(name, *ty));
            let mut body = checker.block(&handler.body);
            if checker.program[variable].reads > 0 {
                body.insert(0, Stmt::Assign(variable, object));
            }
            body
        })
    }
}
