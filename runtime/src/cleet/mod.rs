//! What Cleet programs call, and the types through which Rust holds their values.
//!
//! | Cleet | as a parameter | as a result, field or element |
//! |---|---|---|
//! | `Int`, `Float`, `Bool` | `i64`, `f64`, `bool` | the same |
//! | `String` | [`&Text`](Text) | [`Text`] |
//! | a class `C` | `&C` | [`Ref<C>`] |
//! | `IntArray`, `IntDictionary` | [`&Array<i64>`](Array), [`&Dictionary<i64>`](Dictionary) | a [`Ref`] to one |
//!
//! A value that the script lets be `nil` is in an `Option`.

// It is written in `cells`, `object` and `text`, and `class!` expands to it.
#![allow(unsafe_code)]

mod array;
mod cells;
mod console;
mod dictionary;
mod exceptions;
mod fields;
mod files;
mod numbers;
mod object;
mod pieces;
mod start;
mod strings;
mod text;
mod thrown;

pub use array::{Array, ArrayIterator};
pub use cells::Value;
pub use console::{capture_output, with_input};
pub use dictionary::Dictionary;
pub use exceptions::{
    ArithmeticException, ContinueException, Exception, FileException, FormatException,
    IndexException, MessageException, NilException,
};
pub use fields::{Field, NilField};
pub use files::{File, Stream};
pub use object::{Class, Object, Ref};
pub use strings::{Lines, LinesIterator, StringIterator};
pub use text::Text;
pub use thrown::{Result, Thrown};

#[doc(hidden)]
pub use {
    crate::__cleet_class as class,
    console::{standard_input, write},
    numbers::{divide, remainder},
    object::{Description, same},
    pieces::join,
    start::{enter, main, recurse},
    strings::{BoxedText, equal},
    thrown::{Line, OrThrow},
};

/// Emitted code imports all of this. A script's class hides the item of its own name.
#[doc(hidden)]
pub mod prelude {
    pub use super::{
        ArithmeticException, Array, ArrayIterator, BoxedText, Class, Class as _, ContinueException,
        Dictionary, Exception, Field, File, FileException, FormatException, IndexException, Line,
        Lines, LinesIterator, MessageException, NilException, NilField, Object, OrThrow as _, Ref,
        Result, Stream, StringIterator, Text, Thrown,
    };
    pub use crate::cleet;
    pub use std::cell::Cell;
}
