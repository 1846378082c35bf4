//! The types whose values are copied. The large ones share their contents until one copy changes.

mod array;
mod casts;
mod cells;
mod elements;
mod numbers;
mod operators;
mod record;
mod release;
mod scalars;
#[cfg(feature = "serde")]
mod serde;
mod text;
mod variant;

#[cfg(feature = "serde")]
pub use self::serde::ConversionError;
pub use array::Array;
pub use casts::{Type, Value};
pub(super) use cells::{AHEAD, take_spare_records};
pub use numbers::{Divide, Money, Whole};
pub use record::Record;
pub(super) use release::release;
pub use scalars::{Blob, DateTime};
pub use text::{Piece, Text, join, like};
pub use variant::Variant;
