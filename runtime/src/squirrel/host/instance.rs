//! One instance of a script.

use super::callback::{Callback, CallbackMut};
use super::class::Class;
use super::convert::{Arguments, FromScript, IntoScript};
use super::entry::Host;
use super::object::Object;
use crate::output::{Captured, Output};
use crate::squirrel::collect;
use crate::squirrel::report::Error;
use crate::squirrel::table::Table;
use crate::squirrel::value::Value;
use crate::squirrel::vm::Program;
use std::cell::RefCell;
use std::fmt;
use std::io::{BufReader, Read, Write};
use std::rc::Rc;

/// One instance of a script, as its module's `instance()` makes it. Instances share nothing, and
/// each stays on the thread that made it.
///
/// It has the process's input and output, and none of the script's globals until it has [`run`].
/// It can be used again after an error. Dropping it frees all that the script holds.
///
/// [`run`]: Instance::run
pub struct Instance(Rc<Host>);

impl Instance {
    #[doc(hidden)]
    pub fn new(program: &'static Program) -> Instance {
        Instance(Host::new(program))
    }

    /// Runs the script's top level, with no arguments.
    pub fn run(&self) -> Result<(), Error> {
        self.run_with(())
    }

    /// Runs the script's top level with these in `vargv`, and gives what it returns.
    pub fn run_with<R: FromScript>(&self, arguments: impl Arguments) -> Result<R, Error> {
        let host = &self.0;
        host.enter(|vm| host.import(&vm.run_main(host.export_all(arguments)?)?))
    }

    /// Calls a global function, or makes an instance of a global class.
    pub fn call<R: FromScript>(&self, name: &str, arguments: impl Arguments) -> Result<R, Error> {
        self.root().call_method(name, arguments)
    }

    /// Reads a global.
    pub fn get<T: FromScript>(&self, name: &str) -> Result<T, Error> {
        self.root().get(name)
    }

    /// Sets a global, and makes it if need be.
    pub fn set(&self, name: &str, value: impl IntoScript) -> Result<(), Error> {
        self.root().set(name, value)
    }

    /// The root table, which holds the globals. A registered closure can keep it, to call back.
    pub fn root(&self) -> Object {
        Object::new(&self.0, self.0.vm.root.get())
    }

    /// Makes a Rust function or closure a global function.
    pub fn register<S>(&self, name: &str, function: impl Callback<S>) {
        let function =
            self.0.function(name, move |host, _, given| function.call(host, None, given));
        self.declare(name, function);
    }

    /// As [`register`](Instance::register), for a closure that changes what it captured. A call of it
    /// while it is running is an error of the script's.
    pub fn register_mut<S>(&self, name: &str, function: impl CallbackMut<S>) {
        let (function, busy) = (RefCell::new(function), format!("'{name}' is already running"));
        let function = self.0.function(name, move |host, _, given| {
            function.try_borrow_mut().map_err(|_| host.vm.error(&busy))?.call(host, None, given)
        });
        self.declare(name, function);
    }

    /// Makes a Rust type a global class, which the script can call and extend. Its values can be
    /// passed in without this.
    pub fn register_class<T: Class>(&self) {
        self.declare(T::NAME, self.0.class::<T>());
    }

    fn declare(&self, name: &str, value: Value) {
        self.0.vm.root.get().object::<Table>().inspect(|root| root.insert_named(name, value));
    }

    /// Makes the script's `stdin` read from `input`.
    pub fn input(&self, input: impl Read + 'static) {
        self.0.set_input(Box::new(BufReader::new(input)));
    }

    /// Makes `print` and `stdout` write to `output`. It is flushed whenever Rust takes over from the
    /// script, and what it fails to write is lost.
    pub fn output(&self, output: impl Write + 'static) {
        self.0.set_output(Output::to(output));
    }

    /// Collects what the script fingerprints from now on.
    pub fn capture_output(&self) -> Captured {
        let (output, captured) = Output::capturing();
        self.0.set_output(output);
        captured
    }

    /// Frees the objects that only cycles keep alive, and gives their number. An [`Object`] keeps its
    /// value alive, even from inside a Rust value that the script holds.
    pub fn collect_garbage(&self) -> usize {
        self.0.enter(|vm| Ok(collect::collect(&vm.heap))).unwrap_or(0)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.0.vm.main_definition().map_or("", |main| main.file);
        f.debug_tuple("Instance").field(&file).finish()
    }
}
