//! Statements that run inside a closure or an async block of their function.

use super::graph::uses_in;
use super::ir::*;
use super::{GotoMode, run_passes};
use crate::emit::Comments;
use proc_macro2::TokenStream;
use std::mem::{replace, take};

/// Lowers statements that no jump enters or leaves. A `Return` in them ends the closure.
pub fn closure(
    body: &mut Body,
    mut stmts: Block,
    mode: GotoMode,
    comments: &mut Comments,
) -> Leaf<TokenStream> {
    super::lower_handlers(body, &mut stmts);
    // What cannot run captures nothing.
    super::prune::unreachable(&mut stmts);
    let own = bound_in(&stmts);
    let is_outer = |local: LocalId| {
        !own.contains(&local) && !matches!(body.locals[local.0].kind, LocalKind::Variable { .. })
    };
    let uses = uses_in(&stmts).into_iter().filter(|(local, _)| is_outer(*local));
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
