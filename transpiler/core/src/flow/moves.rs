//! The variables that have a value at some labels and have been moved at others.
//!
//! In a `loop { match state }` rustc takes any state to follow any other, so it refuses to use such a
//! variable there unless the states carry it.

use super::graph::Graph;
use super::ir::*;
use super::liveness::Search;
use super::scopes::extents;
use proc_macro2::TokenStream;
use std::collections::HashSet;

pub struct Moved(HashSet<LocalId>);

impl Moved {
    pub fn before_labels(body: &Body, stmts: &[Stmt]) -> Moved {
        let (mut stmts, mut may_be_state) = (stmts.to_vec(), Vec::new());
        find_possible_states(&mut stmts, &mut may_be_state);
        let (graph, declared) = (Graph::of(&stmts), extents(&stmts));
        let mut search = Search::new(&graph);
        let mut moved = HashSet::new();
        for (local, mentions) in graph.mentions() {
            // No pattern can bind `self`.
            let is_parameter = body.parameters.contains(&local) && body.name(local) != "self";
            if !body.is_droppable(local) || !(is_parameter || declared.contains_key(&local)) {
                continue;
            }
            search.find_live(&mentions, |_| true);
            let moves = mentions.iter().filter(|mention| mention.1 == Access::Move);
            let mut pending: Vec<usize> = moves.map(|mention| mention.0).collect();
            pending.retain(|&node| !search.assigns.contains(node));
            let is_copy = pending.iter().any(|&node| search.is_live_after(node));
            search.seen.clear();
            while let Some(node) = pending.pop().filter(|_| !is_copy) {
                for &next in &graph.nodes[node].next {
                    let stmt = graph.nodes[next].stmt;
                    let in_scope = declared.get(&local).is_none_or(|extent| extent.contains(&stmt));
                    if in_scope && search.seen.insert(next) {
                        moved.extend(may_be_state[stmt].then_some(local));
                        pending.extend((!search.assigns.contains(next)).then_some(next));
                    }
                }
            }
        }
        Moved(moved)
    }

    /// Those that the statements use, and that no machine carries yet.
    pub fn used_in(&self, body: &Body, stmts: &[Stmt]) -> HashSet<LocalId> {
        if self.0.is_empty() {
            return HashSet::new();
        }
        let used = Graph::of(stmts).mentions().into_keys();
        used.filter(|local| self.0.contains(local) && !body.carried.contains(local)).collect()
    }

    /// As `used_in`, less those that the statements declare.
    pub fn outer_to(&self, body: &Body, stmts: &[Stmt]) -> HashSet<LocalId> {
        let mut used = self.used_in(body, stmts);
        if !used.is_empty() {
            extents(stmts).keys().for_each(|own| _ = used.remove(own));
        }
        used
    }
}

/// Says for each statement, in the order of `walk`, whether a state may start there. The goto pass
/// takes apart a statement with a label inside, which puts labels around it.
fn find_possible_states(block: &mut Block, found: &mut Vec<bool>) {
    // The end of a block is such a place too.
    block.push(Stmt::Run(Leaf::plain(TokenStream::new())));
    let mut follows_one = false;
    for stmt in block {
        let has_label = stmt.has_label();
        found.push(has_label || follows_one);
        follows_one = has_label && !matches!(stmt, Stmt::Label(_));
        stmt.blocks_mut().into_iter().for_each(|inner| find_possible_states(inner, found));
    }
}
