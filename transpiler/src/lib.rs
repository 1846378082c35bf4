//! rustward turns scripts into Rust that a person would be glad to own.
//!
//! The command line is `rustward`. A `build.rs` uses [`Build`], and turns off this crate's default
//! features, which only the command line needs. What is hidden here is there for rustward's own
//! program, macros and tests, and may change in any release.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), rustward::BuildError> {
//!     rustward::Build::new().dir("scripts").edition(rustward::Edition::Five).run()
//! }
//! ```
//!
//! `rustward_runtime::script_mod!(primes);` then declares `mod primes` from `scripts/primes.*`.

#![warn(missing_docs)]

mod build;

pub use build::{Build, BuildError, Edition};
#[doc(inline)]
pub use rustward_core::flow::GotoMode;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod driver;
