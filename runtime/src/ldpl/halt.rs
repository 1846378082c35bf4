//! The ways in which a program stops early, and where in the script it happened.

use std::fmt;

pub type Result<T = ()> = std::result::Result<T, Halt>;

/// Why a program stopped before its end: EXIT, STOP PARALLEL or a run-time error.
#[derive(Debug)]
pub struct Halt(Box<Cause>);

#[derive(Debug)]
pub(super) enum Cause {
    Exit,
    Stopped,
    Error { site: Site, message: String },
}

/// A line of the main script.
#[derive(Clone, Copy, Debug)]
pub struct Line(pub u32);

/// A line of the main script or of a file that it includes.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub(super) included: Option<&'static str>,
    pub(super) line: u32,
}

impl Line {
    /// This line of an included file.
    #[inline]
    pub fn of(self, file: &'static str) -> Site {
        Site { included: Some(file), line: self.0 }
    }
}

impl From<Line> for Site {
    #[inline]
    fn from(line: Line) -> Site {
        Site { included: None, line: line.0 }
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
    pub(super) fn error(site: Site, message: impl fmt::Display) -> Halt {
        Halt(Box::new(Cause::Error { site, message: message.to_string() }))
    }

    #[cold]
    pub(super) fn modulo_by_zero(site: Site) -> Halt {
        Halt::error(site, "modulo by zero")
    }

    pub(super) fn cause(&self) -> &Cause {
        &self.0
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
    fn into_result(self, site: Site) -> Result;
}

impl IntoResult for () {
    fn into_result(self, _: Site) -> Result {
        Ok(())
    }
}

impl<E: Into<Box<dyn std::error::Error>>> IntoResult for std::result::Result<(), E> {
    fn into_result(self, site: Site) -> Result {
        self.map_err(|error| match error.into().downcast::<Halt>() {
            Ok(halt) => *halt,
            Err(other) => Halt::error(site, other),
        })
    }
}

/// Turns the error of an extension's function into a run-time error at its CALL EXTERNAL.
pub fn external(returned: impl IntoResult, at: impl Into<Site>) -> Result {
    returned.into_result(at.into())
}
