//! What the Rust emitted by rustward calls at run time: a module and a cargo feature for each
//! language.
//!
//! Emitted code and its runtime are a matched pair. Only the documented items are stable; the rest
//! may change in any release.

pub mod hiko;
#[doc(hidden)]
pub mod lines;
mod script_mod;

#[cfg(feature = "ldpl")]
pub mod ldpl;

#[cfg(feature = "squirrel")]
pub mod squirrel;

#[cfg(feature = "harescript")]
pub mod harescript;

#[cfg(feature = "cleet")]
pub mod cleet;

#[cfg(any(feature = "ldpl", feature = "squirrel", feature = "harescript", feature = "cleet"))]
mod memory;
#[cfg(any(feature = "squirrel", feature = "harescript", feature = "cleet"))]
#[doc(hidden)]
pub mod output;
#[cfg(any(feature = "ldpl", feature = "squirrel", feature = "harescript", feature = "cleet"))]
mod short_bytes;
#[cfg(any(feature = "ldpl", feature = "squirrel", feature = "harescript", feature = "cleet"))]
#[doc(hidden)]
pub mod stack;

#[cfg(feature = "source")]
#[doc(hidden)]
pub mod source;

/// Runs a part of a very long function. The optimiser's time grows faster than a function's length,
/// so this keeps the part out of line.
#[doc(hidden)]
#[inline(never)]
pub fn outlined<T>(part: impl FnOnce() -> T) -> T {
    part()
}

/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE_STATUS: u8 = 141;
