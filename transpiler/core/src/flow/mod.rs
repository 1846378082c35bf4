//! Control flow, lowered once for every language.
//!
//! A front end builds a [`Body`]: a tree of statements whose leaves are finished Rust. The passes
//! run in the order of [`lower`], and each leaves a tree of the same kind with less in it.

mod cleanup;
mod closures;
mod errors;
mod goto;
mod graph;
mod ir;
mod liveness;
mod locals;
mod moves;
mod oddities;
mod pauses;
mod print;
mod prune;
mod resume;
mod scopes;
mod shield;
mod steps;
mod tidy;

pub use cleanup::Cleanup;
pub use closures::closure;
pub use errors::{Catcher, checked};
pub use goto::GotoMode;
pub use ir::*;
pub use pauses::resumable;
pub use resume::{Generator, Protocol};
pub use shield::Shield;

use crate::emit::{Comments, Lints};
use proc_macro2::TokenStream;
use std::collections::HashSet;
use std::mem::take;

/// A function's body as Rust.
pub struct Lowered {
    /// The statements, without braces around them.
    pub code: TokenStream,
    /// What the function must allow.
    pub lints: Lints,
    /// The locals that reachable code uses other than by assigning to them.
    pub used: HashSet<LocalId>,
}

/// The front end has checked that each `Break` and `Continue` is inside its statement, that each
/// `Goto` has its `Label`, and that none enters a `Head::For` loop. Where there are
/// `Scoped` locals, it has also seen that `Body::skipped_variables` finds none.
pub fn lower(mut body: Body, mode: GotoMode, comments: &mut Comments) -> Lowered {
    let (code, used) = run_passes(&mut body, mode, comments);
    Lowered { code, lints: body.lints, used }
}

fn run_passes(
    body: &mut Body,
    mode: GotoMode,
    comments: &mut Comments,
) -> (TokenStream, HashSet<LocalId>) {
    steps::inline(body);
    prune::unreachable(&mut body.stmts);
    scopes::settle(body, mode);
    let enums = goto::structure(body, mode);
    tidy::function(&mut body.stmts, if body.inline { &[] } else { &[Jump::Return] });
    errors::wrap_parted(body);
    let mut lints = take(&mut body.lints);
    // Before a `let` takes an `if` into its value.
    oddities::find(&body.stmts, &mut lints);
    let used = locals::declare(body, &mut lints);
    let mut code = enums.declarations(comments, &mut lints);
    code.extend(print::body(body, &used, comments));
    body.lints = lints;
    (code, used)
}

/// Whether control can reach the end of the statements, from their start or from a label in them.
pub fn can_complete(stmts: &[Stmt]) -> bool {
    let mut labels = Vec::new();
    ir::walk(stmts, &mut |stmt| {
        if let Stmt::Label(label) = stmt {
            labels
                .push(Stmt::when(Condition::All(Vec::new()), vec![Stmt::Jump(Jump::Goto(*label))]));
        }
    });
    labels.extend([Stmt::Scope(stmts.to_vec()), Stmt::Jump(Jump::Return)]);
    let graph = graph::Graph::of(&labels);
    graph.sites.last().is_some_and(|end| graph.reachable()[end.entry])
}
