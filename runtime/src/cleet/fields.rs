//! Fields that hold strings and objects. One that holds a number or a `Bool` is a plain `Cell`.

use super::Text;
use super::cells::{One, Value};
use super::pieces::Piece;

/// A field that may be `nil`.
pub struct NilField<T>(One<Option<T>>);

impl<T> Default for NilField<T> {
    fn default() -> NilField<T> {
        NilField(One::default())
    }
}

impl<T: Value> NilField<T> {
    /// Its value.
    #[inline]
    pub fn get(&self) -> Option<T> {
        self.0.get()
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

impl<T: Value> Field<T> {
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
