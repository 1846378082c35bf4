//! The compiler behind `rustward` and `rustward-macros`. Use those crates: anything here may
//! change in any release.

// Some shared code serves only languages that a build may leave out.
#![cfg_attr(
    all(
        feature = "chosen-languages",
        not(all(
            feature = "hiko",
            feature = "ldpl",
            feature = "squirrel",
            feature = "harescript",
            feature = "cleet"
        ))
    ),
    allow(dead_code, unused_imports, unused_macros)
)]

pub mod emit;
pub mod expand;
pub mod flow;
mod lang;
pub mod mir;
mod options;
mod probe;
mod source;
mod stack;
mod syntax;
mod transpile;

pub use lang::{Emitted, LANGUAGES, Language};
pub use options::{Argument, FLAGS, Flag, Options, Target};
pub use probe::probe;
pub use source::{Diagnostic, Disk, Failure, FileId, Loader, Sources, Span, in_order};
pub use source::{RustcMessage, RustcNote};
pub use transpile::{Script, Transpiled, check_syntax, transpile};
