//! Control flow, lowered once for every language.
//!
//! A front end builds a [`Body`]: a tree of statements whose leaves are finished Rust. The passes
//! run in the order of [`lower`], and each leaves a tree of the same kind with less in it.

mod goto;
mod graph;
mod ir;
mod locals;
mod oddities;
mod print;
mod prune;
mod steps;
mod tidy;

pub use goto::GotoMode;
pub use ir::*;

use crate::emit::{Comments, Lints};
use proc_macro2::TokenStream;
use std::collections::HashSet;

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
/// `Goto` has its `Label`, and that none enters a `Head::For` loop.
pub fn lower(mut body: Body, mode: GotoMode, comments: &mut Comments) -> Lowered {
    steps::inline(&mut body);
    prune::unreachable(&mut body.stmts);
    let enums = goto::structure(&mut body, mode);
    tidy::function(&mut body.stmts);
    let mut lints = Lints::default();
    let used = locals::declare(&mut body, &mut lints);
    oddities::find(&body.stmts, &mut lints);
    let mut code = enums.declarations(comments, &mut lints);
    code.extend(print::body(&body, &used, comments));
    Lowered { code, lints, used }
}
