//! Memory for objects, from the thread's `blocks`.
#![allow(unsafe_code)]

use crate::memory::blocks::{self, STEP};
use std::ptr::NonNull;

const fn bytes_of<T>() -> usize {
    assert!(size_of::<T>() > 0 && align_of::<T>() <= STEP);
    size_of::<T>().next_multiple_of(STEP)
}

#[inline]
pub fn store<T>(value: T) -> NonNull<T> {
    // SAFETY: `bytes_of` gives a block's size, and such a block is large and aligned enough for a `T`.
    unsafe {
        let place = blocks::allocate(const { bytes_of::<T>() }).cast();
        place.write(value);
        place
    }
}

/// Drops the value and frees its block.
///
/// # Safety
///
/// The pointer is from `store`, of a `T` or of a type with the same size and drop, and is not used again.
#[inline]
pub unsafe fn discard<T>(place: NonNull<T>) {
    // SAFETY: the caller's promise.
    unsafe {
        place.drop_in_place();
        blocks::free(place.cast(), const { bytes_of::<T>() });
    }
}
