//! Squirrel scripts inside a Rust program.

mod calls;
mod classes;
mod errors;
mod functions;
mod memory;
mod page;
mod streams;

use rustward_runtime::squirrel::{Error, Instance};
use std::fmt::Debug;

fn started(instance: Instance) -> Instance {
    instance.run().unwrap();
    instance
}

#[track_caller]
fn message<T: Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().message().to_owned()
}
