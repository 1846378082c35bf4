//! Gives ifs and loops their usual shapes.

use crate::emit::Comment;
use crate::flow::ir::*;
use std::mem::take;

pub fn simplify(block: &mut Block) {
    for mut stmt in take(block) {
        stmt.blocks_mut().into_iter().for_each(simplify);
        match &mut stmt {
            Stmt::If { arms, otherwise } => simplify_if(arms, otherwise),
            Stmt::Loop { label, head: head @ Head::Forever, body, .. } => {
                test_at_bottom(*label, body);
                if let Some(first) = body.iter().position(Stmt::is_code)
                    && let Some(exit) = take_guard(body, first, Jump::Break(*label))
                {
                    *head = Head::While(exit.negated());
                }
            }
            _ => {}
        }
        if let Stmt::Loop { body, .. } | Stmt::Block { body, .. } = &mut stmt
            && let Some(Stmt::Comment(Comment::Blank)) = body.first()
        {
            block.push(body.remove(0));
        }
        block.push(stmt);
    }
}

fn simplify_if(arms: &mut Vec<(Condition, Block)>, otherwise: &mut Block) {
    let Some((mut condition, mut then)) = arms.pop() else { return };
    if !has_code(&then) && has_code(otherwise) {
        condition = condition.negated();
        then.append(otherwise);
    }
    let is_chain = matches!(only_code(otherwise), Some(Stmt::If { .. }));
    if matches!(condition, Condition::Test { is_negated: true, .. })
        && has_code(otherwise)
        && !is_chain
    {
        condition = condition.negated();
        std::mem::swap(&mut then, otherwise);
    }
    if !has_code(otherwise) {
        then.append(otherwise);
        if let Some(only) = last_code(&then).filter(|_| only_code(&then).is_some())
            && let Some((inner, body)) = take_lone_if(&mut then, only)
        {
            then.splice(only..only, body);
            condition = both(condition, inner);
        }
    }
    arms.push((condition, then));
    if let Some(Stmt::If { .. }) = only_code(otherwise) {
        let (mut trivia, first_new) = (Vec::new(), arms.len());
        for stmt in take(otherwise) {
            match stmt {
                Stmt::If { arms: more, otherwise: last } => {
                    arms.extend(more);
                    *otherwise = last;
                }
                comment => trivia.push(comment),
            }
        }
        arms[first_new].1.splice(0..0, trivia);
    }
}

fn both(first: Condition, second: Condition) -> Condition {
    let parts = |condition| match condition {
        Condition::All(parts) => parts,
        other => vec![other],
    };
    Condition::All([parts(first), parts(second)].concat())
}

/// Takes out the statement at `index`, if it is an `if` with no `else`.
fn take_lone_if(block: &mut Block, index: usize) -> Option<(Condition, Block)> {
    let Stmt::If { arms, otherwise } = &mut block[index] else { return None };
    let arm = (arms.len() == 1 && otherwise.is_empty()).then(|| arms.pop())??;
    block.remove(index);
    Some(arm)
}

/// Takes out the statement at `index`, if it is `if condition { jump }`, and leaves its comments.
fn take_guard(block: &mut Block, index: usize, jump: Jump) -> Option<Condition> {
    let then = *block[index].blocks().first()?;
    if !matches!(only_code(then), Some(Stmt::Jump(found)) if *found == jump) {
        return None;
    }
    let (condition, then) = take_lone_if(block, index)?;
    block.splice(index..index, then.into_iter().filter(|stmt| !stmt.is_code()));
    Some(condition)
}

/// `if c { continue } break` becomes `if !c { break }`.
fn test_at_bottom(label: LabelId, body: &mut Block) {
    if let Some(last) = last_code(body)
        && let Stmt::Jump(_) = body[last]
        && let Some(test) = last_code(&body[..last])
        && let Some(again) = take_guard(body, test, Jump::Continue(label))
        && let Some(last) = last_code(body)
    {
        body[last] = Stmt::when(again.negated(), vec![body[last].clone()]);
    }
}
