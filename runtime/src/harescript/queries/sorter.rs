//! ORDER BY and DISTINCT.

use super::keys::{Keys, first_difference, total_order};
use crate::harescript::halt::Result;
use crate::harescript::values::{Array, Record, Value, Variant};
use std::cmp::Ordering;
use std::mem::take;

/// The results of a SELECT, each with its keys.
#[derive(Default)]
pub struct Sorter<T> {
    results: Vec<T>,
    keys: Keys,
}

impl<T: Value> Sorter<T> {
    /// Lists that grow leave holes in memory, just when a query needs most.
    #[inline(never)]
    pub fn with_room(rows: i32) -> Sorter<T> {
        Sorter { results: Vec::with_capacity(rows as usize), keys: Keys::with_room(rows as usize) }
    }

    #[inline]
    pub fn add(&mut self, result: T, keys: &[&Variant]) {
        self.results.push(result);
        self.keys.add(keys);
    }

    /// Keeps the first of each result, and orders them by value.
    #[inline(never)]
    pub fn distinct(mut self) -> Sorter<T> {
        let kept = firsts(self.results.iter().cloned().map(T::into).collect());
        self.keys.keep(&kept);
        Sorter { results: gathered(&mut self.results, kept), ..self }
    }

    #[inline(never)]
    pub fn sorted(mut self, descending: &[bool]) -> Result<Array<T>> {
        if !descending.is_empty() {
            self.results = gathered(&mut self.results, self.keys.order(descending)?);
        }
        self.results.shrink_to_fit();
        Ok(self.results.into())
    }
}

/// Where the results are as large as the positions, they take their memory.
fn gathered<T: Default>(results: &mut [T], positions: Vec<u64>) -> Vec<T> {
    positions.into_iter().map(|at| take(&mut results[at as usize])).collect()
}

/// Has the commonest sorter compiled with the runtime, so that no program needs to.
#[used]
static COMPILED: fn(i32, &[bool]) -> Result<Array<Record>> = |rows, descending| {
    Sorter::with_room(rows).distinct().sorted(descending).map(|all| all.limit(rows))
};

fn firsts(values: Vec<Variant>) -> Vec<u64> {
    let value = |at: &u64| &values[*at as usize];
    let mut kept = Vec::from_iter(0..values.len() as u64);
    kept.sort_by(|a, b| by_columns(&values[0], value(a), value(b)));
    kept.dedup_by(|a, b| value(a) == value(b) || value(a).equals(value(b)).is_ok_and(|same| same));
    kept
}

/// Rows are ordered by the columns of the first, whatever the order of their own cells.
fn by_columns(first: &Variant, a: &Variant, b: &Variant) -> Ordering {
    let (Variant::Record(first), Variant::Record(mine), Variant::Record(others)) = (first, a, b)
    else {
        return total_order(a, b);
    };
    let columns = first.cells().map(|(name, _)| match (mine.find(name), others.find(name)) {
        (Some(a), Some(b)) => total_order(a, b),
        (a, b) => a.is_some().cmp(&b.is_some()),
    });
    first_difference(columns).then_with(|| if a == b { Ordering::Equal } else { total_order(a, b) })
}
