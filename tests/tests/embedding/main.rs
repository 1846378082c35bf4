//! Scripts inside a Rust crate: a program's interface, the macros, and `rustward::Build`.

mod build;
mod cases;
mod guide;
mod hiko_cases;
mod hiko_macro;
mod limits;
mod macros;
mod modules;
mod package;
mod program;
mod threads;
