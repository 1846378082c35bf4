//! Small blocks that have been freed, kept by each thread for the next value of their size. Without
//! them, Cleet's `bodies` takes twice as long, and Squirrel's `string_building` and `text_records`
//! spend a tenth of their time in the allocator.
//!
//! Each block is the global allocator's own, with the `layout` of its size. So a `Vec` may resize or
//! free one, and any thread's lists may take it.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr::NonNull;

/// Each block is aligned to this, and its size is a multiple of it.
pub const STEP: usize = 8;
pub const LARGEST_KEPT: usize = 256;
const MOST_BYTES_OF_A_SIZE: usize = if super::REUSES_MEMORY { 256 << 10 } else { 0 };

type Link = Option<NonNull<u8>>;

struct List {
    /// Each block starts with the link to the next.
    first: Cell<Link>,
    /// How many more bytes it may keep.
    room: Cell<usize>,
}

/// Empties the lists when the thread ends, and closes them to blocks that are freed after that.
struct Sweeper;

thread_local! {
    /// It has no destructor, so it is quick to reach, and outlasts a host's own thread-locals.
    static LISTS: [List; LARGEST_KEPT / STEP + 1] = const {
        [const { List { first: Cell::new(None), room: Cell::new(MOST_BYTES_OF_A_SIZE) } }; _]
    };
    static SWEEPER: Sweeper = const { Sweeper };
}

impl Drop for Sweeper {
    fn drop(&mut self) {
        free_all();
        LISTS.with(|lists| lists.iter().for_each(|list| list.room.set(0)));
    }
}

fn layout(bytes: usize) -> Layout {
    Layout::from_size_align(bytes, STEP).expect("a value is too large")
}

#[inline]
fn take(bytes: usize) -> Link {
    LISTS.with(|lists| {
        let list = lists.get(bytes / STEP)?;
        let block = list.first.get()?;
        // SAFETY: a block on a list belongs to it, and starts with a link.
        list.first.set(unsafe { block.cast().read() });
        list.room.set(list.room.get() + bytes);
        Some(block)
    })
}

/// # Safety
/// The size is a multiple of `STEP`, and not zero.
#[inline]
pub unsafe fn allocate(bytes: usize) -> NonNull<u8> {
    take(bytes).unwrap_or_else(|| allocate_anew(bytes))
}

/// # Safety
/// The caller gives up a block that `allocate` could have given for this size.
#[inline]
pub unsafe fn free(block: NonNull<u8>, bytes: usize) {
    // SAFETY: nothing else has the block, and it has room for a link.
    LISTS.with(|lists| unsafe {
        match lists.get(bytes / STEP).filter(|list| list.room.get() >= bytes) {
            Some(list) => {
                list.room.set(list.room.get() - bytes);
                block.cast().write(list.first.replace(Some(block)));
            }
            None => give_back(block, bytes),
        }
    })
}

/// Gives this thread's blocks back to the system.
pub fn free_all() {
    for bytes in (STEP..=LARGEST_KEPT).step_by(STEP) {
        while let Some(block) = take(bytes) {
            // SAFETY: it is off its list, whose size it has.
            unsafe { give_back(block, bytes) }
        }
    }
}

#[cold]
#[inline(never)]
fn allocate_anew(bytes: usize) -> NonNull<u8> {
    let _ = SWEEPER.try_with(|_| ());
    super::allocate(layout(bytes))
}

/// # Safety
/// As for `free`.
#[cold]
#[inline(never)]
unsafe fn give_back(block: NonNull<u8>, bytes: usize) {
    // SAFETY: the block has this layout.
    unsafe { alloc::dealloc(block.as_ptr(), layout(bytes)) }
}
