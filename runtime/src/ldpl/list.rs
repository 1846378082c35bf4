//! LIST values.

use super::halt::{Halt, Result};
use super::numeral;
use super::numeric::{Numeric, Real};
use crate::memory::Buffer;
use std::ops::{Deref, DerefMut, Range};

/// An LDPL LIST. It dereferences to a `Vec`.
#[derive(Clone, Debug, PartialEq)]
pub struct List<T>(Vec<T>);

impl<T> List<T> {
    /// The empty list.
    #[inline]
    pub const fn new() -> List<T> {
        List(Vec::new())
    }
}

macro_rules! accessors {
    ($list:ident) => {
        #[doc(hidden)]
        impl<T> $list<T> {
            #[inline(always)]
            #[track_caller]
            pub fn at(&self, index: impl Real) -> Result<&T> {
                match self.0.get(index.position()) {
                    Some(element) => Ok(element),
                    None => Err(out_of_range(index.real(), self.0.len())),
                }
            }

            #[inline(always)]
            #[track_caller]
            pub fn at_mut(&mut self, index: impl Real) -> Result<&mut T> {
                let length = self.0.len();
                match self.0.get_mut(index.position()) {
                    Some(element) => Ok(element),
                    None => Err(out_of_range(index.real(), length)),
                }
            }

            #[inline]
            pub fn length<N: Numeric>(&self) -> N {
                N::count(self.0.len())
            }

            /// For a loop whose body may use the list: the positions that it has now.
            #[inline]
            pub fn positions(&self) -> Range<usize> {
                0..self.0.len()
            }

            /// Another thread may have just removed the element, so a missing one is not an error.
            #[inline]
            pub fn value_at(&self, position: usize) -> T
            where
                T: Clone + Default,
            {
                self.0.get(position).cloned().unwrap_or_default()
            }
        }
    };
}

accessors!(List);
accessors!(Deque);

#[doc(hidden)]
impl<T> List<T> {
    /// Does nothing when there is no such element.
    pub fn remove_at(&mut self, index: impl Real) {
        if index.position() < self.0.len() {
            self.0.remove(index.position());
        }
    }
}

#[cold]
#[inline(never)]
#[track_caller]
fn out_of_range(index: f64, length: usize) -> Halt {
    let index = numeral::significant_digits(index.floor());
    Halt::error(format!("index {index} is out of range for a list of length {length}"))
}

impl<T> Default for List<T> {
    #[inline]
    fn default() -> List<T> {
        List::new()
    }
}

impl<T> Deref for List<T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> From<Vec<T>> for List<T> {
    #[inline]
    fn from(elements: Vec<T>) -> List<T> {
        List(elements)
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> List<T> {
        List(elements.into_iter().collect())
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

/// Every LIST of a standalone program that has REMOVE ELEMENT, and shows no list to Rust. It removes
/// at either end in constant time, which a `List` cannot, since that is a `Vec`.
#[derive(Clone, Default)]
pub struct Deque<T>(Buffer<T>);

impl<T: Clone + Default> Deque<T> {
    #[inline]
    pub fn new() -> Deque<T> {
        Deque::default()
    }

    #[inline]
    pub fn push(&mut self, element: T) {
        self.0.push(element);
    }

    #[inline]
    pub fn pop(&mut self) {
        self.0.truncate(self.len().saturating_sub(1));
    }

    pub fn clear(&mut self) {
        self.0.truncate(0);
    }

    /// Does nothing when there is no such element.
    pub fn remove_at(&mut self, index: impl Real) {
        if index.position() < self.len() {
            self.0.remove(index.position());
        }
    }
}

impl<T> Deref for Deque<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: PartialEq> PartialEq for Deque<T> {
    fn eq(&self, other: &Deque<T>) -> bool {
        **self == **other
    }
}

impl<T> From<List<T>> for Deque<T> {
    fn from(list: List<T>) -> Deque<T> {
        Deque(list.0.into())
    }
}

impl<'a, T> IntoIterator for &'a Deque<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
