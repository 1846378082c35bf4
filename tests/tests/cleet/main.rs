//! Cleet, beyond its cases: the Rust that it becomes, its messages, its limits, and its use from Rust.

mod embedding;
mod emitted;
mod limits;
mod manual;
#[allow(dead_code)]
#[path = "../embedding/package.rs"]
mod package;
mod refusals;
