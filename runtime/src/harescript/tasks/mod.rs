//! Code that pauses: generators, ASYNC functions, and the promises that they wait for.

mod asynchronous;
pub(super) mod cancellation;
mod generator;
mod iteration;
pub(super) mod promise;
mod schedule;
pub(super) mod waiting;

pub(super) use asynchronous::ASYNC_GENERATOR;
pub use asynchronous::{async_generator, start_async};
pub(super) use generator::GENERATOR;
pub use generator::{Channel, Pause, generator};
pub use iteration::Iteration;
pub(super) use schedule::Schedule;
