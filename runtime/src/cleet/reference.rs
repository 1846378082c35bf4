//! Counted references to objects, and the freeing of an object when its last one goes.
#![allow(unsafe_code)]

use super::object::{Description, WRONG_CLASS, header, plain_size, starts_with};
use super::{Class, Object, pool};
use crate::memory::DropQueue;
use std::fmt;
use std::ops::Deref;
use std::ptr::{self, NonNull};

/// A reference to an object of class `T`, or of one that descends from it. A clone refers to the
/// same object.
pub struct Ref<T: Class>(pub(super) NonNull<T>);

impl<T: Class> Ref<T> {
    #[inline]
    pub(super) fn new(object: T) -> Ref<T> {
        let pointer = pool::store(object);
        // SAFETY: it has just been written. It is checked in the place that it keeps until it is freed.
        let header = header(unsafe { pointer.as_ref() });
        header.references.set(1);
        header.class.set(Some(Description::of::<T>()));
        pointer.as_ptr().expose_provenance();
        Ref(pointer)
    }

    /// Unlike `header`, this runs none of the class's own code, which `cells` relies on.
    #[inline]
    fn header(&self) -> &Object {
        // SAFETY: `new` has checked that the allocation starts with an `Object`.
        unsafe { self.0.cast().as_ref() }
    }

    /// The same reference, as one to a base class.
    ///
    /// # Panics
    ///
    /// If the object is not a `Base`.
    #[inline]
    pub fn upcast<Base: Class>(self) -> Ref<Base> {
        assert!(starts_with::<T, Base>(&self), "{WRONG_CLASS}");
        Ref(std::mem::ManuallyDrop::new(self).0.cast())
    }
}

impl<T: Class + Default> Default for Ref<T> {
    /// An object whose `create` has not run.
    #[inline]
    fn default() -> Ref<T> {
        Ref::new(T::default())
    }
}

impl<T: Class> Deref for Ref<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: the count keeps the object alive, and nothing lends it mutably.
        unsafe { self.0.as_ref() }
    }
}

impl<T: Class> Clone for Ref<T> {
    #[inline]
    fn clone(&self) -> Ref<T> {
        let copy = Ref(self.0);
        copy.header().retain();
        copy
    }
}

impl<T: Class> fmt::Debug for Ref<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.header().class_name())
    }
}

impl<T: Class> Drop for Ref<T> {
    #[inline]
    fn drop(&mut self) {
        let (pointer, references) = (self.0, &self.header().references);
        references.set(references.get() - 1);
        if references.get() != 0 {
            return;
        }
        // A script's object with only numbers in it needs no call.
        let size = const { if T::ID == 0 { 0 } else { plain_size::<T>() } };
        if size != 0 && self.header().class.get().is_some_and(|class| class.plain_size == size) {
            // SAFETY: that was the last reference. Whatever its class, the object has the size of a
            // `T`, and like a `T` has nothing to drop.
            unsafe { pool::discard(pointer) }
        } else {
            // SAFETY: that was the last reference.
            unsafe { release(pointer.cast()) }
        }
    }
}

thread_local! {
    static FREEING: DropQueue<NonNull<Object>> = const { DropQueue::new() };
}

/// Frees an object without recursing far, however long the chain that it holds. It is `cold` and
/// cannot unwind, so that a loop which drops references keeps its numbers in registers.
///
/// # Safety
///
/// The object is from `Ref::new`, and nothing refers to it.
#[cold]
#[inline(never)]
unsafe extern "C" fn release(object: NonNull<Object>) {
    // SAFETY: the caller's promise holds for each postponed object too.
    let free = |object: NonNull<Object>| unsafe {
        if let Some(class) = object.as_ref().class.take() {
            (class.free)(object);
        }
    };
    let Some(depth) = FREEING.with(DropQueue::enter) else {
        return FREEING.with(|queue| queue.postpone(object));
    };
    free(object);
    FREEING.with(|queue| queue.leave(depth, free));
}

/// An object or `nil`, in any of the forms that emitted code has at hand.
pub trait Reference {
    fn object(&self) -> Option<&Object>;
}

impl<T: Class> Reference for &T {
    #[inline]
    fn object(&self) -> Option<&Object> {
        Some(header(*self))
    }
}

impl<T: Class> Reference for &Ref<T> {
    #[inline]
    fn object(&self) -> Option<&Object> {
        Some(self.header())
    }
}

impl<T: Class> Reference for Option<&T> {
    #[inline]
    fn object(&self) -> Option<&Object> {
        self.map(header)
    }
}

/// `==` on objects.
#[inline]
pub fn same(a: impl Reference, b: impl Reference) -> bool {
    a.object().map(ptr::from_ref) == b.object().map(ptr::from_ref)
}
