//! The line at which an error leaves a function.
//!
//! The runtime's operations fail with `Thrown`, and emitted functions with `Located`. The conversion,
//! which `?` makes, records where it happened, so an operation that succeeds pays nothing. Both types
//! are empty, which keeps a `Result` in registers, so the position waits in a thread-local until the
//! caller adds it to the error's call stack.

use super::errors::Thrown;
use super::outlined::Outlined;
use super::vm::Vm;
use crate::lines::Site;
use std::cell::Cell;
use std::panic::Location;

#[derive(Clone, Copy)]
pub(super) enum Position {
    /// In a program, whose table gives the script's line for it.
    Rust(&'static Location<'static>),
    /// In a module or a macro.
    Line(u32),
}

impl Default for Position {
    fn default() -> Position {
        Position::Line(0)
    }
}

thread_local! {
    pub(super) static LAST_EXIT: Cell<Position> = const { Cell::new(Position::Line(0)) };
}

impl Position {
    pub fn line(self) -> u32 {
        match self {
            Position::Rust(location) => Site::of(location).line,
            Position::Line(line) => line,
        }
    }
}

/// An error that is leaving an emitted function, from the position in `LAST_EXIT`.
#[must_use]
pub struct Located(());

impl Located {
    /// For a library function that is called as an emitted one is. It is in no call stack.
    #[inline]
    pub(super) fn nowhere(_: Thrown) -> Located {
        Located(())
    }
}

impl From<Thrown> for Located {
    #[cold]
    #[inline(never)]
    #[track_caller]
    fn from(_: Thrown) -> Located {
        LAST_EXIT.set(Position::Rust(Location::caller()));
        Located(())
    }
}

#[cold]
#[inline(never)]
fn at_line(line: u32) -> Located {
    LAST_EXIT.set(Position::Line(line));
    Located(())
}

impl Thrown {
    #[inline]
    #[track_caller]
    pub fn here(self) -> Located {
        self.into()
    }
}

impl Located {
    #[inline]
    pub fn at(self, line: u32) -> Located {
        at_line(line)
    }
}

/// How an operation in a module or a macro names its line.
pub trait AtLine<T> {
    fn at(self, line: u32) -> Result<T, Located>;
}

impl<T> AtLine<T> for Result<T, Thrown> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(self, line: u32) -> Result<T, Located> {
        match self {
            Ok(value) => Ok(value),
            Err(_) => Err(at_line(line)),
        }
    }
}

/// A program that tracks its calls needs each function's line while it runs, too.
impl Vm {
    #[inline]
    #[track_caller]
    pub fn here(&self) -> &Vm {
        self.position.set(Position::Rust(Location::caller()));
        self
    }

    #[inline]
    pub fn at(&self, line: u32) -> &Vm {
        self.position.set(Position::Line(line));
        self
    }
}

impl Outlined<'_> {
    #[inline]
    #[track_caller]
    pub fn here(self) -> Self {
        Vm::here(&self);
        self
    }

    #[inline]
    pub fn at(self, line: u32) -> Self {
        Vm::at(&self, line);
        self
    }
}
