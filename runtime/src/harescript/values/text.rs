//! STRING.

use super::characters::{self, Index};
use crate::memory::Buffer;
use crate::short_bytes;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::rc::Rc;

const SHORT: usize = 14;

/// A STRING: any bytes, which are usually UTF-8. It is cheap to clone.
#[derive(Clone)]
pub struct Text(Bytes);

#[derive(Clone)]
enum Bytes {
    Short(u8, [u8; SHORT]),
    /// It has more than `SHORT` bytes.
    Long(Rc<Buffer<u8>>),
}

impl Text {
    /// Its bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Bytes::Short(length, bytes) => &bytes[..SHORT.min(usize::from(*length))],
            Bytes::Long(bytes) => bytes,
        }
    }

    /// A short text's bytes, and zeros after them.
    #[inline]
    pub(crate) fn as_words(&self) -> Option<[u64; 2]> {
        let Bytes::Short(_, bytes) = &self.0 else { return None };
        let word = |part: Option<&[u8; 8]>| part.map_or(0, |part| u64::from_be_bytes(*part));
        Some([word(bytes.first_chunk()), word(bytes.last_chunk()) << (8 * (16 - SHORT))])
    }

    /// The text with each byte changed. A zero must stay one.
    #[inline]
    pub(crate) fn mapped(text: &[u8], change: impl Fn(&u8) -> u8) -> Text {
        match Text::short(text) {
            Some(mut bytes) => {
                bytes.iter_mut().for_each(|byte| *byte = change(byte));
                Text(Bytes::Short(text.len() as u8, bytes))
            }
            None => Vec::from_iter(text.iter().map(change)).into(),
        }
    }

    #[inline(always)]
    pub(crate) fn of_byte(byte: u8) -> Text {
        let mut bytes = [0; SHORT];
        bytes[0] = byte;
        Text(Bytes::Short(1, bytes))
    }

    pub(crate) fn upper_case(text: &[u8]) -> Text {
        Text::mapped(text, u8::to_ascii_uppercase)
    }

    /// Copies with a few loads, where `copy_from_slice` would make a call.
    #[inline(always)]
    fn short(text: &[u8]) -> Option<[u8; SHORT]> {
        if text.len() > SHORT {
            return None;
        }
        short_bytes::up_to_16(text).to_le_bytes().first_chunk().copied()
    }

    #[inline(never)]
    fn copied(text: &[u8]) -> Text {
        match Text::short(text) {
            Some(bytes) => Text(Bytes::Short(text.len() as u8, bytes)),
            None => Text(Bytes::Long(Rc::new(text.to_vec().into()))),
        }
    }

    /// Changes a long text that is not shared, and says whether it did. `change` is given the text's
    /// index, and returns one that is still true.
    fn edit(
        &mut self,
        change: impl FnOnce(&mut Buffer<u8>, Option<Index>) -> Option<Index>,
    ) -> bool {
        let Bytes::Long(bytes) = &mut self.0 else { return false };
        let index = (Rc::strong_count(bytes) == 1).then(|| Index::take(bytes)).flatten();
        let Some(own) = Rc::get_mut(bytes) else { return false };
        change(own, index).into_iter().for_each(|index| index.put(bytes));
        true
    }

    /// A part of it, which is not copied unless the text is shared.
    pub(crate) fn into_part(mut self, range: Range<usize>) -> Text {
        let keep = |bytes: &mut Buffer<u8>, index: Option<Index>| {
            let index = index.and_then(|index| index.narrowed(bytes, &range));
            bytes.keep(range.clone());
            index
        };
        if range.len() == self.len() || range.len() > SHORT && self.edit(keep) {
            return self;
        }
        self[range].into()
    }

    /// Replaces the bytes from an offset on, and grows as far as needed.
    pub(crate) fn overwrite(&mut self, offset: usize, data: &[u8]) {
        let (over, beyond) = data.split_at(data.len().min(self.len() - offset));
        let write = |bytes: &mut Buffer<u8>, _| {
            bytes[offset..][..over.len()].copy_from_slice(over);
            None
        };
        if !over.is_empty() && !self.edit(write) {
            *self = [&self[..offset], over, &self[offset + over.len()..]].concat().into();
        }
        if !beyond.is_empty() {
            self.push(beyond);
        }
    }

    /// Gives nothing for a text that is short enough to scan.
    fn with_index(&self, find: impl FnOnce(&mut Index) -> usize) -> Option<usize> {
        let Bytes::Long(bytes) = &self.0 else { return None };
        (bytes.len() >= characters::MIN_INDEXED).then(|| {
            let mut index = Index::take(bytes).unwrap_or_default();
            let found = find(&mut index);
            index.put(bytes);
            found
        })
    }

    /// How many characters start before an offset.
    pub(crate) fn characters_before(&self, offset: usize) -> usize {
        self.with_index(|index| index.count_before(self, offset))
            .unwrap_or_else(|| characters::count(&self[..offset]))
    }

    /// Where the character at a position starts, or else the end.
    pub(crate) fn offset_of_character(&self, position: usize) -> usize {
        if position >= self.len() {
            return self.len();
        }
        self.with_index(|index| index.offset_of(self, position))
            .unwrap_or_else(|| characters::offset_of(self, position))
    }
}

#[doc(hidden)]
impl Text {
    #[inline]
    pub fn length(&self) -> i32 {
        self.len() as i32
    }

    pub fn push(&mut self, more: &[u8]) {
        match (&mut self.0, more) {
            (Bytes::Long(bytes), _) => match (Rc::get_mut(bytes), more) {
                (Some(own), &[byte]) => own.push(byte),
                (Some(own), _) => own.append(more),
                (None, _) => self.outgrow(more),
            },
            (Bytes::Short(length, bytes), &[byte]) if usize::from(*length) < SHORT => {
                bytes[usize::from(*length)] = byte;
                *length += 1;
            }
            (Bytes::Short(length, bytes), _) => {
                let (start, end) = (usize::from(*length), usize::from(*length) + more.len());
                let Some(room) = bytes.get_mut(start..end) else { return self.outgrow(more) };
                room.copy_from_slice(more);
                *length = end as u8;
            }
        }
    }

    #[inline(never)]
    fn outgrow(&mut self, more: &[u8]) {
        let append = |bytes: &mut Buffer<u8>, index| {
            bytes.append(more);
            index
        };
        if self.edit(append) {
            return;
        }
        let mut all = Vec::with_capacity(self.len() + more.len() + 24);
        all.extend_from_slice(self);
        all.extend_from_slice(more);
        self.0 = Bytes::Long(Rc::new(all.into()));
    }

    #[inline]
    pub fn is_among(&self, choices: &[&str]) -> bool {
        choices.iter().any(|choice| self == choice)
    }

    #[inline(never)]
    pub fn append(&mut self, pieces: &[&dyn Piece]) {
        pieces.iter().for_each(|piece| piece.add_to(self));
    }

    #[inline]
    pub fn appended(mut self, pieces: &[&dyn Piece]) -> Text {
        self.append(pieces);
        self
    }

    #[inline(never)]
    pub fn prepended(mut self, pieces: &[&dyn Piece]) -> Text {
        let mut front = join(pieces);
        let prepend = |bytes: &mut Buffer<u8>, _| {
            bytes.prepend(&front);
            None
        };
        if self.len() > front.len() && self.edit(prepend) {
            return self;
        }
        front.push(&self);
        front
    }
}

/// An operand of `||`.
pub trait Piece {
    fn add_to(&self, text: &mut Text);
}

impl Piece for Text {
    fn add_to(&self, text: &mut Text) {
        text.push(self);
    }
}

impl Piece for &str {
    fn add_to(&self, text: &mut Text) {
        text.push(self.as_bytes());
    }
}

impl Piece for i64 {
    fn add_to(&self, text: &mut Text) {
        text.push(itoa::Buffer::new().format(*self).as_bytes());
    }
}

impl Piece for i32 {
    fn add_to(&self, text: &mut Text) {
        i64::from(*self).add_to(text);
    }
}

#[inline(never)]
pub fn join(pieces: &[&dyn Piece]) -> Text {
    let mut text = Text::default();
    text.append(pieces);
    text
}

/// In the mask, `*` stands for any bytes and `?` for one.
pub fn like(text: &[u8], mask: &[u8]) -> bool {
    let (mut at, mut next, mut star) = (0, 0, None);
    while at < text.len() {
        match (mask.get(next), star) {
            (Some(b'*'), _) => {
                next += 1;
                // What follows the last star can match only at the end.
                if !mask[next..].contains(&b'*') {
                    let tail = text[at..].len().checked_sub(mask[next..].len());
                    return tail.is_some_and(|start| like(&text[at + start..], &mask[next..]));
                }
                star = Some((at, next));
            }
            (Some(&byte), _) if byte == b'?' || byte == text[at] => (at, next) = (at + 1, next + 1),
            (_, Some((from, after))) => {
                (at, next) = (from + 1, after);
                star = Some((at, next));
            }
            (_, None) => return false,
        }
    }
    mask[next..].iter().all(|&byte| byte == b'*')
}

impl Default for Text {
    #[inline]
    fn default() -> Text {
        Text(Bytes::Short(0, [0; SHORT]))
    }
}

impl Deref for Text {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl AsRef<[u8]> for Text {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl From<&[u8]> for Text {
    #[inline]
    fn from(bytes: &[u8]) -> Text {
        Text::copied(bytes)
    }
}

impl<const N: usize> From<&[u8; N]> for Text {
    #[inline]
    fn from(bytes: &[u8; N]) -> Text {
        bytes.as_slice().into()
    }
}

impl From<Vec<u8>> for Text {
    fn from(bytes: Vec<u8>) -> Text {
        if bytes.len() <= SHORT {
            bytes.as_slice().into()
        } else {
            Text(Bytes::Long(Rc::new(bytes.into())))
        }
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Text {
        text.as_bytes().into()
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        text.into_bytes().into()
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        match (&self.0, &other.0) {
            // What follows a short text's end is all zeros.
            (Bytes::Short(length, bytes), Bytes::Short(other, same)) => {
                length == other && bytes == same
            }
            (Bytes::Long(a), Bytes::Long(b)) => Rc::ptr_eq(a, b) || ***a == ***b,
            _ => false,
        }
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        match &self.0 {
            Bytes::Short(length, bytes) => {
                usize::from(*length) == other.len() && bytes.starts_with(other.as_bytes())
            }
            Bytes::Long(bytes) => other.len() > SHORT && ***bytes == *other.as_bytes(),
        }
    }
}

impl PartialEq<[u8]> for Text {
    #[inline]
    fn eq(&self, other: &[u8]) -> bool {
        self.as_bytes() == other
    }
}

impl<const N: usize> PartialEq<[u8; N]> for Text {
    fn eq(&self, other: &[u8; N]) -> bool {
        self.as_bytes() == other
    }
}

impl Eq for Text {}

impl PartialOrd for Text {
    #[inline]
    fn partial_cmp(&self, other: &Text) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Text {
    #[inline]
    fn cmp(&self, other: &Text) -> Ordering {
        match (self.as_words(), other.as_words()) {
            (Some([a, b]), Some([c, d])) => (a, b, self.len()).cmp(&(c, d, other.len())),
            _ => self.as_bytes().cmp(other),
        }
    }
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl std::borrow::Borrow<[u8]> for Text {
    fn borrow(&self) -> &[u8] {
        self
    }
}

/// Bytes that are not UTF-8 show as `U+FFFD`.
impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        String::from_utf8_lossy(self).fmt(out)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&String::from_utf8_lossy(self), out)
    }
}
