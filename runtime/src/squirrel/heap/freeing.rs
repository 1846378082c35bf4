//! What happens to an object when its last reference goes. A Rust value's `Drop` may run a script
//! meanwhile, so the object is hidden from the collector and from its weak reference first.

use super::weak::detach_weak;
use super::{Boxed, Header, by_type};
use crate::squirrel::string;
use crate::squirrel::value::{Raw, Tag, Value};

/// # Safety
/// `raw` names an object whose count has just reached zero.
#[inline(never)]
pub(in crate::squirrel) unsafe fn release(raw: Raw) {
    unsafe {
        if raw.tag == Tag::Long {
            return string::free(raw);
        }
        let header = &*raw.pointer::<Header>();
        let heap = &*(*header.pool).heap.get();
        header.tag.set(Tag::Null as u8);
        if !header.weak.get().is_null() || raw.tag == Tag::Weak {
            detach_weak(raw);
        }
        let Some(depth) = heap.freeing.enter() else { return heap.freeing.postpone(raw) };
        destroy(raw);
        heap.freeing.leave(depth, |postponed| destroy(postponed));
    }
}

/// Drops what a dead object holds, and frees its cell.
///
/// # Safety
/// `raw` names an object with a header, to which nothing refers, not even weakly.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn destroy(raw: Raw) {
    #[inline(never)]
    unsafe fn drop_object<T>(raw: Raw) {
        unsafe { (&raw mut (*raw.pointer::<Boxed<T>>()).object).drop_in_place() }
    }
    unsafe {
        let header = &*raw.pointer::<Header>();
        by_type!(raw.tag, T => drop_object::<T>(raw), {
            let first = &raw mut (*raw.pointer::<Boxed<Value>>()).object;
            (0..=header.fields.get() as usize).for_each(|index| drop(first.add(index).read()));
        });
        if crate::memory::REUSES_MEMORY {
            header.count.set((*header.pool).free.replace(raw.pointer()).expose_provenance());
        }
    }
}
