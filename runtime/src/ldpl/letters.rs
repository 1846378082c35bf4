//! Positions in a text. LDPL counts letters, not bytes, and its editions differ on what a letter is.

use std::iter;
use std::ops::Range;

/// What a combining mark (U+0300 to U+036F) counts as.
#[derive(Clone, Copy, PartialEq)]
pub enum Marks {
    OwnLetter,
    PartOfLetter,
}

impl Marks {
    /// The offset of each letter. A byte that starts no UTF-8 sequence is a letter by itself.
    pub(super) fn starts(self, bytes: &[u8]) -> impl Iterator<Item = usize> {
        let mut at = 0;
        iter::from_fn(move || {
            let start = at;
            at += code_point_length(bytes.get(at..).filter(|rest| !rest.is_empty())?);
            while self == Marks::PartOfLetter && starts_with_mark(&bytes[at..]) {
                at += 2;
            }
            Some(start)
        })
    }
}

fn code_point_length(bytes: &[u8]) -> usize {
    let length = match bytes[0] {
        0xC0..=0xDF => 2,
        0xE0..=0xEF => 3,
        0xF0..=0xF7 => 4,
        _ => return 1,
    };
    match bytes.get(1..length) {
        Some(rest) if rest.iter().all(|byte| byte & 0xC0 == 0x80) => length,
        _ => 1,
    }
}

fn starts_with_mark(bytes: &[u8]) -> bool {
    matches!(bytes, [0xCC, 0x80..=0xBF, ..] | [0xCD, 0x80..=0xAF, ..])
}

/// A text seen as letters. Only texts of a few bytes are scanned, so every query is quick.
#[derive(Clone, Copy)]
pub(super) enum Letters<'a> {
    Ascii(&'a [u8]),
    Scanned(&'a [u8], Marks),
    /// `starts` are offsets in a buffer, in which `bytes` begin at `base`. The first may be less, if
    /// the other rule for marks has cut the text out.
    Indexed {
        bytes: &'a [u8],
        starts: &'a [usize],
        base: usize,
    },
}

impl<'a> Letters<'a> {
    #[inline]
    fn bytes(self) -> &'a [u8] {
        let (Letters::Ascii(bytes) | Letters::Scanned(bytes, _) | Letters::Indexed { bytes, .. }) =
            self;
        bytes
    }

    #[inline]
    pub fn count(self) -> usize {
        match self {
            Letters::Ascii(bytes) => bytes.len(),
            Letters::Scanned(bytes, marks) => marks.starts(bytes).count(),
            Letters::Indexed { starts, .. } => starts.len(),
        }
    }

    /// The offset of a letter, or the text's end if it has no such letter.
    #[inline]
    fn offset(self, position: usize) -> usize {
        let found = match self {
            Letters::Ascii(bytes) => Some(position.min(bytes.len())),
            Letters::Scanned(bytes, marks) => marks.starts(bytes).nth(position),
            Letters::Indexed { starts, base, .. } => {
                starts.get(position).map(|start| start.saturating_sub(base))
            }
        };
        found.unwrap_or(self.bytes().len())
    }

    /// The position of the letter that starts at an offset. The text's end counts as a start.
    fn position(self, offset: usize) -> Option<usize> {
        match self {
            Letters::Ascii(_) => Some(offset),
            _ if offset == self.bytes().len() => Some(self.count()),
            Letters::Scanned(bytes, marks) => marks.starts(bytes).position(|at| at == offset),
            Letters::Indexed { .. } if offset == 0 => Some(0),
            Letters::Indexed { starts, base, .. } => starts.binary_search(&(base + offset)).ok(),
        }
    }

    /// The offsets of up to `count` letters, starting at `from`.
    #[inline]
    pub fn range(self, from: usize, count: usize) -> Range<usize> {
        self.offset(from)..self.offset(from.saturating_add(count))
    }

    /// A letter, or nothing if there is no such letter.
    #[inline]
    pub fn at(self, position: usize) -> &'a [u8] {
        &self.bytes()[self.range(position, 1)]
    }

    /// The offset and position of the first match of whole letters at or after an offset.
    pub fn find(self, needle: &[u8], mut from: usize) -> Option<(usize, usize)> {
        loop {
            let offset = from + find_bytes(self.bytes().get(from..)?, needle)?;
            if let Some(position) = self.position(offset)
                && self.position(offset + needle.len()).is_some()
            {
                return Some((offset, position));
            }
            from = offset + 1;
        }
    }
}

pub(super) fn find_bytes(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    /// Below this length, preparing a searcher costs more than it saves.
    const SHORT: usize = 256;
    match needle {
        [] => Some(0),
        [first, ..] if haystack.len() < SHORT => {
            memchr::memchr_iter(*first, haystack).find(|&at| haystack[at..].starts_with(needle))
        }
        _ => memchr::memmem::find(haystack, needle),
    }
}
