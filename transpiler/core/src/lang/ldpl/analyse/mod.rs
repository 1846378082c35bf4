//! Rewrites a checked program until Rust's rules of borrowing fit it, and gathers what lowering
//! needs to know.

mod aliases;
mod base_cases;
mod effects;
mod loops;
mod main_locals;
mod numbers;
mod threads;
mod variables;

pub use effects::{Receiver, Summaries};
pub use threads::Threads;
use variables::Variables;

use super::tree::{Program, SubId, VarId};
use crate::source::Diagnostic;
use std::collections::HashSet;

pub struct Facts {
    pub summaries: Summaries,
    pub threads: Threads,
    /// The sub-procedures to emit, in the script's order.
    pub subs: Vec<SubId>,
    /// Globals whose every use has become a loop variable.
    pub unused_globals: HashSet<VarId>,
    /// The recursive sub-procedures of which only the base case is left.
    pub base_cases: HashSet<SubId>,
}

pub fn prepare(program: &mut Program) -> Result<Facts, Diagnostic> {
    let summaries = Summaries::of(program, &Default::default());
    let shared = threads::shared_variables(program, &summaries)?;
    let mut subs = aliases::resolve(program, &summaries, &shared)?;
    let base_cases = base_cases::split(program, &mut subs);
    let threads = Threads { stoppable: threads::stoppable_subs(program), shared };
    let summaries = Summaries::of(program, &threads.stoppable);
    threads::hoist_shared_operands(program, &summaries, &threads.shared);
    let replaced = loops::choose_forms(program, &summaries, &threads.shared);
    main_locals::promote(program);
    let summaries = Summaries::of(program, &threads.stoppable);
    numbers::choose_types(program, &subs, &summaries, &threads.shared);
    let mut touched = Variables::default();
    subs.iter().for_each(|&sub| touched.add_all(&summaries.of_sub(sub).touched));
    let unused_globals = replaced.iter().filter(|&variable| !touched.contains(variable)).collect();
    Ok(Facts { summaries, threads, subs, unused_globals, base_cases })
}
