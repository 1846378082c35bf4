//! rustward turns scripts into Rust that a person would be glad to own.
//!
//! This release is used through its command line, `rustward`. The library has no stable interface:
//! what it exports is hidden, and is there for that program and for the project's own tests.

#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod flow;
mod lang;
mod source;
mod syntax;
mod transpile;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod driver;
