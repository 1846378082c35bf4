//! Starts a standalone program, and reports what nobody caught.

use super::output;
use super::traps::{ANY_TRAP, RustPlace, catch_trap};
use std::io::{self, Write};
use std::panic::Location;
use std::process::ExitCode;

/// A line and column of the Rust, and the script's line and column from there on.
type Place = (u32, u32, u32, u32);

/// `run` gives an uncaught error's text and place.
#[track_caller]
pub fn main(run: impl FnOnce() -> Option<(String, &'static str)>) -> ExitCode {
    main_with_places(run, "", &[])
}

/// Shows a panic of Rust's own at the script's line. `places` is sorted.
#[track_caller]
pub fn main_with_places(
    run: impl FnOnce() -> Option<(String, &'static str)>,
    script: &str,
    places: &[Place],
) -> ExitCode {
    let mut run = Some(run);
    start(&mut || run.take()?(), Location::caller().file(), script, places)
}

/// It is not generic, so that no program compiles it again. A small program then fits in one of
/// rustc's codegen units, where its guards can be inlined.
fn start(
    run: &mut dyn FnMut() -> Option<(String, &'static str)>,
    rust_file: &str,
    script: &str,
    places: &[Place],
) -> ExitCode {
    let in_script = |(file, line, column): RustPlace| {
        let after = places.partition_point(|place| (place.0, place.1) < (line, column));
        let nearest = places.get(after).filter(|place| place.0 == line).or(places[..after].last());
        match nearest.filter(|_| file == rust_file) {
            Some((.., line, column)) => format!("{script}:{line}:{column}"),
            None if script.is_empty() => format!("{file}:{line}:{column}"),
            None => format!("{script}, through {file}:{line}:{column}"),
        }
    };
    output::start();
    let outcome = catch_trap(ANY_TRAP, run);
    output::stop();
    let (message, place) = match catch_trap(ANY_TRAP, output::flush).and(outcome) {
        Ok(None) => return ExitCode::SUCCESS,
        Ok(Some((error, place))) => (format!("uncaught error {error}"), place.to_owned()),
        Err(trap) if trap.message().starts_with("failed printing to stdout: Broken pipe") => {
            return crate::CLOSED_PIPE_STATUS.into();
        }
        Err(mut trap) => {
            let place = trap.place.map(str::to_owned).or(trap.rust_place.take().map(in_script));
            (format!("uncaught trap {trap}"), place.unwrap_or(script.to_owned()))
        }
    };
    let _ = writeln!(io::stderr(), "error: {message}\n --> {place}");
    ExitCode::FAILURE
}
