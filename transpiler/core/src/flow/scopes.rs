//! Makes the script's own variables safe from the goto pass, which takes blocks apart and wraps them
//! in new ones.
//!
//! - A variable that no goto skips gets a `Scope` of its own, from its declaration on. Gotos only
//!   leave that, so Rust drops the variable at the right time.
//! - One that gotos only skip forwards is declared above them with no value. Rust then knows at run
//!   time whether there is anything to drop.
//! - Any other is in a block that gotos enter or go round. That code becomes a machine whose states
//!   carry its variables, as a generator's do.
//! - A machine of any kind that uses a `Moved` variable must carry it, and so start above it.

use super::graph::Graph;
use super::ir::*;
use super::liveness::Search;
use super::moves::Moved;
use super::{GotoMode, goto, resume};
use quote::quote;
use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::ops::Range;

/// For each variable that the statements declare, those of them that can see it, by their numbers
/// in the order of `walk`.
pub fn extents(stmts: &[Stmt]) -> HashMap<LocalId, Range<usize>> {
    fn block(
        stmts: &[Stmt],
        binds: &[LocalId],
        count: &mut usize,
        found: &mut HashMap<LocalId, Range<usize>>,
    ) {
        let mut starts: Vec<(LocalId, usize)> =
            binds.iter().map(|&local| (local, *count)).collect();
        for stmt in stmts {
            *count += 1;
            for (index, inner) in stmt.blocks().into_iter().enumerate() {
                block(inner, stmt.binds_in(index), count, found);
            }
            starts.extend(stmt.declares().iter().map(|&local| (local, *count)));
        }
        found.extend(starts.into_iter().map(|(local, start)| (local, start..*count)));
    }
    let mut found = HashMap::new();
    block(stmts, &[], &mut 0, &mut found);
    found
}

impl Body {
    /// Each label at which a goto can arrive past the declaration of a variable that is then read.
    pub fn skipped_variables(stmts: &[Stmt]) -> Vec<(LabelId, LocalId)> {
        let (graph, extents) = (Graph::of(stmts), extents(stmts));
        let (mut gotos, mut number, reached) = (Vec::new(), 0, graph.reachable());
        walk(stmts, &mut |stmt| {
            let entry = graph.sites[number].entry;
            if let (Stmt::Jump(Jump::Goto(label)), true, Some(&target)) =
                (stmt, reached[entry], graph.nodes[entry].next.first())
            {
                gotos.push((*label, number, target));
            }
            number += 1;
        });
        let mut search = Search::new(&graph);
        let mut skipped = Vec::new();
        for (local, mentions) in graph.mentions() {
            let Some(extent) = extents.get(&local) else { continue };
            let skips = |(_, from, to): &&(LabelId, usize, usize)| {
                !extent.contains(from) && extent.contains(&graph.nodes[*to].stmt)
            };
            let mut skipping = gotos.iter().filter(skips).peekable();
            if skipping.peek().is_some() {
                search.find_live(&mentions, |_| true);
                skipped.extend(
                    skipping
                        .filter(|goto| search.live.contains(goto.2))
                        .map(|goto| (goto.0, local)),
                );
            }
        }
        skipped
    }
}

/// How many gotos go to each label.
#[derive(Default)]
pub struct Gotos(HashMap<LabelId, usize>);

impl Gotos {
    pub fn of(stmts: &[Stmt]) -> Gotos {
        let mut gotos = Gotos::default();
        walk(stmts, &mut |stmt| {
            if let Stmt::Jump(Jump::Goto(label)) = stmt {
                *gotos.0.entry(*label).or_default() += 1;
            }
        });
        gotos
    }

    /// Learns of the labels in new statements, which no goto enters.
    fn recount(&mut self, stmts: &[Stmt]) {
        let inside = Gotos::of(stmts);
        walk(stmts, &mut |stmt| {
            if let Stmt::Label(label) = stmt {
                self.0.insert(*label, inside.0.get(label).copied().unwrap_or(0));
            }
        });
    }

    /// For each position and for the end: whether a goto from elsewhere enters the rest of the block.
    fn entering_from(&self, block: &[Stmt]) -> Vec<bool> {
        let (mut labels, mut inside) = (HashSet::new(), HashMap::<LabelId, usize>::new());
        let (mut outside, mut entered) = (0, vec![false; block.len() + 1]);
        for index in (0..block.len()).rev() {
            walk(&block[index..=index], &mut |stmt| match stmt {
                Stmt::Label(label) => {
                    labels.insert(*label);
                    outside += self.0.get(label).unwrap_or(&0) - inside.get(label).unwrap_or(&0);
                }
                Stmt::Jump(Jump::Goto(label)) => {
                    *inside.entry(*label).or_default() += 1;
                    outside -= usize::from(labels.contains(label));
                }
                _ => {}
            });
            entered[index] = outside > 0;
        }
        entered
    }

    pub fn enter(&self, block: &[Stmt]) -> bool {
        self.entering_from(block)[0]
    }
}

fn has_goto_or_label(stmt: &Stmt) -> bool {
    stmt.any(&mut |inner| matches!(inner, Stmt::Label(_) | Stmt::Jump(Jump::Goto(_))))
}

fn mentions(stmts: &[Stmt], local: LocalId) -> bool {
    Graph::of(stmts).nodes.iter().any(|node| node.uses.iter().any(|used| used.0 == local))
}

pub fn settle(body: &mut Body, mode: GotoMode) {
    let has_scoped =
        || body.locals.iter().any(|local| matches!(local.kind, LocalKind::Scoped { .. }));
    if !body.stmts.iter().any(Stmt::has_label) || !has_scoped() {
        return;
    }
    let has_machine = goto::needs_machine(body, mode);
    let mut stmts = take(&mut body.stmts);
    let moved = Moved::before_labels(body, &stmts);
    let mut settle = Settle { gotos: Gotos::of(&stmts), body, moved, has_machine };
    if settle.block(&mut stmts, false) {
        // Parameters drop last to first, so the machine takes those after a moved one too.
        let (body, moved) = (&*settle.body, settle.moved.outer_to(settle.body, &stmts));
        let parameters = body.parameters.iter().copied().filter(|&local| body.is_droppable(local));
        let inputs: Vec<LocalId> = parameters.skip_while(|local| !moved.contains(local)).collect();
        settle.make_machine(&mut stmts, 0, &inputs);
    }
    body.stmts = stmts;
}

struct Settle<'a> {
    body: &'a mut Body,
    gotos: Gotos,
    moved: Moved,
    /// rustc cannot see through a state variable that a variable has its value.
    has_machine: bool,
}

impl Settle<'_> {
    /// Says whether the block needs a machine that must start further out, since gotos enter it or
    /// it moves a variable from there.
    fn block(&mut self, block: &mut Block, has_bindings: bool) -> bool {
        if !block.iter().any(Stmt::has_label) {
            return false;
        }
        let mut needs_machine = false;
        for stmt in block.iter_mut() {
            let bindings: Vec<bool> =
                (0..stmt.blocks().len()).map(|index| !stmt.binds_in(index).is_empty()).collect();
            for (inner, has_bindings) in stmt.blocks_mut().into_iter().zip(bindings) {
                needs_machine |= self.block(inner, has_bindings);
            }
        }
        let is_entered = self.gotos.enter(block);
        let mut start = block.iter().position(has_goto_or_label).unwrap_or(0);
        let mut outer = self.moved.outer_to(self.body, &block[start..]);
        needs_machine = needs_machine
            || (is_entered && has_bindings)
            || (self.has_machine && !outer.is_empty())
            || !self.declare_early(block);
        if !needs_machine {
            nest(block);
            return false;
        }
        let declaring = |block: &[Stmt], locals: &HashSet<LocalId>| {
            block.iter().position(|stmt| stmt.declares().iter().any(|own| locals.contains(own)))
        };
        while let Some(declaration) = declaring(block, &outer) {
            start = declaration;
            outer = self.moved.outer_to(self.body, &block[start..]);
        }
        let starts_further_out = is_entered || !outer.is_empty();
        if !starts_further_out {
            self.make_machine(block, start, &[]);
        }
        starts_further_out
    }

    fn make_machine(&mut self, block: &mut Block, start: usize, inputs: &[LocalId]) {
        let machine = resume::for_gotos(self.body, block.split_off(start), inputs, &self.moved);
        self.gotos.recount(&machine);
        block.push(Stmt::Scope(machine));
    }

    /// Moves the declaration of each skipped variable above the gotos, if that works for all of them.
    fn declare_early(&mut self, block: &mut Block) -> bool {
        let entered = self.gotos.entering_from(block);
        let skipped: Vec<usize> = (0..block.len())
            .filter(|&index| !block[index].declares().is_empty() && entered[index + 1])
            .collect();
        let mut homes = Vec::new();
        for &index in &skipped {
            let Some(home) = (0..=index).rev().find(|&home| !entered[home]) else { return false };
            let (above, rest) = (&block[home..index], &block[index + 1..]);
            let inner = if let Stmt::Escaping { inner, .. } = &block[index] {
                inner
            } else {
                &block[index]
            };
            let Stmt::Declare { pattern, .. } = inner else { return false };
            let [local] = pattern.binds[..] else { return false };
            let is_plain = pattern.code.to_string() == self.body.binding(local).code.to_string();
            let going_back = Gotos::of(rest);
            let repeats = above.iter().any(|stmt| stmt.any(&mut |inner| matches!(inner, Stmt::Label(label) if going_back.0.contains_key(label))));
            let first_entry =
                (0..rest.len()).find(|&at| self.gotos.enter(&rest[at..=at])).unwrap_or(rest.len());
            if !is_plain || repeats || (self.has_machine && mentions(&rest[first_entry..], local)) {
                return false;
            }
            homes.push((home, local));
        }
        let mut early: HashMap<usize, Block> = HashMap::new();
        for (index, (home, local)) in skipped.into_iter().zip(homes) {
            let stmt = match &mut block[index] {
                Stmt::Escaping { inner, .. } => inner,
                stmt => stmt,
            };
            let Stmt::Declare { mut pattern, ty, value } =
                std::mem::replace(stmt, Stmt::Scope(Vec::new()))
            else {
                continue;
            };
            if self.has_machine {
                let name = self.body.name(local);
                pattern.code = quote!(mut #name);
            }
            value.into_iter().for_each(|value| *stmt = Stmt::Assign(local, value));
            early.entry(home).or_default().push(Stmt::Declare { pattern, ty, value: None });
        }
        let is_left = |stmt: &Stmt| !matches!(stmt, Stmt::Scope(inner) if inner.is_empty());
        let with_early =
            |(index, stmt)| early.remove(&index).unwrap_or_default().into_iter().chain([stmt]);
        *block = take(block).into_iter().enumerate().flat_map(with_early).filter(is_left).collect();
        true
    }
}

/// Starts a `Scope` at the first declaration after each goto or label.
fn nest(block: &mut Block) {
    let mut starts = Vec::new();
    let mut needed = false;
    for (index, stmt) in block.iter().enumerate() {
        if !stmt.declares().is_empty() && take(&mut needed) {
            starts.push(index);
        }
        needed |= has_goto_or_label(stmt);
    }
    for start in starts.into_iter().rev() {
        let rest = block.split_off(start);
        block.push(Stmt::Scope(rest));
    }
}
