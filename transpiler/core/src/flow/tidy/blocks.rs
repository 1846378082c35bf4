//! Removes labelled blocks, by moving code to where an `if` can choose it.

use crate::flow::ir::*;
use quote::ToTokens;
use std::collections::HashMap;
use std::mem::take;

/// The most statements that are moved away from their place in the script.
const MAX_MOVED: usize = 24;
/// Beyond this much more indentation, a block reads better.
const MAX_NEW_NESTING: usize = 3;
const MAX_NEW_ARMS: usize = 64;

fn count_breaks(block: &[Stmt]) -> HashMap<LabelId, usize> {
    let mut breaks = HashMap::new();
    walk(block, &mut |stmt| {
        if let Stmt::Jump(Jump::Break(label)) = stmt {
            *breaks.entry(*label).or_default() += 1;
        }
    });
    breaks
}

/// `'a: { if c { break 'a } ..; jump } short; jump` becomes `if c { short; jump } ..; jump`.
pub fn inline_targets(block: &mut Block) {
    let breaks = count_breaks(block);
    inline_targets_in(block, &breaks);
}

fn inline_targets_in(block: &mut Block, breaks: &HashMap<LabelId, usize>) {
    block.iter_mut().flat_map(Stmt::blocks_mut).for_each(|inner| inline_targets_in(inner, breaks));
    let mut size = 0;
    for index in (0..block.len()).rev() {
        let (stmt, target) = (&block[index], &block[index + 1..]);
        if let Stmt::Block { label, body } = stmt
            && breaks.get(label) == Some(&1)
            && !completes(body)
            && !completes(target)
            && target.iter().all(|stmt| stmt.declares().is_empty())
            && !skips_straight_code(body, Jump::Break(*label))
            && is_in_branches(body, Jump::Break(*label))
        {
            let mut target = block.split_off(index + 1);
            if let Some(Stmt::Block { label, mut body }) = block.pop() {
                replace_jumps(&mut body, &mut |jump| {
                    (jump == Jump::Break(label)).then(|| take(&mut target))
                });
                block.append(&mut body);
            }
            return;
        }
        let too_large = stmt.any(&mut |stmt| {
            size += usize::from(stmt.is_code());
            size > MAX_MOVED
        });
        if too_large {
            return;
        }
    }
}

/// Whether the jump skips only code with no branches, as in an if-else spelled with gotos. Turning
/// that test round keeps the script's order.
fn skips_straight_code(body: &[Stmt], jump: Jump) -> bool {
    let last_branch = body.iter().rfind(|stmt| !stmt.blocks().is_empty());
    matches!(last_branch, Some(stmt @ Stmt::If { arms, otherwise })
        if arms.len() == 1 && otherwise.is_empty() && stmt.has(jump))
}

/// Whether the jump is there, with only branches around it.
fn is_in_branches(block: &[Stmt], jump: Jump) -> bool {
    block.iter().any(|stmt| match stmt {
        Stmt::Jump(found) => *found == jump,
        Stmt::Block { body, .. } => is_in_branches(body, jump),
        _ => {
            can_take_code(stmt)
                && stmt.blocks().into_iter().any(|inner| is_in_branches(inner, jump))
        }
    })
}

/// Whether code means the same inside the statement's branches as after it. It does not where they
/// bind variables, or where a `match` keeps its subject's temporaries alive.
fn can_take_code(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::If { .. } => true,
        Stmt::Switch { subject, cases } => {
            subject.code.to_token_stream().into_iter().count() == 1
                && cases.iter().all(|case| case.0.binds.is_empty())
        }
        _ => false,
    }
}

/// `'a: { if c { x; break 'a } y }` becomes `if c { x } else { y }`.
pub fn dissolve(block: &mut Block) {
    let breaks = count_breaks(block);
    dissolve_in(block, &breaks);
}

fn dissolve_in(block: &mut Block, breaks: &HashMap<LabelId, usize>) {
    for mut stmt in take(block) {
        stmt.blocks_mut().into_iter().for_each(|inner| dissolve_in(inner, breaks));
        match &mut stmt {
            Stmt::Block { label, body } if !breaks.contains_key(label) => block.append(body),
            Stmt::Block { label, body }
                if can_branch(body, Jump::Break(*label), MAX_NEW_NESTING, MAX_NEW_ARMS) =>
            {
                branch(body, Jump::Break(*label));
                block.append(body);
            }
            _ => block.push(stmt),
        }
    }
}

/// `loop { if c { x; continue } y }` becomes `loop { if c { x } else { y } }`.
pub fn dissolve_continues(block: &mut Block) {
    for stmt in block {
        stmt.blocks_mut().into_iter().for_each(dissolve_continues);
        if let Stmt::Loop { label, head: Head::Forever, body, .. } = stmt
            && can_branch(body, Jump::Continue(*label), 1, MAX_NEW_ARMS)
        {
            branch(body, Jump::Continue(*label));
        }
    }
}

/// Whether each use of the jump can be brought to the end of the block.
fn can_branch(block: &[Stmt], jump: Jump, nesting: usize, arms: usize) -> bool {
    let Some(first) = block.iter().position(|stmt| stmt.has(jump)) else { return true };
    let (stmt, rest) = (&block[first], &block[first + 1..]);
    match stmt {
        Stmt::Jump(_) => return !has_code(rest),
        Stmt::If { .. } | Stmt::Switch { .. } | Stmt::Scope(_) | Stmt::Finally { .. } => {}
        _ => return false,
    }
    let branches = stmt.blocks();
    if !branches.iter().all(|inner| can_branch(inner, jump, nesting, arms)) {
        return false;
    }
    let Some(next) = rest.iter().find(|stmt| stmt.is_code()) else { return true };
    let open: Vec<&Block> = branches.into_iter().filter(|inner| completes(inner)).collect();
    let [open] = *open else { return false };
    let extends_chain = !has_code(open) && matches!(next, Stmt::If { .. }) && next.has(jump);
    let cost = usize::from(!extends_chain);
    can_take_code(stmt)
        && !open.iter().any(|stmt| stmt.has(jump))
        && nesting >= cost
        && arms > 0
        && can_branch(rest, jump, nesting - cost, arms - 1)
}

fn branch(block: &mut Block, jump: Jump) {
    let Some(first) = block.iter().position(|stmt| stmt.has(jump)) else { return };
    if let Stmt::Jump(_) = block[first] {
        block.remove(first);
        return;
    }
    let mut rest =
        if has_code(&block[first + 1..]) { block.split_off(first + 1) } else { Vec::new() };
    for inner in block[first].blocks_mut() {
        if completes(inner) {
            inner.append(&mut rest);
        }
        branch(inner, jump);
    }
}
