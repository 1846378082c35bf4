//! Statements other than loops and `try`.

use super::errors::OnError;
use super::function::{Breakable, Lowering};
use super::operand::{Form, Operand, Timing};
use crate::emit::Code;
use crate::flow::{self, Branch, Condition, Jump, LabelId, Leaf};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::inlining::Inlining;
use crate::mir::Sequencer;

use quote::quote;
use std::mem::replace;

/// In statements. Parts of such a block may be outlined.
const LONG_BLOCK: usize = 100;

fn leaves(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Break | StmtKind::Continue | StmtKind::Return(_) | StmtKind::Throw(_) => true,
        StmtKind::Block(block) => block.iter().any(leaves),
        _ => false,
    }
}

fn is_empty(block: &Block) -> bool {
    block.iter().all(|stmt| matches!(stmt.kind, StmtKind::Empty))
}

impl Lowering<'_, '_> {
    pub fn lower_block(&mut self, block: &[Stmt]) {
        let reached = block.iter().position(leaves).map_or(block.len(), |last| last + 1);
        let (reached, unreached) = block.split_at(reached);
        for stmt in reached {
            self.trivia(stmt);
            (self.span, self.parts) = (stmt.span, 0);
            let was_outlined = self.is_outlined;
            if let Inlining::Loops(hot) = &self.cx.inlining[self.id.0] {
                self.is_outlined &= !hot.contains(&stmt.span);
            }
            // A statement can be outlined only together with its temporaries.
            let outer = replace(&mut self.needs_scope, reached.len() >= LONG_BLOCK);
            let start = self.block.len();
            self.statement(&stmt.kind);
            if replace(&mut self.needs_scope, outer) {
                let own = self.block.split_off(start);
                self.block.extend(flow::scoped(own));
            }
            self.is_outlined = was_outlined;
        }
        unreached.iter().for_each(|stmt| self.trivia(stmt));
    }

    fn trivia(&mut self, stmt: &Stmt) {
        self.block.extend(stmt.trivia.iter().cloned().map(flow::Stmt::Comment));
    }

    fn statement(&mut self, stmt: &StmtKind) {
        match stmt {
            StmtKind::Empty => {}
            StmtKind::Expr(expr) => self.effect(expr),
            StmtKind::Local(locals) => {
                for (id, value) in locals {
                    let value = self.expression(value);
                    self.declare(*id, value);
                }
                self.needs_scope = false;
            }
            StmtKind::Block(block) => {
                let block = self.scope(|it| it.lower_block(block));
                self.block.extend(block);
            }
            StmtKind::If { arms, otherwise } => self.if_chain(arms, otherwise),
            StmtKind::Loop { start, test, step, body } => {
                self.for_loop(start, test.as_ref(), step.as_ref(), body)
            }
            StmtKind::DoWhile { body, test, test_span } => self.do_while(body, test, *test_span),
            StmtKind::Foreach { key, value, items, body } => {
                self.foreach(*key, *value, items, body)
            }
            StmtKind::Switch { subject, cases, default } => {
                let block = self.scope(|it| it.switch(subject, cases, default));
                self.block.extend(block);
            }
            StmtKind::Break => self
                .block
                .extend(self.breakables.last().map(|it| flow::Stmt::Jump(Jump::Break(it.label)))),
            StmtKind::Continue => {
                let target = self.breakables.iter().rfind(|it| it.is_loop);
                self.block.extend(target.map(|it| flow::Stmt::Jump(Jump::Continue(it.label))));
            }
            StmtKind::Return(value) => self.return_value(value),
            StmtKind::Yield(value) => {
                let value = self.expression(value).owned();
                let value = self.as_head("next", value);
                self.block.push(flow::Stmt::Yield(value.leaf()));
            }
            StmtKind::Throw(error) => self.throw(error),
            StmtKind::Try { body, is_left, error, handler } => {
                self.try_catch(body, *is_left, *error, handler)
            }
        }
    }

    /// Evaluates an operand for its effects and its errors.
    pub fn discard(&mut self, operand: Operand) {
        if operand.failures == 0 && operand.timing != Timing::Fixed {
            return;
        }
        let unused = (operand.result.is_none() && operand.ty.is_plain()).then(|| quote!(let _ =));
        self.push(operand, |Leaf { code, uses }| {
            flow::Stmt::Run(Leaf { code: quote!(#unused #code;), uses })
        });
    }

    fn return_value(&mut self, value: &Expr) {
        let is_tail = self.on_error == OnError::LeaveFunction
            && !self.function.is_generator
            && !self.function.is_top_level;
        self.last_uses = self.find_last_uses(value);
        let value = match value.callee() {
            Some(_) => self.call(value, is_tail),
            None => self.expression(value),
        };
        self.last_uses.clear();
        // Nothing comes after, so a local can be moved.
        let value = if value.form == Form::Place { value } else { value.owned() };
        let Operand { code, uses, .. } = self.as_head("result", value);
        self.block.push(flow::Stmt::Return(Leaf { code: Code::primary(quote!(Ok(#code))), uses }));
    }

    fn if_chain(&mut self, arms: &[Arm], otherwise: &Block) {
        let mut branches = Vec::new();
        for arm in arms {
            self.span = arm.span;
            let (before, test) = self.detached(|it| {
                let test = it.truth(&arm.test);
                it.condition(test)
            });
            branches.push(Branch {
                before,
                test,
                then: self.scope(|it| it.lower_block(&arm.body)),
            });
        }
        let otherwise = self.scope(|it| it.lower_block(otherwise));
        self.block.extend(flow::branches(&mut self.body, branches, otherwise));
    }

    /// A switch first finds its case, and a case that runs on into the next does so by a goto.
    fn switch(&mut self, subject: &Expr, cases: &[Arm], default: &Block) {
        let subject = self.reusable("subject", subject);
        let label = self.body.add_label("switch");
        self.breakables.push(Breakable { label, is_loop: false });
        let (mut branches, mut tests, mut entry) = (Vec::<Branch>::new(), Vec::new(), None);
        let mut body = |it: &mut Self, block: &Block| {
            let mut stmts = Vec::from_iter(entry.take().map(flow::Stmt::Label));
            stmts.extend(it.scope(|it| it.lower_block(block)));
            entry = (!block.iter().any(leaves)).then(|| it.body.add_label("case"));
            stmts.extend(entry.map(|next| flow::Stmt::Jump(Jump::Goto(next))));

            stmts
        };
        let is_simple = |case: &Arm| case.test.is_literal();
        for (index, case) in cases.iter().enumerate() {
            self.span = case.span;
            let (before, test) = self.detached(|it| {
                let test =
                    it.binary_with(subject.clone(), Binary::Equal, |it| it.expression(&case.test));
                it.condition(test)
            });
            tests.push(test);
            if is_empty(&case.body)
                && is_simple(case)
                && cases.get(index + 1).is_some_and(is_simple)
            {
                self.lower_block(&case.body);
                continue;
            }
            let test = if tests.len() == 1 {
                tests.remove(0)
            } else {
                Condition::Any(std::mem::take(&mut tests))
            };
            branches.push(Branch { before, test, then: body(self, &case.body) });
        }
        let mut otherwise = body(self, default);
        if entry.is_some() {
            otherwise.pop();
        }
        self.breakables.pop();
        let has_preludes = branches.iter().any(|branch| !branch.before.is_empty());
        let body = match has_preludes {
            true => self.dispatched(branches, otherwise, label),
            false => flow::branches(&mut self.body, branches, otherwise),
        };
        self.block.push(flow::Stmt::Block { label, body: flow::scoped(body) });
    }

    /// Puts all the tests before the bodies, since a goto must not enter the scope of their
    /// temporaries.
    fn dispatched(
        &mut self,
        branches: Vec<Branch>,
        otherwise: flow::Block,
        switch: LabelId,
    ) -> flow::Block {
        let (mut tests, mut bodies) = (Vec::new(), Vec::new());
        for Branch { mut before, test, then } in branches {
            let case = self.body.add_label("case");
            before.push(flow::Stmt::when(test, vec![flow::Stmt::Jump(Jump::Goto(case))]));
            tests.extend(flow::scoped(before));
            bodies.extend(
                [vec![flow::Stmt::Label(case)], then, vec![flow::Stmt::Jump(Jump::Break(switch))]]
                    .concat(),
            );
        }
        let default = self.body.add_label("default");
        [
            tests,
            vec![flow::Stmt::Jump(Jump::Goto(default))],
            bodies,
            vec![flow::Stmt::Label(default)],
            otherwise,
        ]
        .concat()
    }

    /// An expression that a statement reads many times. A local is read anew each time, as the
    /// reference reads it.
    pub fn reusable(&mut self, name: &str, expr: &Expr) -> Operand {
        let operand = self.expression(expr);
        let is_temporary = !matches!(
            expr.kind,
            Kind::Variable(_) | Kind::This | Kind::Scalar(_) | Kind::Constant(_)
        );
        match operand.timing {
            Timing::Local | Timing::SharedLocal => operand,
            Timing::Any if !is_temporary => operand,
            _ => self.hold(name, false, operand.ty, operand),
        }
    }
}
