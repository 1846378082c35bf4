//! Cleet, beyond its cases: its page, and its use from Rust.

mod embedding;
mod manual;
mod soundness;
