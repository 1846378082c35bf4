//! A program inside a Rust host: what the public `Program` of an emitted module is made of.

use super::halt::{Cause, Error, Result, ScriptResult, fatal, throw};
use super::values::{Value, Variant};
use super::vm::{Context, Vm};
use crate::output::{Captured, Output};
use crate::stack;
use std::collections::HashMap;
use std::io::{BufReader, Read, Write};

/// What a host's function for an EXTERNAL one returns. An `Err` is thrown as an `Exception`.
pub type Supplied<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(super) type Externals = HashMap<&'static str, Box<dyn FnMut(&[Variant]) -> Result<Variant>>>;

pub fn supplied<T: Into<Variant>>(result: Supplied<T>) -> Result<Variant> {
    result.map(T::into).or_else(|error| throw(error.to_string()))
}

impl Vm {
    pub fn run_external(&self, name: &'static str, arguments: &[Variant]) -> Result {
        self.call_external::<Variant>(name, arguments).map(drop)
    }

    pub fn call_external<T: Value>(&self, name: &'static str, arguments: &[Variant]) -> Result<T> {
        self.output.borrow_mut().flush();
        match self.externals.borrow_mut().get_mut(name) {
            Some(function) => function(arguments)?.cast(),
            None => fatal(format!("the host has not supplied the EXTERNAL function {name}")),
        }
    }
}

pub struct Instance<S> {
    script: S,
    file: &'static str,
    main: Option<fn(&S) -> ScriptResult>,
}

impl<S: Context + Default> Instance<S> {
    pub fn new(file: &'static str, main: fn(&S) -> ScriptResult) -> Instance<S> {
        Instance { script: S::default(), file, main: Some(main) }
    }

    pub fn input(&mut self, input: impl Read + 'static) {
        self.script.vm().streams.borrow_mut().input = Some(Box::new(BufReader::new(input)));
    }

    pub fn output(&mut self, output: impl Write + 'static) {
        self.script.vm().output.replace(Output::to(output));
    }

    pub fn capture_output(&mut self) -> Captured {
        let (output, captured) = Output::capturing();
        self.script.vm().output.replace(output);
        captured
    }

    pub fn supply(
        &mut self,
        name: &'static str,
        function: impl FnMut(&[Variant]) -> Result<Variant> + 'static,
    ) {
        self.script.vm().externals.borrow_mut().insert(name, Box::new(function));
    }

    /// Runs the main code, unless it has run.
    pub fn run(&mut self) -> std::result::Result<(), Error> {
        let Some(main) = self.main.take() else { return Ok(()) };
        self.enter(|script| match main(script) {
            Err(halt) if matches!(halt.cause(), Cause::Terminated) => Ok(()),
            outcome => outcome,
        })
    }

    pub fn call<T>(
        &mut self,
        function: impl FnOnce(&S) -> ScriptResult<T>,
    ) -> std::result::Result<T, Error> {
        self.run()?;
        self.enter(function)
    }

    fn enter<T>(
        &self,
        function: impl FnOnce(&S) -> ScriptResult<T>,
    ) -> std::result::Result<T, Error> {
        let outcome = stack::on_large_stack(|| function(&self.script));
        self.script.vm().output.borrow_mut().flush();
        outcome.map_err(|located| located.0.into_error(self.file))
    }
}
