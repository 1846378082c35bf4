//! Rewrites jumps and blocks into what a person would have written. Each step keeps the meaning.

mod blocks;
mod jumps;
mod shapes;

use super::ir::*;
use super::prune;

/// For a block whose gotos have just been structured.
pub fn region(block: &mut Block) {
    blocks::inline_targets(block);
    jumps::shorten(block, &[]);
    blocks::dissolve(block);
    blocks::dissolve_continues(block);
}

/// For a whole function that has no gotos left.
pub fn function(stmts: &mut Block, at_end: &[Jump]) {
    // Each round can bring more jumps to the end of their blocks. A third finds next to nothing.
    for _ in 0..2 {
        jumps::shorten(stmts, at_end);
        prune::unreachable(stmts);
        blocks::dissolve(stmts);
    }
    shapes::simplify(stmts);
}
