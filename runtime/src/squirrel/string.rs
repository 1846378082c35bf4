//! Strings of bytes. A short one is all in its value's bits, so that it needs no memory, and is
//! compared and hashed as a number is.
//!
//! A longer one is an allocation, behind its count. It grows in place while it has one owner, and is
//! hashed when first used as a key. No string has both forms. `string_building` and
//! `word_count_tables` need all this.
#![allow(unsafe_code)]

use super::value::{Raw, Tag, Value, View};
use crate::memory::blocks;
use crate::short_bytes;
use foldhash::quality::FixedState;
use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};
use std::ptr::{self, NonNull};

/// The longest short string. Its eighth byte is the length plus eight, so that even "" is not zero.
const SHORT: usize = 7;

#[repr(C)]
struct Head {
    count: Cell<usize>,
    length: usize,
    capacity: usize,
    /// Zero until it is needed.
    hash: Cell<u64>,
}

/// # Safety
/// `raw` names a string that nothing else refers to.
#[inline]
pub(super) unsafe fn free(raw: Raw) {
    unsafe {
        let bytes = size_of::<Head>() + (*raw.pointer::<Head>()).capacity;
        blocks::free(NonNull::new_unchecked(raw.pointer()), bytes)
    }
}

impl Value {
    #[inline]
    pub(super) fn string(bytes: impl AsRef<[u8]>) -> Value {
        Value::of_bytes(bytes.as_ref())
    }

    fn of_bytes(bytes: &[u8]) -> Value {
        Value::short(bytes).unwrap_or_else(|| Value::long(bytes, &[], 0))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn short(bytes: &[u8]) -> Option<Value> {
        (bytes.len() <= SHORT).then(|| Value::of_packed(short_bytes::up_to_8(bytes), bytes.len()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_packed(bytes: u64, length: usize) -> Value {
        Value::of_short_bits((bytes | (length as u64 + 8) << 56).to_le())
    }

    /// A short string's packed bytes, and how many they are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn as_packed(&self) -> Option<(u64, usize)> {
        let bits = u64::from_le(self.bits());
        (self.tag() == Tag::Short).then_some((bits << 8 >> 8, (bits >> 56) as usize & SHORT))
    }

    /// Joins two parts, which together must be longer than `SHORT`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn long(first: &[u8], second: &[u8], room: usize) -> Value {
        let length = first.len() + second.len();
        let bytes = (size_of::<Head>() + length).checked_add(room);
        let bytes = bytes.and_then(|bytes| bytes.checked_next_multiple_of(2 * blocks::STEP));
        let bytes = bytes.expect("a string is too long");
        let capacity = bytes - size_of::<Head>();
        // SAFETY: the block has room for the head and both parts.
        unsafe {
            let head = blocks::allocate(bytes).as_ptr().cast::<Head>();
            head.write(Head { count: Cell::new(1), length, capacity, hash: Cell::new(0) });
            let start = head.add(1).cast::<u8>();
            ptr::copy_nonoverlapping(first.as_ptr(), start, first.len());
            ptr::copy_nonoverlapping(second.as_ptr(), start.add(first.len()), second.len());
            Value::adopt(Tag::Long, head)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn head(&self) -> Option<&Head> {
        // SAFETY: the tag says that it is a long string, which `self` keeps alive.
        (self.tag() == Tag::Long).then(|| unsafe { &*self.raw().pointer() })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_string(&self) -> bool {
        matches!(self.tag(), Tag::Short | Tag::Long)
    }

    /// Whether it is a string that would be copied if something were appended to it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_shared_string(&self) -> bool {
        self.head().is_some_and(|head| head.count.get() > 1)
    }

    /// As the length of `as_bytes`, which would need the value in memory.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn string_length(&self) -> Option<usize> {
        self.head().map(|head| head.length).or(self.as_packed().map(|(_, length)| length))
    }

    /// One byte of `as_bytes`, also read without putting the value in memory.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn byte(&self, index: i64) -> Option<u8> {
        let index = usize::try_from(index).ok()?;
        match self.as_packed() {
            Some((bytes, length)) => (index < length).then(|| (bytes >> (8 * index)) as u8),
            None => self.as_bytes()?.get(index).copied(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn as_bytes(&self) -> Option<&[u8]> {
        let start: *const u8 = match self.tag() {
            Tag::Short => ptr::from_ref(self.bits_in_place()).cast(),
            _ => self.raw().pointer::<Head>().wrapping_add(1).cast(),
        };
        // SAFETY: that many bytes are in the value or follow its head. They change only through
        // `&mut` of the only owner.
        self.string_length().map(|length| unsafe { std::slice::from_raw_parts(start, length) })
    }

    /// Equal strings have equal hashes, and so have identical values of other types. The lower half
    /// of an integer's is the integer, so that keys in a row stay together in memory.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn key_hash(&self) -> u64 {
        const ODD: u128 = 0x9E37_79B9_7F4A_7C15;
        if let Some(head) = self.head() {
            return if head.hash.get() == 0 { hash_bytes(self.view()) } else { head.hash.get() };
        }
        let product = u128::from(self.bits()) * ODD;
        let mixed = (product >> 64) as u64 ^ product as u64;
        let low = if self.tag() == Tag::Integer { self.bits() } else { mixed ^ mixed >> 29 };
        mixed >> 32 << 32 | u64::from(low as u32)
    }

    /// Whether they are one value, or long strings with the same bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_same_key(&self, other: &Value) -> bool {
        self.tag() == other.tag()
            && (self.bits() == other.bits()
                || self.tag() == Tag::Long && have_same_bytes(self.view(), other.view()))
    }

    /// Appends to a string, which is copied first if it is shared.
    #[inline]
    pub(super) fn push_bytes(&mut self, more: &[u8]) {
        match Value::short(more).as_ref().and_then(Value::as_packed) {
            Some((bytes, length)) => self.push_packed(bytes, length),
            None if self.has_room(more.len()) => {
                // SAFETY: the only owner has room, and so `more` is not part of it.
                unsafe {
                    ptr::copy_nonoverlapping(more.as_ptr(), self.extend(more.len()), more.len())
                }
            }
            None => self.push_by_copying(more),
        }
    }

    /// Appends the bytes of another string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_string(&mut self, more: &Value) {
        match more.as_packed() {
            Some((bytes, length)) => self.push_packed(bytes, length),
            None => self.push_bytes(more.as_bytes().unwrap_or_default()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push_packed(&mut self, more: u64, added: usize) {
        if self.has_room(size_of::<u64>()) {
            // SAFETY: the only owner has room for the whole word.
            return unsafe { self.extend(added).cast::<[u8; 8]>().write(more.to_le_bytes()) };
        }
        match self.as_packed() {
            Some((bytes, length)) if length + added <= SHORT => {
                *self = Value::of_packed(bytes | more << (8 * length), length + added);
            }
            _ => self.push_by_copying(&more.to_le_bytes()[..added]),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_room(&self, bytes: usize) -> bool {
        self.head()
            .is_some_and(|head| head.count.get() == 1 && head.capacity - head.length >= bytes)
    }

    /// Lengthens the string, and gives the address of the new bytes.
    ///
    /// # Safety
    /// The string `has_room` for them, and the caller writes them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn extend(&mut self, bytes: usize) -> *mut u8 {
        unsafe {
            let head = self.raw().pointer::<Head>();
            (*head).hash.set(0);
            (*head).length += bytes;
            head.add(1).cast::<u8>().add((*head).length - bytes)
        }
    }

    #[inline(never)]
    fn push_by_copying(&mut self, more: &[u8]) {
        const EXTRA_CAPACITY: usize = 24;
        let bytes = self.as_bytes().unwrap_or_default();
        let is_growing = self.head().is_some_and(|head| head.count.get() == 1);
        *self = Value::long(
            bytes,
            more,
            if is_growing { bytes.len().max(EXTRA_CAPACITY) } else { EXTRA_CAPACITY },
        );
    }
}

#[inline(never)]
fn hash_bytes(string: View) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    hasher.write(string.as_bytes().unwrap_or_default());
    let hash = hasher.finish() | 1 << 31;
    string.head().inspect(|head| head.hash.set(hash));
    hash
}

#[inline(never)]
fn have_same_bytes(a: View, b: View) -> bool {
    let hash = |string: View| string.head().map_or(0, |head| head.hash.get());
    (hash(a) == hash(b) || hash(a) == 0 || hash(b) == 0) && a.as_bytes() == b.as_bytes()
}

/// What C's functions see of a string: the bytes before the first zero.
pub(super) fn before_zero(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}
