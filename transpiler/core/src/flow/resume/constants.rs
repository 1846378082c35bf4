//! Declares a generator's first variables, and its arrays, outside its closure, where they start as constants.
//!
//! They have no drop and cost nothing to make early, and then no state has to carry them. That
//! matters most for an array, which would be copied at each `yield`.

use super::prepare::mentions;
use crate::flow::ir::*;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::HashSet;

/// Takes those declarations out of `region`, with their comments.
pub fn hoist(body: &Body, region: &mut Block) -> Block {
    if let [Stmt::Scope(inner)] = &mut region[..] {
        return hoist(body, inner);
    }
    let mut owned_by_guards = HashSet::new();
    walk(region, &mut |stmt| {
        if let Stmt::Finally { guard, .. } = stmt {
            owned_by_guards.extend(guard.shares.iter().filter_map(|share| share.owned));
        }
    });
    // A goto may run a declaration again that follows a label.
    let opening = region.iter().take_while(|stmt| !stmt.has_label()).count();
    let mut is_at_top = true;
    let (mut hoisted, mut left, mut trivia) = (Vec::new(), Vec::new(), Vec::new());
    // A hoisted name must not hide a function or a constant from the declarations that it passes.
    let mut passed = TokenStream::new();
    for stmt in region.drain(..opening) {
        let Stmt::Declare { pattern, ty, value } = &stmt else {
            let is_code = stmt.is_code();
            trivia.push(stmt);
            if is_code {
                is_at_top = false;
                left.append(&mut trivia);
            }
            continue;
        };
        let code = value.as_ref().map(|value| value.code.to_token_stream());
        let is_free = |local: &LocalId| {
            !owned_by_guards.contains(local)
                && !mentions(passed.clone(), &[&body.name(*local).to_string()])
        };
        let can_move = code
            .clone()
            .is_some_and(|code| is_constant(code.clone()) && (is_at_top || is_array(code)))
            && !mentions(pattern.code.clone(), &["ref"])
            && pattern.binds.iter().all(is_free);
        if !can_move {
            passed.extend(code.into_iter().chain(ty.clone()));
        }
        let place = if can_move { &mut hoisted } else { &mut left };
        place.append(&mut trivia);
        place.push(stmt);
    }
    region.splice(0..0, left.into_iter().chain(trivia));
    hoisted
}

fn is_array(tokens: TokenStream) -> bool {
    matches!(tokens.into_iter().next(), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Bracket)
}

/// Numbers, characters and truth values, and tuples and arrays of them. A string is none: its
/// variable may later borrow from the generator's own.
fn is_constant(tokens: TokenStream) -> bool {
    let is_length = |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == ';');
    let mut follows_operand = false;
    tokens.into_iter().take_while(|token| !is_length(token)).all(|token| {
        let is_first =
            !std::mem::replace(&mut follows_operand, !matches!(token, TokenTree::Punct(_)));
        match token {
            TokenTree::Punct(mark) => mark.as_char() == ',' || (mark.as_char() == '-' && is_first),
            TokenTree::Literal(literal) => !literal.to_string().contains('"'),
            TokenTree::Ident(word) => word == "true" || word == "false",
            TokenTree::Group(group) => {
                is_first && group.delimiter() != Delimiter::Brace && is_constant(group.stream())
            }
        }
    })
}
