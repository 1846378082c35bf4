//! Warns of statements that cannot be reached. Any label that a `goto` names counts as reachable.

use super::ast::*;
use super::jumps::Destinations;
use super::tokens::Token;
use crate::source::{Diagnostic, Span};
use std::collections::HashSet;

pub fn warnings<'a>(stmts: &'a [Stmt<'a>], destinations: &Destinations) -> Vec<Diagnostic> {
    let mut walker =
        Walker { targets: destinations.values().copied().collect(), ..Walker::default() };
    walker.block(stmts);
    walker.warnings
}

#[derive(Default)]
struct Walker<'a> {
    targets: HashSet<Span>,
    /// How many of the targets have been passed.
    entries: usize,
    /// The labels of each enclosing loop or switch, and whether a `break` leaves it.
    enclosing: Vec<(&'a [&'a Token], bool)>,
    warnings: Vec<Diagnostic>,
}

/// Each method says whether control can go on after what it walks.
impl<'a> Walker<'a> {
    fn block(&mut self, stmts: &'a [Stmt<'a>]) -> bool {
        let (mut is_reached, mut is_reported) = (true, false);
        for stmt in stmts {
            let (entries, warnings) = (self.entries, self.warnings.len());
            self.entries += stmt.labels.iter().filter(|it| self.targets.contains(&it.span)).count();
            let completes = self.stmt(stmt);
            if is_reached || self.entries > entries {
                (is_reached, is_reported) = (completes, false);
                continue;
            }
            self.warnings.truncate(warnings);
            if !is_reported && does_something(stmt) {
                self.warnings.push(unreachable(stmt));
                is_reported = true;
            }
        }
        is_reached
    }

    fn catches(&mut self, catches: &'a [Catch<'a>]) -> bool {
        catches.iter().fold(false, |any, catch| any | self.block(&catch.block))
    }

    fn stmt(&mut self, stmt: &'a Stmt<'a>) -> bool {
        match &stmt.kind {
            Kind::Comment(_) | Kind::Item(_) | Kind::Let(_) | Kind::Yield(_) => true,
            Kind::Expr(expr) => !expr.as_operand().is_some_and(Operand::diverges),
            Kind::Block(stmts) => self.block(stmts),
            Kind::If { arms, otherwise } => {
                let each =
                    |any, arm: &'a Arm| any | self.block(&arm.then) | self.catches(&arm.catches);
                arms.iter().fold(false, each) | self.block(otherwise)
            }
            Kind::Loop(repeated) => self.repetition(repeated, &stmt.labels),
            Kind::Switch(switch) => {
                self.enclosing.push((&stmt.labels, false));
                let mut completes = !switch.cases.iter().any(Case::is_default);
                for case in &switch.cases {
                    self.entries += usize::from(self.targets.contains(&case.span));
                    completes |= self.block(&case.body);
                }
                completes | self.leave() | self.catches(&switch.catches)
            }
            Kind::Try(attempt) => {
                let completes = self.block(&attempt.body) | self.catches(&attempt.catches);
                attempt.finally.iter().for_each(|(_, block)| _ = self.block(block));
                completes
            }
            Kind::Break(label) => {
                let left = self.enclosing.iter_mut().rfind(|(labels, _)| {
                    label.is_none_or(|label| labels.iter().any(|own| own.text == label.text))
                });
                left.into_iter().for_each(|(_, is_left)| *is_left = true);
                false
            }
            Kind::Continue(_)
            | Kind::Goto(_)
            | Kind::Fallthrough
            | Kind::Return(_)
            | Kind::Throw { .. }
            | Kind::Trap { .. } => false,
        }
    }

    fn repetition(&mut self, repeated: &'a Loop<'a>, labels: &'a [&'a Token]) -> bool {
        self.enclosing.push((labels, false));
        let is_true = |test: &Expr| matches!(test.tokens, [only] if only.is("true"));
        let is_endless = match &repeated.form {
            LoopForm::While { first, head } => {
                first.iter().for_each(|first| _ = self.block(first));
                head.test.as_ref().is_some_and(is_true)
            }
            LoopForm::Counting { test, .. } => test.as_ref().is_none_or(is_true),
            LoopForm::Each { .. } => false,
        };
        self.block(&repeated.body);
        let (is_left, entries) = (self.leave(), self.entries);
        let runs_out = self.block(&repeated.otherwise) && (!is_endless || self.entries > entries);
        is_left | runs_out | self.catches(&repeated.catches)
    }

    fn leave(&mut self) -> bool {
        self.enclosing.pop().is_some_and(|(_, is_left)| is_left)
    }
}

/// A `goto` may skip a declaration whose variable is assigned further on.
fn does_something(stmt: &Stmt) -> bool {
    match &stmt.kind {
        Kind::Comment(_) | Kind::Item(_) | Kind::Let(Let { value: None, .. }) => false,
        Kind::Block(stmts) => stmts.iter().any(does_something),
        _ => true,
    }
}

fn unreachable(stmt: &Stmt) -> Diagnostic {
    let warning = Diagnostic::warning(stmt.span, "this statement can never be reached");
    match (&stmt.kind, stmt.labels.first()) {
        (_, Some(label)) => warning.hint(format!("no `goto` names the label `{}`", label.text)),
        (Kind::Expr(expr), _) if is_binary(&expr.tokens[0].text) && !expr.assigns() => {
            warning.hint("to go on with the line above, indent this one further")
        }
        _ => warning,
    }
}
