//! Positions that count UTF-8 characters. The long texts that were last asked for one have an index,
//! so that a loop over a text's characters takes linear time.

use crate::memory::Buffer;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::{Rc, Weak};

/// An index has an entry for every so many bytes.
const STRIDE: usize = 64;
/// A shorter text is scanned.
pub const MIN_INDEXED: usize = 2 * STRIDE;
const MAX_INDEXES: usize = 8;

thread_local! {
    /// The most recently used is last. A text cannot be changed in place while it is here.
    static INDEXES: RefCell<Vec<(Weak<Buffer<u8>>, Index)>> = const { RefCell::new(Vec::new()) };
}

fn starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    (0..bytes.len()).filter(|&at| bytes[at] & 0xC0 != 0x80)
}

pub fn count(bytes: &[u8]) -> usize {
    starts(bytes).count()
}

/// Where the character at a position starts, or else the end.
pub fn offset_of(bytes: &[u8], position: usize) -> usize {
    starts(bytes).nth(position).unwrap_or(bytes.len())
}

/// It is built as far as it is needed, and stays true when its text is appended to.
pub struct Index {
    /// How many characters start before each multiple of `STRIDE`, including those cut off.
    counts: Vec<usize>,
    /// How many bytes and characters have been cut off the text's front.
    cut: (usize, usize),
}

impl Default for Index {
    fn default() -> Index {
        Index { counts: vec![0], cut: (0, 0) }
    }
}

impl Index {
    pub fn take(text: &Rc<Buffer<u8>>) -> Option<Index> {
        let take = |all: &RefCell<Vec<(Weak<_>, _)>>| {
            let mut all = all.borrow_mut();
            let at = all.iter().rposition(|entry| entry.0.as_ptr() == Rc::as_ptr(text))?;
            Some(all.remove(at).1)
        };
        (Rc::weak_count(text) > 0).then(|| INDEXES.try_with(take).ok())??
    }

    pub fn put(self, text: &Rc<Buffer<u8>>) {
        let _ = INDEXES.try_with(|all| {
            let mut all = all.borrow_mut();
            if all.len() == MAX_INDEXES {
                let unused = all.iter().position(|entry| entry.0.strong_count() == 0);
                all.remove(unused.unwrap_or(0));
            }
            all.push((Rc::downgrade(text), self));
        });
    }

    /// An entry's offset in the text, and how many of the text's characters start before that.
    fn entry(&self, number: usize) -> (usize, usize) {
        let (offset, count) = (number * STRIDE, self.counts[number]).max(self.cut);
        (offset - self.cut.0, count - self.cut.1)
    }

    /// Adds an entry, unless the text ends before it.
    fn extend(&mut self, bytes: &[u8]) -> bool {
        let (start, before) = self.entry(self.counts.len() - 1);
        let part = bytes.get(start..self.counts.len() * STRIDE - self.cut.0);
        self.counts.extend(part.map(|part| self.cut.1 + before + count(part)));
        part.is_some()
    }

    pub fn count_before(&mut self, bytes: &[u8], offset: usize) -> usize {
        let number = (self.cut.0 + offset) / STRIDE;
        while self.counts.len() <= number && self.extend(bytes) {}
        let (start, before) = self.entry(number);
        before + count(&bytes[start..offset])
    }

    pub fn offset_of(&mut self, bytes: &[u8], position: usize) -> usize {
        let wanted = self.cut.1 + position;
        while self.counts.last() <= Some(&wanted) && self.extend(bytes) {}
        let (start, before) = self.entry(self.counts.partition_point(|&count| count <= wanted) - 1);
        start + offset_of(&bytes[start..], position - before)
    }

    /// The index of a part of the text, unless most of this one would be of no use to it.
    pub fn narrowed(mut self, bytes: &[u8], range: &Range<usize>) -> Option<Index> {
        if self.cut.0 + range.start > range.len() {
            return None;
        }
        let before = self.count_before(bytes, range.start);
        self.counts.truncate((self.cut.0 + range.end) / STRIDE + 1);
        self.cut = (self.cut.0 + range.start, self.cut.1 + before);
        Some(self)
    }
}
