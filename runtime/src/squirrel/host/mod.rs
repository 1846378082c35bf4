//! A program inside a Rust host.
//!
//! Each public trait but `Class` is sealed by a private one, which has its methods and its impls.

mod callback;
mod class;
mod convert;
mod entry;
mod instance;
mod object;

#[doc(inline)]
pub use crate::output::Captured;
pub use callback::{Callback, CallbackMut};
pub use class::{Class, Members};
pub use convert::{Arguments, Bytes, FromScript, IntoScript};
pub use instance::Instance;
pub use object::{Entries, Iter, Object};
