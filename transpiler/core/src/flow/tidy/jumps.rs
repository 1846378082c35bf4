//! Removes jumps to where control goes anyway, and spells the rest in the simplest way.

use crate::flow::ir::*;
use std::collections::HashMap;

/// `at_end` has the jumps that do the same as running off the end of the block.
pub fn shorten(block: &mut Block, at_end: &[Jump]) {
    Shorten::default().block(block, at_end);
}

#[derive(Default)]
struct Shorten {
    /// For a block that another jump follows, that jump.
    onward: HashMap<LabelId, Jump>,
    /// For a jump that follows a loop we are inside, that loop.
    loop_before: HashMap<Jump, LabelId>,
}

impl Shorten {
    fn simplest(&self, mut jump: Jump) -> Jump {
        if let Jump::Break(label) = jump {
            jump = self.onward.get(&label).copied().unwrap_or(jump);
        }
        while let Some(&label) = self.loop_before.get(&jump) {
            jump = Jump::Break(label);
        }
        jump
    }

    fn block(&mut self, block: &mut Block, at_end: &[Jump]) {
        let mut after = at_end.to_vec();
        let mut kept = Vec::with_capacity(block.len());
        while let Some(mut stmt) = block.pop() {
            match &mut stmt {
                Stmt::Comment(_) => {}
                Stmt::Jump(jump) => {
                    *jump = self.simplest(*jump);
                    if after.contains(jump) {
                        continue;
                    }
                    after = vec![*jump];
                }
                _ => self.inside(&mut stmt, &std::mem::take(&mut after)),
            }
            kept.push(stmt);
        }
        block.extend(kept.into_iter().rev());
    }

    fn inside(&mut self, stmt: &mut Stmt, after: &[Jump]) {
        match (stmt, after) {
            (Stmt::Block { label, body }, []) => self.block(body, &[Jump::Break(*label)]),
            (Stmt::Block { label, body }, [onward, ..]) => {
                self.onward.insert(*label, *onward);
                self.block(body, after);
            }
            (Stmt::Loop { label, body, .. }, _) => {
                let exits = after.iter().filter(|&&jump| jump != Jump::Return);
                self.loop_before.extend(exits.clone().map(|&jump| (jump, *label)));
                self.block(body, &[Jump::Continue(*label)]);
                exits.for_each(|jump| _ = self.loop_before.remove(jump));
            }
            (Stmt::Escaping { escape, .. }, _) => self.block(escape, &[]),
            (stmt, _) => stmt.blocks_mut().into_iter().for_each(|inner| self.block(inner, after)),
        }
    }
}
