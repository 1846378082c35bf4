//! Control flow, lowered once for every language.
//!
//! A front end builds a [`Body`]: a tree of statements whose leaves are finished Rust. The passes
//! run in the order of [`lower`], and each leaves a tree of the same kind with less in it.

mod bindings;
mod branches;
mod catch_unwind;
mod closures;
mod errors;
mod goto;
mod graph;
mod handlers;
mod ir;
mod liveness;
mod locals;
mod moves;
mod pauses;
mod print;
mod prune;
mod resume;
mod scopes;
mod steps;
#[cfg(test)]
mod testing;
mod tidy;

pub use branches::{Branch, branches, scoped};
pub use catch_unwind::CatchUnwind;
pub use closures::closure;
pub use errors::{Catcher, checked};
pub use goto::GotoMode;
pub(crate) use graph::uses_in;
pub use handlers::{lower_handlers, throws};
pub use ir::*;
pub use pauses::resumable;
pub use resume::{Generator, Protocol};

use crate::emit::Comments;
use proc_macro2::TokenStream;
use std::collections::HashSet;
use std::mem::take;

/// A function's body as Rust.
pub struct Lowered {
    /// The statements, without braces around them.
    pub code: TokenStream,
    /// The locals that reachable code uses other than by assigning to them.
    pub used: HashSet<LocalId>,
}

/// The front end has checked that each `Break` and `Continue` is inside its statement, that each
/// `Goto` has its `Label`, and that none enters a `Head::For` loop. Where there are
/// `Scoped` locals, it has also seen that `Body::skipped_variables` finds none.
pub fn lower(mut body: Body, mode: GotoMode, comments: &mut Comments) -> Lowered {
    let (code, used) = run_passes(&mut body, mode, comments);
    Lowered { code, used }
}

fn run_passes(
    body: &mut Body,
    mode: GotoMode,
    comments: &mut Comments,
) -> (TokenStream, HashSet<LocalId>) {
    simplify(body);
    scopes::settle(body, mode);
    let enums = goto::structure(body, mode);
    tidy::function(&mut body.stmts, if body.inline { &[] } else { &[Jump::Return] });
    errors::wrap_separated(body);
    bindings::fit(body);
    let used = locals::declare(body);
    let mut code = enums.declarations(comments);
    code.extend(print::body(body, &used, comments));
    (code, used)
}

/// The first passes, after which there are only plain loops, jumps and reachable code.
fn simplify(body: &mut Body) {
    let mut stmts = take(&mut body.stmts);
    lower_handlers(body, &mut stmts);
    body.stmts = stmts;
    steps::inline(body);
    prune::unreachable(&mut body.stmts);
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
