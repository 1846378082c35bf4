//! TEXT values: bytes, kept inline when short and shared until changed when long. A large part of
//! a long text shares its buffer, so that a loop which takes letters off either end is linear.

use super::letters::{Letters, Marks};
use super::packed::{HEAD, INLINE, Packed, Window};
use super::piece::Piece;
use crate::short_bytes;
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::OnceLock;

/// An LDPL TEXT. It holds bytes, which are UTF-8 unless the program made them otherwise.
#[derive(Clone)]
pub struct Text(Packed<Long>);

/// The buffer of texts that have more than `INLINE` bytes.
struct Long {
    bytes: Vec<u8>,
    ascii: bool,
    /// Where each letter starts, under each rule for marks. Made at the first use of a position.
    starts: OnceLock<Box<[OnceLock<Vec<usize>>; 2]>>,
}

impl Long {
    fn push(&mut self, more: &[u8]) {
        match more {
            [only] => self.bytes.push(*only),
            _ => self.bytes.extend_from_slice(more),
        }
        if !(self.ascii && more.is_ascii()) {
            self.ascii = false;
            if self.starts.get().is_some() {
                self.reindex(self.bytes.len() - more.len());
            }
        }
    }

    /// Updates `starts` after a change to all but the first `unchanged` bytes.
    #[inline(never)]
    fn reindex(&mut self, unchanged: usize) {
        let indexes = self.starts.get_mut().into_iter().flat_map(|both| both.iter_mut());
        for (marks, starts) in [Marks::OwnLetter, Marks::PartOfLetter].into_iter().zip(indexes) {
            let Some(starts) = starts.get_mut() else { continue };
            // Whether a letter starts at an offset depends on fewer than four bytes from there.
            while starts.pop_if(|start| *start + 4 > unchanged).is_some() {}
            let last = starts.pop().unwrap_or(0);
            starts.extend(marks.starts(&self.bytes[last..]).map(|start| last + start));
        }
    }

    fn range(&self, window: Window) -> Range<usize> {
        window.before as usize..self.bytes.len() - window.after as usize
    }

    #[cold]
    #[inline(never)]
    fn part(&self, window: Window) -> &[u8] {
        &self.bytes[self.range(window)]
    }

    #[inline(never)]
    fn letters(&self, window: Window, marks: Marks) -> Letters<'_> {
        let Range { start, end } = self.range(window);
        let bytes = &self.bytes[start..end];
        if self.ascii {
            return Letters::Ascii(bytes);
        }
        let starts = &self.starts.get_or_init(Box::default)[marks as usize];
        let mut starts = starts.get_or_init(|| marks.starts(&self.bytes).collect()).as_slice();
        if bytes.len() < self.bytes.len() {
            let first = starts.partition_point(|&at| at <= start) - 1;
            starts = &starts[first..starts.partition_point(|&at| at < end)];
        }
        Letters::Indexed { bytes, starts, base: start }
    }
}

impl Text {
    /// The empty text.
    #[inline]
    pub const fn new() -> Text {
        Text(Packed::of_head(0, 0))
    }

    /// The text's bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match self.0.as_long() {
            None => self.0.short_bytes(),
            Some(long) if self.0.is_whole() => &long.bytes,
            Some(long) => long.part(self.0.window()),
        }
    }

    /// The bytes in a range, which cuts no code point. A part keeps alive at most twice its size.
    pub(super) fn part(&self, range: Range<usize>) -> Text {
        if let Some(long) = self.0.as_long()
            && range.len() > INLINE.max(long.bytes.len() / 2)
            && u32::try_from(long.bytes.len()).is_ok()
        {
            let before = self.0.window().before + range.start as u32;
            let after = (long.bytes.len() - range.len()) as u32 - before;
            return Text(self.0.clone().with_window(Window { before, after }));
        }
        Text::from(&self.as_bytes()[range])
    }

    /// Whether the text has no bytes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.short_length() == 0
    }

    #[doc(hidden)]
    #[inline]
    pub fn append(&mut self, pieces: impl Piece) {
        pieces.append_to(self);
    }

    /// Stores `start` followed by `pieces`. If `start` is a copy of this text, it grows in place.
    #[doc(hidden)]
    #[inline]
    pub fn set_joined(&mut self, start: Text, pieces: impl Piece) {
        *self = start;
        self.append(pieces);
    }

    /// Adds the `length` bytes that `head` gives, unless the whole would not fit two words.
    #[inline(always)]
    pub(super) fn push_head(&mut self, length: usize, head: impl FnOnce() -> u128) -> bool {
        let start = self.0.short_length();
        let fits = start + length <= HEAD;
        if fits {
            let head = self.0.head() | head().wrapping_shl(8 * start as u32);
            self.0 = Packed::of_head(head, start + length);
        }
        fits
    }

    #[inline(always)]
    pub(super) fn push_text(&mut self, more: &Text) {
        if !self.push_head(more.0.short_length(), || more.0.head()) {
            self.push_past_head(more.as_bytes());
        }
    }

    #[inline]
    pub(super) fn push_bytes(&mut self, more: &[u8]) {
        if !self.push_head(more.len(), || short_bytes::up_to_16(more)) {
            self.push_past_head(more);
        }
    }

    /// The slow path takes `self` by value, so a text that is being built can stay in registers.
    #[inline(always)]
    fn push_past_head(&mut self, more: &[u8]) {
        match (self.0.is_whole(), self.0.as_unshared()) {
            (true, Some(long)) => long.push(more),
            _ => *self = std::mem::take(self).followed_by(more),
        }
    }

    #[inline(never)]
    fn followed_by(mut self, more: &[u8]) -> Text {
        let window = self.0.window();
        if let Some(long) = self.0.as_unshared() {
            long.bytes.truncate(long.range(window).end);
            long.push(more);
            return Text(self.0.with_window(Window { after: 0, ..window }));
        }
        let start = self.as_bytes();
        Packed::short(start, more).map(Text).unwrap_or_else(|| {
            // A text that is added to once is likely to be added to again.
            let mut bytes = Vec::with_capacity(start.len() + start.len().min(64) + more.len());
            bytes.extend_from_slice(start);
            bytes.extend_from_slice(more);
            Text::from(bytes)
        })
    }

    #[inline]
    pub(super) fn letters(&self, marks: Marks) -> Letters<'_> {
        match self.0.as_long() {
            _ if self.0.is_short_ascii() => Letters::Ascii(self.0.short_bytes()),
            None => Letters::Scanned(self.0.short_bytes(), marks),
            Some(long) if long.ascii && self.0.is_whole() => Letters::Ascii(&long.bytes),
            Some(long) => long.letters(self.0.window(), marks),
        }
    }
}

impl Default for Text {
    #[inline]
    fn default() -> Text {
        Text::new()
    }
}

impl From<&[u8]> for Text {
    #[inline]
    fn from(bytes: &[u8]) -> Text {
        let mut text = Text::new();
        text.push_bytes(bytes);
        text
    }
}

impl From<Vec<u8>> for Text {
    fn from(bytes: Vec<u8>) -> Text {
        if bytes.len() <= INLINE {
            return Text::from(bytes.as_slice());
        }
        let ascii = bytes.is_ascii();
        Text(Packed::long(Long { bytes, ascii, starts: OnceLock::new() }))
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Text {
        Text::from(text.as_bytes())
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        Text::from(text.into_bytes())
    }
}

/// Bytes that are not UTF-8 are shown as U+FFFD.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&String::from_utf8_lossy(self.as_bytes()), f)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&String::from_utf8_lossy(self.as_bytes()), f)
    }
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl Borrow<[u8]> for Text {
    #[inline]
    fn borrow(&self) -> &[u8] {
        self.as_bytes()
    }
}

/// A map's key. It hashes a short text as words, whereas `Text` must hash like `[u8]` for `Borrow`.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Key<T>(pub T);

impl<T: Borrow<Text>> Hash for Key<T> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let text: &Text = self.0.borrow();
        match text.0.as_long() {
            Some(_) => text.hash(state),
            None => text.0.words().into_iter().for_each(|word| state.write_u64(word)),
        }
    }
}

impl indexmap::Equivalent<Key<Text>> for Key<&Text> {
    #[inline]
    fn equivalent(&self, key: &Key<Text>) -> bool {
        *self.0 == key.0
    }
}

impl fmt::Debug for Key<Text> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl Eq for Text {}

impl Ord for Text {
    #[inline]
    fn cmp(&self, other: &Text) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl PartialOrd for Text {
    #[inline]
    fn partial_cmp(&self, other: &Text) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        let ([a, b, c], [x, y, z]) = (self.0.words(), other.0.words());
        match (self.0.as_long(), other.0.as_long()) {
            (Some(_), Some(_)) => self.as_bytes() == other.as_bytes(),
            _ => (a ^ x) | (b ^ y) | (c ^ z) == 0,
        }
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        if other.len() <= HEAD {
            return self.0.short_length() == other.len()
                && self.0.head() == short_bytes::up_to_16(other.as_bytes());
        }
        self.as_bytes() == other.as_bytes()
    }
}

impl PartialOrd<&str> for Text {
    #[inline]
    fn partial_cmp(&self, other: &&str) -> Option<Ordering> {
        Some(self.as_bytes().cmp(other.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_that_is_cut_and_added_to_has_the_letters_of_a_fresh_one() {
        // Parts of "é", "€", an emoji and a combining mark, which join up in any order.
        const BYTES: &[u8] = b"a\xC3\xA9\xE2\x82\xAC\xF0\x9F\xCC\x81\xCC\x81";
        const RULES: [Marks; 2] = [Marks::OwnLetter, Marks::PartOfLetter];
        let mut random = fastrand::Rng::with_seed(1);
        let (mut text, mut expected) = (Text::new(), Vec::new());
        for _ in 0..5000 {
            let shared = random.bool().then(|| (text.clone(), expected.clone()));
            if expected.len() < 90 && random.u8(..5) > 0 {
                let at = random.usize(..BYTES.len());
                let more = &BYTES[at..random.usize(at..=BYTES.len()).min(at + 4)];
                text.push_bytes(more);
                expected.extend(more);
            } else {
                let letters = text.letters(RULES[random.usize(..2)]);
                let kept = letters.count().saturating_sub(random.usize(..5));
                let range = letters.range(random.usize(..3), kept);
                (text, expected) = (text.part(range.clone()), expected[range].to_vec());
            }
            assert_eq!(text.as_bytes(), expected);
            assert!(shared.is_none_or(|(old, bytes)| old.as_bytes() == bytes));
            for marks in RULES {
                let (found, fresh) = (text.letters(marks), Letters::Scanned(&expected, marks));
                let at = random.usize(..=fresh.count());
                assert_eq!(found.count(), fresh.count());
                assert_eq!(found.range(at, 2), fresh.range(at, 2));
                assert_eq!(found.find(fresh.at(at), 0), fresh.find(fresh.at(at), 0));
            }
        }
    }
}
