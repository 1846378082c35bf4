//! Removes each read of a variable that some path skips or moves, since Hiko refuses those.

use super::tree::*;
use std::collections::HashMap;

/// The variables that are sure to hold a value. Where control never gets, all are.
type Set = u128;

#[derive(Default)]
struct Analysis {
    arriving: HashMap<Jump, Set>,
    /// What holds at every throw so far in the current `try`.
    at_throws: Set,
    /// A guard borrows what its block assigns to, so there an assignment needs a value too.
    outside_finally: Set,
    removing: bool,
}

pub fn remove_reads(body: &mut Block) {
    let mut analysis = Analysis::default();
    while !analysis.removing {
        let before = analysis.arriving.clone();
        analysis.block(body, 1 << PARAMETER, 1 << PARAMETER);
        analysis.removing = before == analysis.arriving;
    }
    analysis.block(body, 1 << PARAMETER, 1 << PARAMETER);
}

impl Analysis {
    fn arriving(&self, jump: Jump) -> Set {
        self.arriving.get(&jump).copied().unwrap_or(Set::MAX)
    }

    fn jump(&mut self, jump: Jump, set: Set) -> Set {
        self.arriving.insert(jump, self.arriving(jump) & set);
        Set::MAX
    }

    fn block(&mut self, block: &mut Block, mut set: Set, mut visible: Set) -> Set {
        block.retain_mut(|stmt| {
            let needed = match *stmt {
                Stmt::Borrow(variable) | Stmt::Consume(variable) => 1 << variable,
                Stmt::Assign(variable, _) => self.outside_finally & (1 << variable),
                _ => 0,
            };
            let is_allowed = set & needed == needed;
            if let Stmt::Declare(variable, _) = *stmt {
                visible |= 1 << variable;
            }
            set = self.stmt(stmt, set, visible);
            is_allowed || !self.removing
        });
        set
    }

    fn stmt(&mut self, stmt: &mut Stmt, set: Set, visible: Set) -> Set {
        match stmt {
            Stmt::Print(_) | Stmt::Add(_) | Stmt::Borrow(_) | Stmt::Yield => set,
            Stmt::Assign(variable, _) if self.outside_finally & (1 << *variable) != 0 => set,
            Stmt::Declare(variable, _) | Stmt::Assign(variable, _) => set | (1 << *variable),
            Stmt::Consume(variable) => set & !(1 << *variable),
            Stmt::Label(label) => set & self.arriving(Jump::Goto(*label)),
            Stmt::Jump(jump) => self.jump(*jump, set & visible),
            Stmt::Return | Stmt::Trap => Set::MAX,
            Stmt::Throw(_) | Stmt::Rethrow => {
                self.at_throws &= set;
                Set::MAX
            }
            Stmt::Call => {
                self.at_throws &= set;
                set
            }
            Stmt::Scope(body) => self.block(body, set, visible),
            Stmt::If(then, otherwise) => {
                self.block(then, set, visible) & self.block(otherwise, set, visible)
            }
            Stmt::Loop { label, head, body, otherwise } => {
                let top = set & self.arriving(Jump::Continue(*label));
                let bound = if let Head::For(variable, _) = *head { 1 << variable } else { 0 };
                let end = self.block(body, top | bound, visible | bound);
                self.jump(Jump::Continue(*label), end);
                self.block(otherwise, top, visible) & self.arriving(Jump::Break(*label))
            }
            Stmt::Switch { label, cases } => {
                let top = set & self.arriving(Jump::Continue(*label));
                let mut falling = Set::MAX;
                for case in cases {
                    falling = self.block(&mut case.body, top & falling, visible);
                    if !case.falls_through {
                        falling = self.jump(Jump::Break(*label), falling);
                    }
                }
                self.arriving(Jump::Break(*label))
            }
            Stmt::Try { body, catches, finally } => {
                if let Some(finally) = finally {
                    let outer = std::mem::replace(&mut self.outside_finally, visible);
                    self.block(finally, set, visible);
                    self.outside_finally = outer;
                }
                let outer = std::mem::replace(&mut self.at_throws, set);
                let mut end = self.block(body, set, visible);
                let thrown = self.at_throws;
                for catch in catches {
                    end &= self.block(&mut catch.body, thrown, visible);
                }
                self.at_throws &= outer;
                end
            }
        }
    }
}
