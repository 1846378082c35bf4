//! Scripts inside a Rust crate: a program's interface, the macros, and `rustward::Build`.

mod build;
mod cases;
mod guide;
mod macros;
mod package;
mod program;
mod threads;
