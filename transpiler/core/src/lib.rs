//! The compiler behind `rustward` and `rustward-macros`. Use those crates: anything here may
//! change in any release.

pub mod emit;
pub mod expand;
pub mod flow;
pub mod lang;
pub mod probe;
pub mod script_file;
pub mod source;
mod syntax;
pub mod transpile;
