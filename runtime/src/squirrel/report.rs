//! An error that no script caught.

use super::errors::Thrown;
use super::function::Definition;
use super::position::Position;
use super::value::Value;
use super::vm::Vm;
use crate::lines;
use std::fmt;

/// An error that a script threw and did not catch, or a value that was not what Rust asked for.
/// It is shown as `FILE:LINE: MESSAGE`.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
    script: &'static str,
    stack: Vec<Frame>,
}

/// A function that was running when an error was thrown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    function: &'static str,
    file: &'static str,
    line: u32,
}

impl Error {
    /// What was thrown, as text.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file that threw. For `squirrel!`, the Rust file.
    pub fn file(&self) -> &str {
        self.stack.first().map_or(self.script, |frame| frame.file)
    }

    /// The line of that file, counted from 1. It is 0 if no script was running.
    pub fn line(&self) -> u32 {
        self.stack.first().map_or(0, |frame| frame.line)
    }

    /// The script's calls, the innermost first.
    pub fn stack(&self) -> &[Frame] {
        &self.stack
    }
}

impl Frame {
    /// The function's name, which is `main` for a file's top level, and `unknown` if it has none.
    pub fn function(&self) -> &str {
        if self.function.is_empty() { "unknown" } else { self.function }
    }

    /// The function's file.
    pub fn file(&self) -> &str {
        self.file
    }

    /// The line of the statement that it was running.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line() {
            0 => write!(f, "{}: {}", self.file(), self.message),
            line => write!(f, "{}:{line}: {}", self.file(), self.message),
        }
    }
}

/// A stack overflow has too many calls to show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_CALLS: usize = 20;
        let stack = &self.stack[..self.stack.len().min(SHOWN_CALLS)];
        f.debug_struct("Error")
            .field("message", &self.message)
            .field("stack", &stack)
            .finish_non_exhaustive()
    }
}

impl std::error::Error for Error {}

impl Vm {
    /// Takes the error that has reached Rust.
    pub(super) fn uncaught(&self, thrown: Thrown) -> Error {
        let frame = |&(definition, position): &(&Definition, Position)| Frame {
            function: definition.name,
            file: lines::main_file(definition.file),
            line: position.line(),
        };
        let stack = self.unwinding.trace.take().iter().map(frame).collect();
        let error = self.catch(thrown).unwrap_or_default();
        let text = self.to_string(&error).unwrap_or_else(|_| Value::string(error.type_name()));
        let message = String::from_utf8_lossy(text.as_bytes().unwrap_or_default()).into_owned();
        Error { message, script: self.main_definition().map_or("", |main| main.file), stack }
    }
}
