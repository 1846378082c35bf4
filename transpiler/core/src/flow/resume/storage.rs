//! Decides which variables each resume point keeps.
//!
//! One that may be read again is kept. So is any other that has a value, so that it is dropped at
//! the end of its block. Types are unknown here, so a last use by value counts as a move; a use by
//! value that another use follows shows that the variable is `Copy`, and has no drop. Where only
//! some paths to a resume point have a value, those paths put it into an `Option`, which is kept instead.

use super::ResumePoints;
use super::prepare::{breaking_out_first, with_own_iterator};
use crate::emit::Code;
use crate::flow::graph::Graph;
use crate::flow::ir::*;
use crate::flow::liveness::{Mentions, Search};
use crate::flow::scopes::extents;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::mem::take;
use std::ops::Range;

/// What a variable may hold at a node: either bit, both, or none if the node is not reached.
const FULL: u8 = 1;
const EMPTY: u8 = 2;

#[derive(Default)]
pub struct Storage {
    pub kept: HashMap<LabelId, HashSet<LocalId>>,
    /// For a variable that only some paths leave a value in, the `Option` that takes it.
    holders: HashMap<LocalId, LocalId>,
}

impl Storage {
    pub fn is_holder(&self, local: LocalId) -> bool {
        self.holders.values().any(|&holder| holder == local)
    }

    /// Gives up each loop's head that would keep a variable which no other resume point keeps: it may be a
    /// borrow of another variable, and the script does not pause there.
    pub fn remove_costly_heads(
        &self,
        points: &mut ResumePoints,
        region: &mut Block,
        inputs: &[LocalId],
    ) {
        let others = self.kept.iter().filter(|(label, _)| !points.heads.contains(label));
        let stored: HashSet<&LocalId> = others.flat_map(|(_, kept)| kept).chain(inputs).collect();
        let keeps_more = |head: &LabelId| {
            self.kept.get(head).is_some_and(|kept| kept.iter().any(|local| !stored.contains(local)))
        };
        let costly: HashSet<LabelId> = points.heads.extract_if(keeps_more).collect();
        points.labels.retain(|label| !costly.contains(label));
        remove_labels(region, &costly);
    }
}

fn remove_labels(block: &mut Block, labels: &HashSet<LabelId>) {
    block.retain(|stmt| !matches!(stmt, Stmt::Label(label) if labels.contains(label)));
    block.iter_mut().flat_map(Stmt::blocks_mut).for_each(|inner| remove_labels(inner, labels));
}

fn is_marker(stmt: &Stmt) -> bool {
    matches!(stmt, Stmt::Run(leaf) if leaf.code.is_empty() && leaf.uses.is_empty())
}

pub fn plan(
    body: &mut Body,
    region: &mut Block,
    inputs: &[LocalId],
    points: &ResumePoints,
) -> Storage {
    find_copies(body, region);
    end_guards_before_joins(body, region);
    mark_edges(body, region);
    let graph = Graph::of(region);
    let mut extents = extents(region);
    extents.extend(inputs.iter().map(|&input| (input, 0..usize::MAX)));
    let (mut places, mut markers, mut lead_ins, mut number) =
        (Vec::new(), Vec::new(), HashSet::new(), 0);
    walk(region, &mut |stmt| {
        match stmt {
            Stmt::Label(label) if points.labels.contains(label) => places.push((*label, number)),
            Stmt::Jump(_) | Stmt::Loop { .. } => _ = lead_ins.insert(graph.sites[number].entry),
            _ if is_marker(stmt) => markers.push(number),
            _ => {}
        }
        number += 1;
    });

    let (mut storage, mut mentions, mut search) =
        (Storage::default(), graph.mentions(), Search::new(&graph));
    let mut set_aside: HashMap<usize, Block> = HashMap::new();
    for (local, extent) in extents.into_iter().collect::<BTreeMap<_, _>>() {
        let mut seen_by = places.iter().filter(|(_, stmt)| extent.contains(stmt)).peekable();
        if seen_by.peek().is_none() {
            continue;
        }
        let mut mentions = mentions.remove(&local).unwrap_or_default();
        let is_numeric = body.numeric.contains(&local);
        if is_numeric {
            if let LocalKind::Scoped { droppable, .. } = &mut body.locals[local.0].kind {
                *droppable = false;
            }
            mentions
                .iter_mut()
                .filter(|it| it.1 == Access::Move)
                .for_each(|it| it.1 = Access::Read);
        }
        search.find_live(&mentions, |_| true);
        let holds = contents(&search, &mentions, &extent, inputs.contains(&local));
        let mut holder = None;
        for &(label, stmt) in seen_by.clone() {
            let node = graph.sites[stmt].entry;
            if search.live.contains(node) || (body.is_droppable(local) && holds[node] == FULL) {
                storage.kept.entry(label).or_default().insert(local);
            } else if body.is_droppable(local) && holds[node] == FULL | EMPTY && holder.is_none() {
                let name = format!("{} held", body.name(local));
                holder = Some(
                    body.add_named(&name, LocalKind::Scoped { mutable: true, droppable: true }),
                );
            }
        }
        if is_numeric {
            // Keeping it until its last assignment gives it one type in all the arms.
            let in_scope =
                mentions.iter_mut().filter(|it| extent.contains(&graph.nodes[it.0].stmt));
            in_scope.for_each(|mention| mention.1 = Access::Read);
            search.find_live(&mentions, |_| true);
            for &(label, stmt) in seen_by.clone() {
                let node = graph.sites[stmt].entry;
                if search.live.contains(node) && holds[node] == FULL {
                    storage.kept.entry(label).or_default().insert(local);
                }
            }
        }
        let Some((holder, holder_name)) = holder else { continue };
        storage.holders.insert(local, holder);
        seen_by.for_each(|(label, _)| _ = storage.kept.entry(*label).or_default().insert(holder));
        for &marker in markers.iter().filter(|marker| extent.contains(marker)) {
            let node = graph.sites[marker].entry;
            let next = |node: usize| graph.nodes[node].next.first().copied();
            let Some(join) = next(node).and_then(|first| {
                if lead_ins.contains(&first) { next(first) } else { Some(first) }
            }) else {
                continue;
            };
            if holds[node] == FULL
                && holds[join] == FULL | EMPTY
                && extent.contains(&graph.nodes[join].stmt)
                && !search.live.contains(join)
            {
                let name = body.name(local);
                let uses = vec![(local, Access::Move), (holder, Access::Update)];
                set_aside
                    .entry(marker)
                    .or_default()
                    .push(Stmt::Run(Leaf { code: quote!(#holder_name = Some(#name);), uses }));
            }
        }
    }
    apply(body, region, inputs, &storage.holders, &mut set_aside, &mut 0);
    storage
}

fn find_copies(body: &mut Body, region: &[Stmt]) {
    let graph = Graph::of(region);
    let mut search = Search::new(&graph);
    for (local, mentions) in graph.mentions() {
        if let LocalKind::Scoped { droppable: droppable @ true, .. } =
            &mut body.locals[local.0].kind
        {
            search.find_live(&mentions, |_| true);
            // A statement with an escape assigns in a node of its own.
            let outlives =
                |node: usize| !search.assigns.contains(node) && search.is_live_after(node);
            *droppable =
                !mentions.iter().any(|&(node, access)| access == Access::Move && outlives(node));
        }
    }
}

/// A variable cannot go into its holder while a guard borrows it.
fn end_guards_before_joins(body: &mut Body, block: &mut Block) {
    for mut stmt in take(block) {
        stmt.blocks_mut().into_iter().for_each(|inner| end_guards_before_joins(body, inner));
        let borrows = matches!(&stmt, Stmt::Finally { guard, .. }
            if guard.block.uses.iter().any(|used| body.is_droppable(used.0)));
        block.push(if borrows { breaking_out_first(body, stmt, |_| true) } else { stmt });
    }
}

/// Puts a marker on every edge that may lead to a join.
fn mark_edges(body: &mut Body, block: &mut Block) {
    let marker = || Stmt::Run(Leaf::plain(TokenStream::new()));
    for mut stmt in take(block) {
        let exit_may_join = match &stmt {
            Stmt::Loop { head: Head::While(_), .. } => stmt.has_label() || moves_outer(body, &stmt),
            Stmt::Loop { head: Head::For(..), .. } => moves_outer(body, &stmt),
            _ => false,
        };
        if exit_may_join {
            stmt = with_own_iterator(body, stmt);
            if let Stmt::Loop { label, head, body: inside, .. } = &mut stmt
                && let Head::While(test) = std::mem::replace(head, Head::Forever)
            {
                inside.insert(0, Stmt::when(test.negated(), vec![Stmt::Jump(Jump::Break(*label))]));
            }
        }
        let is_loop = matches!(stmt, Stmt::Loop { .. });
        // A loop's second block is its step, which is empty by now.
        stmt.blocks_mut()
            .into_iter()
            .take(if is_loop { 1 } else { usize::MAX })
            .for_each(|inner| mark_edges(body, inner));
        // A `yield` must stay next to its label, which has no other way in.
        let is_join = matches!(stmt, Stmt::Jump(_) | Stmt::Label(_) | Stmt::Loop { .. })
            && !matches!(block.last(), Some(Stmt::Yield(_)));
        block.extend(is_join.then(marker));
        block.push(stmt);
    }
    block.push(marker());
}

/// Whether a loop can end with or without the value of a variable from outside it.
fn moves_outer(body: &Body, stmt: &Stmt) -> bool {
    let stmts = std::slice::from_ref(stmt);
    let own = extents(stmts);
    let is_outer_move = |&(local, access): &(LocalId, Access)| {
        access == Access::Move && body.is_droppable(local) && !own.contains_key(&local)
    };
    Graph::of(stmts)
        .nodes
        .iter()
        .filter(|node| node.stmt > 0)
        .any(|node| node.uses.iter().any(is_outer_move))
}

/// What the variable may hold at the start of each node. `search` has its liveness.
fn contents(
    search: &Search,
    mentions: &Mentions,
    extent: &Range<usize>,
    is_input: bool,
) -> Vec<u8> {
    let nodes = &search.graph.nodes;
    let is_last_move =
        |&&(node, access): &&(usize, Access)| access == Access::Move && !search.is_live_after(node);
    let moves: HashSet<usize> =
        mentions.iter().filter(is_last_move).map(|mention| mention.0).collect();
    let mut holds = vec![0; nodes.len()];
    holds[0] = if is_input { FULL } else { EMPTY };
    let mut pending = vec![0];
    while let Some(node) = pending.pop() {
        let after = match () {
            () if search.assigns.contains(node) => FULL,
            () if moves.contains(&node) || !extent.contains(&nodes[node].stmt) => EMPTY,
            () => holds[node],
        };
        for &next in &nodes[node].next {
            if holds[next] | after != holds[next] {
                holds[next] |= after;
                pending.push(next);
            }
        }
    }
    holds
}

/// Replaces the markers, and declares and empties each holder along with its variable.
fn apply(
    body: &Body,
    block: &mut Block,
    bound: &[LocalId],
    holders: &HashMap<LocalId, LocalId>,
    set_aside: &mut HashMap<usize, Block>,
    count: &mut usize,
) {
    let declare = |locals: &[LocalId]| -> Block {
        let empty = || Some(Leaf::plain(Code::primary(quote!(None))));
        locals
            .iter()
            .filter_map(|local| holders.get(local))
            .map(|&holder| Stmt::Declare {
                pattern: body.binding(holder),
                ty: None,
                value: empty(),
            })
            .collect()
    };
    for mut stmt in std::mem::replace(block, declare(bound)) {
        let number = *count;
        *count += 1;
        let bindings: Vec<Vec<LocalId>> =
            (0..stmt.blocks().len()).map(|index| stmt.binds_in(index).to_vec()).collect();
        for (inner, bound) in stmt.blocks_mut().into_iter().zip(bindings) {
            apply(body, inner, &bound, holders, set_aside, count);
        }
        if is_marker(&stmt) {
            block.extend(set_aside.remove(&number).unwrap_or_default());
        } else {
            let (new, assigned) = (declare(stmt.declares()), stmt.assigns());
            block.push(stmt);
            block.extend(new);
            // An assignment drops the old value, wherever that is.
            block.extend(assigned.iter().filter_map(|local| holders.get(local)).map(|&holder| {
                let name = body.name(holder);
                Stmt::Run(Leaf {
                    code: quote!(#name = None;),
                    uses: vec![(holder, Access::Update)],
                })
            }));
        }
    }
}
