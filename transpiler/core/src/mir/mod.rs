//! The middle layer: what the front ends share between a checked program and `flow`.
//!
//! A language brings its own operations and types, and describes them through [`Operation`]. The
//! passes here then serve every language: they order side effects, find updates that can be made in
//! place, summarise functions over the call graph, and outline parts of long functions.

mod calls;
mod expr;
mod order;
mod outline;
mod update;

pub use calls::{CallGraph, Index};
pub use expr::{Effects, Expr, Operation, Role};
pub use order::Sequencer;
pub use outline::Outliner;
pub use update::Update;
