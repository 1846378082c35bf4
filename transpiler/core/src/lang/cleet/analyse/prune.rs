//! Removes code that cannot run. `flow` would too, but only after its calls had been counted.

use super::{Nil, Throws};
use crate::lang::cleet::tree::*;
use std::mem::take;

pub fn unreachable(block: &mut Block) {
    let mut is_reached = true;
    block.retain_mut(|stmt| {
        if !is_reached {
            return matches!(stmt, Stmt::Comment(_));
        }
        stmt.blocks_mut().into_iter().for_each(unreachable);
        if let Stmt::Loop { body, step, .. } = stmt
            && !Exits::of(body).repeats()
        {
            step.clear();
        }
        is_reached = Exits::of_stmt(stmt).completes;
        true
    });
}

/// A `try` in which nothing can throw becomes a plain block.
pub fn idle_catches(program: &mut Program, nil: &Nil, throws: &Throws) {
    fn visit(block: &mut Block, can_throw: &dyn Fn(&Block) -> bool) {
        for stmt in block {
            stmt.blocks_mut().into_iter().for_each(|inner| visit(inner, can_throw));
            let Stmt::Try(body, _) = stmt else { continue };
            // What follows an inner `try` may have been reached only from its catches.
            unreachable(body);
            if !can_throw(body) {
                *stmt = Stmt::Block(take(body));
            }
        }
    }
    for function in program.function_ids() {
        let mut body = take(&mut program[function].body);
        visit(&mut body, &|block| !throws.of_block(program, nil, block).is_empty());
        unreachable(&mut body);
        program[function].body = body;
    }
}
