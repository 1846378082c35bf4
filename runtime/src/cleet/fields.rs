//! Fields that hold strings and objects. One that holds a number or a `Bool` is a plain `Cell`.

use super::Text;
use super::pieces::Piece;
use std::cell::Cell;

/// A field that may be `nil`.
pub struct NilField<T>(Cell<Option<T>>);

impl<T> Default for NilField<T> {
    fn default() -> NilField<T> {
        NilField(Cell::new(None))
    }
}

impl<T: Clone> NilField<T> {
    /// Its value.
    #[inline]
    pub fn get(&self) -> Option<T> {
        let held = self.0.take();
        let value = held.clone();
        // What is replaced is the `None` from above.
        std::mem::forget(self.0.replace(held));
        value
    }

    /// Replaces its value.
    #[inline]
    pub fn set(&self, value: Option<T>) {
        self.0.set(value);
    }
}

impl NilField<Text> {
    /// `field += more`, where `start` was read from the field. Letting go of the field's own copy
    /// first lets the string grow in place.
    #[doc(hidden)]
    pub fn set_joined(&self, mut start: Text, more: impl Piece) {
        self.set(None);
        start.push(more);
        self.set(Some(start));
    }
}

/// A field that gets a value before anything can read it, and is never `nil`.
pub struct Field<T>(NilField<T>);

impl<T> Default for Field<T> {
    fn default() -> Field<T> {
        Field(NilField::default())
    }
}

impl<T: Clone> Field<T> {
    /// Its value.
    #[inline]
    pub fn get(&self) -> T {
        self.0.get().expect("a Cleet object is made by its `new`")
    }

    /// Replaces its value.
    #[inline]
    pub fn set(&self, value: T) {
        self.0.set(Some(value));
    }
}

impl Field<Text> {
    #[doc(hidden)]
    pub fn set_joined(&self, start: Text, more: impl Piece) {
        self.0.set_joined(start, more);
    }
}
