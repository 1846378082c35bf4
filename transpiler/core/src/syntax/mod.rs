//! The parser kit: nom over a slice of tokens.
//!
//! A grammar is a set of plain functions from [`Tokens`] to [`Parsed`], made of nom's combinators
//! and those here. A string is the parser of that keyword or symbol:
//!
//! ```text
//! fn while_loop(input: Input) -> Parsed<Stmt> {
//!     after("while", (enclosed("(", expression, ")"), body)).map(Stmt::While).parse(input)
//! }
//! ```
//!
//! No grammar backtracks. A rule that stands in `alt`, `opt` or `many0` must either fail at its first
//! token or commit, as [`after`] does. An error travels up to the nearest [`items`], which reports it
//! and resumes at the next item, so a parser gives both a tree and errors.

mod braces;
mod combinators;
mod context;
mod error;
pub mod lex;
mod lookalikes;
mod precedence;
mod recovery;
#[cfg(test)]
mod tests;
mod tokens;

pub use combinators::*;
pub use context::{Context, on_own_lines};
pub use error::{Error, Expected, Parsed};
pub use lookalikes::{blame_curly_quote, lookalike_hint};
pub use precedence::{Chain, binary, operator_in};
pub use recovery::{Boundaries, braced, items};
pub use tokens::{Grammar, Nesting, Token, Tokens};

use crate::source::{Diagnostic, Span};

/// How deep blocks, parentheses and the like may nest. Every pass recurses on that nesting, and so
/// does rustc.
pub const MAX_NESTING: usize = 256;

pub fn too_deep(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} nest more than {MAX_NESTING} deep"))
}
