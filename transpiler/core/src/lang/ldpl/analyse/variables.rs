//! A sparse bit set of variables.

use crate::lang::ldpl::tree::{Expr, VarId};
use std::collections::btree_map::{BTreeMap, Entry};

const BITS: usize = u64::BITS as usize;

/// The words of a bit set that are not zero, by their positions.
#[derive(Clone, Default, PartialEq)]
pub struct Variables(BTreeMap<usize, u64>);

impl Variables {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, VarId(id): VarId) -> bool {
        self.0.get(&(id / BITS)).is_some_and(|word| word >> (id % BITS) & 1 == 1)
    }

    pub fn insert(&mut self, VarId(id): VarId) {
        *self.0.entry(id / BITS).or_default() |= 1 << (id % BITS);
    }

    pub fn remove(&mut self, VarId(id): VarId) {
        if let Entry::Occupied(mut word) = self.0.entry(id / BITS) {
            *word.get_mut() &= !(1 << (id % BITS));
            if *word.get() == 0 {
                word.remove();
            }
        }
    }

    pub fn add_all(&mut self, more: &Variables) {
        more.0.iter().for_each(|(&at, word)| *self.0.entry(at).or_default() |= word);
    }

    pub fn keep_only(&mut self, others: &Variables) {
        self.0.retain(|at, word| {
            *word &= others.0.get(at).unwrap_or(&0);
            *word != 0
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = VarId> {
        self.0.iter().flat_map(|(at, word)| {
            (0..BITS).filter(move |bit| word >> bit & 1 == 1).map(move |bit| VarId(at * BITS + bit))
        })
    }

    pub fn any_in(&self, value: &Expr) -> bool {
        value.has_place(|place| self.contains(place.variable))
    }
}

impl Extend<VarId> for Variables {
    fn extend<I: IntoIterator<Item = VarId>>(&mut self, variables: I) {
        variables.into_iter().for_each(|variable| self.insert(variable));
    }
}

impl FromIterator<VarId> for Variables {
    fn from_iter<I: IntoIterator<Item = VarId>>(variables: I) -> Variables {
        let mut set = Variables::default();
        set.extend(variables);
        set
    }
}
