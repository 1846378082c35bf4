//! HareScript's values, for a Rust host, and what HareScript programs call.
//!
//! ```
//! use rustward_runtime::harescript::{Array, Money, Record, Variant};
//!
//! let line = Record::empty().with("product", "tea").with("quantity", 2);
//! assert_eq!(line.get("Quantity").and_then(Variant::get), Some(Money::from(2)));
//!
//! // A copy shares its contents until it changes.
//! let one = Array::from([line.clone()]);
//! let mut two = one.clone();
//! two.push(line.with("product", "mug"));
//! assert_eq!((one.len(), two.len()), (1, 2));
//! ```

mod cold;
mod halt;
mod host;
mod library;
mod objects;
mod queries;
mod system;
mod tasks;
mod values;
mod vm;

pub use crate::output::Captured;
pub use halt::Error;
pub use host::Supplied;
#[doc(hidden)]
pub use library::built_in_members;
pub use objects::{FunctionPtr, Object, WeakObject};
#[cfg(feature = "serde")]
pub use values::ConversionError;
pub use values::{Array, Blob, DateTime, Money, Record, Text, Value, Variant};

/// What emitted code imports.
#[doc(hidden)]
pub mod emitted {
    pub use super::halt::{Exit, Halt, Here, Located, ScriptResult as Result, unavailable};
    pub use super::host::{Instance, supplied};
    pub use super::library::exceptions::exception;
    pub use super::objects::*;
    pub use super::queries::{Changes, Groups, Sorter};
    pub use super::tasks::*;
    pub use super::values::*;
    pub use super::vm::{Context, Global, Vm, run_script};
    pub use super::{Captured, Error, Supplied};
    pub use crate::{lines::At, outlined};

    pub use super::library::wh;
}
