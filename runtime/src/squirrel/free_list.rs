//! Vectors whose small buffers come from the thread's `blocks`, and go back there.
#![allow(unsafe_code)]

use crate::memory::blocks::{self, LARGEST_KEPT, STEP};
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

/// Whether the buffer of a `Vec<T>` with this capacity is such a block.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_block<T>(capacity: usize) -> bool {
    align_of::<T>() == STEP && (1..=LARGEST_KEPT / size_of::<T>()).contains(&capacity)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn vec<T>(capacity: usize) -> Vec<T> {
    if !is_block::<T>(capacity) {
        return Vec::with_capacity(capacity);
    }
    // SAFETY: the block has the layout of so many items.
    unsafe {
        Vec::from_raw_parts(
            blocks::allocate(capacity * size_of::<T>()).as_ptr().cast(),
            0,
            capacity,
        )
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn copy<T: Clone>(items: &[T]) -> Vec<T> {
    let mut copy = vec(items.len());
    copy.extend(items.iter().cloned());
    copy
}

/// Drops the items, and keeps the buffer.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn recycle<T>(mut items: Vec<T>) {
    if is_block::<T>(items.capacity()) {
        items.clear();
        let mut empty = ManuallyDrop::new(items);
        let bytes = empty.capacity() * size_of::<T>();
        // SAFETY: the buffer is a block, and the `Vec` is forgotten.
        unsafe { blocks::free(NonNull::new_unchecked(empty.as_mut_ptr().cast()), bytes) }
    }
}

#[inline]
pub(super) fn push<T>(items: &mut Vec<T>, item: T) {
    if items.len() == items.capacity() {
        grow(items);
    }
    items.push(item);
}

#[inline(never)]
fn grow<T>(items: &mut Vec<T>) {
    let capacity = (items.capacity() * 2).max(4);
    if is_block::<T>(capacity) {
        let mut larger = vec(capacity);
        larger.append(items);
        recycle(std::mem::replace(items, larger));
    }
}
