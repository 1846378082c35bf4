//! Traps are panics. A thread knows which of them it is going to catch, and keeps those quiet.

use super::errors::show;
use super::output;
use std::any::Any;
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::{fmt, thread};

/// The name under which Rust's own panics are caught.
const PANIC: &str = "panic";
pub const ANY_TRAP: &[&str] = &[];

type Names = &'static [&'static str];
pub(super) type RustPlace = (String, u32, u32);

thread_local! {
    /// The names in each `catch trap` around the running code.
    static CATCHING: RefCell<Vec<Names>> = const { RefCell::new(Vec::new()) };
    /// Where the panic that is on its way to one of them began.
    static PANIC_PLACE: RefCell<Option<RustPlace>> = const { RefCell::new(None) };
}

/// A trap or a panic, as `$error` in a `catch trap` block.
#[derive(Debug)]
pub struct Trap {
    name: &'static str,
    message: String,
    pub(super) place: Option<&'static str>,
    pub(super) rust_place: Option<RustPlace>,
}

impl Trap {
    /// The trap's name, which is `panic` for a panic of Rust's.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The message, which is empty if the `trap` gave none.
    pub fn message(&self) -> &str {
        &self.message
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn raise(self) -> ! {
        let place = self.place.map(|place| format!(" at {place}")).unwrap_or_default();
        if is_caught(self.name) {
            panic::resume_unwind(Box::new(self));
        }
        // A plain panic could be taken by a `catch trap (panic)` on the way, under the wrong name.
        if is_caught(PANIC) {
            output::drain();
            eprintln!("trap {self}{place}");
            panic::resume_unwind(Box::new(self));
        }
        panic!("trap {self}{place}")
    }
}

impl fmt::Display for Trap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show(self.name, &self.message, f)
    }
}

impl std::error::Error for Trap {}

#[cold]
#[track_caller]
pub fn trap(name: &'static str, message: &dyn fmt::Display, place: &'static str) -> ! {
    Trap { name, message: message.to_string(), place: Some(place), rust_place: None }.raise()
}

fn takes(names: Names, name: &str) -> bool {
    names.is_empty() || names.contains(&name)
}

/// Where a panic aborts, nothing is caught, so every trap must print its message.
fn is_caught(name: &str) -> bool {
    cfg!(panic = "unwind")
        && CATCHING
            .try_with(|catching| catching.borrow().iter().any(|names| takes(names, name)))
            .unwrap_or(false)
}

/// Every other panic still goes to the hook that was there before.
fn keep_caught_panics_quiet() {
    static INSTALLED: Once = Once::new();
    if thread::panicking() {
        return;
    }
    INSTALLED.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            // Even one that would be caught aborts, if a drop raises it during another.
            output::drain();
            if is_caught(PANIC) {
                PANIC_PLACE
                    .set(panic.location().map(|at| (at.file().to_owned(), at.line(), at.column())));
            } else {
                earlier(panic);
            }
        }));
    });
}

pub fn catch_unwind<T>(body: impl FnOnce() -> T) -> thread::Result<T> {
    panic::catch_unwind(AssertUnwindSafe(body))
}

pub fn catch_trap<T>(names: Names, body: impl FnOnce() -> T) -> Result<T, Trap> {
    if takes(names, PANIC) {
        keep_caught_panics_quiet();
    }
    // This may run in a `finally` block while another panic is on its way.
    let earlier_place = PANIC_PLACE.take();
    CATCHING.with_borrow_mut(|catching| catching.push(names));
    let outcome = catch_unwind(body);
    CATCHING.with_borrow_mut(Vec::pop);
    let outcome = outcome.map_err(|payload| caught(names, payload));
    PANIC_PLACE.set(earlier_place);
    outcome
}

/// The trap, if it has one of the names. Any other goes on unwinding.
#[cold]
fn caught(names: Names, payload: Box<dyn Any + Send>) -> Trap {
    match payload.downcast::<Trap>() {
        Ok(trap) if takes(names, trap.name) => *trap,
        Ok(trap) => panic::resume_unwind(trap),
        Err(other) if takes(names, PANIC) => {
            let text = other
                .downcast_ref::<&str>()
                .copied()
                .or(other.downcast_ref::<String>().map(String::as_str));
            Trap {
                name: PANIC,
                message: text.unwrap_or_default().to_owned(),
                place: None,
                rust_place: PANIC_PLACE.take(),
            }
        }
        Err(other) => panic::resume_unwind(other),
    }
}
