//! Scripts inside Rust. What these macros expand to needs the crate `rustward-runtime`, with the
//! feature of the script's language. Hiko needs no feature.
//!
//! This crate has a feature for each language too. To build only some, turn off the default
//! features and name those.

#![warn(missing_docs)]

use proc_macro::TokenStream;

/// Rust with `goto`, `finally`, `yield`, loop `else` and checked errors.
///
/// With only items, it defines them. With statements, it is a block that reads and changes the
/// variables around it, and `return` returns from the function around it. It takes bare source, or
/// one string literal.
///
/// ```
/// rustward_macros::hiko! {
///     fn countdown(from: u32) -> u32 {
///         for (var n = from; n > 0; n -= 1) { yield n }
///     }
/// }
///
/// assert_eq!(Vec::from_iter(countdown(3)), [3, 2, 1]);
/// ```
#[proc_macro]
pub fn hiko(input: TokenStream) -> TokenStream {
    rustward_core::expand::language_macro("hiko", input.into()).into()
}

/// Defines `Program`, a struct that runs an LDPL script, and `Externals` if the script has any.
///
/// It takes bare source, or one string literal for source that Rust's lexer refuses. Each script
/// needs a module or a block of its own.
///
/// ```
/// rustward_macros::ldpl! {
///     PROCEDURE:
///         DISPLAY "hello" LF
/// }
///
/// # fn main() {
/// let mut program = Program::new();
/// let output = program.capture_output();
/// program.run().unwrap();
/// assert_eq!(output.take(), "hello\n");
/// # }
/// ```
#[proc_macro]
pub fn ldpl(input: TokenStream) -> TokenStream {
    rustward_core::expand::language_macro("ldpl", input.into()).into()
}

/// Defines `instance()`, which makes an instance of a Squirrel script.
///
/// It takes bare source, or one string literal for source that Rust's lexer refuses. Each script
/// needs a module or a block of its own.
///
/// ```
/// rustward_macros::squirrel! {
///     function twice(n) { return n * 2; }
/// }
///
/// # fn main() {
/// let script = instance();
/// script.run().unwrap();
/// let answer: i64 = script.call("twice", (21,)).unwrap();
/// assert_eq!(answer, 42);
/// # }
/// ```
#[proc_macro]
pub fn squirrel(input: TokenStream) -> TokenStream {
    rustward_core::expand::language_macro("squirrel", input.into()).into()
}

/// Defines `Program`, a struct that runs a HareScript script and has its `PUBLIC` functions.
///
/// It takes bare source, or one string literal for source that Rust's lexer refuses. Each script
/// needs a module or a block of its own.
///
/// ```
/// rustward_macros::harescript! {
///     PUBLIC INTEGER FUNCTION Twice(INTEGER n) { RETURN n * 2; }
/// }
///
/// # fn main() {
/// assert_eq!(Program::new().twice(21), Ok(42));
/// # }
/// ```
#[proc_macro]
pub fn harescript(input: TokenStream) -> TokenStream {
    rustward_core::expand::language_macro("harescript", input.into()).into()
}

/// Defines a Cleet script's classes and functions, and its statements as `run_script`.
///
/// It takes bare source, or one string literal for source that Rust's lexer refuses. Each script
/// needs a module or a block of its own.
///
/// ```
/// rustward_macros::cleet! {
///     larger(a: Int, b: Int): Int { return a > b ? a : b; }
/// }
///
/// # fn main() {
/// assert_eq!(larger(3, 7), 7);
/// # }
/// ```
#[proc_macro]
pub fn cleet(input: TokenStream) -> TokenStream {
    rustward_core::expand::language_macro("cleet", input.into()).into()
}

/// Defines the items of a script in a file, whose extension gives its language.
///
/// The path is looked for beside the Rust file, and then in the package's folder. The crate is
/// rebuilt when the script, or a file that it includes, changes.
#[proc_macro]
pub fn include_script(input: TokenStream) -> TokenStream {
    rustward_core::expand::include_script(input.into()).into()
}
