//! Hiko's errors, traps, guards and conditions. None of it needs a feature or another crate.
//!
//! A type of your own can be a condition:
//!
//! ```
//! use rustward_runtime::hiko::Truth;
//!
//! struct Lamp(u8);
//!
//! impl Truth for Lamp {
//!     fn is_true(&self) -> bool {
//!         self.0 > 0
//!     }
//! }
//! assert!(Lamp(3).is_true());
//! ```

mod errors;
mod executor;
mod generators;
mod guards;
mod start;
mod traps;
mod truth;

pub use errors::Thrown;
pub use traps::Trap;
pub use truth::Truth;

#[doc(hidden)]
pub use {
    errors::or_throw,
    executor::block_on,
    generators::{Closing, Cursor, boxed},
    guards::{Finally, run_finally},
    start::{main, main_with_places},
    traps::{ANY_TRAP, catch_trap, catch_unwind, trap},
    truth::truth,
};
