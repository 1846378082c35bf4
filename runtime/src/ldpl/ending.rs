//! What a call from Rust gives back.

use super::halt::{Cause, Result};
use crate::lines::Site;
use std::fmt;

/// How a call from Rust ended, if it had no error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The procedure ran to its end, or to a RETURN.
    Finished,
    /// The program ran EXIT, on any of its threads.
    Exited,
}

/// A run-time error of a program that Rust has called. It is shown as `FILE:LINE: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: &'static str,
    line: u32,
    message: String,
}

impl Error {
    /// The script, or the file that it includes. For `ldpl!`, the Rust file.
    pub fn file(&self) -> &str {
        self.file
    }

    /// The line of that file, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.message)
    }
}

impl std::error::Error for Error {}

pub(super) fn of(script: &'static str, outcome: Result) -> std::result::Result<Ending, Error> {
    let Err(halt) = outcome else { return Ok(Ending::Finished) };
    match halt.cause() {
        Cause::Exit | Cause::Stopped => Ok(Ending::Exited),
        Cause::Error { origin, message } => {
            let Site { file, line } = origin.site();
            Err(Error { file: file.unwrap_or(script), line, message: message.clone() })
        }
    }
}
