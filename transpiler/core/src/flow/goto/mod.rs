//! Turns gotos into loops, blocks and state machines.
//!
//! 1. `flatten` takes apart each statement that a goto enters, and no other. After that, a label
//!    stands in the same block as its gotos, or in one around them.
//! 2. Each block that has labels is cut into a `Region` of pieces, inner blocks first. A statement
//!    that gotos only leave stays whole inside a piece.
//! 3. `layout` finds the region's cycles. One with a single entry is a loop; one with several is a
//!    machine with a state for each entry. Without the jumps to those entries, its pieces are laid
//!    out in the same way. The order is the script's wherever every other jump still goes forward.
//! 4. `build` writes that down: a jump back is a `continue`, and a jump forward leaves a block that
//!    ends just before its target. `tidy` then removes most of those blocks.
//!
//! In state-machine mode, and where the result would nest too deep, the layout is one machine with
//! a state for each label.

mod build;
mod flatten;
mod layout;
mod region;
mod states;

use super::ir::*;
use super::tidy;
use region::Region;
use states::StateEnums;
use std::mem::take;

/// rustc overflows its stack at about 600 nested blocks.
const MAX_DEPTH: usize = 400;
/// Most blocks vanish in `tidy`, so this many are worth trying.
const MAX_UNTIDY_DEPTH: usize = 2000;

/// How `goto` is translated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum GotoMode {
    /// Loops and blocks, with a state machine only for a loop that has several entries
    #[default]
    Structured,
    /// A state for each label
    StateMachine,
}

pub fn structure(body: &mut Body, mode: GotoMode) -> StateEnums {
    let mut stmts = take(&mut body.stmts);
    let mut pass = Pass { mode, enums: StateEnums::default(), body };
    if stmts.iter().any(Stmt::has_label) {
        flatten::entered_statements(&mut stmts, pass.body);
        super::prune::unreachable(&mut stmts);
        pass.block(&mut stmts, 0);
    }
    pass.body.stmts = stmts;
    pass.enums
}

/// Whether any of the body's gotos would need a state machine.
pub fn needs_machine(body: &Body, mode: GotoMode) -> bool {
    mode == GotoMode::StateMachine || structure(&mut body.clone(), mode).count() > 0
}

struct Pass<'a> {
    mode: GotoMode,
    body: &'a mut Body,
    enums: StateEnums,
}

impl Pass<'_> {
    fn block(&mut self, block: &mut Block, enclosing: usize) {
        block
            .iter_mut()
            .flat_map(Stmt::blocks_mut)
            .for_each(|inner| self.block(inner, enclosing + 1));
        if !block.iter().any(|stmt| matches!(stmt, Stmt::Label(_))) {
            return;
        }
        let mut region = Region::cut(take(block), self.body);
        if self.mode == GotoMode::Structured {
            region.skip_empty_pieces();
        }
        let room = MAX_DEPTH.saturating_sub(enclosing);
        let structured =
            (self.mode == GotoMode::Structured).then(|| self.structured(&region, room));
        *block = structured.flatten().unwrap_or_else(|| {
            let items = layout::one_machine(&region);
            let built = build::region(&region, &items, self.body, &mut self.enums);
            let mut machine = built.expect("one machine has no forward jumps to nest");
            tidy::region(&mut machine);
            machine
        });
    }

    fn structured(&mut self, region: &Region, room: usize) -> Option<Block> {
        let items = layout::structured(region, room)?;
        let machines_before = self.enums.count();
        let built =
            build::region(region, &items, self.body, &mut self.enums).and_then(|mut block| {
                tidy::region(&mut block);
                (depth(&block) <= room).then_some(block)
            });
        if built.is_none() {
            self.enums.truncate(machines_before, self.body);
        }
        built
    }
}

#[cfg(test)]
mod tests {
    use crate::flow::testing::check;

    #[test]
    fn a_jump_forward_is_an_if() {
        check("if c { goto end; } a(); end: b();", "if !c { a(); } b();");
        check(
            "if c { goto other; } a(); goto end; other: b(); end: d();",
            "if c { b(); } else { a(); } d();",
        );
    }

    #[test]
    fn a_jump_back_is_a_loop() {
        check("top: if c { goto end; } a(); goto top; end: b();", "while !c { a(); } b();");
    }

    #[test]
    fn a_jump_out_of_two_loops_takes_a_label() {
        check(
            "loop { loop { if c { goto out; } if d { break; } } a(); } out: b();",
            "'repeat: loop { loop { if c { break 'repeat; } if d { break; } } a(); } b();",
        );
    }
}
