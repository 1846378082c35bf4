//! The slots of a table, in the order of their insertion.
//!
//! A removed slot leaves a tombstone, so that a `foreach` can delete as it goes. Iteration skips a
//! run of tombstones in one step. They are removed when the map would otherwise have to grow.
//!
//! The index is our own, because a search is bound by cache misses: a small map's is inside the map,
//! and a large one's is a single array. With hashbrown, counting words was markedly slower.

use super::free_list;
use super::value::{NULL, Tag, Value, View};
use std::mem::{replace, take};
use std::ops::Range;

const FEW: usize = 16;
const EMPTY: u32 = 0;
const REMOVED: u32 = u32::MAX;

/// A tombstone has a null key. Its value packs the start and the end of a run of tombstones that it
/// is in: the whole run, if it is the first or the last of them.
#[derive(Clone)]
pub(super) struct Entry {
    pub key: Value,
    pub value: Value,
}

#[derive(Default)]
pub(super) struct Map {
    pub entries: Vec<Entry>,
    /// While there are few entries, a byte of each one's hash.
    fingerprints: [u8; FEW],
    /// After that, probed by `probe_sequence`. Under the mask of its length, a word is an
    /// entry's position plus one; the rest is more of the hash. Half at least is `EMPTY`.
    index: Box<[u32]>,
    tombstones: u32,
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn fingerprint(hash: u64) -> u8 {
    (hash >> 56) as u8 | 1
}

/// The words to try for a hash. It goes in strides, since integers in a row fill words in a row.
#[cfg_attr(not(debug_assertions), inline(always))]
fn probe_sequence(hash: u64, mask: u32) -> impl Iterator<Item = usize> {
    let (first, stride) = (hash as u32, (hash >> 32) as u32 | 1);
    let each = std::iter::successors(Some(first), move |at| Some(at.wrapping_add(stride)));
    each.map(move |at| (at & mask) as usize)
}

impl Clone for Map {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Map {
        let index = match self.index.is_empty() {
            true => Box::default(),
            false if self.tombstones as usize > self.len() => return self.compacted(),
            false => self.index.clone(),
        };
        Map { entries: free_list::copy(&self.entries), index, ..*self }
    }
}

impl Drop for Map {
    #[inline]
    fn drop(&mut self) {
        free_list::recycle(take(&mut self.entries));
    }
}

impl Map {
    #[inline]
    pub fn with_capacity(capacity: usize) -> Map {
        let (fingerprints, index, tombstones) = Default::default();
        Map { entries: free_list::vec(capacity), fingerprints, index, tombstones }
    }

    #[cold]
    fn compacted(&self) -> Map {
        let mut map = Map::with_capacity(self.len());
        map.entries.extend(self.iter().cloned());
        map.rebuild();
        map
    }

    pub fn len(&self) -> usize {
        self.entries.len() - self.tombstones as usize
    }

    #[inline]
    pub fn position(&self, key: &Value) -> Option<usize> {
        self.search(key.view())
    }

    /// Without long strings it calls nothing, and so has no registers to save.
    #[inline(never)]
    fn search(&self, key: View) -> Option<usize> {
        if key.tag() == Tag::Long { self.search_long(key) } else { self.find(&key, key.key_hash()) }
    }

    #[inline(never)]
    fn search_long(&self, key: View) -> Option<usize> {
        self.find(&key, key.key_hash())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&self, key: &Value, hash: u64) -> Option<usize> {
        let is_at =
            |at: usize| self.entries.get(at).is_some_and(|entry| key.is_same_key(&entry.key));
        if self.index.is_empty() {
            const ONES: u64 = u64::MAX / 0xFF;
            let (words, _) = self.fingerprints.as_chunks();
            for (&word, start) in words.iter().zip([0, 8]) {
                // The top bit of each byte that is equal, and perhaps of some after it.
                let differences = u64::from_le_bytes(word) ^ (ONES * u64::from(fingerprint(hash)));
                let mut equal = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
                while equal != 0 {
                    let at = start + equal.trailing_zeros() as usize / 8;
                    if is_at(at) && !key.is_null() {
                        return Some(at);
                    }
                    equal &= equal - 1;
                }
            }
            return None;
        }
        let mask = self.mask();
        for word in
            probe_sequence(hash, mask).map(|at| self.index[at]).take_while(|&word| word != EMPTY)
        {
            let at = (word & mask).wrapping_sub(1) as usize;
            if word & !mask == (hash >> 32) as u32 & !mask && is_at(at) {
                return Some(at);
            }
        }
        None
    }

    fn mask(&self) -> u32 {
        self.index.len() as u32 - 1
    }

    /// The first word on a probe sequence that passes a test.
    fn word(&mut self, hash: u64, is_wanted: impl Fn(u32) -> bool) -> &mut u32 {
        let at = probe_sequence(hash, self.mask()).find(|&at| is_wanted(self.index[at]));
        &mut self.index[at.expect("a probe sequence has no end")]
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.position(key).map(|at| &self.entries[at].value)
    }

    /// Gives the old value. The key is not null.
    pub fn insert(&mut self, key: &Value, value: Value) -> Option<Value> {
        let hash = key.key_hash();
        if let Some(at) = self.find(key, hash) {
            return Some(replace(&mut self.entries[at].value, value));
        }
        let room = FEW.max(self.index.len() / 2);
        let is_sparse = self.entries.len() == self.entries.capacity()
            && self.tombstones as usize > self.len() / 2;
        if is_sparse {
            self.entries.retain(|entry| !entry.key.is_null());
            self.tombstones = 0;
        }
        free_list::push(&mut self.entries, Entry { key: key.clone(), value });
        if is_sparse || self.entries.len() > room {
            self.rebuild()
        } else {
            self.enter(self.entries.len() - 1, hash)
        }
        None
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, at: usize, hash: u64) {
        if self.index.is_empty() {
            self.fingerprints[at] = fingerprint(hash);
        } else {
            let word = (hash >> 32) as u32 & !self.mask() | (at as u32 + 1);
            *self.word(hash, |word| word == EMPTY || word == REMOVED) = word;
        }
    }

    #[cold]
    fn rebuild(&mut self) {
        let length = self.entries.len();
        assert!(length < 1 << 30, "a table has too many slots");
        let words = if length <= FEW { 0 } else { (length * 2 + length / 2).next_power_of_two() };
        (self.fingerprints, self.index) = ([0; FEW], vec![EMPTY; words].into());
        for at in 0..length {
            if !self.entries[at].key.is_null() {
                self.enter(at, self.entries[at].key.key_hash());
            }
        }
    }

    pub fn remove(&mut self, key: &Value) -> Option<Entry> {
        let at = self.position(key)?;
        if self.index.is_empty() {
            self.fingerprints[at] = 0;
        } else {
            let mask = self.mask();
            *self.word(key.key_hash(), |word| word & mask == at as u32 + 1) = REMOVED;
        }
        let entry = &mut self.entries[at];
        let removed = Entry { key: replace(&mut entry.key, NULL), value: take(&mut entry.value) };
        self.tombstones += 1;
        let start = self.tombstone_run(at.wrapping_sub(1)).map_or(at, |run| run.start);
        let end = self.tombstone_run(at + 1).map_or(at + 1, |run| run.end);
        for edge in [start, at, end - 1] {
            self.entries[edge].value = ((start as i64) << 32 | end as i64).into();
        }
        Some(removed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tombstone_run(&self, at: usize) -> Option<Range<usize>> {
        let bits = self.entries.get(at).filter(|entry| entry.key.is_null())?.value.bits();
        Some((bits >> 32) as usize..bits as u32 as usize)
    }

    /// The first slot at or after a position, and the position after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(&self, mut from: usize) -> Option<(&Entry, usize)> {
        while let Some(run) = self.tombstone_run(from) {
            from = run.end;
        }
        Some((self.entries.get(from)?, from + 1))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.next(0), |&(_, from)| self.next(from)).map(|(entry, _)| entry)
    }

    pub fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        self.iter().flat_map(|entry| [&entry.key, &entry.value]).for_each(visit);
    }
}
