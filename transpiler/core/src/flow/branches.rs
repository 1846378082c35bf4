//! An `else if` chain whose tests need statements before them.

use super::ir::*;

pub struct Branch {
    pub before: Block,
    pub test: Condition,
    pub then: Block,
}

/// A test with statements before it starts a new `if`, which each earlier arm must skip.
pub fn branches(body: &mut Body, branches: Vec<Branch>, otherwise: Block) -> Block {
    let mut chains: Vec<(Block, Vec<_>)> = Vec::new();
    for Branch { before, test, then } in branches {
        match chains.last_mut() {
            Some((_, arms)) if before.is_empty() => arms.push((test, then)),
            _ => chains.push((before, vec![(test, then)])),
        }
    }
    let Some((mut last, arms)) = chains.pop() else { return otherwise };
    last.push(Stmt::If { arms, otherwise });
    if chains.is_empty() {
        return last;
    }
    let (label, mut stmts) = (body.add_label("choice"), Vec::new());
    for (mut before, mut arms) in chains {
        arms.iter_mut().for_each(|arm| arm.1.push(Stmt::Jump(Jump::Break(label))));
        before.push(Stmt::If { arms, otherwise: Vec::new() });
        stmts.extend(scoped(before));
    }
    stmts.extend(scoped(last));
    vec![Stmt::Block { label, body: stmts }]
}

/// The statements in a `Scope`, if they declare anything.
pub fn scoped(block: Block) -> Block {
    if block.iter().all(|stmt| stmt.declares().is_empty()) {
        block
    } else {
        vec![Stmt::Scope(block)]
    }
}
