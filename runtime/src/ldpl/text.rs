//! TEXT values: bytes, kept inline when short and shared until changed when long.

use super::letters::{Letters, Marks};
use super::packed::{HEAD, INLINE, Packed};
use super::piece::Piece;
use crate::short_bytes;
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

/// An LDPL TEXT. It holds bytes, which are UTF-8 unless the program made them otherwise.
#[derive(Clone)]
pub struct Text(Packed<Long>);

/// Always more than `INLINE` bytes.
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
            self.starts.take();
        }
    }

    fn indexed(&self, marks: Marks) -> Letters<'_> {
        let starts = &self.starts.get_or_init(Box::default)[marks as usize];
        Letters::Indexed(&self.bytes, starts.get_or_init(|| marks.starts(&self.bytes).collect()))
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
        self.0.as_long().map_or_else(|| self.0.short_bytes(), |long| &long.bytes)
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

    /// It lends `self` to nothing, so a text that is being built can stay in registers.
    #[inline(always)]
    fn push_past_head(&mut self, more: &[u8]) {
        match self.0.as_unshared() {
            Some(long) => long.push(more),
            None => *self = std::mem::take(self).followed_by(more),
        }
    }

    #[inline(never)]
    fn followed_by(self, more: &[u8]) -> Text {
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
            Some(long) if long.ascii => Letters::Ascii(&long.bytes),
            Some(long) => long.indexed(marks),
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

/// A text in a map. It hashes faster than a `Text` may, since that must hash as its bytes do.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Key<T>(pub T);

impl<T: Borrow<Text>> Hash for Key<T> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Text(packed) = self.0.borrow();
        match packed.as_long() {
            Some(long) => long.bytes.hash(state),
            None => packed.words().into_iter().for_each(|word| state.write_u64(word)),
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
            (Some(long), Some(other)) => long.bytes == other.bytes,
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
