//! Starting and ending a standalone program, and the calls that keep deep ones in bounds.

use super::{Caller, Class, Object, Ref, Result, class, console};
use crate::lines::{self, Site};
use crate::output::Output;
use crate::stack::{self, Frame};
use std::io::{self, Write};
use std::panic::Location;
use std::process::{self, ExitCode};
use std::sync::OnceLock;

const TOO_DEEP: &str = "the recursion is too deep";

static SCRIPT: OnceLock<&str> = OnceLock::new();

/// What a script's statements give: nothing, or a `Result` if they can throw.
pub trait Outcome {
    fn into_result(self) -> Result;
}

impl Outcome for () {
    fn into_result(self) -> Result {
        Ok(())
    }
}

impl Outcome for Result {
    fn into_result(self) -> Result {
        self
    }
}

/// What `exit(status)` throws. It is no `Exception`, so that a script's usual `catch` lets it pass.
#[repr(C)]
pub struct ExitRequest {
    base: Object,
    status: i64,
}

class!(ExitRequest extends Object, name = "ExitRequest");

impl ExitRequest {
    /// The status that the script asked for.
    pub fn status(&self) -> i64 {
        self.status
    }
}

pub fn exit_request(status: i64) -> Ref<ExitRequest> {
    Ref::new(ExitRequest { base: Object::default(), status })
}

/// Runs a script's statements, and reports an object that nothing caught.
pub fn main<O: Outcome>(script: &'static str, statements: fn() -> O) -> ExitCode {
    SCRIPT.get_or_init(|| script);
    let run = || match statements().into_result() {
        Ok(()) => ExitCode::SUCCESS,
        Err(ref thrown) if let Some(exit) = thrown.object().downcast::<ExitRequest>() => {
            ExitCode::from(u8::try_from(exit.status).unwrap_or(u8::MAX))
        }
        Err(thrown) => {
            // The line comes first, since `message` may throw the object again.
            report(thrown.line(), &thrown.to_string());
            ExitCode::FAILURE
        }
    };
    let arguments = std::env::args_os().skip(1).map(|text| text.to_string_lossy().into_owned());
    stack::on_large_stack(|| {
        console::with_arguments(arguments, || console::with_output(Output::standalone(), run))
    })
}

fn report(line: u32, message: &str) {
    console::flush();
    let script = lines::main_file(SCRIPT.get().unwrap_or(&"script"));
    let _ = writeln!(io::stderr(), "error: {message}\n --> {script}:{line}");
}

/// Starts a recursive function of a standalone program, which ends if the stack is full.
#[inline(always)]
#[track_caller]
pub fn enter() -> Frame {
    let caller = Location::caller();
    stack::enter().unwrap_or_else(|| overflow(caller))
}

#[cold]
fn overflow(caller: Caller) -> ! {
    report(Site::of(caller).line, TOO_DEEP);
    process::exit(1)
}

/// Runs a recursive function for a host, on a stack of known size. It panics if that is full.
#[inline(always)]
pub fn recurse<T>(script: &str, line: u32, body: impl FnOnce() -> T) -> T {
    let guarded = || {
        let _frame = stack::enter().unwrap_or_else(|| panic!("{TOO_DEEP} at {script}:{line}"));
        body()
    };
    if stack::floor() == 0 { stack::on_large_stack(guarded) } else { guarded() }
}
