//! Starting and ending a standalone program, and keeping any program's recursion within the stack.

use super::halt::{Cause, Halt, IntoResult, Origin, Result};
use crate::stack::{self, Frame, MAIN_STACKS, MEGABYTE};
use std::io::Write;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, thread};

pub(super) const THREAD_STACK: usize = 32 * MEGABYTE;

static SCRIPT: OnceLock<&str> = OnceLock::new();

static MAY_BE_THREE: AtomicBool = AtomicBool::new(false);

/// For a program that looks like one for LDPL 3, and has no list but ARGV.
pub fn suggest_edition_3() {
    MAY_BE_THREE.store(true, Ordering::Relaxed);
}

/// Runs a program's main procedure, and reports how it ended.
pub fn main<P: Default, R: IntoResult>(script: &'static str, run: fn(&mut P) -> R) -> ExitCode {
    launch(script, &mut move || run(&mut P::default()).into_result(Origin::START))
}

fn launch(script: &'static str, run: &mut (dyn FnMut() -> Result + Send)) -> ExitCode {
    SCRIPT.get_or_init(|| script);
    // A panic, which only an extension can raise, has printed its own message.
    ExitCode::from(on_own_stack(run).map_or(1, report))
}

/// Runs `body` on a stack whose size `enter` knows. The outer error is a panic.
pub(super) fn on_own_stack(body: &mut (dyn FnMut() -> Result + Send)) -> thread::Result<Result> {
    let with_size = |size| {
        thread::scope(|scope| {
            let noted = || {
                stack::note(size);
                body()
            };
            Some(thread::Builder::new().stack_size(size).spawn_scoped(scope, noted).ok()?.join())
        })
    };
    MAIN_STACKS.into_iter().find_map(with_size).unwrap_or_else(|| {
        Ok(Err(Halt::error_at(Origin::START, "no memory for the program's stack")))
    })
}

/// Prints the error that ended the program, if one did, and gives the exit status.
pub(super) fn report(outcome: Result) -> u8 {
    let Err(halt) = outcome else { return 0 };
    let Cause::Error { origin, message } = halt.cause() else { return 0 };
    let site = origin.site();
    let file = site.file.or(SCRIPT.get().copied()).unwrap_or("script");
    let _ = writeln!(io::stderr(), "error: {message}\n --> {file}:{}", site.line);
    if MAY_BE_THREE.load(Ordering::Relaxed) && message.contains(" is out of range ") {
        let _ =
            writeln!(io::stderr(), "  = help: LDPL 3 reads \"\" here: pass `--edition 3` for that");
    }
    1
}

/// Fails when the stack has no room for one more call.
#[inline(always)]
#[track_caller]
pub fn enter() -> Result<Frame> {
    match stack::enter() {
        Some(frame) => Ok(frame),
        None => Err(Halt::error("the recursion is too deep")),
    }
}
