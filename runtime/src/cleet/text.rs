//! How a string is stored, in two words: literals and short strings need no allocation, and a long
//! one that nothing else shares grows in place.
//!
//! A safe `enum` of the three kinds is copied through memory. With one, the `lexer` benchmark takes
//! about twice as long.
#![allow(unsafe_code)]

use super::packed::{self, Packed};
use super::pieces::Piece;
use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZeroU64;
use std::ops::Deref;
use std::rc::Rc;
use std::{fmt, ptr, slice, str};

/// Cleet's `String`. It is cheap to clone, and dereferences to `str`.
#[repr(C)]
pub struct Text {
    /// The lower half of a `Packed`, or the address of a literal or of a counted `Buffer`.
    low: u64,
    /// The upper half of a `Packed`, or `LITERAL` plus a length, or `BUFFER`. Both words are kept
    /// little-endian, so that a short string's bytes are in order.
    high: NonZeroU64,
    owns: PhantomData<Rc<Buffer>>,
}

const LITERAL: u64 = 1 << 63;
const BUFFER: u64 = u64::MAX;

/// A string that fits `Short` is always stored so.
enum Storage<'a> {
    Short(Packed),
    /// Only ASCII, so that a character's number is its offset.
    Literal(&'static str),
    Long(&'a Buffer),
}

struct Buffer {
    text: String,
    characters: usize,
    /// The number and offset of the character found last, since the next is usually near it.
    bookmark: Cell<(usize, usize)>,
}

/// The only methods that interpret the two words.
impl Text {
    #[inline]
    fn of_words(low: u64, high: u64) -> Text {
        let high = NonZeroU64::new(high.to_le()).expect("each kind has a mark");
        Text { low: low.to_le(), high, owns: PhantomData }
    }

    #[inline]
    fn words(&self) -> (u64, u64) {
        (u64::from_le(self.low), u64::from_le(self.high.get()))
    }

    #[inline]
    fn short(packed: Packed) -> Text {
        Text::of_words(packed.0 as u64, (packed.0 >> 64) as u64)
    }

    fn long(text: String, characters: usize) -> Text {
        let buffer = Rc::new(Buffer { text, characters, bookmark: Cell::default() });
        Text::of_words(Rc::into_raw(buffer).expose_provenance() as u64, BUFFER)
    }

    /// A literal.
    #[inline]
    pub fn new(literal: &'static str) -> Text {
        match Packed::of(literal) {
            Some(packed) => Text::short(packed),
            None if literal.is_ascii() => {
                let address = literal.as_ptr().expose_provenance();
                Text::of_words(address as u64, LITERAL | literal.len() as u64)
            }
            None => Text::from(literal),
        }
    }

    #[inline]
    fn address<T>(&self) -> *const T {
        ptr::with_exposed_provenance(self.words().0 as usize)
    }

    #[inline]
    fn storage(&self) -> Storage<'_> {
        match self.words() {
            (low, high @ ..LITERAL) => Storage::Short(Packed(low as u128 | (high as u128) << 64)),
            // SAFETY: `long` put a buffer there, and this text has one of its counts.
            (_, BUFFER) => Storage::Long(unsafe { &*self.address() }),
            // SAFETY: `new` took these from a `&'static str`.
            (_, high) => Storage::Literal(unsafe {
                let length = (high - LITERAL) as usize;
                str::from_utf8_unchecked(slice::from_raw_parts(self.address(), length))
            }),
        }
    }

    /// This text's own count of its buffer, if it has one.
    #[inline]
    fn counted(&self) -> Option<ManuallyDrop<Rc<Buffer>>> {
        // SAFETY: the address is from `Rc::into_raw`, and only `drop` gives up the count.
        (self.words().1 == BUFFER)
            .then(|| ManuallyDrop::new(unsafe { Rc::from_raw(self.address()) }))
    }

    /// The characters.
    #[inline]
    pub fn as_str(&self) -> &str {
        match self.storage() {
            // SAFETY: a `Packed` is made only of whole `str`s, and its bytes start this struct.
            Storage::Short(packed) => unsafe {
                let bytes = slice::from_raw_parts(ptr::from_ref(self).cast(), packed.len());
                str::from_utf8_unchecked(bytes)
            },
            Storage::Literal(text) => text,
            Storage::Long(buffer) => &buffer.text,
        }
    }

    /// Passes a bitwise copy to a slow path. Passing this text's address would keep it in memory on
    /// the fast path too.
    #[inline]
    pub(super) fn with_copy<R>(&self, action: impl FnOnce(&Text) -> R) -> R {
        action(&ManuallyDrop::new(Text { ..*self }))
    }
}

impl Clone for Text {
    #[inline]
    fn clone(&self) -> Text {
        std::mem::forget(self.counted().as_deref().cloned());
        Text { ..*self }
    }
}

impl Drop for Text {
    #[inline]
    fn drop(&mut self) {
        drop(self.counted().map(ManuallyDrop::into_inner));
    }
}

impl Text {
    /// How many characters it has.
    #[inline]
    pub fn length(&self) -> i64 {
        let characters = match self.storage() {
            Storage::Short(packed) if packed.is_ascii() => packed.len(),
            Storage::Short(packed) => packed.characters(),
            Storage::Literal(text) => text.len(),
            Storage::Long(buffer) => buffer.characters,
        };
        characters as i64
    }

    /// Whether it has no characters.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.packed() == Some(Packed::EMPTY)
    }

    #[inline]
    pub(super) fn packed(&self) -> Option<Packed> {
        if let Storage::Short(packed) = self.storage() { Some(packed) } else { None }
    }

    #[inline]
    pub(super) fn of_ascii(byte: u8) -> Text {
        Text::short(Packed::of_ascii(byte))
    }

    /// A character, if there is such a one and all are ASCII.
    #[inline]
    pub(super) fn ascii_at(&self, at: usize) -> Option<u8> {
        match self.storage() {
            Storage::Short(packed) => packed.byte(at).filter(|_| packed.is_ascii()),
            Storage::Literal(text) => text.as_bytes().get(at).copied(),
            Storage::Long(Buffer { text, characters, .. }) => {
                text.as_bytes().get(at).copied().filter(|_| *characters == text.len())
            }
        }
    }

    /// Where a character starts. `character` is at most the length.
    #[inline]
    pub(super) fn offset_of(&self, character: usize) -> usize {
        if self.length() as usize == self.len() { character } else { self.search_for(character) }
    }

    fn search_for(&self, character: usize) -> usize {
        let unkept = Cell::new((0, 0));
        let bookmark = match self.storage() {
            Storage::Long(buffer) => &buffer.bookmark,
            _ => &unkept,
        };
        let (known, offset) =
            Some(bookmark.get()).filter(|at| at.0 / 2 < character).unwrap_or((0, 0));
        let found = if character >= known {
            self[offset..].char_indices().nth(character - known).map(|(at, _)| offset + at)
        } else {
            self[..offset].char_indices().nth_back(known - character - 1).map(|(at, _)| at)
        };
        bookmark.set((character, found.unwrap_or(self.len())));
        bookmark.get().1
    }

    /// `self += more`
    #[doc(hidden)]
    #[inline]
    pub fn push(&mut self, more: impl Piece) {
        more.add_to(self);
    }

    #[inline(never)]
    pub(super) fn push_text(&mut self, more: &Text) {
        if !self.push_packed(|| more.packed()) {
            self.push_long(more);
        }
    }

    #[inline(never)]
    pub(super) fn push_str(&mut self, more: &str) {
        if !self.push_packed(|| Packed::of(more)) {
            self.push_long(more);
        }
    }

    /// Gives false, and does nothing, if the result would not be short.
    #[inline]
    fn push_packed(&mut self, more: impl FnOnce() -> Option<Packed>) -> bool {
        let joined = self.packed().and_then(|start| start.joined(more()?));
        joined.map(|joined| *self = Text::short(joined)).is_some()
    }

    fn push_long(&mut self, more: &str) {
        if let Some(buffer) = self.counted().as_deref_mut().and_then(Rc::get_mut) {
            match more.as_bytes() {
                [only] => buffer.text.push(char::from(only & 127)),
                _ => buffer.text.push_str(more),
            }
            buffer.characters += count(more);
            return;
        }
        // Most joins have a few small pieces still to come.
        let mut text = String::with_capacity(self.len() + more.len() + 2 * packed::CAPACITY);
        text.push_str(self);
        text.push_str(more);
        *self = Text::long(text, self.length() as usize + count(more));
    }

    #[inline(never)]
    fn copy_of_long(text: &str) -> Text {
        Text::long(text.to_owned(), count(text))
    }
}

#[inline]
fn count(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

impl Default for Text {
    #[inline]
    fn default() -> Text {
        Text::short(Packed::EMPTY)
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Text {
        Packed::of(text).map_or_else(|| Text::copy_of_long(text), Text::short)
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        let characters = count(&text);
        Packed::of(&text).map_or_else(|| Text::long(text, characters), Text::short)
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl std::borrow::Borrow<str> for Text {
    #[inline]
    fn borrow(&self) -> &str {
        self
    }
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.as_str().hash(hasher);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), formatter)
    }
}
