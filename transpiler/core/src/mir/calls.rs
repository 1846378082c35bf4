//! The call graph, and the facts about functions that follow along it.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::{HashSet, VecDeque};
use std::hash::Hash;

/// A position in one of a program's lists.
pub trait Index: Copy + Eq + Hash {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Index for usize {
    fn new(index: usize) -> usize {
        index
    }

    fn index(self) -> usize {
        self
    }
}

pub struct CallGraph<F> {
    callees: Vec<Vec<F>>,
    callers: Vec<Vec<F>>,
    components: Vec<Vec<F>>,
    component_of: Vec<usize>,
}

impl<F: Index> CallGraph<F> {
    /// Takes the callees of each function in turn.
    pub fn new(callees: impl IntoIterator<Item = Vec<F>>) -> Self {
        let callees = Vec::from_iter(callees);
        let (mut graph, mut callers) = (DiGraph::<(), ()>::new(), vec![Vec::new(); callees.len()]);
        callees.iter().for_each(|_| _ = graph.add_node(()));
        for (caller, called) in callees.iter().enumerate() {
            for callee in called {
                graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee.index()), ());
                callers[callee.index()].push(F::new(caller));
            }
        }
        let (mut components, mut component_of) = (Vec::new(), vec![0; callees.len()]);
        for nodes in kosaraju_scc(&graph) {
            nodes.iter().for_each(|node| component_of[node.index()] = components.len());
            components.push(nodes.iter().map(|node| F::new(node.index())).collect());
        }
        CallGraph { callees, callers, components, component_of }
    }

    pub fn callees(&self, function: F) -> &[F] {
        &self.callees[function.index()]
    }

    /// The groups of functions that can all lead to one another, callees first.
    pub fn components(&self) -> &[Vec<F>] {
        &self.components
    }

    /// Whether a call from the one to the other can lead back to the caller.
    pub fn is_recursive_call(&self, caller: F, callee: F) -> bool {
        self.component_of[caller.index()] == self.component_of[callee.index()]
    }

    pub fn is_recursive(&self, function: F) -> bool {
        self.callees(function).iter().any(|&callee| self.is_recursive_call(function, callee))
    }

    /// These functions, and all that they lead to.
    pub fn reachable_from(&self, roots: impl IntoIterator<Item = F>) -> HashSet<F> {
        closure(&self.callees, roots)
    }

    /// These functions, and all that lead to them.
    pub fn leading_to(&self, targets: impl IntoIterator<Item = F>) -> HashSet<F> {
        closure(&self.callers, targets)
    }

    /// The least summary of each function that agrees with those of its callees, such as what it
    /// can throw. `summarise` gets the summaries so far, and gives no less when those grow.
    pub fn solve<S>(&self, mut summarise: impl FnMut(F, &[S]) -> S) -> Vec<S>
    where
        S: Clone + Default + PartialEq,
    {
        let mut summaries = vec![S::default(); self.callees.len()];
        let mut is_pending = vec![true; self.callees.len()];
        for component in &self.components {
            let mut pending = VecDeque::from_iter(component.iter().copied());
            while let Some(function) = pending.pop_front() {
                is_pending[function.index()] = false;
                let summary = summarise(function, &summaries);
                if summary != summaries[function.index()] {
                    summaries[function.index()] = summary;
                    // Callers outside the component are all still pending.
                    let callers = self.callers[function.index()].iter();
                    let is_idle =
                        |caller: &&F| !std::mem::replace(&mut is_pending[caller.index()], true);
                    pending.extend(callers.filter(is_idle));
                }
            }
        }
        summaries
    }
}

fn closure<F: Index>(edges: &[Vec<F>], starts: impl IntoIterator<Item = F>) -> HashSet<F> {
    let (mut reached, mut pending) = (HashSet::new(), Vec::from_iter(starts));
    while let Some(function) = pending.pop() {
        if reached.insert(function) {
            pending.extend(&edges[function.index()]);
        }
    }
    reached
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 0 calls the cycle of 1 and 2, which calls 3. 4 calls only itself.
    fn graph() -> CallGraph<usize> {
        CallGraph::new([vec![1], vec![2], vec![1, 3], vec![], vec![4]])
    }

    #[test]
    fn only_functions_in_a_cycle_are_recursive() {
        let recursive = Vec::from_iter((0..5).filter(|&function| graph().is_recursive(function)));
        assert_eq!(recursive, [1, 2, 4]);
        assert_eq!(graph().reachable_from([2]), HashSet::from([1, 2, 3]));
        assert_eq!(graph().leading_to([2]), HashSet::from([0, 1, 2]));
    }

    #[test]
    fn summaries_flow_from_callees_and_round_cycles() {
        let graph = graph();
        let reached = graph.solve(|function, known: &[u8]| {
            graph.callees(function).iter().fold(1 << function, |all, &callee| all | known[callee])
        });
        assert_eq!(reached, [0b1111, 0b1110, 0b1110, 0b1000, 0b10000]);
    }

    #[test]
    fn a_long_cycle_settles_in_linear_time() {
        const LENGTH: usize = 10_000;
        let (graph, mut visits) =
            (CallGraph::new((0..LENGTH).map(|at| vec![(at + 1) % LENGTH])), 0);
        let fails = graph.solve(|function, known: &[bool]| {
            visits += 1;
            function == LENGTH / 2 || known[graph.callees(function)[0]]
        });
        assert!(fails.iter().all(|&fails| fails) && visits <= 3 * LENGTH);
    }
}
