//! TEXT values: bytes, kept inline when short and shared until changed when long.

use super::letters::{Letters, Marks};
use super::piece::Piece;
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub(super) const INLINE: usize = 22;

/// An LDPL TEXT. It holds bytes, which are UTF-8 unless the program made them otherwise.
#[derive(Clone)]
pub struct Text(Repr);

#[derive(Clone)]
enum Repr {
    Short { len: u8, bytes: [u8; INLINE] },
    Long(Arc<Long>),
}

#[derive(Clone)]
struct Long {
    bytes: Vec<u8>,
    ascii: bool,
    /// Where each letter starts, under each rule for marks. Made at the first use of a position.
    starts: [OnceLock<Vec<usize>>; 2],
}

impl Text {
    /// The empty text.
    #[inline]
    pub const fn new() -> Text {
        Text(Repr::Short { len: 0, bytes: [0; INLINE] })
    }

    /// The text's bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Repr::Short { len, bytes } => &bytes[..usize::from(*len).min(INLINE)],
            Repr::Long(long) => &long.bytes,
        }
    }

    /// Whether the text has no bytes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.as_bytes().is_empty()
    }

    #[doc(hidden)]
    #[inline]
    pub fn append(&mut self, pieces: impl Piece) {
        pieces.append_to(self);
    }

    #[inline]
    pub(super) fn push_bytes(&mut self, more: &[u8]) {
        if let Repr::Short { len, bytes } = &mut self.0 {
            let start = usize::from(*len);
            if let Some(room) = bytes.get_mut(start..start + more.len()) {
                match more {
                    [only] => room[0] = *only,
                    _ => room.copy_from_slice(more),
                }
                *len += more.len() as u8;
                return;
            }
        }
        self.push_long(more);
    }

    fn push_long(&mut self, more: &[u8]) {
        if let Repr::Long(long) = &mut self.0 {
            let long = Arc::make_mut(long);
            long.bytes.extend_from_slice(more);
            if !(long.ascii && more.is_ascii()) {
                long.ascii = false;
                long.starts = Default::default();
            }
        } else {
            let mut bytes = Vec::with_capacity(2 * self.as_bytes().len() + more.len());
            bytes.extend_from_slice(self.as_bytes());
            bytes.extend_from_slice(more);
            *self = Text::from(bytes);
        }
    }

    #[inline]
    pub(super) fn letters(&self, marks: Marks) -> Letters<'_> {
        match &self.0 {
            // The bytes past the end are zero, and a test of fixed size needs no loop.
            Repr::Short { bytes, .. } if bytes.iter().fold(0, |all, byte| all | byte) < 0x80 => {
                Letters::Ascii(self.as_bytes())
            }
            Repr::Short { .. } => Letters::Scanned(self.as_bytes(), marks),
            Repr::Long(long) if long.ascii => Letters::Ascii(&long.bytes),
            Repr::Long(long) => {
                let find = || marks.starts(&long.bytes).collect();
                Letters::Indexed(&long.bytes, long.starts[marks as usize].get_or_init(find))
            }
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
        Text(Repr::Long(Arc::new(Long { bytes, ascii, starts: Default::default() })))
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

#[doc(hidden)]
impl Borrow<[u8]> for Text {
    #[inline]
    fn borrow(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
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
        self.as_bytes() == other.as_bytes()
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl PartialOrd<&str> for Text {
    #[inline]
    fn partial_cmp(&self, other: &&str) -> Option<Ordering> {
        Some(self.as_bytes().cmp(other.as_bytes()))
    }
}
