//! A program inside a Rust host.

use super::vm::{Program, Vm};
use crate::output::Output;
use std::rc::Rc;

/// One instance of a script.
pub struct Instance(Rc<Vm>);

impl Instance {
    #[doc(hidden)]
    pub fn new(program: &'static Program) -> Instance {
        Instance(Vm::new(program, Output::default()))
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.0.shut_down();
    }
}
