//! Memory for records. With the system's allocator `record_queries` needs a fifth more, and is
//! slower, since a query frees many records at once and in no order.
//!
//! A chunk holds blocks of one size. The chunks that have room are in a list for that size, and one
//! that becomes empty goes back to the system's allocator, unless it is the last in its list.
#![allow(unsafe_code)]

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::cell::Cell;
use std::ptr::NonNull;

/// Sizes are counted in these, and blocks are aligned to them.
pub const UNIT: usize = 16;
pub const MAX_UNITS: usize = 64;
const CHUNK_UNITS: usize = 1024;
const FIRST_UNIT: usize = size_of::<Chunk>().div_ceil(UNIT);
const LAYOUT: Layout = match Layout::from_size_align(CHUNK_UNITS * UNIT, UNIT) {
    Ok(layout) => layout,
    Err(_) => panic!("a unit is a power of two"),
};

type Link = Cell<Option<NonNull<Chunk>>>;

/// What stands before a chunk's blocks. A block's place is its distance from here, in units.
struct Chunk {
    previous: Link,
    next: Link,
    /// The place of a block that has been freed, which holds that of another. 0 ends them.
    freed: Cell<u16>,
    /// No block from this place on is in use, or among those.
    fresh: Cell<u16>,
    used: Cell<u16>,
    capacity: u16,
    units: u16,
}

thread_local! {
    static WITH_ROOM: [Link; MAX_UNITS + 1] = const { [const { Cell::new(None) }; MAX_UNITS + 1] };
}

/// Gives a block and its place.
#[inline]
pub fn allocate(units: usize) -> (NonNull<u8>, u16) {
    let start = WITH_ROOM.with(|lists| lists[units].get()).unwrap_or_else(|| new_chunk(units));
    // SAFETY: a chunk in a list is alive and has room, either in a freed block or from `fresh` on.
    unsafe {
        let chunk = start.as_ref();
        let at = |place: u16| start.cast::<u8>().add(usize::from(place) * UNIT);
        let place = match chunk.freed.get() {
            0 => chunk.fresh.replace(chunk.fresh.get() + chunk.units),
            place => chunk.freed.replace(at(place).cast().read()),
        };
        chunk.used.set(chunk.used.get() + 1);
        if chunk.used.get() == chunk.capacity {
            unlink(chunk);
        }
        (at(place), place)
    }
}

/// # Safety
/// The two came from `allocate` on this thread, and the block is not used again.
#[inline]
pub unsafe fn free(block: NonNull<u8>, place: u16) {
    // SAFETY: a chunk lives while it has a block in use.
    unsafe {
        let start = block.sub(usize::from(place) * UNIT).cast::<Chunk>();
        let chunk = start.as_ref();
        block.cast().write(chunk.freed.replace(place));
        if chunk.used.replace(chunk.used.get() - 1) == chunk.capacity {
            link(start);
        }
        if chunk.used.get() == 0 && chunk.previous.get().or(chunk.next.get()).is_some() {
            discard(start);
        }
    }
}

/// Gives back the empty chunks that were kept.
pub fn trim() {
    for units in 0..=MAX_UNITS {
        let mut next = WITH_ROOM.with(|lists| lists[units].get());
        while let Some(start) = next {
            // SAFETY: a chunk in a list is alive.
            unsafe {
                next = start.as_ref().next.get();
                if start.as_ref().used.get() == 0 {
                    discard(start);
                }
            }
        }
    }
}

#[cold]
fn new_chunk(units: usize) -> NonNull<Chunk> {
    let chunk = Chunk {
        previous: Link::default(),
        next: Link::default(),
        freed: Cell::new(0),
        fresh: Cell::new(FIRST_UNIT as u16),
        used: Cell::new(0),
        capacity: if crate::REUSES_MEMORY { (CHUNK_UNITS - FIRST_UNIT) / units } else { 1 } as u16,
        units: units as u16,
    };
    // SAFETY: the layout is not empty, and has room for a `Chunk`, which is in no list yet.
    unsafe {
        let start =
            NonNull::new(alloc(LAYOUT)).unwrap_or_else(|| handle_alloc_error(LAYOUT)).cast();
        start.write(chunk);
        link(start);
        start
    }
}

/// # Safety
/// The chunk is alive, and in no list.
unsafe fn link(start: NonNull<Chunk>) {
    // SAFETY: so are the chunks in the list that it joins.
    unsafe {
        let chunk = start.as_ref();
        let next = WITH_ROOM.with(|lists| lists[usize::from(chunk.units)].replace(Some(start)));
        chunk.previous.set(None);
        chunk.next.set(next);
        next.inspect(|next| next.as_ref().previous.set(Some(start)));
    }
}

/// # Safety
/// The chunk is in its list.
unsafe fn unlink(chunk: &Chunk) {
    let (previous, next) = (chunk.previous.get(), chunk.next.get());
    // SAFETY: its neighbours are in that list too, and so alive.
    unsafe {
        next.inspect(|next| next.as_ref().previous.set(previous));
        match previous {
            Some(previous) => previous.as_ref().next.set(next),
            None => WITH_ROOM.with(|lists| lists[usize::from(chunk.units)].set(next)),
        }
    }
}

/// # Safety
/// The chunk is in its list, and has no block in use.
#[cold]
unsafe fn discard(start: NonNull<Chunk>) {
    // SAFETY: nothing but the list refers to it.
    unsafe {
        unlink(start.as_ref());
        dealloc(start.cast().as_ptr(), LAYOUT);
    }
}
