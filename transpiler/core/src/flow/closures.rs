//! Statements that run inside a closure or an async block of their function.

use super::graph::Graph;
use super::ir::*;
use super::{GotoMode, run_passes};
use crate::emit::Comments;
use proc_macro2::TokenStream;
use std::collections::HashSet;
use std::mem::{replace, take};

/// Lowers statements that no jump enters or leaves. A `Return` in them ends the closure.
pub fn closure(
    body: &mut Body,
    mut stmts: Block,
    mode: GotoMode,
    comments: &mut Comments,
) -> Leaf<TokenStream> {
    // What cannot run captures nothing.
    super::prune::unreachable(&mut stmts);
    let mut own: HashSet<LocalId> = HashSet::new();
    walk(&stmts, &mut |stmt| {
        own.extend(stmt.declares());
        own.extend((0..stmt.blocks().len()).flat_map(|block| stmt.binds_in(block)));
    });
    let is_outer = |local: LocalId| {
        !own.contains(&local) && !matches!(body.locals[local.0].kind, LocalKind::Variable { .. })
    };
    let uses = Graph::of(&stmts)
        .nodes
        .into_iter()
        .flat_map(|node| node.uses)
        .filter(|(local, _)| is_outer(*local));
    // A closure may not run to its end, so it is never sure to replace a value.
    let uses = uses
        .map(|(local, access)| {
            (local, if access == Access::Assign { Access::Update } else { access })
        })
        .collect();

    let outer = (
        replace(&mut body.stmts, stmts),
        take(&mut body.fallible),
        take(&mut body.inline),
        take(&mut body.parameters),
    );
    let (code, _) = run_passes(body, mode, comments);
    (body.stmts, body.fallible, body.inline, body.parameters) = outer;
    Leaf { code, uses }
}
