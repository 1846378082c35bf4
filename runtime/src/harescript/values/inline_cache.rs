//! An inline cache: maps the names in a program's code to positions, for one shape or layout.

use std::cell::Cell;

const ENTRIES: usize = 64;
const MAX_LENGTH: usize = 63;

/// A string literal, compared by its address and length, and one of four kinds of lookup.
#[derive(Clone, Copy)]
pub struct CacheKey(pub &'static str, pub u8);

impl CacheKey {
    /// The low byte is left free for the position.
    #[inline(always)]
    fn packed(self) -> u64 {
        (self.0.as_ptr().addr() as u64) << 16 | (self.0.len() << 10) as u64 | u64::from(self.1) << 8
    }

    #[inline(always)]
    fn bucket(self) -> usize {
        (self.0.as_ptr().addr() + 17 * usize::from(self.1)) % ENTRIES
    }
}

/// Each entry packs a key and a position.
pub struct InlineCache([Cell<u64>; ENTRIES]);

impl Default for InlineCache {
    fn default() -> InlineCache {
        InlineCache([const { Cell::new(0) }; ENTRIES])
    }
}

impl InlineCache {
    /// The position, if it is cached and less than `length`.
    #[inline(always)]
    pub fn position(&self, name: CacheKey, length: usize) -> Option<usize> {
        let position = self.0[name.bucket()].get() ^ name.packed();
        // Another key leaves high bits, so one comparison tests the key and the bound.
        (name.0.len() <= MAX_LENGTH && position < length.min(0x100) as u64)
            .then_some(position as usize)
    }

    /// Whether this is the cached position. The caller's load then does not depend on the cache's.
    #[inline(always)]
    pub fn confirms(&self, name: CacheKey, position: usize) -> bool {
        name.0.len() <= MAX_LENGTH
            && position <= 0xFF
            && self.0[name.bucket()].get() == name.packed() | position as u64
    }

    /// On a miss, caches what `search` gives.
    #[inline]
    pub fn find(&self, name: CacheKey, search: impl FnOnce() -> Option<usize>) -> Option<usize> {
        let (key, bucket) = (name.packed(), name.bucket());
        if name.0.len() > MAX_LENGTH {
            return search();
        }
        let [first, second] = [&self.0[bucket], &self.0[bucket ^ 1]];
        if let Some(position) = [first, second].iter().find(|entry| entry.get() ^ key <= 0xFF) {
            return Some((position.get() ^ key) as usize);
        }
        let position = search()?;
        if position <= 0xFF {
            if first.get() == 0 { first } else { second }.set(key | position as u64);
        }
        Some(position)
    }
}
