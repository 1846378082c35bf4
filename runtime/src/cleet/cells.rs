//! The cells behind fields and arrays. `RefCell` writes a flag for each read, and those writes stop
//! the optimiser from removing the changes of count around `rows[i][j]`. The `arrays` benchmark
//! takes three times as long with it.
//!
//! A borrow here lasts for one method, and while it does only a `Value`'s `clone` and the allocator
//! run, neither of which can reach a cell. An old value is dropped after the borrow.
#![allow(unsafe_code)]

use super::{Class, Ref, Text};
use std::cell::UnsafeCell;

/// A type that a script's variable can have: `i64`, `f64`, `bool`, [`Text`], a [`Ref`], or an
/// `Option` of one.
pub trait Value: Clone + 'static + Sealed {}

pub trait Sealed {}

impl<T: Clone + 'static + Sealed> Value for T {}
impl Sealed for i64 {}
impl Sealed for f64 {}
impl Sealed for bool {}
impl Sealed for Text {}
impl<T: Class> Sealed for Ref<T> {}
impl<T: Value> Sealed for Option<T> {}

#[derive(Default)]
pub struct One<T>(UnsafeCell<T>);

impl<T: Value> One<T> {
    #[inline]
    pub fn get(&self) -> T {
        // SAFETY: see above.
        unsafe { &*self.0.get() }.clone()
    }

    #[inline]
    pub fn set(&self, value: T) {
        // SAFETY: see above.
        drop(unsafe { self.0.get().replace(value) });
    }
}

pub struct Many<T>(UnsafeCell<Vec<T>>);

impl<T> Many<T> {
    pub fn new(items: Vec<T>) -> Many<T> {
        Many(UnsafeCell::new(items))
    }
}

impl<T: Value> Many<T> {
    #[inline]
    fn with<R>(&self, action: impl FnOnce(&mut Vec<T>) -> R) -> R {
        // SAFETY: see above. Each action is in this block.
        action(unsafe { &mut *self.0.get() })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.with(|items| items.len())
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<T> {
        self.with(|items| items.get(index).cloned())
    }

    /// Gives false if there is no such element.
    #[inline]
    pub fn set(&self, index: usize, mut item: T) -> bool {
        self.with(|items| items.get_mut(index).map(|place| std::mem::swap(place, &mut item)))
            .is_some()
    }

    #[inline]
    pub fn push(&self, item: T) {
        self.with(|items| items.push(item));
    }

    #[inline]
    pub fn pop(&self) -> Option<T> {
        self.with(Vec::pop)
    }
}
