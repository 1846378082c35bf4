//! The ways in which a program stops early, and where in the script it happened.

use crate::lines::{At, Site};
use std::fmt;
use std::panic::Location;

pub type Result<T = ()> = std::result::Result<T, Halt>;

/// Why a program stopped before its end: EXIT, STOP PARALLEL or a run-time error.
#[derive(Debug)]
pub struct Halt(Box<Cause>);

#[derive(Debug)]
pub(super) enum Cause {
    Exit,
    Stopped,
    Error { origin: Origin, message: String },
}

/// Where an error was raised.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    Rust(&'static Location<'static>),
    Script(Site),
}

impl Origin {
    /// For an error that belongs to no statement.
    pub(super) const START: Origin = Origin::Script(Site { file: None, line: 1 });

    #[inline]
    #[track_caller]
    pub(super) fn caller() -> Origin {
        Origin::Rust(Location::caller())
    }

    pub(super) fn site(self) -> Site {
        match self {
            Origin::Rust(place) => Site::of(place),
            Origin::Script(site) => site,
        }
    }
}

impl Halt {
    #[doc(hidden)]
    pub fn exit() -> Halt {
        Halt(Box::new(Cause::Exit))
    }

    pub(super) fn stopped() -> Halt {
        Halt(Box::new(Cause::Stopped))
    }

    #[cold]
    #[track_caller]
    pub(super) fn error(message: impl fmt::Display) -> Halt {
        Halt::error_at(Origin::caller(), message)
    }

    #[cold]
    pub(super) fn error_at(origin: Origin, message: impl fmt::Display) -> Halt {
        Halt(Box::new(Cause::Error { origin, message: message.to_string() }))
    }

    #[cold]
    #[inline(never)]
    #[track_caller]
    pub(super) fn modulo_by_zero() -> Halt {
        Halt::error("modulo by zero")
    }

    pub(super) fn cause(&self) -> &Cause {
        &self.0
    }
}

impl At for Halt {
    /// An error that passes through an extension keeps its first line.
    #[cold]
    fn at(mut self, site: impl Into<Site>) -> Halt {
        if let Cause::Error { origin: origin @ Origin::Rust(_), .. } = &mut *self.0 {
            *origin = Origin::Script(site.into());
        }
        self
    }
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cause() {
            Cause::Exit => f.write_str("the program ran EXIT"),
            Cause::Stopped => f.write_str("the thread was stopped"),
            Cause::Error { message, .. } => f.write_str(message),
        }
    }
}

impl std::error::Error for Halt {}

/// What a sub-procedure or an extension's function may return.
pub trait IntoResult {
    fn into_result(self, origin: Origin) -> Result;
}

impl IntoResult for () {
    fn into_result(self, _: Origin) -> Result {
        Ok(())
    }
}

impl<E: Into<Box<dyn std::error::Error>>> IntoResult for std::result::Result<(), E> {
    fn into_result(self, origin: Origin) -> Result {
        self.map_err(|error| match error.into().downcast::<Halt>() {
            Ok(halt) => *halt,
            Err(other) => Halt::error_at(origin, other),
        })
    }
}

/// Turns the error of an extension's function into a run-time error at its CALL EXTERNAL.
#[track_caller]
pub fn external(returned: impl IntoResult) -> Result {
    returned.into_result(Origin::caller())
}

/// An extension's constant, as the first value of its EXTERNAL variable.
pub fn convert<T>(constant: impl Into<T>) -> T {
    constant.into()
}
