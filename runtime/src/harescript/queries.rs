//! What the loops of SELECT and UPDATE collect into.

use super::halt::Result;
use super::values::{AHEAD, Array, Record, Value, Variant};
use indexmap::IndexSet;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::mem::take;

/// An order among all values, in which only those that DISTINCT takes for the same are equal.
pub(super) fn total_order(a: &Variant, b: &Variant) -> Ordering {
    match (a, b) {
        (Variant::Record(a), Variant::Record(b)) => {
            let cells = a.cells().map(|(name, value)| {
                b.find(name).map_or(Ordering::Greater, |other| total_order(value, other))
            });
            let sizes = (a.exists(), a.cells().count()).cmp(&(b.exists(), b.cells().count()));
            cells.fold(sizes, Ordering::then)
        }
        _ if let (Ok(mine), Ok(others)) = (a.as_array().ok_or(()), b.as_array().ok_or(())) => {
            let pairs = a.elements().into_iter().flatten().zip(b.elements().into_iter().flatten());
            let order = pairs.map(|(a, b)| total_order(&a, &b)).find(|order| order.is_ne());
            order.unwrap_or_else(|| mine.count().cmp(&others.count()))
        }
        _ => a.compare(b).unwrap_or_else(|_| a.ty().0.cmp(&b.ty().0)),
    }
}

/// The order of some rows. Each has as many keys as there are directions.
pub(super) fn sorted_positions(keys: &[Variant], descending: &[bool]) -> Result<Vec<usize>> {
    let width = descending.len();
    if let Some(positions) = sort_packed(keys, descending) {
        return Ok(positions);
    }
    for column in 0..width {
        let mut kinds: Vec<&Variant> = Vec::new();
        for key in keys.iter().skip(column).step_by(width) {
            if kinds.iter().all(|kind| kind.ty() != key.ty()) {
                kinds.push(key);
                kinds.iter().try_for_each(|kind| kind.compare(key).map(drop))?;
            }
        }
    }
    let mut positions = Vec::from_iter(0..keys.len() / width);
    positions.sort_by(|a, b| {
        let by_column = |(column, &descends): (usize, &bool)| {
            let order = keys[a * width + column]
                .compare(&keys[b * width + column])
                .unwrap_or(Ordering::Equal);
            if descends { order.reverse() } else { order }
        };
        descending
            .iter()
            .enumerate()
            .map(by_column)
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    });
    Ok(positions)
}

/// Where the keys are integers that fit in one word along with the position, sorts those words.
fn sort_packed(keys: &[Variant], descending: &[bool]) -> Option<Vec<usize>> {
    let (width, rows) = (descending.len(), keys.len() / descending.len());
    let position_bits = usize::BITS - rows.leading_zeros();
    let (mut words, mut bits) = (Vec::from_iter(0..rows as u64), position_bits);
    for (column, &descends) in descending.iter().enumerate().rev() {
        let numbers = keys.iter().skip(column).step_by(width).map(|key| i32::within(key).copied());
        let numbers: Vec<i32> = numbers.collect::<Option<_>>()?;
        let (least, most) = (*numbers.iter().min()?, *numbers.iter().max()?);
        let needed = u32::BITS - most.abs_diff(least).leading_zeros();
        if bits + needed >= u64::BITS {
            return None;
        }
        let first = if descends { most } else { least };
        words
            .iter_mut()
            .zip(numbers)
            .for_each(|(word, number)| *word |= u64::from(number.abs_diff(first)) << bits);
        bits += needed;
    }
    words.sort_unstable();
    Some(words.into_iter().map(|word| (word & ((1 << position_bits) - 1)) as usize).collect())
}

/// The results of a SELECT with ORDER BY or DISTINCT.
#[derive(Default)]
pub struct Sorter<T> {
    results: Vec<T>,
    keys: Vec<Variant>,
}

impl<T: Value> Sorter<T> {
    #[inline]
    pub fn add<const N: usize>(&mut self, result: T, keys: [Variant; N]) {
        self.results.push(result);
        self.keys.extend(keys);
    }

    /// Keeps the first of each result, and orders them by value.
    pub fn distinct(self) -> Sorter<T> {
        let values: Vec<Variant> = self.results.iter().cloned().map(T::into).collect();
        let mut kept = Vec::from_iter(0..values.len());
        kept.sort_by(|&a, &b| total_order(&values[a], &values[b]));
        kept.dedup_by(|a, b| {
            values[*a] == values[*b] || values[*a].equals(&values[*b]).is_ok_and(|same| same)
        });
        let width = self.keys.len().checked_div(values.len()).unwrap_or(0);
        Sorter {
            keys: kept.iter().flat_map(|at| &self.keys[at * width..][..width]).cloned().collect(),
            results: kept.into_iter().map(|at| self.results[at].clone()).collect(),
        }
    }

    pub fn sorted(mut self, descending: &[bool]) -> Result<Array<T>> {
        if descending.is_empty() {
            return Ok(self.results.into());
        }
        let positions = sorted_positions(&self.keys, descending)?;
        Ok(positions.into_iter().map(|at| take(&mut self.results[at])).collect())
    }
}

struct Key<T>(T);

/// The keys of a group.
enum Kept {
    One([Variant; 1]),
    Many(Vec<Variant>),
}

impl AsRef<[Variant]> for Kept {
    #[inline]
    fn as_ref(&self) -> &[Variant] {
        match self {
            Kept::One(key) => key,
            Kept::Many(keys) => keys,
        }
    }
}

impl<T: AsRef<[Variant]>> Hash for Key<T> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        for value in self.0.as_ref() {
            match value {
                Variant::String(text) => text.hash_quickly(state),
                Variant::DateTime(moment) => moment.hash(state),
                Variant::Boolean(value) => value.hash(state),
                // Numbers of different types may be equal.
                Variant::Integer(value) => state.write_u64(f64::from(*value).to_bits()),
                _ => {
                    state.write_u64(value.get::<f64>().map_or(0, |number| (number + 0.0).to_bits()))
                }
            }
        }
    }
}

#[inline]
fn same_keys(a: &[Variant], b: &[Variant]) -> bool {
    a.iter().zip(b).all(|pair| match pair {
        (Variant::String(a), Variant::String(b)) => a == b,
        (a, b) => a.equals(b).unwrap_or_else(|_| a == b),
    })
}

impl PartialEq for Key<Kept> {
    fn eq(&self, other: &Self) -> bool {
        same_keys(self.0.as_ref(), other.0.as_ref())
    }
}

impl Eq for Key<Kept> {}

impl indexmap::Equivalent<Key<Kept>> for Key<&[Variant]> {
    #[inline]
    fn equivalent(&self, other: &Key<Kept>) -> bool {
        same_keys(self.0, other.0.as_ref())
    }
}

/// The groups of a SELECT, each with a total for each aggregate.
#[derive(Default)]
pub struct Groups {
    keys: IndexSet<Key<Kept>, foldhash::fast::RandomState>,
    totals: Vec<Option<Variant>>,
    width: usize,
    current: usize,
}

impl Groups {
    /// Chooses the group that the next values are added to.
    #[inline]
    pub fn enter(&mut self, keys: &[Variant], aggregates: i32) {
        self.width = aggregates as usize;
        self.current = self.keys.get_index_of(&Key(keys)).unwrap_or_else(|| {
            self.totals.resize(self.totals.len() + self.width, None);
            let kept =
                if let [key] = keys { Kept::One([key.clone()]) } else { Kept::Many(keys.to_vec()) };
            self.keys.insert_full(Key(kept)).0
        });
    }

    #[inline(never)]
    fn add(
        &mut self,
        aggregate: i32,
        value: &Variant,
        combine: impl FnOnce(&Variant) -> Result<Option<Variant>>,
    ) -> Result {
        match &mut self.totals[self.current * self.width + aggregate as usize] {
            Some(total) => combine(total)?.into_iter().for_each(|combined| total.set(combined)),
            first => *first = Some(value.clone()),
        }
        Ok(())
    }

    #[inline(always)]
    pub fn sum(&mut self, aggregate: i32, value: &Variant) -> Result {
        match (&mut self.totals[self.current * self.width + aggregate as usize], value) {
            (Some(Variant::Integer(total)), &Variant::Integer(more)) => {
                *total = total.wrapping_add(more)
            }
            (Some(Variant::Integer64(total)), &Variant::Integer64(more)) => {
                *total = total.wrapping_add(more)
            }
            _ => return self.add(aggregate, value, |total| total.plus(value).map(Some)),
        }
        Ok(())
    }

    pub fn max(&mut self, aggregate: i32, value: &Variant) -> Result {
        self.add(aggregate, value, |most| Ok(value.compare(most)?.is_gt().then(|| value.clone())))
    }

    pub fn min(&mut self, aggregate: i32, value: &Variant) -> Result {
        self.add(aggregate, value, |least| Ok(value.compare(least)?.is_lt().then(|| value.clone())))
    }

    /// Makes the total an array of all values.
    pub fn collect(&mut self, aggregate: i32, value: &Variant) -> Result {
        let total = &mut self.totals[self.current * self.width + aggregate as usize];
        total.get_or_insert_with(|| value.blank_array()).push(value.clone())
    }

    /// The groups' numbers, in the order of their keys.
    pub fn in_order(&self) -> Array<i32> {
        let mut numbers = Vec::from_iter(0..self.keys.len() as i32);
        numbers.sort_by(|&a, &b| {
            let pairs =
                self.keys[a as usize].0.as_ref().iter().zip(self.keys[b as usize].0.as_ref());
            pairs
                .map(|(a, b)| total_order(a, b))
                .find(|order| order.is_ne())
                .unwrap_or(Ordering::Equal)
        });
        numbers.into()
    }

    pub fn key(&self, group: i32, position: i32) -> &Variant {
        &self.keys[group as usize].0.as_ref()[position as usize]
    }

    pub fn total(&self, group: i32, aggregate: i32) -> Variant {
        self.totals[group as usize * self.width + aggregate as usize].clone().unwrap_or_default()
    }
}

/// What an UPDATE will do, once it has read all the old values.
#[derive(Default)]
pub struct Changes(Vec<(i32, Record)>);

impl Changes {
    pub fn add(&mut self, position: i32, cells: Record) {
        self.0.push((position, cells));
    }
}

#[doc(hidden)]
impl Array<Record> {
    pub fn update_rows(&mut self, changes: Changes) -> Result {
        changes.0.iter().enumerate().try_for_each(|(number, (position, cells))| {
            if let Some(soon) = changes.0.get(number + AHEAD) {
                soon.1.prefetch();
                self.element(soon.0)?.prefetch();
            }
            self.element_mut(*position).map(|row| *row = take(row).spread(cells))
        })
    }
}
