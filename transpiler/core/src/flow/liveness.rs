//! Where a variable holds a value that may still be read.

use super::graph::Graph;
use super::ir::Access;

/// A set of nodes that is emptied in constant time.
pub struct Marks {
    stamps: Vec<usize>,
    current: usize,
}

impl Marks {
    pub fn clear(&mut self) {
        self.current += 1;
    }

    pub fn contains(&self, node: usize) -> bool {
        self.stamps[node] == self.current
    }

    pub fn insert(&mut self, node: usize) -> bool {
        std::mem::replace(&mut self.stamps[node], self.current) != self.current
    }
}

pub type Mentions = [(usize, Access)];

/// Answers questions about one variable at a time.
pub struct Search<'a> {
    pub graph: &'a Graph,
    before: Vec<Vec<usize>>,
    /// The nodes at whose start the variable holds a value that may be read.
    pub live: Marks,
    pub assigns: Marks,
    pub seen: Marks,
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph) -> Search<'a> {
        let mut before = vec![Vec::new(); graph.nodes.len()];
        for (index, node) in graph.nodes.iter().enumerate() {
            node.next.iter().for_each(|&next| before[next].push(index));
        }
        let marks = || Marks { stamps: vec![0; graph.nodes.len()], current: 1 };
        Search { graph, before, live: marks(), assigns: marks(), seen: marks() }
    }

    pub fn find_live(&mut self, mentions: &Mentions, reads: fn(Access) -> bool) {
        self.live.clear();
        self.assigns.clear();
        let mut pending = Vec::new();
        for &(node, access) in mentions {
            match access {
                Access::Assign => _ = self.assigns.insert(node),
                _ => pending.extend(reads(access).then_some(node)),
            }
        }
        while let Some(node) = pending.pop() {
            if self.live.insert(node) {
                pending
                    .extend(self.before[node].iter().filter(|&&from| !self.assigns.contains(from)));
            }
        }
    }

    pub fn is_live_after(&self, node: usize) -> bool {
        self.graph.nodes[node].next.iter().any(|&next| self.live.contains(next))
    }
}
