//! The control-flow graph of a tree, for the passes that ask what can run after what.

use super::ir::*;
use std::collections::{BTreeMap, HashMap};

pub struct Node {
    /// The statement that this is part of.
    pub stmt: usize,
    pub uses: Uses,
    pub next: Vec<usize>,
}

/// Where a statement stands. Statements are numbered in the order of `walk`.
pub struct Site {
    /// The node that runs first, and once each time the statement starts.
    pub entry: usize,
    pub parent: Option<usize>,
    /// One past the last statement of the block that holds this one.
    pub block_end: usize,
    pub in_loop: bool,
}

#[derive(Default)]
pub struct Graph {
    /// The first is the function's entry.
    pub nodes: Vec<Node>,
    pub sites: Vec<Site>,
}

/// The nodes from which control falls into whatever comes next.
type Exits = Vec<usize>;

#[derive(Default)]
struct Builder {
    graph: Graph,
    jumps: HashMap<Jump, Exits>,
    labels: Vec<(LabelId, usize)>,
    loops: usize,
    /// The throws so far that no `Catch` has taken.
    throws: Exits,
}

impl Graph {
    pub fn of(stmts: &[Stmt]) -> Graph {
        let mut builder = Builder::default();
        let start = builder.node(0, Vec::new(), &[]);
        builder.block(stmts, None, vec![start]);
        for (label, node) in std::mem::take(&mut builder.labels) {
            let gotos = builder.sources(Jump::Goto(label));
            builder.link(&gotos, node);
        }
        builder.graph
    }

    /// For each local, the nodes that use it and how.
    pub fn mentions(&self) -> BTreeMap<LocalId, Vec<(usize, Access)>> {
        let mut mentions: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, node) in self.nodes.iter().enumerate() {
            node.uses.iter().for_each(|&(local, access)| {
                mentions.entry(local).or_default().push((index, access))
            });
        }
        mentions
    }

    pub fn reachable(&self) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        let mut pending = vec![0];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                pending.extend(&self.nodes[node].next);
            }
        }
        reached
    }
}

impl Builder {
    fn link(&mut self, from: &[usize], to: usize) {
        from.iter().for_each(|&node| self.graph.nodes[node].next.push(to));
    }

    fn node(&mut self, stmt: usize, uses: Uses, after: &[usize]) -> usize {
        let node = self.graph.nodes.len();
        self.graph.nodes.push(Node { stmt, uses, next: Vec::new() });
        self.link(after, node);
        node
    }

    fn sources(&mut self, jump: Jump) -> Exits {
        self.jumps.remove(&jump).unwrap_or_default()
    }

    fn block(&mut self, block: &[Stmt], parent: Option<usize>, mut exits: Exits) -> Exits {
        let mut members = Vec::new();
        for stmt in block {
            let id = self.graph.sites.len();
            members.push(id);
            let entry = self.node(id, first_uses(stmt), &exits);
            self.graph.sites.push(Site { entry, parent, block_end: 0, in_loop: self.loops > 0 });
            exits = self.rest_of(stmt, id, entry);
        }
        let end = self.graph.sites.len();
        members.into_iter().for_each(|id| self.graph.sites[id].block_end = end);
        exits
    }

    fn rest_of(&mut self, stmt: &Stmt, id: usize, entry: usize) -> Exits {
        let mut exits = Vec::new();
        match stmt {
            Stmt::If { arms, otherwise } => {
                let mut test = entry;
                for (condition, then) in arms {
                    test = self.node(id, condition.uses(), &[test]);
                    exits.extend(self.block(then, Some(id), vec![test]));
                }
                exits.extend(self.block(otherwise, Some(id), vec![test]));
            }
            Stmt::Switch { cases, .. } => {
                for (pattern, body) in cases {
                    let bound = self.node(id, assigning(&pattern.binds), &[entry]);
                    exits.extend(self.block(body, Some(id), vec![bound]));
                }
            }
            Stmt::Loop { label, head, body, step } => {
                let uses = if let Head::While(test) = head { test.uses() } else { Vec::new() };
                let top = self.node(id, uses, &[entry]);
                self.loops += 1;
                let bound = self.node(id, assigning(stmt.binds_in(0)), &[top]);
                let mut again = self.block(body, Some(id), vec![bound]);
                again.extend(self.sources(Jump::Continue(*label)));
                let again = self.block(step, Some(id), again);
                self.loops -= 1;
                self.link(&again, top);
                exits = self.sources(Jump::Break(*label));
                exits.extend((!matches!(head, Head::Forever)).then_some(top));
            }
            Stmt::Block { label, body } => {
                exits = self.block(body, Some(id), vec![entry]);
                exits.extend(self.sources(Jump::Break(*label)));
            }
            Stmt::Label(label) => {
                self.labels.push((*label, entry));
                exits.push(entry);
            }
            Stmt::Jump(jump) => self.jumps.entry(*jump).or_default().push(entry),
            Stmt::Throw(_) => self.throws.push(entry),
            Stmt::Abort(_) | Stmt::Return(_) | Stmt::Diverge(_) => {}
            Stmt::Try { body, handler } => exits = self.protected(body, handler, id, entry),
            Stmt::Scope(body) | Stmt::Finally { body, .. } => {
                exits = self.block(body, Some(id), vec![entry])
            }
            Stmt::Escaping { inner, escape } => {
                self.block(escape, Some(id), vec![entry]);
                self.throws.extend(matches!(**inner, Stmt::Throw(_)).then_some(entry));
                let assigned =
                    first_uses(inner).into_iter().filter(|(_, access)| *access == Access::Assign);
                let done = self.node(id, assigned.collect(), &[entry]);
                exits.extend(inner.completes().then_some(done));
            }
            Stmt::Comment(_)
            | Stmt::Run(_)
            | Stmt::Assign(..)
            | Stmt::Let { .. }
            | Stmt::Declare { .. }
            | Stmt::Yield(_) => exits.push(entry),
        }
        exits
    }

    fn protected(&mut self, body: &Block, handler: &Handler, id: usize, entry: usize) -> Exits {
        let earlier = self.throws.len();
        let exits = self.block(body, Some(id), vec![entry]);
        match handler {
            Handler::Catch(Catch { error, block }) => {
                let throws = self.throws.split_off(earlier);
                let caught = self.node(id, assigning(error.as_slice()), &throws);
                [exits, self.block(block, Some(id), vec![caught])].concat()
            }
            // Jumps are taken to go straight to their targets, so this has more paths than can run.
            Handler::Cleanup(Cleanup { exit, on_error, block, taken, on_return }) => {
                let left = self.node(id, assigning(&[*exit]), &[&exits[..], &[entry]].concat());
                let checked = self.block(on_error, Some(id), vec![left]);
                let cleaned = self.block(block, Some(id), checked);
                let taken = self.node(id, taken.uses.clone(), &cleaned);
                self.block(on_return, Some(id), vec![taken]);
                Vec::from_iter((!exits.is_empty()).then_some(taken))
            }
        }
    }
}

/// All that the statements do with locals, in the order in which it is written.
pub(crate) fn uses_in(stmts: &[Stmt]) -> Uses {
    Graph::of(stmts).nodes.into_iter().flat_map(|node| node.uses).collect()
}

fn assigning(locals: &[LocalId]) -> Uses {
    locals.iter().map(|&local| (local, Access::Assign)).collect()
}

/// What a statement does before it branches.
pub fn first_uses(stmt: &Stmt) -> Uses {
    match stmt {
        Stmt::Run(leaf) => leaf.uses.clone(),
        Stmt::Assign(local, value) => [&value.uses[..], &[(*local, Access::Assign)]].concat(),
        Stmt::Switch { subject: leaf, .. }
        | Stmt::Loop { head: Head::For(_, leaf), .. }
        | Stmt::Throw(leaf)
        | Stmt::Abort(leaf)
        | Stmt::Return(leaf)
        | Stmt::Diverge(leaf)
        | Stmt::Yield(leaf) => leaf.uses.clone(),
        Stmt::Declare { pattern, value: Some(value), .. } => {
            [value.uses.clone(), assigning(&pattern.binds)].concat()
        }
        Stmt::Escaping { inner, .. } => {
            first_uses(inner).into_iter().filter(|(_, access)| *access != Access::Assign).collect()
        }
        Stmt::Finally { guard, .. } => guard.block.uses.clone(),
        _ => Vec::new(),
    }
}
