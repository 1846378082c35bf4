//! Memory for objects. A freed block waits in its thread's list for the next object of its size.
//! With `Box` alone, the `bodies` benchmark takes twice as long.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr::NonNull;

const STEP: usize = 8;
/// There is a list for each multiple of `STEP` below this many.
const SIZES: usize = 17;
const MOST_KEPT: usize = if crate::REUSES_MEMORY { 8192 } else { 0 };

/// A free block. It starts with the link to the next.
#[derive(Clone, Copy)]
struct Block(NonNull<Option<Block>>);

struct List {
    first: Cell<Option<Block>>,
    /// How many more blocks it may keep.
    room: Cell<usize>,
}

/// Empties the lists when the thread ends, and closes them to objects that are freed after that.
struct Sweeper;

thread_local! {
    /// It has no destructor, so it is quick to reach, and outlasts a host's own thread-locals.
    static LISTS: [List; SIZES] =
        const { [const { List { first: Cell::new(None), room: Cell::new(MOST_KEPT) } }; SIZES] };
    static SWEEPER: Sweeper = const { Sweeper };
}

impl List {
    #[inline]
    fn pop(&self) -> Option<Block> {
        let block = self.first.get()?;
        // SAFETY: `push` wrote the link, and nothing else has the block.
        self.first.set(unsafe { block.0.read() });
        self.room.set(self.room.get() + 1);
        Some(block)
    }

    /// Gives false if the list is full. The block is of the list's size, and nothing else has it.
    #[inline]
    unsafe fn push(&self, block: Block) -> bool {
        let Some(room) = self.room.get().checked_sub(1) else { return false };
        self.room.set(room);
        // SAFETY: the caller's promise.
        unsafe { block.0.write(self.first.replace(Some(block))) };
        true
    }
}

impl Drop for Sweeper {
    fn drop(&mut self) {
        LISTS.with(|lists| {
            for (steps, list) in lists.iter().enumerate() {
                while let Some(block) = list.pop() {
                    // SAFETY: the block has just left the list for its size.
                    unsafe { free(block, steps) };
                }
                list.room.set(0);
            }
        });
    }
}

const fn steps_of<T>() -> usize {
    assert!(size_of::<T>() >= size_of::<Block>() && align_of::<T>() <= STEP);
    size_of::<T>().div_ceil(STEP)
}

fn layout(steps: usize) -> Layout {
    Layout::from_size_align(steps * STEP, STEP).expect("the size of a type")
}

#[inline]
pub fn store<T>(value: T) -> NonNull<T> {
    let steps = const { steps_of::<T>() };
    let kept = LISTS.with(|lists| lists.get(steps)?.pop());
    let place = kept.unwrap_or_else(|| allocate(steps)).0.cast();
    // SAFETY: the block is free, and is large and aligned enough for a `T`.
    unsafe { place.write(value) };
    place
}

/// Drops the value and frees its block.
///
/// # Safety
///
/// The pointer is from `store::<T>` on this thread, and is not used again.
#[inline]
pub unsafe fn discard<T>(place: NonNull<T>) {
    let (steps, block) = (const { steps_of::<T>() }, Block(place.cast()));
    // SAFETY: the caller's promise.
    unsafe {
        place.drop_in_place();
        if !LISTS.with(|lists| lists.get(steps).is_some_and(|list| list.push(block))) {
            free(block, steps);
        }
    }
}

#[cold]
#[inline(never)]
fn allocate(steps: usize) -> Block {
    let _ = SWEEPER.try_with(|_| ());
    // SAFETY: `steps_of` allows no size of zero.
    let start = unsafe { alloc::alloc(layout(steps)) };
    Block(NonNull::new(start.cast()).unwrap_or_else(|| alloc::handle_alloc_error(layout(steps))))
}

/// The block is from `allocate(steps)`, and nothing else has it.
#[cold]
#[inline(never)]
unsafe fn free(block: Block, steps: usize) {
    // SAFETY: the caller's promise.
    unsafe { alloc::dealloc(block.0.as_ptr().cast(), layout(steps)) }
}
