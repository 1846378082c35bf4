//! What the languages' values share: allocators, reference counts, and the freeing of long chains.
//!
//! | allocator | for | why |
//! |---|---|---|
//! | `blocks` | Cleet's objects, Squirrel's strings and vectors | A block is the global allocator's, so a `Vec` can take it over. |
//! | `slabs` | HareScript's records | A block has no header, and an empty slab is given back. |
//!
//! Squirrel's objects have pools of their own, in its `heap`, since its collector must list them.

// A runtime with only some of the languages uses only some of this.
#![cfg_attr(
    not(all(feature = "ldpl", feature = "squirrel", feature = "harescript", feature = "cleet")),
    allow(dead_code, unused_imports)
)]
#![allow(unsafe_code)]

pub mod blocks;
mod buffer;
mod count;
mod drop_queue;
pub mod slabs;

pub use buffer::Buffer;
pub use count::Count;
pub use drop_queue::{DropQueue, release};

use std::alloc::{self, Layout};
use std::ptr::NonNull;

/// Built with this variable set, the runtime reuses no freed memory, so that valgrind sees its faults.
pub const REUSES_MEMORY: bool = option_env!("RUSTWARD_NO_POOLS").is_none();

/// Memory from the global allocator. It ends the process if there is none.
#[inline]
pub fn allocate(layout: Layout) -> NonNull<u8> {
    assert!(layout.size() > 0);
    // SAFETY: the size is not zero.
    let start = unsafe { alloc::alloc(layout) };
    NonNull::new(start).unwrap_or_else(|| alloc::handle_alloc_error(layout))
}
