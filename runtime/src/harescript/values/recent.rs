//! Remembers what a name in a program's code was last found to mean.

use std::cell::Cell;

const ENTRIES: usize = 64;
const MAX_LENGTH: usize = 63;

/// A literal is known by its address and its length. It may be looked up for up to four purposes.
#[derive(Clone, Copy)]
pub struct Literal(pub &'static str, pub u8);

impl Literal {
    /// Its low byte is free for an answer.
    #[inline(always)]
    fn key(self) -> u64 {
        (self.0.as_ptr().addr() as u64) << 16 | (self.0.len() << 10) as u64 | u64::from(self.1) << 8
    }

    #[inline(always)]
    fn home(self) -> usize {
        (self.0.as_ptr().addr() + 17 * usize::from(self.1)) % ENTRIES
    }
}

/// Each entry has a key and an answer.
pub struct Recent([Cell<u64>; ENTRIES]);

impl Default for Recent {
    fn default() -> Recent {
        Recent([const { Cell::new(0) }; ENTRIES])
    }
}

impl Recent {
    /// The answer, if it is at hand and less than `length`.
    #[inline(always)]
    pub fn position(&self, name: Literal, length: usize) -> Option<usize> {
        let answer = self.0[name.home()].get() ^ name.key();
        // Another key leaves high bits, so one comparison tests the key and the bound.
        (name.0.len() <= MAX_LENGTH && answer < length.min(0x100) as u64).then_some(answer as usize)
    }

    /// Whether this is the answer. What the caller reads with it need not wait for the test.
    #[inline(always)]
    pub fn confirms(&self, name: Literal, answer: usize) -> bool {
        name.0.len() <= MAX_LENGTH
            && answer <= 0xFF
            && self.0[name.home()].get() == name.key() | answer as u64
    }

    /// Remembers the answer that `search` gives.
    #[inline]
    pub fn find(&self, name: Literal, search: impl FnOnce() -> Option<usize>) -> Option<usize> {
        let (key, home) = (name.key(), name.home());
        if name.0.len() > MAX_LENGTH {
            return search();
        }
        let [first, second] = [&self.0[home], &self.0[home ^ 1]];
        if let Some(answer) = [first, second].iter().find(|entry| entry.get() ^ key <= 0xFF) {
            return Some((answer.get() ^ key) as usize);
        }
        let answer = search()?;
        if answer <= 0xFF {
            if first.get() == 0 { first } else { second }.set(key | answer as u64);
        }
        Some(answer)
    }
}
