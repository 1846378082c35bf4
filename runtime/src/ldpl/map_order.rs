//! The order in which a map is visited.
//!
//! LDPL promises none, but a program's output shows the one that it gets, which on Linux is that of
//! GCC's `unordered_map`. That table keeps one chain of all its keys, in which each bucket has a
//! run. A key goes to the front of its bucket's run, and a new run to the front of the chain. When
//! the table grows, the chain is inserted again from its front.
//!
//! [`Order`] is such a table, of positions. Each visit adds the keys that are new since the last
//! one, so lookups pay nothing for it, and a visit pays only for those keys.

use std::collections::hash_map::Entry;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// The sizes that the table takes; it grows when it would have more keys than buckets.
const BUCKET_COUNTS: [usize; 22] = [
    13, 29, 59, 127, 257, 541, 1109, 2357, 5087, 10273, 20753, 42043, 85229, 172933, 351061,
    712697, 1447153, 2938679, 5967347, 12117689, 24607243, 49969847,
];

/// Ends a run.
const NONE: u32 = u32::MAX;

/// The chain, which visits share with the table, even on other threads. An insertion leaves the
/// older keys in their order, so a visit only has to skip the newer ones.
type Links = Arc<[Link]>;

#[derive(Default)]
struct Link {
    /// The first key of the run that has this index.
    first: AtomicU32,
    /// What follows, in its run, the key that has this index.
    next: AtomicU32,
}

#[derive(Default)]
pub struct Order {
    /// Of each key, by position.
    hashes: Vec<u64>,
    buckets: usize,
    /// The run of each bucket that has one. A cleared table may have far more buckets than keys.
    runs: foldhash::HashMap<u32, u32>,
    links: Links,
}

impl Order {
    pub fn len(&self) -> usize {
        self.hashes.len()
    }

    /// Adds keys in the order of their insertion. The table has held `cleared` keys before, and did
    /// not shrink.
    pub fn extend<'a>(&mut self, keys: impl Iterator<Item = &'a [u8]>, cleared: usize) {
        let start = self.len();
        self.hashes.extend(keys.map(murmur));
        if self.len() > self.links.len() {
            let old = self.links.iter().map(|Link { first, next }| Link {
                first: first.load(Ordering::Relaxed).into(),
                next: next.load(Ordering::Relaxed).into(),
            });
            let room = self.len().max(2 * self.links.len());
            self.links = old.chain(std::iter::repeat_with(Link::default)).take(room).collect();
        }
        for key in start..self.len() {
            if key == self.buckets {
                self.grow(key, cleared);
            }
            self.insert(key as u32);
        }
    }

    fn grow(&mut self, keys: usize, cleared: usize) {
        let larger = BUCKET_COUNTS.into_iter().find(|&count| count > keys && count >= cleared);
        self.buckets = larger.unwrap_or(2 * keys.max(cleared) + 1);
        if keys == 0 {
            return;
        }
        let chain = self.visit();
        self.links = (0..self.links.len()).map(|_| Link::default()).collect();
        self.runs.clear();
        chain.for_each(|key| self.insert(key as u32));
    }

    fn insert(&mut self, key: u32) {
        let bucket = self.hashes[key as usize] % self.buckets as u64;
        let new_run = self.runs.len() as u32;
        let (run, next) = match self.runs.entry(bucket as u32) {
            Entry::Vacant(entry) => (*entry.insert(new_run), NONE),
            Entry::Occupied(entry) => {
                (*entry.get(), self.links[*entry.get() as usize].first.load(Ordering::Relaxed))
            }
        };
        self.links[key as usize].next.store(next, Ordering::Relaxed);
        self.links[run as usize].first.store(key, Ordering::Release);
    }

    /// The positions of the keys that the table has now, whatever becomes of it.
    pub fn visit(&self) -> Visit {
        Visit { links: Arc::clone(&self.links), keys: self.len(), runs: self.runs.len(), key: NONE }
    }
}

pub struct Visit {
    links: Links,
    keys: usize,
    /// How many have not been started.
    runs: usize,
    key: u32,
}

impl Iterator for Visit {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        loop {
            if self.key == NONE {
                self.runs = self.runs.checked_sub(1)?;
                self.key = self.links[self.runs].first.load(Ordering::Acquire);
            }
            let position = self.key as usize;
            self.key = self.links[position].next.load(Ordering::Relaxed);
            if position < self.keys {
                return Some(position);
            }
        }
    }
}

/// Austin Appleby's MurmurHash64A, with the table's seed.
fn murmur(key: &[u8]) -> u64 {
    const SEED: u64 = 0xc70f_6907;
    const MULTIPLIER: u64 = 0xc6a4_a793_5bd1_e995;
    let fold = |value: u64| value ^ (value >> 47);
    let (words, tail) = key.as_chunks::<8>();
    let mut hash = SEED ^ (key.len() as u64).wrapping_mul(MULTIPLIER);
    for word in words {
        let mixed = fold(u64::from_le_bytes(*word).wrapping_mul(MULTIPLIER));
        hash = (hash ^ mixed.wrapping_mul(MULTIPLIER)).wrapping_mul(MULTIPLIER);
    }
    if !tail.is_empty() {
        let word = tail.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        hash = (hash ^ word).wrapping_mul(MULTIPLIER);
    }
    fold(fold(hash).wrapping_mul(MULTIPLIER))
}
