//! Cleet, beyond its cases: its limits, and its use from Rust.

mod embedding;
mod limits;
mod manual;
#[allow(dead_code)]
#[path = "../embedding/package.rs"]
mod package;
