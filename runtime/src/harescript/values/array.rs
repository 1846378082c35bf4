//! Arrays whose type is known.

use super::{Record, Text, Type, Value, Variant, release};
use crate::harescript::halt::{Halt, Result};
use crate::memory::Buffer;
use std::any::Any;
use std::fmt;
use std::ops::{Deref, Range};
use std::rc::Rc;

/// How many records ahead of its position a loop prefetches.
pub const PREFETCH_DISTANCE: usize = 12;

/// An array. It is cheap to clone, and reads as a slice.
#[derive(Clone)]
pub struct Array<T: Value>(Option<Rc<Buffer<T>>>);

#[inline(always)]
fn prefetch<T: Value>(element: Option<&T>) {
    if let Some(record) = element.and_then(|element| (element as &dyn Any).downcast_ref::<Record>())
    {
        record.prefetch();
    }
}

#[cold]
#[inline(never)]
fn out_of_range(index: i32, length: usize) -> Halt {
    Halt::fatal(format!("there is no element {index} in an array of {length}"))
}

// What is generic but never inlined is compiled once, with the runtime, and not with each program.
impl<T: Value> Array<T> {
    /// Adds an element at the end.
    #[inline]
    pub fn push(&mut self, element: T) {
        self.elements_mut().push(element);
    }

    #[inline]
    pub(super) fn elements_mut(&mut self) -> &mut Buffer<T> {
        if self.0.as_mut().and_then(Rc::get_mut).is_none() {
            // By value, so that the array can stay in a register.
            let own = Array::unshared(self.0.take());
            std::mem::forget(self.0.replace(own));
        }
        self.0.as_mut().and_then(Rc::get_mut).expect("the elements are not shared")
    }

    #[cold]
    #[inline(never)]
    fn unshared(elements: Option<Rc<Buffer<T>>>) -> Rc<Buffer<T>> {
        Rc::new(elements.map(Rc::unwrap_or_clone).unwrap_or_default())
    }

    /// Keeps a part of it, which is not copied unless the array is shared.
    pub(super) fn keep(&mut self, range: Range<usize>) {
        match self.0.as_mut().and_then(Rc::get_mut) {
            Some(own) => own.keep(range),
            None => *self = self[range].into(),
        }
    }

    /// Leaves default values, which own nothing.
    #[inline(never)]
    pub(super) fn taken_from(elements: &mut [T]) -> Array<T> {
        elements.iter_mut().map(std::mem::take).collect()
    }

    #[inline(never)]
    fn free(elements: Rc<Buffer<T>>) {
        let Some(mut elements) = Rc::into_inner(elements).map(Buffer::into_storage) else { return };
        if T::TYPE == Type::VARIANT {
            // Only such an array can hold another directly.
            return release(elements);
        }
        while elements.pop().is_some() {
            prefetch(elements.iter().nth_back(PREFETCH_DISTANCE));
        }
    }
}

#[doc(hidden)]
impl<T: Value> Array<T> {
    #[inline]
    pub fn length(&self) -> i32 {
        self.len() as i32
    }

    #[inline]
    pub fn element(&self, index: i32) -> Result<&T> {
        self.get(index as usize).ok_or_else(|| out_of_range(index, self.len()))
    }

    #[inline]
    pub fn element_mut(&mut self, index: i32) -> Result<&mut T> {
        let elements = self.elements_mut();
        let length = elements.len();
        elements.get_mut(index as usize).ok_or_else(|| out_of_range(index, length))
    }

    #[inline]
    pub fn set_element(&mut self, index: i32, element: T) -> Result {
        self.element_mut(index).map(|slot| *slot = element)
    }

    /// For an array that must not stay shared with the variable that held it.
    #[inline]
    pub fn into_element(self, index: i32) -> Result<T> {
        self.element(index).cloned()
    }

    #[inline]
    pub fn release_element(&mut self, index: i32) -> Result {
        self.element_mut(index).map(Value::release)
    }

    #[inline(never)]
    pub fn insert(&mut self, index: i32, element: T) -> Result {
        if index as usize > self.len() {
            return Err(out_of_range(index, self.len()));
        }
        self.elements_mut().insert(index as usize, element);
        Ok(())
    }

    #[inline(never)]
    pub fn remove(&mut self, index: i32) -> Result {
        self.element(index)?;
        self.elements_mut().remove(index as usize);
        Ok(())
    }

    pub fn has<Q: ?Sized>(&self, wanted: &Q) -> bool
    where
        T: PartialEq<Q>,
    {
        self.iter().any(|element| element == wanted)
    }

    pub fn clear(&mut self) {
        self.0 = None;
    }

    #[inline(never)]
    pub fn concatenate(mut self, more: &Array<T>) -> Array<T> {
        if self.is_empty() {
            return more.clone();
        }
        if !more.is_empty() {
            self.elements_mut().append(more);
        }
        self
    }

    /// `front CONCAT self`
    #[inline(never)]
    pub fn prepended(mut self, front: &Array<T>) -> Array<T> {
        if self.is_empty() {
            return front.clone();
        }
        if !front.is_empty() {
            self.elements_mut().prepend(front);
        }
        self
    }

    /// The parts of a long literal.
    #[inline(never)]
    pub fn of_parts(parts: &[Array<T>]) -> Array<T> {
        parts.iter().fold(Array::default(), Array::concatenate)
    }

    #[inline(never)]
    pub fn limit(mut self, most: i32) -> Array<T> {
        if most < self.length() {
            self.keep(0..(most.max(0) as usize).min(self.len()));
        }
        self
    }

    pub fn first_or_default(&self) -> T {
        self.first().cloned().unwrap_or_default()
    }

    pub fn to_variants(&self) -> Array<Variant> {
        self.iter().cloned().map(T::into).collect()
    }

    #[inline]
    pub fn numbered(&self) -> Numbered<'_, T> {
        Numbered(self, 0)
    }
}

/// An array's elements with their positions.
pub struct Numbered<'a, T>(&'a [T], usize);

impl<'a, T: Value> Iterator for Numbered<'a, T> {
    type Item = (i32, &'a T);

    #[inline(always)]
    fn next(&mut self) -> Option<(i32, &'a T)> {
        let Numbered(all, position) = *self;
        let element = all.get(position)?;
        prefetch(all.get(position + PREFETCH_DISTANCE));
        self.1 += 1;
        Some((position as i32, element))
    }
}

impl<T: Value> Drop for Array<T> {
    #[inline]
    fn drop(&mut self) {
        if const { matches!(T::TYPE, Type::VARIANT | Type::RECORD) } {
            match self.0.take() {
                Some(last) if Rc::strong_count(&last) == 1 => Array::free(last),
                _ => {}
            }
        }
    }
}

impl<T: Value> Default for Array<T> {
    #[inline]
    fn default() -> Array<T> {
        Array(None)
    }
}

impl<T: Value> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Some(elements) => elements,
            None => &[],
        }
    }
}

impl<T: Value> From<Vec<T>> for Array<T> {
    fn from(elements: Vec<T>) -> Array<T> {
        Array(Some(Rc::new(elements.into())))
    }
}

impl<T: Value, const N: usize> From<[T; N]> for Array<T> {
    #[inline]
    fn from(elements: [T; N]) -> Array<T> {
        Array::taken_from(&mut *std::mem::ManuallyDrop::new(elements))
    }
}

impl<T: Value> From<&[T]> for Array<T> {
    fn from(elements: &[T]) -> Array<T> {
        elements.to_vec().into()
    }
}

impl<T: Value> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Array<T> {
        Vec::from_iter(elements).into()
    }
}

impl<T: Value> PartialEq for Array<T> {
    fn eq(&self, other: &Array<T>) -> bool {
        **self == **other
    }
}

impl<T: Value> fmt::Debug for Array<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        (**self).fmt(out)
    }
}

#[doc(hidden)]
impl Array<Text> {
    pub fn of_texts(texts: &[&str]) -> Array<Text> {
        texts.iter().map(|&text| text.into()).collect()
    }
}

#[doc(hidden)]
impl Array<Record> {
    #[inline]
    pub fn rows(&self) -> impl Iterator<Item = &Record> {
        self.numbered().map(|(_, row)| row)
    }

    /// The positions are in order.
    pub fn remove_rows(&mut self, positions: &Array<i32>) {
        if positions.is_empty() {
            return;
        }
        let (mut deleted, mut position) = (positions.iter().peekable(), -1);
        self.elements_mut().retain(|_| {
            position += 1;
            deleted.next_if_eq(&&position).is_none()
        });
    }
}
