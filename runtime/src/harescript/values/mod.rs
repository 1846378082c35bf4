//! The types whose values are copied. The large ones share their contents until one copy changes.

mod arithmetic;
mod array;
mod block;
mod casts;
mod cells;
mod characters;
mod comparisons;
mod elements;
mod inline_cache;
mod number;
mod record;
mod scalars;
#[cfg(feature = "serde")]
mod serde;
mod shape;
mod text;
mod variant;

#[cfg(feature = "serde")]
pub use self::serde::ConversionError;
pub(super) use crate::memory::release;
pub use arithmetic::{Divide, Money, Whole};
pub use array::Array;
pub(super) use array::PREFETCH_DISTANCE;
pub use casts::{Type, Value};
pub(super) use inline_cache::{CacheKey, InlineCache};
pub use number::Number;
pub(super) use number::{Numeric, Operand};
pub(super) use record::Column;
pub use record::Record;
pub use scalars::{Blob, DateTime};
pub use text::{Piece, Text, join, like};
pub use variant::Variant;
