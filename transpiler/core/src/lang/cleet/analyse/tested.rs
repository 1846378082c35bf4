//! Marks each read of a local that cannot be `nil` there, because of a test or an assignment
//! before it. In `if (node != nil) node.visit();` nothing can throw.

use crate::emit::Operator;
use crate::lang::cleet::tree::*;
use std::collections::HashSet;

/// The locals that are known not to be `nil`.
type Known = HashSet<LocalId>;

/// What an expression proves by being true, and by being false.
#[derive(Default)]
struct Proof {
    if_true: Vec<LocalId>,
    if_false: Vec<LocalId>,
}

pub fn mark(body: &mut Block) {
    block(body, &mut Known::new());
}

fn block(block: &mut Block, known: &mut Known) {
    block.iter_mut().for_each(|each| stmt(each, known));
}

fn stmt(stmt: &mut Stmt, known: &mut Known) {
    if matches!(stmt, Stmt::Loop { .. } | Stmt::For { .. } | Stmt::Try(..)) {
        // Control can leave their blocks from the middle, or come round to the top.
        reassigned(std::slice::from_ref(stmt)).iter().for_each(|local| _ = known.remove(local));
    }
    match stmt {
        Stmt::Block(body) => block(body, known),
        Stmt::Assign(local, value) => {
            expr(value, known);
            let is_new = matches!(
                value.kind,
                ExprKind::Call { callee: Callee::New(..), .. }
                    | ExprKind::Tested(_)
                    | ExprKind::This
            );
            if is_new {
                known.insert(*local)
            } else {
                known.remove(local)
            };
        }
        Stmt::If { arms, otherwise } => branches(arms, otherwise, known),
        Stmt::Loop { test, body, step } => {
            let proof = test.as_mut().map(|test| expr(test, known)).unwrap_or_default();
            block(body, &mut with(known, proof.if_true));
            block(step, &mut known.clone());
        }
        _ => {
            stmt.exprs_mut().into_iter().for_each(|each| _ = expr(each, known));
            stmt.blocks_mut().into_iter().for_each(|inner| block(inner, &mut known.clone()));
        }
    }
}

/// Afterwards, only what all the branches that complete agree on is known.
fn branches(arms: &mut [(Expr, Block)], otherwise: &mut Block, known: &mut Known) {
    let mut agreed: Option<Known> = None;
    let mut take_branch = |branch: &mut Block, mut known: Known| {
        block(branch, &mut known);
        if Exits::of(branch).completes {
            agreed = Some(agreed.take().map_or(known.clone(), |agreed| &agreed & &known));
        }
    };
    for (test, then) in arms {
        let proof = expr(test, known);
        take_branch(then, with(known, proof.if_true));
        known.extend(proof.if_false);
    }
    take_branch(otherwise, known.clone());
    *known = agreed.unwrap_or_default();
}

fn with(known: &Known, more: Vec<LocalId>) -> Known {
    known.iter().copied().chain(more).collect()
}

fn expr(value: &mut Expr, known: &Known) -> Proof {
    match &value.kind {
        ExprKind::Local(local) if known.contains(local) => value.kind = ExprKind::Tested(*local),
        ExprKind::Unary(Unary::IsNil) if let Some(local) = value.operands[0].local() => {
            return Proof { if_true: Vec::new(), if_false: vec![local] };
        }
        ExprKind::Unary(Unary::Not) => {
            let Proof { if_true, if_false } = expr(&mut value.operands[0], known);
            return Proof { if_true: if_false, if_false: if_true };
        }
        ExprKind::Chain(links) if value.is_logic() => {
            let (is_and, mut so_far) = (links[0].operator == Operator::And, known.clone());
            for operand in &mut value.operands {
                let proof = expr(operand, &so_far);
                so_far.extend(if is_and { proof.if_true } else { proof.if_false });
            }
            let (all, none) = (Vec::from_iter(&so_far - known), Vec::new());
            let (if_true, if_false) = if is_and { (all, none) } else { (none, all) };
            return Proof { if_true, if_false };
        }
        ExprKind::Choice => {
            let ((arms, last), mut so_far) = (value.operands.as_chunks_mut(), known.clone());
            for [test, then] in arms {
                let proof = expr(test, &so_far);
                expr(then, &with(&so_far, proof.if_true));
                so_far.extend(proof.if_false);
            }
            expr(&mut last[0], &so_far);
        }
        _ => value.operands.iter_mut().for_each(|part| _ = expr(part, known)),
    }
    Proof::default()
}
