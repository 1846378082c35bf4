//! Small blocks that have been freed, kept for the next string, array or table of their size.
//! Without them, `string_building` and `text_records` spend a tenth of their time in the allocator.
//!
//! Each block is the global allocator's own, with the `layout` of its size. So a `Vec` may resize or
//! free one, and any thread's lists may take it.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr;

pub(super) const GRAIN: usize = 16;
const ALIGNMENT: usize = 8;
const LARGEST: usize = 256;
const MOST_BYTES_OF_A_SIZE: usize = if crate::REUSES_MEMORY { 256 << 10 } else { 0 };

struct List {
    /// Each block starts with the address of the next.
    first: Cell<*mut u8>,
    bytes: Cell<usize>,
}

thread_local! {
    static LISTS: [List; LARGEST / GRAIN + 1] =
        const { [const { List { first: Cell::new(ptr::null_mut()), bytes: Cell::new(0) } }; _] };
}

fn layout(bytes: usize) -> Layout {
    Layout::from_size_align(bytes, ALIGNMENT).expect("a value is too large")
}

#[inline]
fn take(bytes: usize) -> Option<*mut u8> {
    LISTS.with(|lists| {
        let list = lists.get(bytes / GRAIN).filter(|list| !list.first.get().is_null())?;
        list.bytes.set(list.bytes.get() - bytes);
        // SAFETY: a block on a list belongs to it, and starts with a link.
        Some(list.first.replace(unsafe { list.first.get().cast::<*mut u8>().read() }))
    })
}

/// # Safety
/// The size is a multiple of `GRAIN`, and not zero.
#[inline]
pub(super) unsafe fn allocate(bytes: usize) -> *mut u8 {
    take(bytes).unwrap_or_else(|| {
        let block = unsafe { alloc::alloc(layout(bytes)) };
        if block.is_null() { alloc::handle_alloc_error(layout(bytes)) } else { block }
    })
}

/// # Safety
/// The caller gives up a block that `allocate` could have given for this size.
#[inline]
pub(super) unsafe fn free(block: *mut u8, bytes: usize) {
    LISTS.with(|lists| unsafe {
        match lists
            .get(bytes / GRAIN)
            .filter(|list| list.bytes.get() + bytes <= MOST_BYTES_OF_A_SIZE)
        {
            Some(list) => {
                block.cast::<*mut u8>().write(list.first.replace(block));
                list.bytes.set(list.bytes.get() + bytes);
            }
            None => alloc::dealloc(block, layout(bytes)),
        }
    })
}

/// Gives this thread's blocks back to the system.
pub(super) fn free_all() {
    for bytes in (GRAIN..=LARGEST).step_by(GRAIN) {
        while let Some(block) = take(bytes) {
            // SAFETY: it is off its list, whose size it has.
            unsafe { alloc::dealloc(block, layout(bytes)) }
        }
    }
}

/// Whether the buffer of a `Vec<T>` with this capacity is such a block.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_block<T>(capacity: usize) -> bool {
    let fits = size_of::<T>().is_multiple_of(GRAIN) && align_of::<T>() == ALIGNMENT;
    fits && (1..=LARGEST / size_of::<T>()).contains(&capacity)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn vec<T>(capacity: usize) -> Vec<T> {
    if !is_block::<T>(capacity) {
        return Vec::with_capacity(capacity);
    }
    // SAFETY: the block has the layout of so many items.
    unsafe { Vec::from_raw_parts(allocate(capacity * size_of::<T>()).cast(), 0, capacity) }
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
        // SAFETY: the buffer is a block, and the `Vec` is forgotten.
        unsafe { free(empty.as_mut_ptr().cast(), empty.capacity() * size_of::<T>()) }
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
