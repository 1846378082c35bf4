//! A record's shape and values in one counted allocation, which `record_queries` needs for both its
//! time and its memory.
#![allow(unsafe_code)]

use super::shape::Shape;
use super::{Variant, release};
use crate::memory::{Count, slabs};
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::rc::Rc;
use std::slice;

/// The most values that a block has.
pub const MAX_VALUES: usize = 48;

/// `length` values follow it, in a block from `slabs`.
struct Header {
    references: Cell<u32>,
    length: u16,
    place: u16,
    shape: Rc<Shape>,
}

const _: () = assert!(
    size_of::<Header>() <= slabs::UNIT
        && size_of::<Variant>() <= slabs::UNIT
        && MAX_VALUES < slabs::MAX_UNITS
);

/// Like an `Rc<(Rc<Shape>, [Variant])>`, but one word wide.
pub struct Block(NonNull<Header>);

/// The caller must write the values.
#[inline]
fn allocate(shape: Rc<Shape>, length: usize) -> NonNull<Header> {
    assert!(length <= MAX_VALUES);
    let (start, place) = slabs::allocate(length + 1);
    let header = Header { references: Cell::new(1), length: length as u16, place, shape };
    // SAFETY: the block has a unit for the header.
    unsafe { start.cast().write(header) };
    start.cast()
}

#[inline(never)]
fn allocate_literal(names: &'static [&'static str]) -> NonNull<Header> {
    allocate(Shape::of_literal(names), names.len())
}

#[inline(always)]
fn first_value(header: NonNull<Header>) -> *mut Variant {
    header.as_ptr().wrapping_byte_add(slabs::UNIT).cast()
}

impl Block {
    /// Takes so many values from `value`.
    pub fn new(shape: Rc<Shape>, length: usize, mut value: impl FnMut(usize) -> Variant) -> Block {
        let header = allocate(shape, length);
        // SAFETY: the block has room for them. A panic would only leak it.
        (0..length).for_each(|at| unsafe { first_value(header).add(at).write(value(at)) });
        Block(header)
    }

    #[inline(always)]
    pub fn of<const N: usize>(names: &'static [&'static str; N], values: [Variant; N]) -> Block {
        let values = ManuallyDrop::new(values);
        let header = allocate_literal(names);
        // SAFETY: the block has room for as many values as there are names.
        unsafe { first_value(header).cast::<ManuallyDrop<[Variant; N]>>().write(values) };
        Block(header)
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: this reference is counted.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn shape(&self) -> &Rc<Shape> {
        &self.header().shape
    }

    #[inline(always)]
    pub fn values(&self) -> &[Variant] {
        // SAFETY: they were all written, and change only through the sole reference.
        unsafe { slice::from_raw_parts(first_value(self.0), self.header().length.into()) }
    }

    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.header().references.get() != 1
    }

    /// Copies the block first if it is shared.
    #[inline(always)]
    pub fn parts_mut(&mut self) -> (&mut Rc<Shape>, &mut [Variant]) {
        if self.is_shared() {
            self.unshare();
        }
        let length = self.header().length.into();
        // SAFETY: this is the sole reference, and the two do not overlap.
        unsafe {
            (&mut self.0.as_mut().shape, slice::from_raw_parts_mut(first_value(self.0), length))
        }
    }

    fn unshare(&mut self) {
        let values = self.values();
        *self = Block::new(Rc::clone(self.shape()), values.len(), |at| values[at].clone());
    }

    /// A sorted array's records lie all over memory, and the loops of `record_queries` wait without this.
    #[inline(always)]
    pub fn prefetch(&self) {
        #[cfg(target_arch = "x86_64")]
        for offset in [0, 64] {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // SAFETY: every x86_64 has the instruction, and it is a hint that never faults.
            unsafe {
                _mm_prefetch::<_MM_HINT_T0>(self.0.as_ptr().cast::<i8>().wrapping_add(offset))
            }
        }
    }
}

impl Clone for Block {
    #[inline(always)]
    fn clone(&self) -> Block {
        self.header().references.increment();
        Block(self.0)
    }
}

impl Drop for Block {
    #[inline(always)]
    fn drop(&mut self) {
        match self.header().references.get() {
            // SAFETY: this is the last reference.
            1 => unsafe { free(self.0) },
            references => self.header().references.set(references - 1),
        }
    }
}

/// # Safety
/// Nothing refers to the block.
#[inline(never)]
unsafe fn free(header: NonNull<Header>) {
    // SAFETY: each part is read once. A `Block` cannot leave the thread that allocated it.
    unsafe {
        let Header { length, place, .. } = header.read();
        for value in (0..length.into()).map(|at| first_value(header).add(at)) {
            match &mut *value {
                plain if plain.is_plain() => {}
                Variant::String(text) => std::ptr::drop_in_place(text),
                _ => release(value.read()),
            }
        }
        slabs::free(header.cast(), place);
    }
}
