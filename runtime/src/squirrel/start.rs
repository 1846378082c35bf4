//! Starting and ending a standalone program.

use super::errors::Result;
use super::report::Error;
use super::value::Value;
use super::vm::{Program, Vm};
use crate::output::Output;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::process::ExitCode;

/// Of a deep stack, this many calls are shown at each end.
const SHOWN_CALLS: usize = 10;

/// Runs the script with the process's arguments. An integer that it returns is the exit status.
pub fn run_program(program: &'static Program) -> ExitCode {
    let vm = Vm::new(program, Output::standalone());
    let arguments = std::env::args_os().skip(1).map(|word| Value::string(word.as_encoded_bytes()));
    let outcome =
        vm.enter(|| vm.run_main(arguments.collect()).map_err(|thrown| vm.uncaught(thrown)));
    vm.output.borrow_mut().flush();
    super::library::close_files(&vm);
    // The process is about to end, which frees the objects faster than dropping them.
    std::mem::forget(vm);
    match outcome {
        Ok(result) => ExitCode::from(result.as_integer().unwrap_or(0) as u8),
        Err(error) => {
            let _ = io::stderr().write_all(described(&error).as_bytes());
            ExitCode::FAILURE
        }
    }
}

impl Vm {
    pub(super) fn run_main(&self, mut arguments: Vec<Value>) -> Result<Value> {
        let main = self.load(&self.program.sources[0])?;
        self.call(&main, &self.root.get(), &mut arguments)
            .map_err(|thrown| self.tell_handler(thrown))
    }
}

fn described(error: &Error) -> String {
    let mut text = format!("error: {}\n --> {}:{}\n", error.message(), error.file(), error.line());
    let hidden = SHOWN_CALLS..error.stack().len().saturating_sub(SHOWN_CALLS);
    for (depth, frame) in error.stack().iter().enumerate() {
        let _ = match hidden.contains(&depth) {
            false => {
                writeln!(text, "  in {}, at {}:{}", frame.function(), frame.file(), frame.line())
            }
            true if depth == hidden.start => {
                writeln!(text, "  ... and {} more calls", hidden.len())
            }
            true => Ok(()),
        };
    }
    text
}
