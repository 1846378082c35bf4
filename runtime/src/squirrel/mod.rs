//! Squirrel programs, and how Rust drives one.
//!
//! A script becomes a module whose `instance()` makes an [`Instance`]. Given a script that declares
//! `function total(prices)`:
//!
//! ```
//! use rustward_runtime::squirrel::{Error, Instance};
//!
//! fn total(shop: &Instance) -> Result<u32, Error> {
//!     shop.register("tax", |price: f32| price * 0.2);
//!     shop.run()?;
//!     shop.call("total", ([10, 20],))
//! }
//! ```

// `inline(always)` is off in debug builds, where it would make stack frames ten times larger.

mod arithmetic;
mod bits;
mod calls;
mod chain;
mod class;
mod collect;
mod compare;
mod construct;
mod errors;
mod free_list;
mod function;
mod generator;
mod heap;
mod host;
mod indirect;
mod intrinsics;
mod iterate;
mod key;
mod library;
mod load;
mod lookup;
mod map;
mod members;
mod metamethods;
mod objects;
mod operand;
mod outlined;
mod places;
mod position;
mod precompiled;
mod report;
mod shadow_stack;
mod start;
mod string;
mod sum;
mod table;
mod text;
mod thread;
mod value;
mod vm;

pub use host::*;
pub use report::{Error, Frame};

/// What emitted code calls.
#[doc(hidden)]
pub mod emitted {
    pub use super::arithmetic::op;
    pub use super::bits::{shift_left, shift_right, shift_right_unsigned};
    pub use super::errors::{Thrown, attempt, try_block};
    pub use super::function::{Code, Definition, Function, take_arguments};
    pub use super::load::{Constant, FoundBy, Source};
    pub use super::operand::This;
    pub use super::position::{AtLine as _, Located};
    pub use super::start::run_program;
    pub use super::value::{NULL, Value};
    pub use super::vm::{Program, Vm};
    pub use crate::outlined;

    pub type Result<T = (), E = Located> = std::result::Result<T, E>;

    pub mod keys {
        pub use super::super::key::{Field, Key, Method, Slot, Undeclared};
    }
}
