//! What the whole program says of its parts. Cleet lets any object be `nil` and any call throw, but
//! the Rust has an `Option` or a `Result` only where that can really happen.

mod fields;
mod nil;
mod prune;
mod tested;
mod throws;

pub use nil::{Nil, Slot};
pub use throws::Throws;

use super::tree::*;
use crate::mir::CallGraph;
use std::collections::HashSet;

pub struct Facts {
    pub nil: Nil,
    pub throws: Throws,
    /// All that some function calls.
    pub called: HashSet<Callee>,
    pub calls: CallGraph<FunctionId>,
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
    let calls = CallGraph::new(program.functions.iter().map(|function| {
        callees(&function.body).into_iter().flat_map(|callee| program.targets(callee)).collect()
    }));
    let throws = Throws::find(program, &nil, &calls);
    prune::idle_catches(program, &nil, &throws);
    let called = program.functions.iter().flat_map(|function| callees(&function.body));
    Facts { called: called.collect(), nil, throws, calls }
}
