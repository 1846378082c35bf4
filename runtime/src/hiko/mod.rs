//! Hiko's errors, traps, guards and conditions. None of it needs a feature or another crate.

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
