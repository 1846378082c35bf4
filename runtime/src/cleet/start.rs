//! Starting and ending a standalone program, and the calls that keep long and deep ones in bounds.

use super::{Line, Result, console};
use crate::output::Output;
use crate::stack::{self, Frame};
use std::io::{self, Write};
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

/// Runs a script's statements, and reports an object that nothing caught.
pub fn main<O: Outcome>(script: &'static str, statements: fn() -> O) -> ExitCode {
    SCRIPT.get_or_init(|| script);
    let run = || match statements().into_result() {
        Ok(()) => ExitCode::SUCCESS,
        Err(thrown) => {
            // The line comes first, since `message` may throw the object again.
            report(Line(thrown.line()), &thrown.to_string());
            ExitCode::FAILURE
        }
    };
    stack::on_large_stack(|| console::with_output(Output::standalone(), run))
}

fn report(line: Line, message: &str) {
    console::flush();
    let script = SCRIPT.get().unwrap_or(&"script");
    let _ = writeln!(io::stderr(), "error: {message}\n --> {script}:{}", line.0);
}

/// Runs a part of a very long function. The optimiser's time grows faster than a function's length,
/// so this keeps the parts apart.
#[inline(never)]
pub fn part<T>(code: impl FnOnce() -> T) -> T {
    code()
}

/// Starts a recursive function of a standalone program, which ends if the stack is full.
#[inline(always)]
pub fn enter(line: Line) -> Frame {
    stack::enter().unwrap_or_else(|| overflow(line))
}

#[cold]
fn overflow(line: Line) -> ! {
    report(line, TOO_DEEP);
    process::exit(1)
}

/// Runs a recursive function for a host, on a stack of known size. It panics if that is full.
#[inline(always)]
pub fn recurse<T>(script: &str, line: Line, body: impl FnOnce() -> T) -> T {
    let guarded = || {
        let _frame = stack::enter().unwrap_or_else(|| panic!("{TOO_DEEP} at {script}:{}", line.0));
        body()
    };
    if stack::floor() == 0 { stack::on_large_stack(guarded) } else { guarded() }
}
