//! The abstract state at one point of a body.
//!
//! A few variables are tracked flow-sensitively. Every other has its invariant: a flow-insensitive
//! range that holds throughout the program. A tracked range is spilled into the invariant before it
//! is forgotten, or before another sub-procedure reads its variable.

use crate::lang::ldpl::tree::VarId;
use crate::lang::ldpl::values::Values;

/// Keeps the analysis linear in the script's length.
const MAX_TRACKED: usize = 32;

/// What persists between passes. The analysis ends when a pass changes nothing.
pub struct Fixpoint {
    pub invariants: Vec<Values>,
    pub widens: bool,
    pub changed: bool,
}

impl Fixpoint {
    fn join(&mut self, before: Values, more: Values) -> Values {
        let after = before.or(more);
        self.changed |= after != before;
        if self.widens { after.widened(before) } else { after }
    }

    pub fn spill(&mut self, cell: usize, values: Values) {
        self.invariants[cell] = self.join(self.invariants[cell], values);
    }
}

/// The tracked ranges, sorted by variable. `None` is an unreachable point.
#[derive(Clone, Default)]
pub struct State(Option<Vec<(VarId, Values)>>);

impl State {
    pub fn at_entry() -> State {
        State(Some(Vec::new()))
    }

    pub fn get(&self, variable: VarId, fixpoint: &Fixpoint) -> Values {
        let Some(facts) = &self.0 else { return Values::NONE };
        let found = facts.binary_search_by_key(&variable, |fact| fact.0);
        found.map_or(fixpoint.invariants[variable.0], |at| facts[at].1)
    }

    pub fn set(&mut self, variable: VarId, values: Values, fixpoint: &mut Fixpoint) {
        let Some(facts) = &mut self.0 else { return };
        match facts.binary_search_by_key(&variable, |fact| fact.0) {
            Ok(at) => facts[at].1 = values,
            Err(at) => {
                facts.insert(at, (variable, values));
                if facts.len() > MAX_TRACKED {
                    // Variables that are declared together tend to be used together.
                    let (far, values) =
                        facts.remove(if at < MAX_TRACKED / 2 { MAX_TRACKED } else { 0 });
                    fixpoint.spill(far.0, values);
                }
            }
        }
    }

    pub fn spill(&self, is_seen: impl Fn(VarId) -> bool, fixpoint: &mut Fixpoint) {
        let seen = self.0.iter().flatten().filter(|fact| is_seen(fact.0));
        seen.for_each(|&(variable, values)| fixpoint.spill(variable.0, values));
    }

    pub fn forget(&mut self, is_changed: impl Fn(VarId) -> bool) {
        self.0.iter_mut().for_each(|facts| facts.retain(|fact| !is_changed(fact.0)));
    }

    /// Joins the state of another predecessor.
    pub fn merge(&mut self, other: State, fixpoint: &mut Fixpoint) {
        self.merge_by(other, fixpoint, |_, before, more| before.or(more));
    }

    /// Joins with widening, for a loop's head or a label, whose state persists between passes.
    pub fn accumulate(&mut self, other: State, fixpoint: &mut Fixpoint) {
        fixpoint.changed |= self.0.is_none() && other.0.is_some();
        self.merge_by(other, fixpoint, Fixpoint::join);
    }

    fn merge_by(
        &mut self,
        other: State,
        fixpoint: &mut Fixpoint,
        join: fn(&mut Fixpoint, Values, Values) -> Values,
    ) {
        let Some(facts) = &mut self.0 else { return *self = other };
        for (variable, values) in facts.iter_mut() {
            let more = other.get(*variable, fixpoint);
            *values = join(fixpoint, *values, more);
        }
        other.spill(
            |variable| facts.binary_search_by_key(&variable, |fact| fact.0).is_err(),
            fixpoint,
        );
    }
}
