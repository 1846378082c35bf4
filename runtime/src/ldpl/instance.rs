//! A program inside a Rust host: what the public `Program` of an emitted module is made of.

use super::ending::{self, Ending, Error};
use super::halt::{IntoResult, Origin, Result};
use super::host::{Captured, Capturing, Host, Supplied};
use super::io::Io;
use super::start;
use super::threads::lock;
use std::any::Any;
use std::io::{BufReader, Read, Write};
use std::panic;
use std::sync::{Arc, Mutex};

/// Which stack a call runs on.
#[derive(Clone, Copy)]
pub enum Stack {
    Callers,
    /// For a call that may recurse, since the size of the caller's stack is unknown.
    Own,
}

pub struct Instance<S> {
    pub script: S,
    file: &'static str,
    io: fn(&mut S) -> &mut Io,
    host: Arc<Host>,
}

impl<S: Default + Send> Instance<S> {
    pub fn new(file: &'static str, io: fn(&mut S) -> &mut Io) -> Instance<S> {
        let (mut script, host) = (S::default(), Arc::default());
        io(&mut script).host = Some(Arc::clone(&host));
        Instance { script, file, io, host }
    }

    pub fn input(&mut self, input: impl Read + Send + 'static) {
        *lock(&self.host.input) = Some(Arc::new(Mutex::new(BufReader::new(input))));
    }

    pub fn output(&mut self, output: impl Write + Send + 'static) {
        (self.io)(&mut self.script).flush();
        *lock(&self.host.output) = Some(Box::new(output));
    }

    pub fn capture_output(&mut self) -> Captured {
        let bytes = Arc::default();
        self.output(Capturing(Arc::clone(&bytes)));
        Captured(bytes)
    }

    pub fn supply<E: Any>(
        &mut self,
        name: &'static str,
        mut function: impl FnMut(&mut E) -> Supplied + Send + 'static,
    ) {
        let erased = move |variables: &mut dyn Any| {
            function(variables.downcast_mut().expect("a program has one type of externals"))
        };
        lock(&self.host.externals).insert(name, Arc::new(Mutex::new(erased)));
    }

    /// Runs the main procedure, whose end is also the end of every thread.
    pub fn run<R: IntoResult>(
        &mut self,
        stack: Stack,
        main: impl FnMut(&mut S) -> R + Send,
    ) -> std::result::Result<Ending, Error> {
        let outcome = self.enter(stack, main);
        self.end(outcome)
    }

    /// Runs a sub-procedure. Threads go on afterwards, unless EXIT or an error has ended them.
    pub fn call<R: IntoResult>(
        &mut self,
        stack: Stack,
        sub: impl FnMut(&mut S) -> R + Send,
    ) -> std::result::Result<Ending, Error> {
        let outcome = self.enter(stack, sub);
        let io = (self.io)(&mut self.script);
        io.flush();
        match outcome.and_then(|()| io.end_if_stopped()) {
            Ok(()) => Ok(Ending::Finished),
            halted => self.end(halted),
        }
    }

    fn enter<R: IntoResult>(
        &mut self,
        stack: Stack,
        mut body: impl FnMut(&mut S) -> R + Send,
    ) -> Result {
        // A thread may have halted the program since the last call.
        (self.io)(&mut self.script).end_if_stopped()?;
        let script = &mut self.script;
        let mut run = move || body(script).into_result(Origin::START);
        match stack {
            Stack::Callers => run(),
            Stack::Own => {
                start::on_own_stack(&mut run).unwrap_or_else(|panic| panic::resume_unwind(panic))
            }
        }
    }

    fn end(&mut self, outcome: Result) -> std::result::Result<Ending, Error> {
        // A thread's halt takes precedence, since it may have caused the caller's.
        let halted = (self.io)(&mut self.script).end_threads();
        ending::of(self.file, halted.and(outcome))
    }
}

impl<S> Drop for Instance<S> {
    fn drop(&mut self) {
        let _ = (self.io)(&mut self.script).end_threads();
    }
}
