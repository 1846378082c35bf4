//! The ways in which code stops early: exceptions, and errors that no CATCH sees.

use super::library::exceptions;
use super::objects::{Class, Object};
use super::values::Variant;
use crate::lines::{At, Site};
use std::fmt;
use std::ops::Deref;
use std::panic::Location;
use std::rc::Rc;

pub(super) const FOREIGN: &str = "a function is called by another script";

pub type Result<T = ()> = std::result::Result<T, Halt>;

/// What the functions of a script return.
pub type ScriptResult<T = (), E = Located> = std::result::Result<T, E>;

/// An exception or an error. It is behind an `Rc`, so that emitted code drops and clones it cheaply.
#[derive(Clone, Default)]
pub struct Halt(Rc<(Cause, Site)>);

#[derive(Clone, Default)]
pub(super) enum Cause {
    Thrown(Object),
    /// SendReturn's. It runs each FINALLY in its generator, and no CATCH.
    Returning(Variant),
    Fatal(String),
    /// A library has used what only WebHare has. It collects the calls that led there.
    Unavailable(&'static str, Vec<Site>),
    #[default]
    Terminated,
}

/// A `Halt` in the script's own code. The conversion gives it the line of the operation that failed.
#[derive(Clone, Default)]
pub struct Located(pub(super) Halt);

impl From<Halt> for Located {
    #[cold]
    #[inline(never)]
    #[track_caller]
    fn from(halt: Halt) -> Located {
        Located(if halt.takes_sites() { halt.at(Site::of(Location::caller())) } else { halt })
    }
}

impl From<Located> for Halt {
    #[inline(always)]
    fn from(located: Located) -> Halt {
        located.0
    }
}

impl Deref for Located {
    type Target = Halt;

    #[inline]
    fn deref(&self) -> &Halt {
        &self.0
    }
}

/// The first line that it is given counts.
impl At for Halt {
    #[cold]
    #[inline(never)]
    fn at(mut self, site: impl Into<Site>) -> Halt {
        let site = site.into();
        if self.takes_sites() && site.line != 0 {
            match Rc::make_mut(&mut self.0) {
                (Cause::Unavailable(_, calls), Site { line: 1.., .. }) => {
                    calls.extend((calls.last() != Some(&site)).then_some(site));
                }
                (_, own) => *own = site,
            }
        }
        self
    }
}

impl At for Located {
    #[inline(always)]
    fn at(self, site: impl Into<Site>) -> Located {
        Located(self.0.at(site))
    }
}

/// Locates an error where no `?` does.
pub trait Here {
    type Located;

    fn here(self) -> Self::Located;
}

impl Here for Halt {
    type Located = Located;

    #[inline(always)]
    #[track_caller]
    fn here(self) -> Located {
        Located::from(self)
    }
}

impl<T> Here for Result<T> {
    type Located = ScriptResult<T>;

    #[inline(always)]
    #[track_caller]
    fn here(self) -> ScriptResult<T> {
        Ok(self?)
    }
}

/// For a call that an error about something unavailable lists.
impl<T> Here for ScriptResult<T> {
    type Located = ScriptResult<T>;

    #[inline(always)]
    #[track_caller]
    fn here(self) -> ScriptResult<T> {
        self.map_err(Halt::from).here()
    }
}

pub fn unavailable<T>(message: &'static str) -> Result<T> {
    Err(Halt::unavailable(message))
}

#[cold]
pub(super) fn fatal<T>(message: impl Into<String>) -> Result<T> {
    Err(Halt::fatal(message.into()))
}

/// Marks a call as cold. Rebuilding its result lets the fast path's result stay in registers.
#[inline(always)]
#[allow(clippy::needless_question_mark)]
pub(super) fn slow_path<T>(result: Result<T>) -> Result<T> {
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
        Halt(Rc::new((cause, Site::default())))
    }

    #[cold]
    pub(super) fn fatal(message: String) -> Halt {
        Halt::new(Cause::Fatal(message))
    }

    pub fn unavailable(message: &'static str) -> Halt {
        Halt::new(Cause::Unavailable(message, Vec::new()))
    }

    fn takes_sites(&self) -> bool {
        self.0.1.line == 0 || matches!(self.cause(), Cause::Unavailable(..))
    }

    pub(super) fn cause(&self) -> &Cause {
        &self.0.0
    }

    pub fn thrown(object: Object) -> Halt {
        Halt::new(Cause::Thrown(object))
    }

    /// For the end of a MACRO that is declared to end the script.
    pub fn not_terminated() -> Halt {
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
        matches!(self.cause(), Cause::Fatal(_) | Cause::Unavailable(..) | Cause::Terminated)
    }

    pub(super) fn into_error(self, script: &'static str) -> Error {
        let (file, line) = (self.0.1.file, self.0.1.line.max(1));
        let message = match self.cause() {
            Cause::Thrown(object) => exceptions::describe(object),
            Cause::Fatal(message) => message.clone(),
            Cause::Unavailable(message, calls) => {
                calls.iter().fold((*message).to_owned(), |text, call| {
                    text + &format!("\n  called from {}:{}", call.file.unwrap_or(script), call.line)
                })
            }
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
    Fail(Located),
}

impl<T> Exit<T> {
    /// Fails if the script is ending, when no FINALLY runs.
    #[inline]
    pub fn check(&self) -> ScriptResult {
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
