//! Cleet, beyond its cases: its page, and its use from Rust.

mod embedding;
mod manual;
#[allow(dead_code)]
#[path = "../embedding/package.rs"]
mod package;
