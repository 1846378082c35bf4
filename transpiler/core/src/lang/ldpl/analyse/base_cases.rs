//! Partial inlining of a recursive sub-procedure's base case.
//!
//! About half of the calls in a branching recursion end at its first test, and LLVM inlines no part
//! of a function into itself. So the test stays in a small function that is always inlined, and the
//! rest is outlined.

use super::Variables;
use super::effects::call_graph;
use crate::emit::Comment;
use crate::lang::ldpl::tree::*;
use std::collections::{HashMap, HashSet};
use std::mem::take;

/// The most statements that are worth repeating at every call.
const MAX_INLINED: usize = 10;

/// Adds each new sub-procedure to `subs` after its original, and gives the originals.
pub fn split(program: &mut Program, subs: &mut Vec<SubId>) -> HashSet<SubId> {
    let calls = call_graph(program);
    let recursive = HashSet::from_iter(program.sub_ids().filter(|&sub| calls.is_recursive(sub)));
    let mut heads = HashSet::new();
    for id in take(subs) {
        subs.push(id);
        let (sub, rest_id) = (&program.subs[id.0], SubId(program.subs.len()));
        if recursive.contains(&id)
            && branches(sub, &recursive)
            && let Some([head, rest]) = outline(program, sub.clone(), rest_id)
        {
            program.subs[id.0] = head;
            program.subs.push(rest);
            subs.push(rest_id);
            heads.insert(id);
        }
    }
    heads
}

/// A recursion that makes one call at each level reaches its base case only once.
fn branches(sub: &Sub, recursive: &HashSet<SubId>) -> bool {
    let mut ways = 0;
    walk(&sub.body, &mut |stmt| {
        let is_call = matches!(&stmt.kind, Kind::Call { sub, .. } if recursive.contains(sub));
        ways += usize::from(is_call || is_loop(stmt));
    });
    ways > 1
}

fn outline(program: &mut Program, mut head: Sub, rest_id: SubId) -> Option<[Sub; 2]> {
    let (block, start) = find_rest(&mut head.body, false)?;
    let mut body = block.split_off(start);
    let in_rest = variables_in(&body);
    let used_by_rest =
        |all: &[VarId]| Vec::from_iter(all.iter().copied().filter(|&id| in_rest.contains(id)));
    let (mut parameters, locals) = (used_by_rest(&head.parameters), used_by_rest(&head.locals));
    let arguments = parameters.iter().map(|&id| Expr::Place(program.place(id))).collect();
    block.push(Stmt { span: head.span, kind: Kind::Call { sub: rest_id, arguments } });

    let (in_head, mut size) = (variables_in(&head.body), 0);
    walk(&head.body, &mut |stmt| size += usize::from(!is_comment(stmt)));
    if size > MAX_INLINED || locals.iter().any(|&local| in_head.contains(local)) {
        return None;
    }
    head.locals.retain(|&local| !in_rest.contains(local));
    // Fresh parameters let the range analysis use the fact that the test has failed.
    let mut renamed = HashMap::new();
    for parameter in &mut parameters {
        let Variable { name, ty, .. } = program.variable(*parameter);
        let own = program.add_variable(name.clone(), ty.clone(), Scope::Parameter);
        renamed.insert(std::mem::replace(parameter, own), own);
    }
    walk_mut(&mut body, &mut |stmt| {
        stmt.places_mut(&mut |place, _| {
            place.variable = *renamed.get(&place.variable).unwrap_or(&place.variable)
        });
    });
    let comment =
        format!("The rest of `{}`, outlined so that its base case costs no call.", head.name);
    let rest = Sub {
        name: format!("{} rest", head.name),
        span: head.span,
        kind: SubKind::Plain,
        parameters,
        locals,
        labels: take(&mut head.labels),
        body,
        trivia: vec![Comment::Line(comment)],
    };
    Some([head, rest])
}

/// The part to outline: the block in tail position that holds all the calls, loops and gotos, and
/// the index in it that follows the last early return.
fn find_rest(block: &mut Block, has_early_return: bool) -> Option<(&mut Block, usize)> {
    let costly = block.iter().position(is_costly)?;
    let returns = |stmt: &Stmt| contains(stmt, |inner| matches!(inner.kind, Kind::Return));
    let early_return = block[..costly].iter().rposition(returns);
    let is_last_if =
        matches!(block[costly].kind, Kind::If { .. }) && block[costly + 1..].iter().all(is_comment);
    let has_costly = |branch: &Block| branch.iter().any(is_costly);
    if is_last_if && block[costly].blocks().into_iter().filter(|arm| has_costly(arm)).count() == 1 {
        return find_rest(
            block[costly].blocks_mut().into_iter().find(|arm| has_costly(arm))?,
            true,
        );
    }
    let start = early_return.map(|last| last + 1).or(has_early_return.then_some(0))?;
    Some((block, start))
}

fn is_comment(stmt: &Stmt) -> bool {
    matches!(stmt.kind, Kind::Comment(_))
}

fn is_loop(stmt: &Stmt) -> bool {
    matches!(stmt.kind, Kind::Loop { .. } | Kind::For { .. } | Kind::Each { .. })
}

fn is_costly(stmt: &Stmt) -> bool {
    contains(stmt, |inner| {
        let calls =
            matches!(inner.kind, Kind::Call { .. } | Kind::CallRust { .. } | Kind::Spawn { .. });
        calls || is_loop(inner) || matches!(inner.kind, Kind::Label(_) | Kind::Goto(_))
    })
}

fn contains(stmt: &Stmt, test: impl Fn(&Stmt) -> bool) -> bool {
    let mut found = false;
    walk(std::slice::from_ref(stmt), &mut |inner| found |= test(inner));
    found
}

fn variables_in(block: &[Stmt]) -> Variables {
    let mut named = Variables::default();
    walk(block, &mut |stmt| stmt.places(&mut |place, _| named.insert(place.variable)));
    named
}
