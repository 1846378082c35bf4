//! What is known of the variables at one point of a body.
//!
//! A few variables have a fact there. Any other has one of its resting values, which hold for the
//! whole program. So a fact is settled, by adding it to those, before it is forgotten or another
//! sub-procedure reads its variable.

use crate::lang::ldpl::tree::VarId;
use crate::lang::ldpl::values::Values;

/// This limit keeps the survey's time in step with the script's length.
const MAX_FACTS: usize = 32;

/// The values that grow from pass to pass, until a pass adds nothing.
pub struct Growth {
    pub resting: Vec<Values>,
    pub widens: bool,
    pub has_grown: bool,
}

impl Growth {
    fn grown(&mut self, before: Values, more: Values) -> Values {
        let after = before.or(more);
        self.has_grown |= after != before;
        if self.widens { after.widened(before) } else { after }
    }

    pub fn settle(&mut self, cell: usize, values: Values) {
        self.resting[cell] = self.grown(self.resting[cell], values);
    }
}

/// In the order of the variables. `None` is a point that nothing reaches.
#[derive(Clone, Default)]
pub struct Facts(Option<Vec<(VarId, Values)>>);

impl Facts {
    pub fn at_entry() -> Facts {
        Facts(Some(Vec::new()))
    }

    pub fn get(&self, variable: VarId, growth: &Growth) -> Values {
        let Some(facts) = &self.0 else { return Values::NONE };
        let found = facts.binary_search_by_key(&variable, |fact| fact.0);
        found.map_or(growth.resting[variable.0], |at| facts[at].1)
    }

    pub fn set(&mut self, variable: VarId, values: Values, growth: &mut Growth) {
        let Some(facts) = &mut self.0 else { return };
        match facts.binary_search_by_key(&variable, |fact| fact.0) {
            Ok(at) => facts[at].1 = values,
            Err(at) => {
                facts.insert(at, (variable, values));
                if facts.len() > MAX_FACTS {
                    // Variables that are declared together tend to be used together.
                    let (far, values) =
                        facts.remove(if at < MAX_FACTS / 2 { MAX_FACTS } else { 0 });
                    growth.settle(far.0, values);
                }
            }
        }
    }

    pub fn settle(&self, is_seen: impl Fn(VarId) -> bool, growth: &mut Growth) {
        let seen = self.0.iter().flatten().filter(|fact| is_seen(fact.0));
        seen.for_each(|&(variable, values)| growth.settle(variable.0, values));
    }

    pub fn forget(&mut self, is_changed: impl Fn(VarId) -> bool) {
        self.0.iter_mut().for_each(|facts| facts.retain(|fact| !is_changed(fact.0)));
    }

    /// Adds another way of reaching this point.
    pub fn merge(&mut self, other: Facts, growth: &mut Growth) {
        self.merge_by(other, growth, |_, before, more| before.or(more));
    }

    /// Likewise for a loop's head or a label, whose facts are kept from pass to pass.
    pub fn accumulate(&mut self, other: Facts, growth: &mut Growth) {
        growth.has_grown |= self.0.is_none() && other.0.is_some();
        self.merge_by(other, growth, Growth::grown);
    }

    fn merge_by(
        &mut self,
        other: Facts,
        growth: &mut Growth,
        join: fn(&mut Growth, Values, Values) -> Values,
    ) {
        let Some(facts) = &mut self.0 else { return *self = other };
        for (variable, values) in facts.iter_mut() {
            let more = other.get(*variable, growth);
            *values = join(growth, *values, more);
        }
        other.settle(
            |variable| facts.binary_search_by_key(&variable, |fact| fact.0).is_err(),
            growth,
        );
    }
}
