//! The way into a script from Rust, and out of it into a Rust function.

use crate::output::Output;
use crate::squirrel::errors::{Result, Thrown, Unwinding};
use crate::squirrel::function::Definition;
use crate::squirrel::library;
use crate::squirrel::position::Position;
use crate::squirrel::report::Error;
use crate::squirrel::value::Value;
use crate::squirrel::vm::{Program, Vm};
use foldhash::HashMap;
use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::io::{self, BufRead};
use std::rc::Rc;

/// An error's stack is copied at each entry that it leaves, so they must not nest without end.
const MAX_NESTED_ENTRIES: usize = 1000;

/// What an instance and its handles share. The last of them frees the heap.
pub struct Host {
    pub(super) classes: RefCell<HashMap<TypeId, Value>>,
    escaped: Cell<Option<Escaped>>,
    entries: Cell<usize>,
    is_closed: Cell<bool>,
    /// Streams that wait for their turn, since a reader or a writer may replace itself.
    next_input: Cell<Option<Box<dyn BufRead>>>,
    next_output: Cell<Option<Output>>,
    /// Last, so that it outlives the values above.
    pub(super) vm: Rc<Vm>,
}

/// The latest error that a Rust function got from the script, in case it passes that on.
struct Escaped {
    text: String,
    error: Value,
    trace: Vec<(&'static Definition, Position)>,
}

impl Host {
    pub(super) fn new(program: &'static Program) -> Rc<Host> {
        let (classes, escaped, entries, is_closed, next_input, next_output) = Default::default();
        Rc::new(Host {
            classes,
            escaped,
            entries,
            is_closed,
            next_input,
            next_output,
            vm: Vm::new(program, Output::default()),
        })
    }

    pub(super) fn enter<T>(
        &self,
        body: impl FnOnce(&Vm) -> Result<T>,
    ) -> std::result::Result<T, Error> {
        let vm = &*self.vm;
        vm.enter(|| {
            let _entry = Entry::new(self);
            let result = self.refusal().map_or_else(|| body(vm), |refusal| vm.fail(refusal));
            result.map_err(|thrown| self.uncaught(thrown))
        })
    }

    fn refusal(&self) -> Option<&'static str> {
        if self.is_closed.get() {
            Some("the instance has been dropped")
        } else if self.entries.get() > MAX_NESTED_ENTRIES {
            Some("stack overflow")
        } else if self.vm.output.try_borrow().is_err() || self.vm.input.try_borrow().is_err() {
            Some("an instance cannot be used by its own input or output")
        } else {
            None
        }
    }

    fn uncaught(&self, thrown: Thrown) -> Error {
        if self.entries.get() == 1 {
            return self.vm.uncaught(thrown);
        }
        let unwinding = &self.vm.unwinding;
        let (error, trace) = (unwinding.error.get(), unwinding.trace.borrow().clone());
        let uncaught = self.vm.uncaught(thrown);
        self.escaped.set(Some(Escaped { text: uncaught.to_string(), error, trace }));
        uncaught
    }

    pub(super) fn call(
        &self,
        callee: &Value,
        this: &Value,
        arguments: &mut [Value],
    ) -> Result<Value> {
        let result = self.vm.call_back(callee, this, arguments);
        // Further in, the script may still catch the error.
        if self.entries.get() > 1 { result } else { result.map_err(|it| self.vm.tell_handler(it)) }
    }

    /// Makes a Rust function's error the script's. One that came from the script goes on as it was,
    /// whatever type carried it.
    pub(super) fn throw(&self, error: impl Display) -> Thrown {
        let text = error.to_string();
        let Some(escaped) = self.escaped.take().filter(|escaped| escaped.text == text) else {
            return self.vm.error(text);
        };
        let thrown = self.vm.raise(escaped.error);
        self.vm.unwinding.trace.replace(escaped.trace);
        thrown
    }

    /// `body` gets `this` and the arguments.
    pub(super) fn function(
        self: &Rc<Host>,
        name: &str,
        body: impl Fn(&Rc<Host>, &Value, &[Value]) -> Result<Value> + 'static,
    ) -> Value {
        // Shutting down drops every such function, and so ends the cycle.
        let host = self.clone();
        let function = move |_: &Vm, this: &Value, arguments: &[Value]| {
            // Rust may print too.
            host.flush();
            let result = body(&host, this, arguments);
            host.escaped.set(None);
            result
        };
        self.vm.host_function(name, Rc::new(function))
    }

    fn flush(&self) {
        if let Ok(mut output) = self.vm.output.try_borrow_mut() {
            output.flush();
        }
        self.switch_streams();
    }

    pub(super) fn set_input(&self, input: Box<dyn BufRead>) {
        self.next_input.set(Some(input));
        self.switch_streams();
    }

    pub(super) fn set_output(&self, output: Output) {
        self.next_output.set(Some(output));
        self.switch_streams();
    }

    fn switch_streams(&self) {
        if self.vm.input.try_borrow_mut().is_ok()
            && let Some(input) = self.next_input.take()
        {
            self.vm.input.replace(Some(input));
        }
        if self.vm.output.try_borrow_mut().is_ok()
            && let Some(output) = self.next_output.take()
        {
            self.vm.output.replace(output);
        }
    }

    /// Frees everything: now, or when the script that is running returns.
    pub(super) fn close(&self) {
        self.is_closed.set(true);
        if self.entries.get() > 0 {
            return;
        }
        // A Rust value's `Drop` may try an entry, which must not start this again.
        self.entries.set(1);
        library::close_files(&self.vm);
        self.vm.shut_down();
        self.vm.output.replace(Output::to(io::sink()));
        self.vm.input.take();
        self.classes.take();
        self.escaped.take();
    }
}

/// Saves the script's unwinding state, since a Rust value's `Drop` can enter at any time.
/// Dropping it puts that back, even in a panic.
struct Entry<'a> {
    host: &'a Host,
    unwinding: Unwinding,
    has_yielded: bool,
    native_calls: usize,
}

impl Entry<'_> {
    fn new(host: &Host) -> Entry<'_> {
        let (vm, unwinding) = (&host.vm, Unwinding::default());
        host.entries.set(host.entries.get() + 1);
        vm.unwinding.swap(&unwinding);
        Entry {
            host,
            unwinding,
            has_yielded: vm.has_yielded.replace(false),
            // No thread suspends across Rust's frames.
            native_calls: vm.context.native_calls.replace(vm.context.native_calls.get() + 1),
        }
    }
}

impl Drop for Entry<'_> {
    fn drop(&mut self) {
        let (host, vm) = (self.host, &self.host.vm);
        host.flush();
        vm.unwinding.swap(&self.unwinding);
        vm.has_yielded.set(self.has_yielded);
        vm.context.native_calls.set(self.native_calls);
        host.entries.set(host.entries.get() - 1);
        if host.is_closed.get() {
            host.close();
        }
    }
}
