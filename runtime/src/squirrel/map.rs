//! The slots of a table, in the order of their insertion.
//!
//! A removed slot leaves a gap, so that a `foreach` can delete as it goes. Gaps are closed when the
//! map would otherwise have to grow.

use super::value::{NULL, Tag, Value};
use hashbrown::HashTable;
use std::mem::{replace, take};

/// Up to this many entries are searched one by one.
const FEW: usize = 8;

/// A gap has a null key.
#[derive(Clone)]
pub(super) struct Entry {
    pub key: Value,
    pub value: Value,
}

#[derive(Clone, Default)]
pub(super) struct Map {
    pub entries: Vec<Entry>,
    /// Positions in `entries`, once there are more than a few.
    index: Option<HashTable<u32>>,
    gaps: u32,
    /// All before this position are gaps.
    first: u32,
}

impl Map {
    pub fn with_capacity(capacity: usize) -> Map {
        Map { entries: Vec::with_capacity(capacity), ..Map::default() }
    }

    pub fn len(&self) -> usize {
        self.entries.len() - self.gaps as usize
    }

    #[inline]
    pub fn position(&self, key: &Value) -> Option<usize> {
        let matches = |entry: &Entry| entry.key.is(key) || entry.key.is_same_string(key);
        match &self.index {
            Some(index) => {
                let found = index.find(key.key_hash(), |&at| matches(&self.entries[at as usize]));
                found.map(|&at| at as usize)
            }
            None if key.tag() == Tag::String => {
                // With its hash known, most other keys are told apart without their bytes.
                key.key_hash();
                self.entries.iter().position(matches)
            }
            None if key.is_null() => None,
            None => self.entries.iter().position(|entry| entry.key.is(key)),
        }
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.position(key).map(|at| &self.entries[at].value)
    }

    /// Gives the old value. The key is not null.
    pub fn insert(&mut self, key: &Value, value: Value) -> Option<Value> {
        if let Some(at) = self.position(key) {
            return Some(replace(&mut self.entries[at].value, value));
        }
        if self.entries.len() == self.entries.capacity() && self.gaps as usize > self.len() / 2 {
            self.entries.retain(|entry| !entry.key.is_null());
            (self.gaps, self.first, self.index) = (0, 0, None);
        }
        let at = u32::try_from(self.entries.len()).expect("a table has too many slots");
        self.entries.push(Entry { key: key.clone(), value });
        let hash = |at: &u32| self.entries[*at as usize].key.key_hash();
        if let Some(index) = &mut self.index {
            index.insert_unique(hash(&at), at, hash);
        } else if self.entries.len() > FEW {
            let mut index = HashTable::with_capacity(self.entries.capacity());
            for at in (0..=at).filter(|&at| !self.entries[at as usize].key.is_null()) {
                index.insert_unique(hash(&at), at, hash);
            }
            self.index = Some(index);
        }
        None
    }

    pub fn remove(&mut self, key: &Value) -> Option<Entry> {
        let at = self.position(key)?;
        let is_it = |other: &u32| *other as usize == at;
        if let Some(Ok(found)) =
            self.index.as_mut().map(|all| all.find_entry(key.key_hash(), is_it))
        {
            found.remove();
        }
        let entry = &mut self.entries[at];
        let removed = Entry { key: replace(&mut entry.key, NULL), value: take(&mut entry.value) };
        self.gaps += 1;
        while self.entries.get(self.first as usize).is_some_and(|entry| entry.key.is_null()) {
            self.first += 1;
        }
        Some(removed)
    }

    /// The first slot at or after a position, and the position after it.
    #[inline]
    pub fn next(&self, from: usize) -> Option<(&Entry, usize)> {
        let from = from.max(self.first as usize);
        let mut rest = self.entries.get(from..)?.iter().zip(from + 1..);
        rest.find(|(entry, _)| !entry.key.is_null())
    }

    pub fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        self.entries.iter().flat_map(|entry| [&entry.key, &entry.value]).for_each(visit);
    }
}
