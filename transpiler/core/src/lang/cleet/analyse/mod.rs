//! What the whole program says of its parts. Cleet lets any object be `nil` and any call throw, but
//! the Rust has an `Option` or a `Result` only where that can really happen.

mod fields;
mod nil;
mod prune;
mod tested;
mod throws;
mod uses;

pub use nil::{Nil, Slot};
pub use throws::Throws;
pub use uses::{Item, Uses};

use super::tree::*;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::HashSet;

pub struct Facts {
    pub nil: Nil,
    pub throws: Throws,
    pub uses: Uses,
    /// The functions that can lead to a call of themselves.
    pub recursive: HashSet<FunctionId>,
}

impl Facts {
    pub fn can_fail(&self, program: &Program, callee: Callee) -> bool {
        self.throws.can_fail(program, &self.nil, callee)
    }
}

/// Also removes the code that cannot run.
pub fn prepare(program: &mut Program) -> Facts {
    for function in &mut program.functions {
        prune::unreachable(&mut function.body);
        tested::mark(&mut function.body);
    }
    let nil = Nil::find(program);
    let (groups, recursive) = call_groups(program);
    let throws = Throws::find(program, &nil, &groups);
    prune::idle_catches(program, &nil, &throws);
    Facts { uses: Uses::find(program), nil, throws, recursive }
}

/// The groups of functions that call one another, callees first, and those that are in a cycle.
fn call_groups(program: &Program) -> (Vec<Vec<FunctionId>>, HashSet<FunctionId>) {
    let mut calls = DiGraph::<FunctionId, ()>::new();
    program.function_ids().for_each(|function| _ = calls.add_node(function));
    for caller in program.function_ids() {
        let targets =
            callees(&program[caller].body).into_iter().flat_map(|callee| program.targets(callee));
        for target in targets {
            calls.add_edge(NodeIndex::new(caller.0), NodeIndex::new(target.0), ());
        }
    }
    let functions = |group: &Vec<NodeIndex>| Vec::from_iter(group.iter().map(|&node| calls[node]));
    let groups = kosaraju_scc(&calls);
    let cycles =
        groups.iter().filter(|group| group.len() > 1 || calls.contains_edge(group[0], group[0]));
    (groups.iter().map(functions).collect(), cycles.flat_map(functions).collect())
}
