//! `TArray` and its iterator.

use super::cells::{Many, Value};
use super::pieces::Piece;
use super::{Caller, Class, IndexException, Object, Ref, Result, Text, Thrown, class};
use std::cell::Cell;
use std::panic::Location;

/// Cleet's `TArray`. Collect an iterator into a `Ref<Array<T>>` to make one.
#[repr(C)]
pub struct Array<T> {
    base: Object,
    items: Many<T>,
}

class!(Array<T> extends Object, name = "Array");

impl<T> Default for Array<T> {
    fn default() -> Array<T> {
        Array { base: Object::default(), items: Many::new(Vec::new()) }
    }
}

impl<T: Value> FromIterator<T> for Ref<Array<T>> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Ref<Array<T>> {
        Ref::new(Array { base: Object::default(), items: Many::new(Vec::from_iter(items)) })
    }
}

impl<T: Value> Array<T> {
    /// An empty one.
    pub fn new() -> Ref<Array<T>> {
        Ref::default()
    }

    /// How many elements it has.
    #[inline]
    pub fn length(&self) -> i64 {
        self.items.len() as i64
    }

    /// Whether it has no elements.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length() == 0
    }

    /// Adds an element at the end.
    #[inline]
    pub fn append(&self, item: T) {
        self.items.push(item);
    }

    /// The elements. Each is read when its turn comes, so the array may change meanwhile.
    #[inline]
    pub fn items(&self) -> impl Iterator<Item = T> + use<T> {
        let array = self.share();
        (0..).map_while(move |index| array.items.get(index))
    }
}

#[doc(hidden)]
impl<T: Value> Array<T> {
    pub fn of<const N: usize>(items: [T; N]) -> Ref<Array<T>> {
        items.into_iter().collect()
    }

    /// Sets the elements in turn, as far as the array goes.
    pub(super) fn overwrite(&self, items: impl IntoIterator<Item = T>) {
        items.into_iter().enumerate().for_each(|(index, item)| _ = self.items.set(index, item));
    }

    #[inline]
    #[track_caller]
    pub fn get(&self, index: i64) -> Result<T> {
        let caller = Location::caller();
        self.items.get(position(index)).ok_or_else(|| bad_index(index, self.length(), caller))
    }

    #[inline]
    #[track_caller]
    pub fn set(&self, index: i64, item: T) -> Result {
        let caller = Location::caller();
        if !self.items.set(position(index), item) {
            return Err(bad_index(index, self.length(), caller));
        }
        Ok(())
    }

    #[inline]
    #[track_caller]
    pub fn pop(&self) -> Result<T> {
        let caller = Location::caller();
        let last = self.items.pop();
        last.ok_or_else(|| IndexException::raise(caller, format_args!("pop of an empty array")))
    }

    pub fn iterator(&self) -> Ref<ArrayIterator<T>> {
        Ref::new(ArrayIterator { base: Object::default(), array: self.share(), at: Cell::new(0) })
    }

    /// A copy of an array from the library, for a script that puts `nil` in its `StringArray`s.
    pub fn allowing_nil(&self) -> Ref<Array<Option<T>>> {
        self.items().map(Some).collect()
    }
}

#[doc(hidden)]
impl<T: Value + Default + From<Text>> Array<T> {
    /// As a field's `set_joined`.
    #[track_caller]
    pub fn set_joined(&self, index: i64, mut start: Text, more: impl Piece) -> Result {
        self.set(index, T::default())?;
        start.push(more);
        self.set(index, start.into())
    }
}

#[doc(hidden)]
impl Array<Text> {
    pub fn of_texts(texts: &[&'static str]) -> Ref<Array<Text>> {
        texts.iter().copied().map(Text::new).collect()
    }
}

/// A long run of `append`s of literals, which rustc compiles far sooner as data.
pub fn append_all<T: Value, L: Copy + Into<T>>(array: &Array<T>, literals: &[L]) {
    literals.iter().for_each(|&literal| array.append(literal.into()));
}

/// A negative index wraps to one that is too large.
#[inline]
fn position(index: i64) -> usize {
    usize::try_from(index as u64).unwrap_or(usize::MAX)
}

#[cold]
#[inline(never)]
fn bad_index(index: i64, length: i64, caller: Caller) -> Thrown {
    IndexException::raise(caller, format_args!("index {index} in an array of length {length}"))
}

/// A script's way through an [`Array`].
#[repr(C)]
pub struct ArrayIterator<T: 'static> {
    base: Object,
    array: Ref<Array<T>>,
    at: Cell<i64>,
}

class!(ArrayIterator<T> extends Object, name = "ArrayIterator");

#[doc(hidden)]
impl<T: Value> ArrayIterator<T> {
    #[inline]
    pub fn is_done(&self) -> bool {
        self.at.get() >= self.array.length()
    }

    #[inline]
    #[track_caller]
    pub fn current_item(&self) -> Result<T> {
        self.array.get(self.at.get())
    }

    #[inline]
    pub fn go_forward(&self) {
        self.at.update(|at| at + 1);
    }
}
