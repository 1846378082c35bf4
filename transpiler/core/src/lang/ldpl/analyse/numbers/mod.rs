//! Stores a NUMBER as an integer, or in edition 5 as a plain `f64`, wherever that provably changes
//! no result.
//!
//! `ranges` finds bounds on every number that is read or stored, `storage` chooses each variable's
//! type from them, `representation` chooses the type of each operation, and `rewrite` puts those
//! types and the conversions between them into the tree.

mod classes;
mod operations;
mod overflow;
mod ranges;
mod representation;
mod results;
mod rewrite;
mod state;
mod storage;

use super::{Summaries, Variables};
use crate::lang::ldpl::tree::*;
use classes::Classes;
use rewrite::Rewrite;
use std::mem::take;
use storage::Storage;

pub fn choose_types(
    program: &mut Program,
    subs: &[SubId],
    summaries: &Summaries,
    shared: &Variables,
) {
    subs.iter().for_each(|sub| fuse_roundings(&mut program.subs[sub.0].body, shared));
    let classes = Classes::of(program, subs, summaries);
    let stored = ranges::analyse(program, subs, summaries, shared, &classes);
    let mut storage = Storage::choose(program, subs, &classes, &stored);
    let bodies = loop {
        let mut rewrite = Rewrite { program, storage: &storage, ambiguous: Vec::new() };
        let mut bodies = Vec::from_iter(subs.iter().map(|sub| program.subs[sub.0].body.clone()));
        bodies.iter_mut().for_each(|body| walk_mut(body, &mut |stmt| rewrite.stmt(stmt)));
        let ambiguous = rewrite.ambiguous;
        if !storage.generalise(&ambiguous) {
            break bodies;
        }
    };
    for (sub, mut body) in subs.iter().zip(bodies) {
        overflow::hide_constants(&mut body);
        program.subs[sub.0].body = body;
    }
    for (id, variable) in program.variables.iter_mut().enumerate() {
        variable.ty.scalar = storage.of(VarId(id));
    }
}

/// Makes one statement of a SOLVE and the FLOOR or CEIL of its target, which then never holds the
/// fraction.
fn fuse_roundings(block: &mut Block, shared: &Variables) {
    for mut stmt in take(block) {
        stmt.blocks_mut().into_iter().for_each(|inner| fuse_roundings(inner, shared));
        let previous = block.iter().rposition(|earlier| !matches!(earlier.kind, Kind::Comment(_)));
        if let Kind::Assign(target, Expr::Apply(function, operands, _)) = &mut stmt.kind
            && matches!(function.name, "floor" | "ceil")
            && target.whole().is_some_and(|variable| !shared.contains(variable))
            && matches!(&operands[0], Expr::Place(operand) if operand == target)
            && let Some(previous) = previous
            && let Kind::Assign(solved, value @ Expr::Chain(..)) = &block[previous].kind
            && solved == target
        {
            operands[0] = value.clone();
            stmt.span = block.remove(previous).span;
        }
        block.push(stmt);
    }
}
