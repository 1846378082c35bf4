//! LDPL's values and statements.
//!
//! A Rust extension meets the types of its EXTERNAL variables: [`Text`], [`List`], [`Map`], and for
//! a NUMBER `f64` in edition 4 or [`Number`] in edition 5. A host that runs a program meets
//! those too, and [`Ending`], [`Error`] and [`Captured`].
//!
//! ```
//! use rustward_runtime::ldpl::{List, Map, Text};
//!
//! let words: List<Text> = ["to", "be", "or", "to"].into_iter().map(Text::from).collect();
//! let mut counts: Map<f64> = Map::new();
//! for word in &words {
//!     *counts.entry(word) += 1.0;
//! }
//! assert_eq!(counts.get("to"), Some(&2.0));
//! ```

mod bignum;
mod counter;
mod edition3;
mod ending;
mod halt;
mod host;
mod instance;
mod integers;
mod io;
mod letters;
mod list;
mod map;
mod map_order;
mod number;
mod numeral;
mod numeric;
mod operators;
mod packed;
mod piece;
mod rounding;
mod start;
mod statements;
mod system;
mod text;
mod threads;
mod word;

#[doc(hidden)]
pub mod edition4;
#[doc(hidden)]
pub mod edition5;

pub use ending::{Ending, Error};
pub use halt::Halt;
pub use host::Captured;
pub use list::List;
pub use map::Map;
pub use number::Number;
pub use text::Text;

#[doc(hidden)]
pub use {io::Io, list::Deque, threads::Shared};
