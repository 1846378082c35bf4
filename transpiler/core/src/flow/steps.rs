//! Moves each loop's step to the end of its body. A `continue` must not skip the step, so it
//! becomes a `break` out of a block around the rest.

use super::ir::*;
use std::collections::HashMap;
use std::mem::take;

pub fn inline(body: &mut Body) {
    let mut stmts = take(&mut body.stmts);
    inline_in(&mut stmts, body, &mut HashMap::new());
    body.stmts = stmts;
}

/// `rests` has each enclosing loop with a step, and its block if a `continue` has needed one.
fn inline_in(
    block: &mut Block,
    function: &mut Body,
    rests: &mut HashMap<LabelId, Option<LabelId>>,
) {
    for stmt in block {
        match stmt {
            Stmt::Loop { label, body, step, .. } if !step.is_empty() => {
                rests.insert(*label, None);
                inline_in(body, function, rests);
                if let Some(rest) = rests.remove(label).flatten() {
                    *body = vec![Stmt::Block { label: rest, body: take(body) }];
                }
                inline_in(step, function, rests);
                body.append(step);
            }
            Stmt::Jump(Jump::Continue(label)) => {
                if let Some(rest) = rests.get_mut(label) {
                    let rest = *rest.get_or_insert_with(|| function.add_label("pass"));
                    *stmt = Stmt::Jump(Jump::Break(rest));
                }
            }
            _ => stmt.blocks_mut().into_iter().for_each(|inner| inline_in(inner, function, rests)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::flow::testing::check;

    #[test]
    fn continue_does_not_skip_the_step() {
        check(
            "loop { a(); if c { continue; } b(); } step { s(); }",
            "loop { a(); if !c { b(); } s(); }",
        );
    }
}
