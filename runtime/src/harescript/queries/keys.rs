//! Orders rows by their keys.

use crate::harescript::halt::Result;
use crate::harescript::values::{Operand, Type, Variant};
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// The keys of many rows, each of which has as many.
#[derive(Default)]
pub struct Keys {
    width: usize,
    /// Used while each row has one or two INTEGERs: a word for each row, with the first key on top.
    packed: Vec<u64>,
    values: Vec<Variant>,
}

fn half(word: u64, column: usize) -> i32 {
    (word >> (32 - 32 * column)) as i32
}

impl Keys {
    pub fn with_room(rows: usize) -> Keys {
        Keys { packed: Vec::with_capacity(rows), ..Keys::default() }
    }

    #[inline(never)]
    pub fn add(&mut self, keys: &[&Variant]) {
        self.width = keys.len();
        let pack = |first: i32, second: i32| (first as u64) << 32 | u64::from(second as u32);
        match (keys, self.values.is_empty()) {
            (&[&Variant::Integer(only)], true) => self.packed.push(pack(only, 0)),
            (&[&Variant::Integer(a), &Variant::Integer(b)], true) => self.packed.push(pack(a, b)),
            _ => {
                self.unpack();
                self.values.extend(keys.iter().copied().cloned());
            }
        }
    }

    fn unpack(&mut self) {
        if self.packed.capacity() == 0 {
            return;
        }
        for word in std::mem::take(&mut self.packed) {
            self.values.extend((0..self.width).map(|column| Variant::Integer(half(word, column))));
        }
    }

    /// Keeps these rows, in this order.
    pub fn keep(&mut self, rows: &[u64]) {
        self.unpack();
        let row = |&at: &u64| &self.values[at as usize * self.width..][..self.width];
        self.values = rows.iter().flat_map(row).cloned().collect();
    }

    /// The positions of the rows, in a stable order.
    pub fn order(mut self, descending: &[bool]) -> Result<Vec<u64>> {
        if !self.packed.is_empty() && sort_packed(&mut self.packed, descending) {
            return Ok(self.packed);
        }
        self.unpack();
        sorted_positions(&self.values, descending)
    }
}

/// Turns the words into the sorted positions, if a row's keys and its position fit in one.
fn sort_packed(words: &mut [u64], descending: &[bool]) -> bool {
    let position_bits = usize::BITS - words.len().leading_zeros();
    let [(first, first_bits), (second, second_bits)] = [0, 1].map(|column| {
        let (least, most) = words.iter().fold((i32::MAX, i32::MIN), |(least, most), &word| {
            (least.min(half(word, column)), most.max(half(word, column)))
        });
        let start = if descending.get(column) == Some(&true) { most } else { least };
        (start, u32::BITS - most.abs_diff(least).leading_zeros())
    });
    if first_bits + second_bits + position_bits > u64::BITS {
        return false;
    }
    for (word, position) in words.iter_mut().zip(0..) {
        let keys = u64::from(half(*word, 0).abs_diff(first)) << second_bits
            | u64::from(half(*word, 1).abs_diff(second));
        *word = keys << position_bits | position;
    }
    words.sort_unstable();
    words.iter_mut().for_each(|word| *word &= (1 << position_bits) - 1);
    true
}

/// A number that does not fall where values of one type rise.
fn rank(key: &Variant) -> u64 {
    let signed = |number: i64| number as u64 ^ 1 << 63;
    match key {
        Variant::String(text) => match (text.as_words(), text.first_chunk()) {
            (Some([first, _]), _) => first,
            (_, first) => first.map_or(0, |first| u64::from_be_bytes(*first)),
        },
        Variant::Integer64(value) => signed(*value),
        Variant::Money(value) => signed(value.units()),
        Variant::DateTime(moment) => signed(moment.0),
        Variant::Boolean(holds) => u64::from(*holds),
        Variant::Float(value) => match (value + 0.0).to_bits() as i64 {
            bits @ 0.. => signed(bits),
            bits => !bits as u64,
        },
        _ => key.integer().map_or(0, |value| signed(value.into())),
    }
}

/// The order of some rows. Each has as many keys as there are directions.
pub fn sorted_positions(keys: &[Variant], descending: &[bool]) -> Result<Vec<u64>> {
    let (width, mut has_ranks) = (descending.len(), true);
    for column in 0..width {
        let mut kinds: Vec<&Variant> = Vec::new();
        for key in keys.iter().skip(column).step_by(width) {
            if kinds.iter().all(|kind| kind.ty() != key.ty()) {
                kinds.push(key);
                kinds.iter().try_for_each(|kind| kind.compare(key).map(drop))?;
            }
        }
        has_ranks &= column > 0 || kinds.len() == 1;
    }
    let ranked = |key| match (has_ranks, descending[0]) {
        (false, _) => 0,
        (_, false) => rank(key),
        (_, true) => !rank(key),
    };
    let mut rows: Vec<(u64, u64)> = keys.iter().step_by(width).map(ranked).zip(0..).collect();
    rows.sort_unstable();
    let row = |at: u64| &keys[at as usize * width..][..width];
    for ties in rows.chunk_by_mut(|a, b| a.0 == b.0) {
        ties.sort_by(|a, b| {
            for ((a, b), &descends) in row(a.1).iter().zip(row(b.1)).zip(descending) {
                if let Ok(order @ (Ordering::Less | Ordering::Greater)) = a.compare(b) {
                    return if descends { order.reverse() } else { order };
                }
            }
            Ordering::Equal
        });
    }
    Ok(rows.into_iter().map(|row| row.1).collect())
}

/// An order among all values, in which only those that DISTINCT takes for the same are equal.
pub fn total_order(a: &Variant, b: &Variant) -> Ordering {
    match (a, b) {
        (Variant::Record(a), Variant::Record(b)) => {
            let [mine, others] = [a, b].map(|record| BTreeMap::from_iter(record.cells()));
            let pairs = mine.values().zip(others.values());
            (a.exists().cmp(&b.exists()))
                .then_with(|| mine.keys().cmp(others.keys()))
                .then_with(|| first_difference(pairs.map(|(a, b)| total_order(a, b))))
        }
        _ if let (Some(mine), Some(others)) = (a.as_array(), b.as_array()) => {
            let pairs = a.elements().into_iter().flatten().zip(b.elements().into_iter().flatten());
            first_difference(pairs.map(|(a, b)| total_order(&a, &b)))
                .then(mine.count().cmp(&others.count()))
        }
        _ => a.compare(b).unwrap_or_else(|_| {
            // Numbers of all types are compared by value, so they must stay together.
            let kind = |ty: Type| if ty.widens_to(Type::FLOAT) { Type::FLOAT.0 } else { ty.0 };
            let by_value = || match (a.get::<f64>(), b.get::<f64>()) {
                (Some(a), Some(b)) => a.total_cmp(&b),
                _ => Ordering::Equal,
            };
            kind(a.ty()).cmp(&kind(b.ty())).then_with(by_value)
        }),
    }
}

pub fn first_difference(mut orders: impl Iterator<Item = Ordering>) -> Ordering {
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
