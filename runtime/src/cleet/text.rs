//! How a string is stored: literals and short strings need no allocation, and a long one that
//! nothing else shares grows in place.

use super::pieces::Piece;
use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;
use std::{fmt, str};

const SHORT_BYTES: usize = 22;

/// Cleet's `String`. It is cheap to clone, and dereferences to `str`.
#[derive(Clone)]
pub struct Text(Storage);

#[derive(Clone)]
enum Storage {
    /// Only ASCII, so that a character's number is its offset.
    Literal(&'static str),
    Short {
        length: u8,
        bytes: [u8; SHORT_BYTES],
    },
    Long(Rc<Buffer>),
}

struct Buffer {
    text: String,
    characters: usize,
    /// The number and offset of the character found last, since the next is usually near it.
    bookmark: Cell<(usize, usize)>,
}

impl Text {
    /// A literal.
    #[inline]
    pub fn new(literal: &'static str) -> Text {
        if literal.is_ascii() { Text(Storage::Literal(literal)) } else { Text::from(literal) }
    }

    /// The characters.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Storage::Literal(text) => text,
            // SAFETY: `push_str` and `short` put only whole `str`s here, and count them in `length`.
            // Checking again would cost more than most uses of a short string.
            Storage::Short { length, bytes } => unsafe {
                str::from_utf8_unchecked(bytes.get_unchecked(..usize::from(*length)))
            },
            Storage::Long(buffer) => &buffer.text,
        }
    }

    /// How many characters it has.
    #[inline]
    pub fn length(&self) -> i64 {
        let characters = match &self.0 {
            Storage::Literal(text) => text.len(),
            Storage::Short { length, bytes } if bytes.is_ascii() => usize::from(*length),
            Storage::Short { .. } => self.chars().count(),
            Storage::Long(buffer) => buffer.characters,
        };
        characters as i64
    }

    /// The text of one ASCII character. It stays in registers, which a short text cannot.
    #[inline]
    pub(super) fn of_ascii(byte: u8) -> Text {
        static ALL: [u8; 128] = {
            let (mut all, mut byte) = ([0; 128], 0);
            while byte < 128 {
                all[byte as usize] = byte;
                byte += 1;
            }
            all
        };
        // SAFETY: ASCII is UTF-8.
        Text(Storage::Literal(unsafe {
            str::from_utf8_unchecked(&ALL[usize::from(byte & 127)..][..1])
        }))
    }

    /// The bytes, if each is a character.
    #[inline]
    pub(super) fn as_ascii(&self) -> Option<&[u8]> {
        match &self.0 {
            Storage::Literal(text) => Some(text.as_bytes()),
            Storage::Short { bytes, .. } => bytes.is_ascii().then(|| self.as_bytes()),
            Storage::Long(buffer) => {
                (buffer.characters == buffer.text.len()).then(|| buffer.text.as_bytes())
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
        let bookmark = if let Storage::Long(buffer) = &self.0 { &buffer.bookmark } else { &unkept };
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
        more.each_part(&mut |part| self.push_str(part));
    }

    fn push_str(&mut self, more: &str) {
        if let Storage::Long(shared) = &mut self.0
            && let Some(buffer) = Rc::get_mut(shared)
        {
            buffer.text.push_str(more);
            buffer.characters += count(more);
            return;
        }
        match &mut self.0 {
            Storage::Short { length, bytes }
                if usize::from(*length) + more.len() <= SHORT_BYTES =>
            {
                bytes[usize::from(*length)..][..more.len()].copy_from_slice(more.as_bytes());
                *length += more.len() as u8;
            }
            Storage::Literal(start) if start.len() + more.len() <= SHORT_BYTES => {
                *self = Text::short(start);
                self.push_str(more);
            }
            _ => {
                // Most joins have a few small pieces still to come.
                let mut text = String::with_capacity(self.len() + more.len() + SHORT_BYTES);
                text.push_str(self);
                text.push_str(more);
                *self = Text::long(text, self.length() as usize + count(more));
            }
        }
    }

    #[inline]
    fn short(text: &str) -> Text {
        let mut bytes = [0; SHORT_BYTES];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Text(Storage::Short { length: text.len() as u8, bytes })
    }

    fn long(text: String, characters: usize) -> Text {
        Text(Storage::Long(Rc::new(Buffer { text, characters, bookmark: Cell::default() })))
    }
}

#[inline]
fn count(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

impl Default for Text {
    #[inline]
    fn default() -> Text {
        Text(Storage::Short { length: 0, bytes: [0; SHORT_BYTES] })
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Text {
        match text.as_bytes() {
            [only] => Text::of_ascii(*only),
            bytes if bytes.len() <= SHORT_BYTES => Text::short(text),
            _ => Text::long(text.to_owned(), count(text)),
        }
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        let characters = count(&text);
        if text.len() <= SHORT_BYTES { Text::from(&*text) } else { Text::long(text, characters) }
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Text {}

impl PartialEq<str> for Text {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.as_str().hash(hasher);
    }
}

impl std::borrow::Borrow<str> for Text {
    #[inline]
    fn borrow(&self) -> &str {
        self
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
