//! Fits each binding of a carried variable to its own scope. A state machine binds a variable once
//! in every arm, and an arm may not change it, or may hold it only to drop it.

use super::graph::first_uses;
use super::ir::*;
use crate::emit::Code;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use std::mem::take;

/// What some statements do with a variable that they mention.
#[derive(Clone, Default)]
struct Usage {
    /// The most assignments on one path, where 2 stands for any more, or for a change in place.
    writes: u8,
    /// The name under which they expect it, if they start by moving it to a binding of their own.
    expected_as: Option<Ident>,
}

type Usages = HashMap<LocalId, Usage>;

pub fn fit(body: &mut Body) {
    if !body.carried.is_empty() {
        let mut stmts = take(&mut body.stmts);
        block(body, &mut stmts);
        body.stmts = stmts;
    }
}

fn merge(
    into: &mut Usages,
    more: impl IntoIterator<Item = (LocalId, Usage)>,
    writes: fn(u8, u8) -> u8,
) {
    for (local, usage) in more {
        let known = into.entry(local).or_default();
        known.writes = writes(known.writes, usage.writes).min(2);
        known.expected_as = known.expected_as.take().or(usage.expected_as);
    }
}

/// Goes backwards, so that a binding is met after all of its scope.
fn block(body: &mut Body, stmts: &mut Block) -> Usages {
    let mut usages = Usages::new();
    for stmt in stmts.iter_mut().rev() {
        let mut uses =
            declaration(body, stmt, &mut usages).unwrap_or_else(|| first_uses(stmt.unwrapped()));
        let mut branches = Usages::new();
        match stmt {
            Stmt::Switch { cases, .. } => {
                for (pattern, inner) in cases {
                    remove_rebindings(body, inner);
                    let mut inside = block(body, inner);
                    bind(body, pattern, 0, &mut inside);
                    merge(&mut branches, inside, u8::max);
                }
            }
            Stmt::Loop { head, body: inner, .. } => {
                branches = block(body, inner);
                match head {
                    Head::For(pattern, _) => bind(body, pattern, 0, &mut branches),
                    Head::While(test) => uses.extend(test.uses()),
                    Head::Forever => {}
                }
                branches.values_mut().for_each(|usage| usage.writes *= 2);
            }
            _ => {
                if let Stmt::If { arms, .. } = stmt {
                    uses.extend(arms.iter().flat_map(|arm| arm.0.uses()));
                }
                for inner in stmt.blocks_mut() {
                    merge(&mut branches, block(body, inner), u8::max);
                }
            }
        }
        let own = uses.into_iter().filter(|used| body.carried.contains(&used.0)).map(
            |(local, access)| {
                let writes = match access {
                    Access::Read | Access::Move => 0,
                    Access::Assign => 1,
                    Access::Mutate | Access::Update => 2,
                };
                (local, Usage { writes, expected_as: None })
            },
        );
        merge(&mut usages, own.chain(branches), u8::saturating_add);
    }
    usages
}

/// Fits a `Declare` to the `usages` after it, and gives the uses of its value.
fn declaration(body: &mut Body, stmt: &mut Stmt, usages: &mut Usages) -> Option<Uses> {
    let moved = rebinding(body, stmt);
    let stmt = if let Stmt::Escaping { inner, .. } = stmt { inner } else { stmt };
    let Stmt::Declare { pattern, value, .. } = stmt else { return None };
    bind(body, pattern, value.is_none().into(), usages);
    let Some(value) = value else { return Some(Vec::new()) };
    if let Some(local) = moved {
        let name = body.name(local).clone();
        let mut alias = body.names.claim(&format!("{name} kept"));
        body.names.release(&alias);
        alias.set_span(name.span());
        value.code = Code::primary(&alias);
        usages.insert(local, Usage { writes: 0, expected_as: Some(alias) });
    }
    Some(value.uses.clone())
}

/// The `x` of `let x = x`, with which an arm moves a variable into the block that must drop it.
fn rebinding(body: &Body, stmt: &Stmt) -> Option<LocalId> {
    let Stmt::Declare { pattern, value: Some(value), .. } = stmt else { return None };
    let [local] = pattern.binds[..] else { return None };
    (value.uses == [(local, Access::Move)]
        && *body.name(local) == value.code.to_token_stream().to_string())
    .then_some(local)
}

/// Removes those that start an arm, in blocks that end with it.
fn remove_rebindings(body: &Body, stmts: &mut Block) {
    stmts.drain(..stmts.iter().take_while(|stmt| rebinding(body, stmt).is_some()).count());
    let only_leaves = |stmt: &Stmt| {
        matches!(stmt, Stmt::Jump(_)) || matches!(stmt, Stmt::Return(leaf) if leaf.uses.is_empty())
    };
    if let [Stmt::Scope(inner), rest @ ..] = &mut stmts[..]
        && rest.iter().all(only_leaves)
    {
        remove_rebindings(body, inner);
    }
}

/// A variable needs `mut` if it is written more than `free_writes` times.
fn bind(body: &Body, pattern: &mut Pattern, free_writes: u8, usages: &mut Usages) {
    let mut changes = HashMap::new();
    for local in pattern.binds.iter().filter(|local| body.carried.contains(local)) {
        let name = body.name(*local);
        let new_name = match usages.remove(local) {
            Some(usage) if usage.writes > free_writes => continue,
            Some(usage) => usage.expected_as,
            None if name.to_string().starts_with('_') => None,
            None => Some(quote::format_ident!("_{}", name, span = name.span())),
        };
        changes.insert(name.to_string(), new_name);
    }
    if !changes.is_empty() {
        pattern.code = rebound(take(&mut pattern.code), false, &changes);
    }
}

/// The pattern without the `mut` of each of these variables, and with any new name that it is given.
pub fn rebound(
    pattern: TokenStream,
    in_braces: bool,
    changes: &HashMap<String, Option<Ident>>,
) -> TokenStream {
    let (mut out, mut tokens) = (Vec::<TokenTree>::new(), pattern.into_iter().peekable());
    let is = |token: Option<&TokenTree>, text: &str| match token {
        Some(TokenTree::Group(_)) | None => false,
        Some(token) => token.to_string() == text,
    };
    while let Some(token) = tokens.next() {
        match &token {
            TokenTree::Group(group) => {
                let inside =
                    rebound(group.stream(), group.delimiter() == Delimiter::Brace, changes);
                let mut rebuilt = Group::new(group.delimiter(), inside);
                rebuilt.set_span(group.span());
                out.push(rebuilt.into());
            }
            TokenTree::Ident(name)
                if let Some(new_name) = changes.get(&name.to_string())
                    && !is(tokens.peek(), ":")
                    && !out.iter().rev().take(2).any(|before| is(Some(before), "ref")) =>
            {
                if is(out.last(), "mut") && !is(out.iter().nth_back(1), "&") {
                    out.pop();
                }
                if new_name.is_some() && in_braces && (out.is_empty() || is(out.last(), ",")) {
                    out.extend(quote!(#name:));
                }
                out.push(new_name.as_ref().unwrap_or(name).clone().into());
            }
            _ => out.push(token),
        }
    }
    TokenStream::from_iter(out)
}
