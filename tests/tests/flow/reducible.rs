//! Whether each loop of a body has one entry, decided by another method than `flow`'s: such a graph
//! collapses to a point when self-loops are dropped and nodes with one predecessor are merged.

use rustward_core::flow::*;
use std::collections::{BTreeMap, BTreeSet, HashMap};

#[derive(Default)]
struct Graph {
    next: Vec<Vec<usize>>,
    targets: HashMap<Jump, usize>,
}

impl Graph {
    fn node(&mut self, next: Vec<usize>) -> usize {
        self.next.push(next);
        self.next.len() - 1
    }

    fn target(&mut self, jump: Jump) -> usize {
        let fresh = self.node(Vec::new());
        *self.targets.entry(jump).or_insert(fresh)
    }

    fn leads(&mut self, jump: Jump, to: usize) -> usize {
        let node = self.target(jump);
        self.next[node].push(to);
        node
    }

    /// The first node from this one on that is not just the name of a place.
    fn past_targets(&self, mut node: usize) -> usize {
        for _ in 0..self.targets.len() {
            if let ([next], true) =
                (&self.next[node][..], self.targets.values().any(|&target| target == node))
            {
                node = *next;
            }
        }
        node
    }

    /// The first node of a block that `after` follows.
    fn block(&mut self, block: &[Stmt], after: usize) -> usize {
        block.iter().rev().fold(after, |after, stmt| self.stmt(stmt, after))
    }

    fn stmt(&mut self, stmt: &Stmt, after: usize) -> usize {
        let next = match stmt {
            Stmt::If { arms, otherwise } => arms
                .iter()
                .map(|arm| &arm.1)
                .chain([otherwise])
                .map(|inner| self.block(inner, after))
                .collect(),
            Stmt::Switch { cases, .. } => {
                cases.iter().map(|case| self.block(&case.1, after)).collect()
            }
            Stmt::Loop { label, head, body, step } => {
                let top =
                    self.node(if matches!(head, Head::Forever) { Vec::new() } else { vec![after] });
                let step = self.block(step, top);
                self.leads(Jump::Break(*label), after);
                self.leads(Jump::Continue(*label), step);
                let first = self.block(body, step);
                self.next[top].push(first);
                vec![top]
            }
            Stmt::Block { label, body } => {
                self.leads(Jump::Break(*label), after);
                vec![self.block(body, after)]
            }
            Stmt::Label(label) => return self.leads(Jump::Goto(*label), after),
            Stmt::Jump(jump) => return self.target(*jump),
            Stmt::Comment(_) => return after,
            Stmt::Throw(_) => Vec::new(),
            _ => vec![after],
        };
        self.node(next)
    }
}

pub fn is_reducible(stmts: &[Stmt]) -> bool {
    let mut graph = Graph::default();
    let end = graph.node(Vec::new());
    let first = graph.block(stmts, end);
    let entry = graph.node(vec![first]);
    let mut before = BTreeMap::from([(entry, BTreeSet::new())]);
    let mut pending = vec![entry];
    while let Some(node) = pending.pop() {
        for next in graph.next[node].iter().map(|&next| graph.past_targets(next)) {
            pending.extend((!before.contains_key(&next)).then_some(next));
            before.entry(next).or_default().extend((next != node).then_some(node));
        }
    }
    while let Some((node, only)) = before
        .iter()
        .find(|(_, from)| from.len() == 1)
        .and_then(|(node, from)| Some((*node, *from.first()?)))
    {
        before.remove(&node);
        for (other, from) in &mut before {
            if from.remove(&node) && *other != only {
                from.insert(only);
            }
        }
    }
    before.len() == 1
}
