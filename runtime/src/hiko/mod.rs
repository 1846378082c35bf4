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
mod output;
mod start;
mod traps;
mod truth;

pub use errors::Thrown;
pub use traps::Trap;
pub use truth::Truth;

#[doc(hidden)]
pub use {
    crate::{__hiko_const_truth as const_truth, __hiko_iterator as iterator},
    errors::or_throw,
    executor::block_on,
    generators::{Closing, Outliving, Slot, boxed},
    guards::{Finally, run_finally},
    output::{after_flush, print_to_stderr, print_to_stdout},
    start::{main, main_with_places},
    traps::{ANY_TRAP, catch_trap, catch_unwind, trap},
    truth::{Constant, truth},
};

/// The standard printing macros, over a buffer that is in use only under `main`.
#[doc(hidden)]
pub mod buffered {
    pub use crate::{
        __hiko_eprint as eprint, __hiko_eprintln as eprintln, __hiko_print as print,
        __hiko_println as println,
    };
}
