//! The iterators that generators become.

use std::hint::cold_path;
use std::mem::{forget, replace};

/// A generator that may pause inside a `try` with a `finally`. Dropping it resumes it once more, and
/// tells it to leave.
pub struct Closing<T, F: FnMut(bool) -> Option<T>>(F);

impl<T, F: FnMut(bool) -> Option<T>> Closing<T, F> {
    #[inline]
    pub fn new(resume: F) -> Self {
        Closing(resume)
    }
}

impl<T, F: FnMut(bool) -> Option<T>> Iterator for Closing<T, F> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        (self.0)(false)
    }
}

impl<T, F: FnMut(bool) -> Option<T>> Drop for Closing<T, F> {
    fn drop(&mut self) {
        (self.0)(true);
    }
}

/// `impl Iterator` under the rules of edition 2024, whatever the caller's: it captures every
/// lifetime in scope, even one that a type hides and `use<..>` cannot name.
#[doc(hidden)]
#[macro_export]
macro_rules! __hiko_iterator {
    ($item:ty) => { impl ::core::iter::Iterator<Item = $item> };
}

/// Just `T`. As a parameter's type it implies `T: 'a`, even for lifetimes that `T` hides.
pub type Outliving<'a, T> = <&'a T as std::ops::Deref>::Target;

/// For a generator's call of itself.
#[inline]
pub fn boxed<'a, T>(generator: impl Iterator<Item = T> + 'a) -> Box<dyn Iterator<Item = T> + 'a> {
    Box::new(generator)
}

/// Keeps the iterator of a generator's `for` in one place, since moving a pipeline of generators at
/// each `yield` costs more than running it. The first one holds the arguments until the generator
/// starts, so that a stage takes no room twice.
// A tag of its own is quicker to test than one hidden in the iterator.
#[repr(u8)]
pub enum Slot<I, A = ()> {
    Empty,
    Before(A),
    At(I),
}

impl<I> Slot<I> {
    #[inline]
    pub fn empty() -> Self {
        Slot::Empty
    }
}

impl<I, A> Slot<I, A> {
    #[inline]
    pub fn arguments(&mut self) -> A {
        cold_path();
        match replace(self, Slot::Empty) {
            Slot::Before(arguments) => arguments,
            _ => unreachable!("a generator starts once"),
        }
    }

    #[inline]
    pub fn start(&mut self, items: I) -> SlotGuard<'_, I, A> {
        *self = Slot::At(items);
        SlotGuard(self)
    }

    #[inline]
    pub fn resume(&mut self) -> SlotGuard<'_, I, A> {
        SlotGuard(self)
    }
}

/// Stands for a slot's iterator: dropping this drops that.
pub struct SlotGuard<'a, I, A>(&'a mut Slot<I, A>);

impl<I, A> SlotGuard<'_, I, A> {
    /// Leaves the iterator in its slot.
    #[inline]
    pub fn keep(self) {
        forget(self);
    }
}

impl<I: Iterator, A> Iterator for SlotGuard<'_, I, A> {
    type Item = I::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<I::Item> {
        match self.0 {
            Slot::At(items) => items.next(),
            _ => unreachable!("a guard has its iterator"),
        }
    }
}

impl<I, A> Drop for SlotGuard<'_, I, A> {
    #[inline]
    fn drop(&mut self) {
        *self.0 = Slot::Empty;
    }
}
