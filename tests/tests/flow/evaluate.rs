//! What the IR means, in the plainest way. A goto unwinds to a block that holds its label, and then
//! seeks its way down to it.

use crate::generate::{CASES, Meaning, Program};
use crate::trace::{Ended, Trace};
use quote::ToTokens;
use rustward_core::flow::*;
use std::collections::HashMap;

enum Exit {
    Jump(Jump),
    Ended(Ended),
    /// A loop with no step in it.
    Spinning,
}

struct Evaluator<'a> {
    program: &'a Program,
    trace: Trace,
    values: HashMap<LocalId, u64>,
    idle: usize,
}

pub fn run(program: &Program, trace: Trace) -> Option<String> {
    let mut evaluator = Evaluator { program, trace, values: HashMap::new(), idle: 0 };
    let outcome = match evaluator.block(&program.body.stmts, None) {
        Ok(()) | Err(Exit::Jump(Jump::Return)) => Ok(()),
        Err(Exit::Ended(ended)) => Err(ended),
        Err(Exit::Spinning) => return None,
        Err(Exit::Jump(jump)) => panic!("{jump:?} has no target"),
    };
    Some(evaluator.trace.finish(outcome))
}

fn blocks(stmt: &Stmt) -> Vec<&Block> {
    match stmt {
        Stmt::If { arms, otherwise } => arms.iter().map(|arm| &arm.1).chain([otherwise]).collect(),
        Stmt::Switch { cases, .. } => cases.iter().map(|case| &case.1).collect(),
        Stmt::Loop { body, .. } | Stmt::Block { body, .. } => vec![body],
        _ => Vec::new(),
    }
}

fn position(block: &[Stmt], wanted: LabelId) -> Option<usize> {
    block.iter().position(|stmt| {
        matches!(stmt, Stmt::Label(label) if *label == wanted)
            || blocks(stmt).iter().any(|inner| position(inner, wanted).is_some())
    })
}

impl Evaluator<'_> {
    fn leaf(&mut self, code: &impl ToTokens) -> Result<u64, Exit> {
        self.idle = 0;
        match self.program.meaning(code) {
            Meaning::Step(number, read) => {
                let value = read.and_then(|local| self.values.get(&local)).unwrap_or(&0);
                self.trace.step(number + value).map_err(Exit::Ended)
            }
            Meaning::Add(local, number) => {
                *self.values.entry(local).or_default() +=
                    self.trace.step(number).map_err(Exit::Ended)?;
                Ok(0)
            }
        }
    }

    fn holds(&mut self, condition: &Condition) -> Result<bool, Exit> {
        let (parts, decisive) = match condition {
            Condition::Test { holds, .. } => return Ok(self.leaf(holds)?.is_multiple_of(2)),
            Condition::All(parts) => (parts, false),
            Condition::Any(parts) => (parts, true),
        };
        for part in parts {
            if self.holds(part)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    fn block(&mut self, block: &[Stmt], mut seeking: Option<LabelId>) -> Result<(), Exit> {
        loop {
            self.idle += 1;
            if self.idle > 1000 {
                return Err(Exit::Spinning);
            }
            let start = seeking.and_then(|label| position(block, label)).unwrap_or(0);
            match block[start..].iter().try_for_each(|stmt| self.stmt(stmt, seeking.take())) {
                Err(Exit::Jump(Jump::Goto(label))) if position(block, label).is_some() => {
                    seeking = Some(label)
                }
                outcome => return outcome,
            }
        }
    }

    fn stmt(&mut self, stmt: &Stmt, seeking: Option<LabelId>) -> Result<(), Exit> {
        match (stmt, seeking) {
            (Stmt::If { .. } | Stmt::Switch { .. }, Some(label)) => {
                let branch =
                    blocks(stmt).into_iter().find(|inner| position(inner, label).is_some());
                self.block(branch.unwrap(), seeking)
            }
            (Stmt::If { arms, otherwise }, None) => {
                for (condition, then) in arms {
                    if self.holds(condition)? {
                        return self.block(then, None);
                    }
                }
                self.block(otherwise, None)
            }
            (Stmt::Switch { subject, cases }, None) => {
                let chosen = self.leaf(&subject.code)? % CASES;
                self.block(&cases[chosen as usize].1, None)
            }
            (Stmt::Loop { label, head, body, step }, _) => {
                self.repeat(*label, head, body, step, seeking)
            }
            (Stmt::Block { label, body }, _) => match self.block(body, seeking) {
                Err(Exit::Jump(jump)) if jump == Jump::Break(*label) => Ok(()),
                outcome => outcome,
            },
            (Stmt::Run(leaf), _) => self.leaf(&leaf.code).map(drop),
            (Stmt::Assign(local, value), _) => {
                self.leaf(&value.code).map(|value| _ = self.values.insert(*local, value))
            }
            (Stmt::Jump(jump), _) => Err(Exit::Jump(*jump)),
            (Stmt::Throw(_), _) => Err(Exit::Ended(Ended::Thrown)),
            (Stmt::Label(_) | Stmt::Comment(_), _) => Ok(()),
            (Stmt::Let { .. }, _) => unreachable!("only the passes make these"),
            _ => unreachable!("`generate` makes no other statement"),
        }
    }

    fn repeat(
        &mut self,
        label: LabelId,
        head: &Head,
        body: &[Stmt],
        step: &[Stmt],
        mut seeking: Option<LabelId>,
    ) -> Result<(), Exit> {
        let passes =
            if let Head::For(_, count) = head { self.leaf(&count.code)? % CASES } else { u64::MAX };
        for _ in 0..passes {
            if let (Head::While(condition), None) = (head, seeking)
                && !self.holds(condition)?
            {
                break;
            }
            match self.block(body, seeking.take()) {
                Err(Exit::Jump(jump)) if jump == Jump::Break(label) => break,
                Err(Exit::Jump(jump)) if jump == Jump::Continue(label) => {}
                outcome => outcome?,
            }
            self.block(step, None)?;
        }
        Ok(())
    }
}
