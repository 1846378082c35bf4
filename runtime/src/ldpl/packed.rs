//! A text in three words, so that a short one is built, copied and compared in registers. Bytes
//! that are stored singly and then loaded together stall the processor.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{Ordering, fence};
use std::{ptr, slice};

pub const INLINE: usize = 23;
/// How many bytes fit the first two words.
pub const HEAD: usize = 16;
const LENGTH_SHIFT: u32 = 56;
/// The last word of a long text.
const LONG: u64 = u64::MAX;

/// A short text is its bytes, then zeros, and its length in the last byte. For a long one the first
/// word is the address of a `T` in an `Arc`, of which it owns one count, and the second is its
/// [`Window`].
pub struct Packed<T>([u64; 3], PhantomData<Arc<T>>);

/// How many bytes of a long text's buffer are not part of the text, at each end.
#[derive(Clone, Copy)]
pub struct Window {
    pub before: u32,
    pub after: u32,
}

impl<T> Packed<T> {
    /// The text of the `length` low bytes of `head`, whose other bytes are zero.
    #[inline(always)]
    pub const fn of_head(head: u128, length: usize) -> Self {
        assert!(length <= HEAD);
        let last = (length as u64) << LENGTH_SHIFT;
        Packed([(head as u64).to_le(), ((head >> 64) as u64).to_le(), last.to_le()], PhantomData)
    }

    /// Two runs of bytes, one after the other, if they fit.
    pub fn short(first: &[u8], second: &[u8]) -> Option<Self> {
        let mut words = [[0; 8]; 3];
        let (length, bytes) = (first.len() + second.len(), words.as_flattened_mut());
        let (start, rest) = bytes[..INLINE].get_mut(..length)?.split_at_mut(first.len());
        start.copy_from_slice(first);
        rest.copy_from_slice(second);
        bytes[INLINE] = length as u8;
        Some(Packed(words.map(u64::from_ne_bytes), PhantomData))
    }

    pub fn long(value: T) -> Self {
        Packed([Arc::into_raw(Arc::new(value)).expose_provenance() as u64, 0, LONG], PhantomData)
    }

    /// Whether a long text is all of its buffer.
    #[inline(always)]
    pub fn is_whole(&self) -> bool {
        self.0[1] == 0
    }

    /// Only meaningful for a long text.
    #[inline(always)]
    pub fn window(&self) -> Window {
        Window { before: self.0[1] as u32, after: (self.0[1] >> 32) as u32 }
    }

    #[inline]
    pub fn with_window(mut self, Window { before, after }: Window) -> Self {
        self.0[1] = u64::from(before) | u64::from(after) << 32;
        self
    }

    #[inline(always)]
    pub fn words(&self) -> [u64; 3] {
        self.0
    }

    #[inline(always)]
    pub fn head(&self) -> u128 {
        u128::from(u64::from_le(self.0[0])) | u128::from(u64::from_le(self.0[1])) << 64
    }

    /// For a long text it is 255.
    #[inline(always)]
    pub fn short_length(&self) -> usize {
        (u64::from_le(self.0[2]) >> LENGTH_SHIFT) as usize
    }

    #[inline(always)]
    pub fn is_short_ascii(&self) -> bool {
        (self.0[0] | self.0[1] | self.0[2]) & u64::from_ne_bytes([0x80; 8]) == 0
    }

    /// Only meaningful for a short text.
    #[inline(always)]
    pub fn short_bytes(&self) -> &[u8] {
        // SAFETY: the words are 24 initialised bytes, and no more than 23 are taken.
        unsafe { slice::from_raw_parts(self.0.as_ptr().cast(), self.short_length().min(INLINE)) }
    }

    #[inline(always)]
    fn address(&self) -> Option<*const T> {
        (self.0[2] == LONG).then(|| ptr::with_exposed_provenance(self.0[0] as usize))
    }

    #[inline(always)]
    pub fn as_long(&self) -> Option<&T> {
        // SAFETY: the text's count keeps the value alive for as long as the borrow.
        self.address().map(|address| unsafe { &*address })
    }

    /// A long text that no other shares. `Arc::get_mut` would cost an atomic exchange.
    #[inline(always)]
    pub fn as_unshared(&mut self) -> Option<&mut T> {
        let address = self.address()?;
        // SAFETY: the address is from `Arc::into_raw`, and this `Arc` is never dropped.
        let arc = std::mem::ManuallyDrop::new(unsafe { Arc::from_raw(address) });
        (Arc::strong_count(&arc) == 1).then(|| {
            fence(Ordering::Acquire);
            // SAFETY: no `Weak` is ever made, so the only count is that of `self`, which is borrowed
            // mutably. The fence orders this after the uses of whoever gave up the other counts.
            unsafe { &mut *address.cast_mut() }
        })
    }
}

impl<T> Clone for Packed<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(address) = self.address() {
            // SAFETY: the address is from `Arc::into_raw`, and `self` still has its count.
            unsafe { Arc::increment_strong_count(address) }
        }
        Packed([self.0[0], self.0[1], self.0[2]], PhantomData)
    }
}

impl<T> Drop for Packed<T> {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn release<T>(address: *const T) {
            // SAFETY: the text gives up its own count as it is dropped.
            unsafe { Arc::decrement_strong_count(address) }
        }
        if let Some(address) = self.address() {
            release(address);
        }
    }
}
