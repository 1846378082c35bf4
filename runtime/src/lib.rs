//! What the Rust emitted by rustward calls at run time: a module and a cargo feature for each
//! language.
//!
//! Emitted code and its runtime are a matched pair. Only the documented items are stable; the rest
//! may change in any release.

pub mod hiko;
mod script_mod;

#[cfg(feature = "ldpl")]
pub mod ldpl;

#[cfg(feature = "source")]
#[doc(hidden)]
pub mod source;
