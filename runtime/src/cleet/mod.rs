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
//!
//! ```
//! use rustward_runtime::cleet::{Array, Dictionary, Ref, Text};
//!
//! // What a script's `count(words: StringArray): IntDictionary` takes and gives.
//! let words: Ref<Array<Text>> = ["to", "be", "or"].map(Text::from).into_iter().collect();
//! let lengths = Dictionary::<i64>::new();
//! for word in words.items() {
//!     lengths.set(&word, word.length());
//! }
//! assert_eq!(lengths.find("be"), Some(2));
//! ```

mod array;
mod cells;
mod comparisons;
mod console;
mod dictionary;
mod exceptions;
mod fields;
mod files;
mod numbers;
mod object;
mod packed;
mod pieces;
mod pool;
mod reference;
mod searching;
mod sorting;
mod start;
mod strings;
mod text;
mod thrown;

pub use array::{Array, ArrayIterator};
pub use cells::Value;
pub use console::{capture_output, with_arguments, with_input};
pub use dictionary::Dictionary;
pub use exceptions::{
    ArithmeticException, ContinueException, Exception, FileException, FormatException,
    IndexException, MessageException, NilException,
};
pub use fields::{Field, NilField};
pub use files::{File, Stream};
pub use object::{Class, Object};
pub use reference::Ref;
pub use start::ExitRequest;
pub use strings::{Lines, LinesIterator, StringIterator};
pub use text::Text;
use thrown::Caller;
pub use thrown::{Result, Thrown};

#[doc(hidden)]
pub use {
    crate::{__cleet_class as class, outlined},
    array::append_all,
    console::{arguments, standard_input, write, write_error},
    numbers::{divide, remainder},
    pieces::join,
    reference::same,
    searching::*,
    sorting::*,
    start::{enter, exit_request, main, recurse},
    strings::{BoxedText, equal},
    thrown::OrThrow,
};

/// Emitted code imports all of this. A script's class hides the item of its own name.
#[doc(hidden)]
pub mod prelude {
    pub use super::{
        ArithmeticException, Array, ArrayIterator, BoxedText, Class, Class as _, ContinueException,
        Dictionary, Exception, ExitRequest, Field, File, FileException, FormatException,
        IndexException, Lines, LinesIterator, MessageException, NilException, NilField, Object,
        OrThrow as _, Ref, Result, Stream, StringIterator, Text, Thrown,
    };
    pub use crate::{cleet, lines::At as _};
    pub use std::cell::Cell;
}
