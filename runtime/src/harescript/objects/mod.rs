//! Objects, their types, and functions that are called by name or through a pointer.

mod class;
mod function;
mod known;
mod members;
mod object;
mod slots;

pub use class::{Class, Member};
pub use function::{Binding, Function, FunctionPtr, argument_or, rest};
pub(super) use members::Access;
pub use object::{Object, WeakObject};
pub use slots::Slot;
