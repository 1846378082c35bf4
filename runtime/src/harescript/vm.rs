//! What a running program has besides its variables, and how one starts.

use super::halt::{Cause, FOREIGN, Halt, Result, ScriptResult};
use super::host::Externals;
use super::library::streams::Streams;
use super::system::System;
use super::tasks::Schedule;
use super::values::{Array, Text, Value};
use crate::output::Output;
use crate::stack;
use std::any::Any;
use std::cell::{Cell, RefCell, RefMut};
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::process::ExitCode;

const MAX_CALL_DEPTH: u32 = 1024;

pub struct Vm {
    depth: Cell<u32>,
    /// Only `drop` takes it, so that its drop glue is compiled with the runtime and not with each program.
    services: ManuallyDrop<Option<Box<Services>>>,
}

/// What the libraries keep.
#[derive(Default)]
pub struct Services {
    pub(super) output: RefCell<Output>,
    pub(super) streams: RefCell<Streams>,
    pub(super) system: System,
    pub(super) schedule: RefCell<Schedule>,
    pub(super) externals: RefCell<Externals>,
    pub(super) random: RefCell<fastrand::Rng>,
    pub(super) seed: Cell<Option<i32>>,
}

impl Default for Vm {
    #[inline(never)]
    fn default() -> Vm {
        Vm { depth: Cell::new(0), services: ManuallyDrop::new(Some(Box::default())) }
    }
}

impl Drop for Vm {
    #[inline(never)]
    fn drop(&mut self) {
        *self.services = None;
    }
}

impl Deref for Vm {
    type Target = Services;

    fn deref(&self) -> &Services {
        self.services.as_ref().expect("the services are there until the drop")
    }
}

/// Held by a call that may recurse.
pub struct Frame<'a>(&'a Cell<u32>, u32);

impl Drop for Frame<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.set(self.1);
    }
}

#[cold]
#[inline(never)]
pub(super) fn too_deep() -> Halt {
    Halt::fatal(format!("the recursion is too deep: calls nest more than {MAX_CALL_DEPTH} deep"))
}

impl Vm {
    #[inline(always)]
    pub fn enter(&self) -> Result<Frame<'_>> {
        let depth = self.depth.get();
        if depth >= MAX_CALL_DEPTH {
            return Err(too_deep());
        }
        self.depth.set(depth + 1);
        Ok(Frame(&self.depth, depth))
    }
}

/// An emitted program, as the runtime sees it.
pub trait Context: Any {
    fn vm(&self) -> &Vm;
}

impl dyn Context {
    #[inline(always)]
    pub fn script<S: Context>(&self) -> &S {
        (self as &dyn Any).downcast_ref().expect(FOREIGN)
    }
}

/// A variable that functions share. No borrow of it lasts across a call.
#[derive(Default)]
pub struct Global<T>(RefCell<T>);

impl<T: Value> Global<T> {
    #[inline]
    pub fn get(&self) -> T {
        self.0.borrow().clone()
    }

    #[inline]
    pub fn set(&self, value: T) {
        self.0.replace(value);
    }

    #[inline]
    pub fn take(&self) -> T {
        self.0.take()
    }

    #[inline]
    pub fn borrow_mut(&self) -> RefMut<'_, T> {
        self.0.borrow_mut()
    }
}

impl<T: Value> Global<Array<T>> {
    #[inline]
    pub fn read(&self, index: i32) -> Result<T> {
        self.0.borrow().element(index).cloned()
    }

    #[inline]
    pub fn length(&self) -> i32 {
        self.0.borrow().length()
    }
}

impl Global<Text> {
    #[inline]
    pub fn length(&self) -> i32 {
        self.0.borrow().length()
    }
}

/// Runs a standalone program, and reports how it ended.
pub fn run_script<S: Context + Default>(
    file: &'static str,
    run: fn(&S) -> ScriptResult,
) -> ExitCode {
    // Ending the process frees its memory faster than a drop would.
    let script = ManuallyDrop::new(S::default());
    run_main(file, script.vm(), &|| run(&script).map_err(Halt::from))
}

#[inline(never)]
fn run_main(file: &'static str, vm: &Vm, run: &dyn Fn() -> Result) -> ExitCode {
    stack::on_large_stack(|| {
        vm.output.replace(Output::standalone());
        vm.system.take_console();
        let outcome = run();
        vm.output.borrow_mut().flush();
        // This ends the processes that the script has left running.
        vm.streams.take();
        match outcome {
            Err(halt) if !matches!(halt.cause(), Cause::Terminated) => {
                let error = halt.into_error(file);
                let kind = if error.is_exception() { "uncaught exception: " } else { "" };
                let (message, file, line) = (error.message(), error.file(), error.line());
                let _ = writeln!(io::stderr(), "error: {kind}{message}\n --> {file}:{line}");
                ExitCode::FAILURE
            }
            _ => vm.system.exit_code.get().into(),
        }
    })
}
