//! Functions that pause, where no variable's drop matters and each has a starting value.
//!
//! The body becomes a closure. The variables that are live across a `Yield` stand outside it, and
//! so does a state that says where to go on. A `Yield` sets the state and returns, and a `match` at
//! the start goes back to just after it. The `goto` pass makes structured code of that.

use super::graph::Graph;
use super::ir::*;
use super::liveness::Search;
use super::{GotoMode, Lowered, lower, simplify};
use crate::emit::{Code, Comments};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A `Yield` gives what the closure returns. None stands in a `Head::For` loop or an `Escaping`.
/// `wrap` makes the function's result from the closure's statements.
pub fn resumable(
    mut body: Body,
    mode: GotoMode,
    comments: &mut Comments,
    wrap: impl FnOnce(TokenStream) -> TokenStream,
) -> Lowered {
    simplify(&mut body);
    let mut setup = keep_outside(&mut body);
    let (state, name) = body.add_named("resume", LocalKind::Given);
    let (mut stmts, mut points) = (std::mem::take(&mut body.stmts), Vec::new());
    cut(&mut stmts, &mut body, state, &mut points);
    if !points.is_empty() {
        let variants = points.iter().map(|point| &point.0);
        setup.extend(quote! {
            enum Resume { Start, #(#variants),* }
            let mut #name = Resume::Start;
        });
        let case = |(variant, label)| {
            (Pattern::plain(quote!(Resume::#variant)), vec![Stmt::Jump(Jump::Goto(label))])
        };
        let cases = [(Pattern::plain(quote!(Resume::Start)), Vec::new())]
            .into_iter()
            .chain(points.into_iter().map(case));
        let subject = Leaf { code: Code::primary(name), uses: vec![(state, Access::Read)] };
        stmts.insert(0, Stmt::Switch { subject, cases: cases.collect() });
    }
    body.stmts = stmts;
    let Lowered { code, used } = lower(body, mode, comments);
    setup.extend(wrap(code));
    Lowered { code: setup, used }
}

/// Declares the variables that must outlast a pause.
fn keep_outside(body: &mut Body) -> TokenStream {
    let (graph, mut is_yield) = (Graph::of(&body.stmts), Vec::new());
    walk(&body.stmts, &mut |stmt| is_yield.push(matches!(stmt, Stmt::Yield(_))));
    let pauses: Vec<usize> =
        graph.sites.iter().zip(is_yield).filter(|site| site.1).map(|site| site.0.entry).collect();
    let (mut search, mut setup) = (Search::new(&graph), TokenStream::new());
    for (local, mentions) in graph.mentions() {
        let Local { name, kind } = &mut body.locals[local.0];
        let LocalKind::Variable { ty, start } = kind else { continue };
        search.find_live(&mentions, |_| true);
        if pauses.iter().any(|&pause| search.is_live_after(pause)) {
            let changes =
                mentions.iter().any(|(_, access)| !matches!(access, Access::Read | Access::Move));
            let (mutable, ty) = (changes.then(|| quote!(mut)), ty.iter());
            setup.extend(quote!(let #mutable #name #(: #ty)* = #start;));
            *kind = LocalKind::Given;
        }
    }
    setup
}

fn cut(block: &mut Block, body: &mut Body, state: LocalId, points: &mut Vec<(Ident, LabelId)>) {
    for mut stmt in std::mem::take(block) {
        stmt.blocks_mut().into_iter().for_each(|inner| cut(inner, body, state, points));
        let Stmt::Yield(value) = stmt else {
            block.push(stmt);
            continue;
        };
        let variant = format_ident!("After{}", points.len() + 1);
        let label = body.add_label(&variant.to_string());
        let next = Leaf::plain(Code::primary(quote!(Resume::#variant)));
        block.extend([Stmt::Assign(state, next), Stmt::Return(value), Stmt::Label(label)]);
        points.push((variant, label));
    }
}
