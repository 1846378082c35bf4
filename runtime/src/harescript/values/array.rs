//! Arrays whose type is known.

use super::cells::AHEAD;
use super::{Record, Text, Type, Value, Variant, release};
use crate::harescript::halt::{Result, fatal};
use std::any::Any;
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

/// An array. It is cheap to clone, and reads as a slice.
#[derive(Clone)]
pub struct Array<T: Value>(Option<Rc<Vec<T>>>);

#[inline(always)]
fn prefetch<T: Value>(element: Option<&T>) {
    if let Some(record) = element.and_then(|element| (element as &dyn Any).downcast_ref::<Record>())
    {
        record.prefetch();
    }
}

#[cold]
pub(super) fn out_of_range<T>(index: i32, length: usize) -> Result<T> {
    fatal(format!("there is no element {index} in an array of {length}"))
}

impl<T: Value> Array<T> {
    /// Adds an element at the end.
    #[inline]
    pub fn push(&mut self, element: T) {
        self.elements_mut().push(element);
    }

    #[inline]
    pub(crate) fn elements_mut(&mut self) -> &mut Vec<T> {
        Rc::make_mut(self.0.get_or_insert_default())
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
        self.get(index as usize).map_or_else(|| out_of_range(index, self.len()), Ok)
    }

    #[inline]
    pub fn element_mut(&mut self, index: i32) -> Result<&mut T> {
        let elements = self.elements_mut();
        let length = elements.len();
        elements.get_mut(index as usize).map_or_else(|| out_of_range(index, length), Ok)
    }

    #[inline]
    pub fn set_element(&mut self, index: i32, element: T) -> Result {
        self.element_mut(index).map(|slot| *slot = element)
    }

    pub fn insert(&mut self, index: i32, element: T) -> Result {
        if index as usize > self.len() {
            return out_of_range(index, self.len());
        }
        self.elements_mut().insert(index as usize, element);
        Ok(())
    }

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

    pub fn concatenate(mut self, more: &Array<T>) -> Array<T> {
        if self.is_empty() {
            return more.clone();
        }
        self.elements_mut().extend_from_slice(more);
        self
    }

    pub fn limit(mut self, most: i32) -> Array<T> {
        if most < self.length() {
            self.elements_mut().truncate(most.max(0) as usize);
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
    pub fn items(&self) -> impl Iterator<Item = &T> {
        self.numbered().map(|(_, element)| element)
    }

    #[inline]
    pub fn numbered(&self) -> impl Iterator<Item = (i32, &T)> {
        let all: &[T] = self;
        all.iter().enumerate().map(move |(position, element)| {
            prefetch(all.get(position + AHEAD));
            (position as i32, element)
        })
    }
}

impl<T: Value> Drop for Array<T> {
    #[inline]
    fn drop(&mut self) {
        // Only such an array can hold another directly.
        if T::TYPE == Type::VARIANT {
            release(self.0.take());
        } else if T::TYPE == Type::RECORD
            && let Some(rows) = self.0.as_mut().and_then(Rc::get_mut)
        {
            // From the end, so that the spare records are used again in this order.
            while rows.pop().is_some() {
                prefetch(rows.iter().nth_back(AHEAD));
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
        self.0.as_ref().map_or(&[], |elements| elements)
    }
}

impl<T: Value> From<Vec<T>> for Array<T> {
    fn from(elements: Vec<T>) -> Array<T> {
        Array(Some(Rc::new(elements)))
    }
}

impl<T: Value, const N: usize> From<[T; N]> for Array<T> {
    fn from(elements: [T; N]) -> Array<T> {
        Vec::from(elements).into()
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
    /// The positions are in order.
    pub fn remove_rows(&mut self, positions: &Array<i32>) {
        if positions.is_empty() {
            return;
        }
        let (mut doomed, mut position) = (positions.iter().peekable(), -1);
        self.elements_mut().retain(|_| {
            position += 1;
            doomed.next_if_eq(&&position).is_none()
        });
    }
}
