//! A slab allocator. With the system's allocator, HareScript's `record_queries` needs a fifth more, and is
//! slower, since a query frees many records at once and in no order.
//!
//! A slab holds blocks of one size. The slabs that have room are in a list for that size, and one
//! that becomes empty goes back to the system's allocator, unless it is the last in its list.

use std::alloc::{Layout, dealloc};
use std::cell::Cell;
use std::ptr::NonNull;

/// Sizes are counted in these, and blocks are aligned to them.
pub const UNIT: usize = 16;
pub const MAX_UNITS: usize = 64;
const SLAB_UNITS: usize = 1024;
const FIRST_UNIT: usize = size_of::<Slab>().div_ceil(UNIT);
const LAYOUT: Layout = match Layout::from_size_align(SLAB_UNITS * UNIT, UNIT) {
    Ok(layout) => layout,
    Err(_) => panic!("a unit is a power of two"),
};

type Link = Cell<Option<NonNull<Slab>>>;

/// What stands before a slab's blocks. A block's place is its distance from here, in units.
struct Slab {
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
    let start = WITH_ROOM.with(|lists| lists[units].get()).unwrap_or_else(|| new_slab(units));
    // SAFETY: a slab in a list is alive and has room, either in a freed block or from `fresh` on.
    unsafe {
        let slab = start.as_ref();
        let at = |place: u16| start.cast::<u8>().add(usize::from(place) * UNIT);
        let place = match slab.freed.get() {
            0 => slab.fresh.replace(slab.fresh.get() + slab.units),
            place => slab.freed.replace(at(place).cast().read()),
        };
        slab.used.set(slab.used.get() + 1);
        if slab.used.get() == slab.capacity {
            unlink(slab);
        }
        (at(place), place)
    }
}

/// # Safety
/// The two came from `allocate` on this thread, and the block is not used again.
#[inline]
pub unsafe fn free(block: NonNull<u8>, place: u16) {
    // SAFETY: a slab lives while it has a block in use.
    unsafe {
        let start = block.sub(usize::from(place) * UNIT).cast::<Slab>();
        let slab = start.as_ref();
        block.cast().write(slab.freed.replace(place));
        if slab.used.replace(slab.used.get() - 1) == slab.capacity {
            link(start);
        }
        if slab.used.get() == 0 && slab.previous.get().or(slab.next.get()).is_some() {
            discard(start);
        }
    }
}

/// Gives back the empty slabs that were kept.
pub fn trim() {
    for units in 0..=MAX_UNITS {
        let mut next = WITH_ROOM.with(|lists| lists[units].get());
        while let Some(start) = next {
            // SAFETY: a slab in a list is alive.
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
fn new_slab(units: usize) -> NonNull<Slab> {
    let slab = Slab {
        previous: Link::default(),
        next: Link::default(),
        freed: Cell::new(0),
        fresh: Cell::new(FIRST_UNIT as u16),
        used: Cell::new(0),
        capacity: if super::REUSES_MEMORY { (SLAB_UNITS - FIRST_UNIT) / units } else { 1 } as u16,
        units: units as u16,
    };
    // SAFETY: the layout has room for a `Slab`, which is in no list yet.
    unsafe {
        let start = super::allocate(LAYOUT).cast();
        start.write(slab);
        link(start);
        start
    }
}

/// # Safety
/// The slab is alive, and in no list.
unsafe fn link(start: NonNull<Slab>) {
    // SAFETY: so are the slabs in the list that it joins.
    unsafe {
        let slab = start.as_ref();
        let next = WITH_ROOM.with(|lists| lists[usize::from(slab.units)].replace(Some(start)));
        slab.previous.set(None);
        slab.next.set(next);
        next.inspect(|next| next.as_ref().previous.set(Some(start)));
    }
}

/// # Safety
/// The slab is in its list.
unsafe fn unlink(slab: &Slab) {
    let (previous, next) = (slab.previous.get(), slab.next.get());
    // SAFETY: its neighbours are in that list too, and so alive.
    unsafe {
        next.inspect(|next| next.as_ref().previous.set(previous));
        match previous {
            Some(previous) => previous.as_ref().next.set(next),
            None => WITH_ROOM.with(|lists| lists[usize::from(slab.units)].set(next)),
        }
    }
}

/// # Safety
/// The slab is in its list, and has no block in use.
#[cold]
unsafe fn discard(start: NonNull<Slab>) {
    // SAFETY: nothing but the list refers to it.
    unsafe {
        unlink(start.as_ref());
        dealloc(start.cast().as_ptr(), LAYOUT);
    }
}
