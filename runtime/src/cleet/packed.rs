//! A string of up to 15 bytes as one number, so that it stays in registers, and needs no `memcmp`
//! to compare or `memcpy` to join.

use crate::short_bytes;

/// From the least byte up: the string, zeros, and at last `MARK` plus its length.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Packed(pub u128);

pub const CAPACITY: usize = 15;
/// Keeps the upper half from being zero. The top bit stays clear.
const MARK: u128 = 0x10 << LENGTH_SHIFT;
const LENGTH_SHIFT: usize = 8 * CAPACITY;

impl Packed {
    pub const EMPTY: Packed = Packed(MARK);

    /// Gives nothing if the text is too long.
    #[inline]
    pub fn of(text: &str) -> Option<Packed> {
        if text.len() > CAPACITY {
            return None;
        }
        Some(Packed::with_length(short_bytes::up_to_16(text.as_bytes()), text.len()))
    }

    #[inline]
    pub fn of_ascii(byte: u8) -> Packed {
        Packed::with_length(u128::from(byte & 127), 1)
    }

    #[inline]
    fn with_length(content: u128, length: usize) -> Packed {
        Packed(content | MARK | (length as u128) << LENGTH_SHIFT)
    }

    #[inline]
    fn content(self) -> u128 {
        self.0 << 8 >> 8
    }

    /// In bytes.
    #[inline]
    pub fn len(self) -> usize {
        (self.0 >> LENGTH_SHIFT) as usize & CAPACITY
    }

    #[inline]
    pub fn byte(self, at: usize) -> Option<u8> {
        (at < self.len()).then(|| (self.0 >> (8 * at)) as u8)
    }

    #[inline]
    pub fn is_ascii(self) -> bool {
        (self.0 as u64 | (self.0 >> 64) as u64) & u64::from_le_bytes([128; 8]) == 0
    }

    /// How many of its bytes start a character.
    #[inline(never)]
    pub fn characters(self) -> usize {
        let continuations = self.0 & !(self.0 << 1) & u128::from_le_bytes([128; 16]);
        self.len() - continuations.count_ones() as usize
    }

    /// Gives nothing if the two are too long together.
    #[inline]
    pub fn joined(self, more: Packed) -> Option<Packed> {
        let length = self.len() + more.len();
        let content = self.content() | more.content() << (8 * self.len());
        (length <= CAPACITY).then(|| Packed::with_length(content, length))
    }

    /// A sort key in the order of the strings. The length breaks ties between trailing zero bytes.
    #[inline]
    pub fn rank(self) -> u128 {
        self.0.swap_bytes()
    }
}
