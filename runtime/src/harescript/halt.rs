//! The ways in which code stops early: exceptions, and errors that no CATCH sees.

use super::library::exceptions;
use super::objects::{Class, Object};
use super::values::Variant;
use std::fmt;
use std::rc::Rc;

pub(super) const FOREIGN: &str = "a function is called by another script";

pub type Result<T = ()> = std::result::Result<T, Halt>;

/// It is counted so that a program has no code of its own to drop or clone one.
#[derive(Clone, Default)]
pub struct Halt(Rc<(Cause, Option<Line>)>);

#[derive(Clone, Default)]
pub(super) enum Cause {
    Thrown(Object),
    /// SendReturn's. It runs each FINALLY in its generator, and no CATCH.
    Returning(Variant),
    Fatal(String),
    #[default]
    Terminated,
}

/// A line of the script, or of the library with this name.
type Line = (Option<&'static str>, u32);

/// How emitted code names a line.
pub trait Site {
    fn mark(self, halt: Halt) -> Halt;
}

impl Site for u32 {
    #[cold]
    #[inline(never)]
    fn mark(self, halt: Halt) -> Halt {
        halt.marked((None, self))
    }
}

impl Site for (&'static str, u32) {
    #[cold]
    #[inline(never)]
    fn mark(self, halt: Halt) -> Halt {
        halt.marked((Some(self.0), self.1))
    }
}

pub trait At {
    /// Says where it failed, unless that is known.
    fn at(self, site: impl Site) -> Self;
}

impl At for Halt {
    #[inline(always)]
    fn at(self, site: impl Site) -> Halt {
        site.mark(self)
    }
}

impl<T> At for Result<T> {
    #[inline(always)]
    fn at(self, site: impl Site) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(halt) => Err(site.mark(halt)),
        }
    }
}

#[cold]
pub(super) fn fatal<T>(message: impl Into<String>) -> Result<T> {
    Err(Halt::fatal(message.into()))
}

/// The result of a slow path. Built anew, it does not force the quick path's through memory too.
#[inline(always)]
#[allow(clippy::needless_question_mark)]
pub(super) fn slowly<T>(result: Result<T>) -> Result<T> {
    std::hint::cold_path();
    Ok(result?)
}

/// Throws an `Exception`.
#[cold]
pub(super) fn throw<T>(what: impl AsRef<[u8]>) -> Result<T> {
    Err(Halt::thrown(exceptions::exception(what.as_ref())))
}

impl Halt {
    pub(super) fn new(cause: Cause) -> Halt {
        Halt(Rc::new((cause, None)))
    }

    #[cold]
    pub(super) fn fatal(message: String) -> Halt {
        Halt::new(Cause::Fatal(message))
    }

    fn marked(mut self, line: Line) -> Halt {
        if self.0.1.is_none() {
            Rc::make_mut(&mut self.0).1 = Some(line);
        }
        self
    }

    pub(super) fn cause(&self) -> &Cause {
        &self.0.0
    }

    pub fn thrown(object: Object) -> Halt {
        Halt::new(Cause::Thrown(object))
    }

    /// For the end of a MACRO that is declared to end the script.
    pub fn outlived() -> Halt {
        Halt::fatal("a MACRO with the attribute TERMINATES has returned".into())
    }

    /// For a call of a method that none of the script's types declares.
    pub fn foreign() -> Halt {
        panic!("{FOREIGN}")
    }

    pub fn is_exception(&self) -> bool {
        matches!(self.cause(), Cause::Thrown(_))
    }

    pub fn is_a(&self, class: &'static Class) -> bool {
        matches!(self.cause(), Cause::Thrown(object) if object.extends_from(class))
    }

    pub fn object(&self) -> Object {
        if let Cause::Thrown(object) = self.cause() { object.clone() } else { Object::default() }
    }

    pub(super) fn ends_script(&self) -> bool {
        matches!(self.cause(), Cause::Fatal(_) | Cause::Terminated)
    }

    pub(super) fn into_error(self, script: &'static str) -> Error {
        let (file, line) = self.0.1.unwrap_or((None, 1));
        let message = match self.cause() {
            Cause::Thrown(object) => exceptions::describe(object),
            Cause::Fatal(message) => message.clone(),
            Cause::Returning(_) | Cause::Terminated => "the script called TerminateScript".into(),
        };
        Error { file: file.unwrap_or(script), line, message, is_exception: self.is_exception() }
    }
}

/// How the statements before a FINALLY were left.
#[derive(Default)]
#[repr(usize)]
pub enum Exit<T> {
    #[default]
    End,
    Break,
    Continue,
    Return(T),
    Fail(Halt),
}

impl<T> Exit<T> {
    /// Fails if the script is ending, when no FINALLY runs.
    #[inline]
    pub fn check(&self) -> Result {
        match self {
            Exit::Fail(halt) if halt.ends_script() => Err(halt.clone()),
            _ => Ok(()),
        }
    }

    /// The exception in flight.
    pub fn object(&self) -> Object {
        if let Exit::Fail(halt) = self { halt.object() } else { Object::default() }
    }
}

/// An exception that a script did not catch, or an error that ended it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: &'static str,
    line: u32,
    message: String,
    is_exception: bool,
}

impl Error {
    /// The script or library in which it arose.
    pub fn file(&self) -> &str {
        self.file
    }

    /// Its line there, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// What went wrong. For an `Exception` this is its `what`.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether the script could have caught it.
    pub fn is_exception(&self) -> bool {
        self.is_exception
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}: {}", self.file, self.line, self.message)
    }
}

impl std::error::Error for Error {}
