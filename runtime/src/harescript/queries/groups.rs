//! GROUP BY, and aggregates.

use super::keys::{first_difference, total_order};
use crate::harescript::halt::Result;
use crate::harescript::values::{Array, Variant};
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};

/// The groups of a SELECT, each with a total for each aggregate.
#[derive(Default)]
pub struct Groups {
    /// Each place has a group's number plus one, or 0. At most half are taken.
    table: Vec<u32>,
    hasher: foldhash::fast::RandomState,
    hashes: Vec<u64>,
    keys: Vec<Variant>,
    totals: Vec<Option<Variant>>,
    key_count: usize,
    width: usize,
    /// Where the current group's totals start.
    current: usize,
}

#[inline]
fn hash_key(key: &Variant, state: &mut impl Hasher) {
    match key {
        Variant::String(text) => match text.as_words() {
            Some(words) => words.into_iter().for_each(|word| state.write_u64(word)),
            None => state.write(text),
        },
        Variant::DateTime(moment) => moment.hash(state),
        Variant::Boolean(value) => value.hash(state),
        // Numbers of different types may be equal.
        Variant::Integer(value) => state.write_u64(f64::from(*value).to_bits()),
        _ => state.write_u64(key.get::<f64>().map_or(0, |number| (number + 0.0).to_bits())),
    }
}

#[inline]
fn is_same(a: &Variant, b: &Variant) -> bool {
    match (a, b) {
        (Variant::String(a), Variant::String(b)) => a == b,
        _ => a.equals(b).unwrap_or_else(|_| a == b),
    }
}

impl Groups {
    /// Chooses the group that the next values are added to.
    #[inline(never)]
    pub fn enter(&mut self, keys: &[&Variant], aggregates: i32) {
        let mut state = self.hasher.build_hasher();
        keys.iter().for_each(|key| hash_key(key, &mut state));
        let (hash, mask) = (state.finish(), self.table.len().wrapping_sub(1));
        let mut place = hash as usize & mask;
        while let Some(&taken @ 1..) = self.table.get(place) {
            let group = taken as usize - 1;
            if self.hashes[group] == hash
                && self.keys_of(group).iter().zip(keys).all(|(a, b)| is_same(a, b))
            {
                self.current = group * self.width;
                return;
            }
            place = (place + 1) & mask;
        }
        self.start(hash, keys, aggregates as usize);
    }

    #[inline(never)]
    fn start(&mut self, hash: u64, keys: &[&Variant], width: usize) {
        (self.key_count, self.width, self.current) = (keys.len(), width, self.totals.len());
        self.totals.resize(self.current + width, None);
        self.keys.extend(keys.iter().copied().cloned());
        let mut first = self.hashes.len();
        self.hashes.push(hash);
        if self.hashes.len() * 2 > self.table.len() {
            (self.table, first) =
                (vec![0; (self.hashes.len() * 4).next_power_of_two().max(256)], 0);
        }
        let mask = self.table.len() - 1;
        for (group, &hash) in self.hashes.iter().enumerate().skip(first) {
            let mut place = hash as usize & mask;
            while self.table[place] != 0 {
                place = (place + 1) & mask;
            }
            self.table[place] = group as u32 + 1;
        }
    }

    #[inline]
    fn keys_of(&self, group: usize) -> &[Variant] {
        &self.keys[group * self.key_count..][..self.key_count]
    }

    #[inline]
    fn current(&mut self, aggregate: i32) -> &mut Option<Variant> {
        &mut self.totals[self.current + aggregate as usize]
    }

    #[inline(never)]
    pub fn sum(&mut self, aggregate: i32, value: &Variant) -> Result {
        match (self.current(aggregate), value) {
            (Some(Variant::Integer(total)), &Variant::Integer(more)) => {
                *total = total.wrapping_add(more)
            }
            (Some(Variant::Integer64(total)), &Variant::Integer64(more)) => {
                *total = total.wrapping_add(more)
            }
            (total, _) => return add(total, value),
        }
        Ok(())
    }

    pub fn max(&mut self, aggregate: i32, value: &Variant) -> Result {
        keep_if(self.current(aggregate), value, Ordering::Greater)
    }

    pub fn min(&mut self, aggregate: i32, value: &Variant) -> Result {
        keep_if(self.current(aggregate), value, Ordering::Less)
    }

    /// Makes the total an array of all values.
    pub fn collect(&mut self, aggregate: i32, value: &Variant) -> Result {
        self.current(aggregate).get_or_insert_with(|| value.blank_array()).push(value.clone())
    }

    /// The groups' numbers, in the order of their keys.
    pub fn in_order(&self) -> Array<i32> {
        let mut numbers = Vec::from_iter(0..self.hashes.len() as i32);
        numbers.sort_by(|&a, &b| {
            let pairs = self.keys_of(a as usize).iter().zip(self.keys_of(b as usize));
            first_difference(pairs.map(|(a, b)| total_order(a, b)))
        });
        numbers.into()
    }

    pub fn key(&self, group: i32, position: i32) -> &Variant {
        &self.keys_of(group as usize)[position as usize]
    }

    pub fn total(&self, group: i32, aggregate: i32) -> Variant {
        self.totals[group as usize * self.width + aggregate as usize].clone().unwrap_or_default()
    }
}

#[inline(never)]
fn add(total: &mut Option<Variant>, value: &Variant) -> Result {
    match total {
        Some(total) => total.set(total.plus(value)?.into()),
        None => *total = Some(value.clone()),
    }
    Ok(())
}

#[inline]
fn keep_if(best: &mut Option<Variant>, value: &Variant, wanted: Ordering) -> Result {
    if best.as_ref().map_or(Ok(wanted), |best| value.compare(best))? == wanted {
        *best = Some(value.clone());
    }
    Ok(())
}
