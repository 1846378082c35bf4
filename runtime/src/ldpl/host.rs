//! What a Rust host supplies to a program: its input, its output and its external functions.

use super::halt::{Halt, IntoResult, Origin, Result};
use super::io::Io;
use super::text::Text;
use super::threads::lock;
use std::any::Any;
use std::collections::HashMap;
use std::io::{self, BufRead, Write};
use std::mem::take;
use std::sync::{Arc, Mutex};

/// What a closure for CALL EXTERNAL returns.
pub type Supplied = std::result::Result<(), Box<dyn std::error::Error>>;

/// Each has a lock of its own, so that replacing it does not wait for a thread that is using it.
type Input = Arc<Mutex<dyn BufRead + Send>>;
type External = Arc<Mutex<dyn FnMut(&mut dyn Any) -> Supplied + Send>>;

/// Common to the threads of one program. Where it has no input or output, the process's are used.
#[derive(Default)]
pub(super) struct Host {
    pub input: Mutex<Option<Input>>,
    pub output: Mutex<Option<Box<dyn Write + Send>>>,
    pub externals: Mutex<HashMap<&'static str, External>>,
}

impl Io {
    pub(super) fn host_input(&self) -> Option<Input> {
        lock(&self.host.as_ref()?.input).clone()
    }

    pub(super) fn has_host_output(&self) -> bool {
        self.host.as_ref().is_some_and(|host| lock(&host.output).is_some())
    }

    /// CALL EXTERNAL of a function that the host is to supply.
    #[track_caller]
    pub fn call_supplied(&self, name: &str, variables: &mut dyn Any) -> Result {
        let supplied = self.host.as_ref().and_then(|host| lock(&host.externals).get(name).cloned());
        match supplied {
            Some(function) => lock(&function)(variables).into_result(Origin::caller()),
            None => Err(Halt::error(format!("the external `{name}` is not supplied"))),
        }
    }
}

/// A program's output, as `capture_output` collects it.
#[derive(Debug)]
pub struct Captured(pub(super) Arc<Mutex<Vec<u8>>>);

impl Captured {
    /// Removes and returns what has been written so far.
    pub fn take(&self) -> Text {
        take(&mut *lock(&self.0)).into()
    }
}

/// The program's end of a [`Captured`].
pub(super) struct Capturing(pub Arc<Mutex<Vec<u8>>>);

impl Write for Capturing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
