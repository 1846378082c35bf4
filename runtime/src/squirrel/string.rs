//! A string is bytes in one allocation, behind its count. It grows in place while it has one owner,
//! and is hashed when first used as a key.
#![allow(unsafe_code)]

use super::value::{Raw, Tag, Value};
use foldhash::quality::FixedState;
use std::alloc::{self, Layout};
use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};
use std::ptr;

#[repr(C)]
struct Head {
    count: Cell<usize>,
    length: usize,
    capacity: usize,
    /// Zero until it is needed.
    hash: Cell<u64>,
}

#[inline]
fn layout(capacity: usize) -> Layout {
    Layout::from_size_align(capacity.saturating_add(size_of::<Head>()), align_of::<Head>())
        .expect("a string is too long")
}

/// # Safety
/// `raw` names a string that nothing else refers to.
#[inline]
pub(super) unsafe fn free(raw: Raw) {
    unsafe { alloc::dealloc(raw.pointer(), layout((*raw.pointer::<Head>()).capacity)) }
}

impl Value {
    pub(super) fn string(bytes: impl AsRef<[u8]>) -> Value {
        Value::string_with_room(bytes.as_ref(), 0)
    }

    pub(super) fn string_with_room(bytes: &[u8], room: usize) -> Value {
        let (length, capacity) = (bytes.len(), bytes.len().saturating_add(room));
        // SAFETY: the allocation has room for the head and the bytes.
        unsafe {
            let head = alloc::alloc(layout(capacity)).cast::<Head>();
            if head.is_null() {
                alloc::handle_alloc_error(layout(capacity));
            }
            head.write(Head { count: Cell::new(1), length, capacity, hash: Cell::new(0) });
            ptr::copy_nonoverlapping(bytes.as_ptr(), head.add(1).cast(), length);
            Value::adopt(Tag::String, head)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn head(&self) -> Option<&Head> {
        // SAFETY: the tag says that it is a string, which `self` keeps alive.
        (self.tag() == Tag::String).then(|| unsafe { &*self.raw().pointer() })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn as_bytes(&self) -> Option<&[u8]> {
        let (length, head) = (self.head()?.length, self.raw().pointer::<Head>());
        // SAFETY: that many bytes follow the head. They change only through `&mut` of the only owner.
        Some(unsafe { std::slice::from_raw_parts(head.add(1).cast(), length) })
    }

    /// Equal strings have equal hashes, and so have identical values of other types.
    #[inline]
    pub(super) fn key_hash(&self) -> u64 {
        match self.head() {
            Some(head) if head.hash.get() != 0 => head.hash.get(),
            Some(head) => {
                let mut hasher = FixedState::default().build_hasher();
                hasher.write(self.as_bytes().unwrap_or_default());
                head.hash.set(hasher.finish() | 1 << 31);
                head.hash.get()
            }
            None => FixedState::default().hash_one(self.bits()),
        }
    }

    /// Whether both are strings, with the same bytes.
    #[inline]
    pub(super) fn is_same_string(&self, other: &Value) -> bool {
        let (Some(a), Some(b)) = (self.head(), other.head()) else { return false };
        let hashes = (a.hash.get(), b.hash.get());
        (hashes.0 == hashes.1 || hashes.0 == 0 || hashes.1 == 0)
            && self.as_bytes() == other.as_bytes()
    }

    /// Appends to a string, which is copied first if it is shared.
    #[inline]
    pub(super) fn push_bytes(&mut self, more: &[u8]) {
        let has_room =
            |head: &Head| head.count.get() == 1 && head.capacity - head.length >= more.len();
        if !self.head().is_some_and(has_room) {
            self.make_room(more.len());
        }
        // SAFETY: `self` is now the only owner of a string with room, so `more` is not part of it.
        unsafe {
            let head = self.raw().pointer::<Head>();
            let end = head.add(1).cast::<u8>().add((*head).length);
            match more {
                [byte] => end.write(*byte),
                _ => ptr::copy_nonoverlapping(more.as_ptr(), end, more.len()),
            }
            (*head).length += more.len();
            (*head).hash.set(0);
        }
    }

    #[inline(never)]
    fn make_room(&mut self, needed: usize) {
        const SPARE: usize = 24;
        let bytes = self.as_bytes().unwrap_or_default();
        let is_growing = self.head().is_some_and(|head| head.count.get() == 1);
        let spare = if is_growing { bytes.len().max(SPARE) } else { SPARE };
        *self = Value::string_with_room(bytes, needed.saturating_add(spare));
    }
}

/// What C's functions see of a string: the bytes before the first zero.
pub(super) fn before_zero(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}
