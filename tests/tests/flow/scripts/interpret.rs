//! What a program prints, by the rules of Hiko in their plainest form. Every way out of a block,
//! the drop of a paused generator too, is an `Exit` that unwinds it.

use super::tree::*;
use std::collections::HashMap;

const MAX_STEPS: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Exit {
    Jump(Jump),
    Return(u32),
    Error(&'static str),
    Trap,
    Dropped,
    OutOfSteps,
}

type Outcome = Result<(), Exit>;

#[derive(Default)]
struct Interpreter {
    dice: u64,
    steps: usize,
    total: u32,
    values: HashMap<Variable, u32>,
    /// The errors of the `catch` blocks that are running.
    caught: Vec<&'static str>,
    lines: Vec<String>,
}

/// The lines of one run, unless it never ends.
pub fn run(program: &Program, dice: u64) -> Option<Vec<String>> {
    let mut interpreter = Interpreter { dice, ..Interpreter::default() };
    interpreter.assign(PARAMETER, 0);
    let outcome = interpreter.block(&program.body, None);
    interpreter.drop_variable(PARAMETER);
    interpreter.lines.extend(match outcome {
        Err(Exit::OutOfSteps) => return None,
        Err(Exit::Jump(jump)) => panic!("{jump:?} has no target"),
        Err(Exit::Error(name)) => Some(format!("error {name}")),
        Err(Exit::Trap) => Some("trapped".to_owned()),
        Err(Exit::Dropped) => None,
        Err(Exit::Return(total)) if !program.is_generator => Some(format!("returned {total}")),
        Ok(()) | Err(Exit::Return(_)) => Some("finished".to_owned()),
    });
    Some(interpreter.lines)
}

fn position(block: &[Stmt], wanted: Label) -> Option<usize> {
    find(block, &|stmt| matches!(stmt, Stmt::Label(label) if *label == wanted))
}

impl Interpreter {
    /// As in `prelude.hiko`.
    fn roll(&mut self, sides: usize) -> usize {
        let rolled = self.dice % sides as u64;
        self.dice /= sides as u64;
        rolled as usize
    }

    fn step(&mut self) -> Outcome {
        self.steps += 1;
        if self.steps < MAX_STEPS { Ok(()) } else { Err(Exit::OutOfSteps) }
    }

    fn assign(&mut self, variable: Variable, value: u32) {
        self.lines.push(format!("make {value}"));
        self.drop_variable(variable);
        self.values.insert(variable, value);
    }

    fn drop_variable(&mut self, variable: Variable) {
        self.lines.extend(self.values.remove(&variable).map(|value| format!("drop {value}")));
    }

    fn drop_declared(&mut self, stmts: &[Stmt]) {
        for stmt in stmts.iter().rev() {
            if let Stmt::Declare(variable, _) = stmt {
                self.drop_variable(*variable);
            }
        }
    }

    /// Runs a block from its start, or from the label that a goto is `seeking`.
    fn block(&mut self, block: &[Stmt], mut seeking: Option<Label>) -> Outcome {
        loop {
            self.step()?;
            let rest = &block[seeking.and_then(|label| position(block, label)).unwrap_or(0)..];
            self.drop_declared(rest);
            match rest.iter().try_for_each(|stmt| self.stmt(stmt, seeking.take())) {
                Err(Exit::Jump(Jump::Goto(label))) if position(block, label).is_some() => {
                    seeking = Some(label);
                }
                outcome => {
                    self.drop_declared(block);
                    return outcome;
                }
            }
        }
    }

    fn stmt(&mut self, stmt: &Stmt, seeking: Option<Label>) -> Outcome {
        let entered = seeking.and_then(|label| {
            stmt.blocks().into_iter().position(|inner| position(inner, label).is_some())
        });
        match stmt {
            Stmt::Print(number) => self.lines.push(format!("print {number}")),
            Stmt::Add(number) => self.total += number,
            Stmt::Declare(variable, value) | Stmt::Assign(variable, value) => {
                self.assign(*variable, *value);
            }
            Stmt::Borrow(variable) => {
                self.lines.push(format!("borrow {} at {}", self.values[variable], self.total));
            }
            Stmt::Consume(variable) => {
                self.lines.push(format!("consume {}", self.values[variable]));
                self.drop_variable(*variable);
            }
            Stmt::Label(_) => {}
            Stmt::Jump(jump) => return Err(Exit::Jump(*jump)),
            Stmt::Return => return Err(Exit::Return(self.total)),
            Stmt::Yield => {
                self.lines.push(format!("yielded {}", self.total));
                if self.roll(4) == 1 {
                    self.lines.push("abandoned".to_owned());
                    return Err(Exit::Dropped);
                }
            }
            Stmt::Throw(name) => return Err(Exit::Error(name)),
            Stmt::Rethrow => return Err(Exit::Error(self.caught.last().unwrap())),
            Stmt::Call => {
                if let rolled @ 1..=2 = self.roll(4) {
                    return Err(Exit::Error(ERRORS[rolled - 1]));
                }
            }
            Stmt::Trap => return Err(Exit::Trap),
            Stmt::Scope(body) => return self.block(body, seeking),
            Stmt::If(then, otherwise) => {
                let holds = entered.map_or_else(|| self.roll(2) == 1, |branch| branch == 0);
                return self.block(if holds { then } else { otherwise }, seeking);
            }
            Stmt::Loop { otherwise, .. } if entered == Some(1) => {
                return self.block(otherwise, seeking);
            }
            Stmt::Loop { label, head, body, otherwise } => {
                let outcome = match *head {
                    Head::While => self.while_loop(*label, body, seeking),
                    Head::For(variable, items) => self.for_loop(*label, body, variable, items),
                };
                if outcome != Err(Exit::Jump(Jump::Break(*label))) {
                    return outcome.and_then(|()| self.block(otherwise, None));
                }
            }
            Stmt::Switch { label, cases } => return self.switch(*label, cases, entered, seeking),
            Stmt::Try { body, catches, finally } => {
                let outcome = self.attempt(body, catches);
                if let Some(finally) = finally {
                    self.block(finally, None)?;
                }
                return outcome;
            }
        }
        Ok(())
    }

    fn pass(&mut self, label: Label, body: &[Stmt], seeking: Option<Label>) -> Outcome {
        match self.block(body, seeking) {
            Err(Exit::Jump(jump)) if jump == Jump::Continue(label) => Ok(()),
            outcome => outcome,
        }
    }

    fn while_loop(&mut self, label: Label, body: &[Stmt], mut seeking: Option<Label>) -> Outcome {
        while seeking.is_some() || self.roll(2) == 1 {
            self.pass(label, body, seeking.take())?;
        }
        Ok(())
    }

    fn for_loop(
        &mut self,
        label: Label,
        body: &[Stmt],
        variable: Variable,
        items: [u32; 2],
    ) -> Outcome {
        self.lines.extend(items.map(|value| format!("make {value}")));
        let mut items = items.into_iter();
        let outcome = items.try_for_each(|value| {
            self.values.insert(variable, value);
            let outcome = self.pass(label, body, None);
            self.drop_variable(variable);
            outcome
        });
        self.lines.extend(items.map(|value| format!("drop {value}")));
        outcome
    }

    fn switch(
        &mut self,
        label: Label,
        cases: &[Case],
        mut entered: Option<usize>,
        mut seeking: Option<Label>,
    ) -> Outcome {
        loop {
            let chosen = entered.take().unwrap_or_else(|| self.roll(cases.len()));
            match self.block(&cases[chosen].body, seeking.take()) {
                Ok(()) if cases[chosen].falls_through => entered = Some(chosen + 1),
                Err(Exit::Jump(jump)) if jump == Jump::Continue(label) => {}
                Err(Exit::Jump(jump)) if jump == Jump::Break(label) => return Ok(()),
                outcome => return outcome,
            }
        }
    }

    fn attempt(&mut self, body: &[Stmt], catches: &[Catch]) -> Outcome {
        let outcome = self.block(body, None);
        let Err(Exit::Error(name)) = outcome else { return outcome };
        let matches = |catch: &&Catch| catch.error.is_none_or(|error| error == name);
        let Some(catch) = catches.iter().find(matches) else { return outcome };
        self.lines.push(format!("caught {name}"));
        self.caught.push(name);
        let outcome = self.block(&catch.body, None);
        self.caught.pop();
        outcome
    }
}
