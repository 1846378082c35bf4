//! Throwing and catching. What was thrown waits in the instance, so that a `Result` stays two words,
//! and its call stack is noted on the way out, so that a call pays nothing for it.

use super::function::Definition;
use super::library::push_general;
use super::operand::Operand;
use super::position::{LAST_EXIT, Located, Position};
use super::string::before_zero;
use super::value::{Slot, Value};
use super::vm::Vm;
use std::cell::{Cell, RefCell};
use std::fmt::Display;

/// An operation has failed. The reason, and the thrown value, are in the instance's `Unwinding`.
#[must_use]
pub struct Thrown(());

pub type Result<T = (), E = Thrown> = std::result::Result<T, E>;

impl From<Located> for Thrown {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(_: Located) -> Thrown {
        Thrown(())
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Reason {
    #[default]
    Error,
    /// A tail call is to be made from further up the stack.
    TailCall,
    /// The thread was dropped while suspended. No script may run in it.
    Cancelled,
}

#[derive(Default)]
pub(super) struct Unwinding {
    pub reason: Cell<Reason>,
    pub error: Slot,
    /// The functions that the error has left, each with the line that it was at.
    pub trace: RefCell<Vec<(&'static Definition, Position)>>,
    /// In an `Unwinding` that is set aside, what `LAST_EXIT` held.
    last_exit: Cell<Position>,
    /// The arguments of the tail call, then its `this` and its function.
    pub tail_call: Cell<Vec<Value>>,
}

impl Unwinding {
    pub fn begin(&self, reason: Reason) -> Thrown {
        self.reason.set(reason);
        Thrown(())
    }

    pub fn swap(&self, other: &Unwinding) {
        self.reason.swap(&other.reason);
        self.error.set(other.error.replace(self.error.take()));
        self.trace.swap(&other.trace);
        other.last_exit.set(LAST_EXIT.replace(other.last_exit.get()));
        self.tail_call.swap(&other.tail_call);
    }
}

/// The block of a `try`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn try_block(block: impl FnOnce() -> Result) -> Result {
    block()
}

/// An expression in a `try` whose block is no closure.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn attempt<T>(expression: impl FnOnce() -> Result<T>) -> Result<T> {
    expression()
}

impl Vm {
    #[inline]
    pub fn throw(&self, error: impl Operand) -> Thrown {
        self.raise(self.value(error))
    }

    #[inline(never)]
    pub(super) fn raise(&self, error: Value) -> Thrown {
        self.unwinding.error.set(error);
        self.unwinding.trace.borrow_mut().clear();
        self.unwinding.begin(Reason::Error)
    }

    /// Takes the thrown value. A tail call or a cancellation cannot be caught, and stays an `Err`.
    #[inline]
    pub fn catch(&self, thrown: Thrown) -> Result<Value> {
        match self.unwinding.reason.get() {
            Reason::Error => Ok(self.unwinding.error.take()),
            _ => Err(thrown),
        }
    }

    /// As `catch`, for a handler that is reached by a jump.
    #[inline]
    pub fn caught(&self) -> Result<Value> {
        self.catch(Thrown(()))
    }

    #[cold]
    pub(super) fn error(&self, message: impl Display) -> Thrown {
        self.raise(Value::string(message.to_string()))
    }

    #[cold]
    pub(super) fn fail<T>(&self, message: impl Display) -> Result<T> {
        Err(self.error(message))
    }

    /// Whether a metamethod threw null, which is how it says that it has no such member.
    pub(super) fn threw_null(&self) -> bool {
        self.unwinding.reason.get() == Reason::Error && self.unwinding.error.get().is_null()
    }

    #[cold]
    pub(super) fn no_such_index(&self, key: &Value) -> Thrown {
        let mut text = Value::string("the index '");
        push_shown(&mut text, key);
        text.push_bytes(b"' does not exist");
        self.raise(text)
    }

    #[cold]
    pub(super) fn cannot_compare(&self, a: &Value, b: &Value) -> Thrown {
        let mut text = Value::string("comparison between '");
        push_shown(&mut text, a);
        text.push_bytes(b"' and '");
        push_shown(&mut text, b);
        text.push_bytes(b"'");
        self.raise(text)
    }

    pub(super) fn refuse_null_key(&self, key: &Value) -> Result {
        if key.is_null() { self.fail("null cannot be used as index") } else { Ok(()) }
    }

    /// Calls the script's error handler. The error then goes on unwinding.
    pub(super) fn tell_handler(&self, thrown: Thrown) -> Thrown {
        let handler = self.error_handler.get();
        let is_error = self.unwinding.reason.get() == Reason::Error;
        if is_error && !handler.is_null() && !self.is_handling_error.replace(true) {
            let (error, kept) = (self.unwinding.error.get(), Unwinding::default());
            self.unwinding.swap(&kept);
            let _ = self.call_back(&handler, &self.root.get(), &mut [error]);
            self.is_handling_error.set(false);
            self.unwinding.swap(&kept);
        }
        thrown
    }
}

/// Appends a value as messages show it.
fn push_shown(text: &mut Value, value: &Value) {
    const MAX_BYTES: usize = 50;
    match (value.as_bytes(), value.as_integer(), value.as_float()) {
        (Some(bytes), ..) => text.push_bytes(before_zero(&bytes[..bytes.len().min(MAX_BYTES)])),
        (_, Some(integer), _) => text.push_bytes(integer.to_string().as_bytes()),
        (.., Some(float)) => push_general(text, float, 14),
        _ => text.push_bytes(value.type_name().as_bytes()),
    }
}
