//! Drives ASYNC functions and ASYNC generators.

use super::generator::{Body, Channel, Coroutine, Pause, erased, resuming_methods, step};
use super::promise::{self, Outcome};
use crate::harescript::halt::{Cause, Halt, Located, Result, ScriptResult};
use crate::harescript::objects::{Class, Function, Member, Object, argument_or};
use crate::harescript::values::{Type, Variant};
use crate::harescript::vm::Context;
use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

/// Runs the function up to its first AWAIT, and gives the promise of its result.
pub fn start_async<S: Context>(
    script: &dyn Context,
    body: impl FnMut(&S, &mut Channel) -> ScriptResult<Pause> + 'static,
) -> ScriptResult<Object> {
    #[inline(never)]
    fn of_any_script(script: &dyn Context, body: Box<dyn Body>) -> Result<Object> {
        let result = promise::pending();
        drive(script, Coroutine::new(body), result.clone(), Channel::default())?;
        Ok(result)
    }
    of_any_script(script, erased(body)).map_err(Located)
}

fn drive(
    script: &dyn Context,
    coroutine: Coroutine,
    result: Object,
    mut channel: Channel,
) -> Result {
    loop {
        match coroutine.resume(script, &mut channel) {
            Ok(Pause::Await) => {
                return wait(script, channel.value, move |script, channel| {
                    drive(script, coroutine, result, channel)
                });
            }
            Ok(Pause::Settle) => {
                promise::resolve(script, &result, Ok(std::mem::take(&mut channel.value)))?
            }
            Ok(_) => return promise::resolve(script, &result, Ok(channel.value)),
            Err(halt) => return promise::resolve(script, &result, promise::caught(Err(halt))?),
        }
    }
}

fn wait(
    script: &dyn Context,
    value: Variant,
    then: impl FnOnce(&dyn Context, Channel) -> Result + 'static,
) -> Result {
    let awaited = promise::create_resolved_promise(script, &value)?;
    promise::follow(script, &awaited, |script, outcome: Outcome| {
        then(script, Channel::sending(outcome))
    })
}

struct AsyncGenerator {
    coroutine: Coroutine,
    /// The promise that each call gave, and what it sent. The first is being served.
    requests: RefCell<VecDeque<(Object, Channel)>>,
    /// The exception that ended it, which rejects each further request too.
    failure: OnceCell<Halt>,
}

pub(crate) static ASYNC_GENERATOR: Class = Class {
    name: "ASYNCGENERATOR",
    is_static: true,
    members: resuming_methods!(Type::OBJECT, request),
};

pub fn async_generator<S: Context>(
    body: impl FnMut(&S, &mut Channel) -> ScriptResult<Pause> + 'static,
) -> Object {
    #[inline(never)]
    fn of_any_script(body: Box<dyn Body>) -> Object {
        let (coroutine, requests) = (Coroutine::new(body), RefCell::default());
        let generator = AsyncGenerator { coroutine, requests, failure: OnceCell::new() };
        Object::native(&ASYNC_GENERATOR, Rc::new(generator))
    }
    of_any_script(erased(body))
}

fn request(script: &dyn Context, this: Object, sent: Result<Variant>) -> Result<Variant> {
    let Some(generator) = this.state::<AsyncGenerator>() else { return sent };
    let (answer, mut channel) = (promise::pending(), Channel::sending(sent));
    let at_once = generator.requests.borrow().is_empty().then(|| std::mem::take(&mut channel));
    generator.requests.borrow_mut().push_back((answer.clone(), channel));
    if let Some(channel) = at_once {
        serve(script, generator, channel)?;
    }
    Ok(answer.into())
}

fn serve(script: &dyn Context, generator: Rc<AsyncGenerator>, mut channel: Channel) -> Result {
    loop {
        let paused = match generator.failure.get() {
            Some(halt) => Err(halt.clone()),
            None => generator.coroutine.resume(script, &mut channel),
        };
        let outcome = match paused {
            Ok(Pause::Await) => {
                return wait(script, channel.value, |script, channel| {
                    serve(script, generator, channel)
                });
            }
            Ok(pause) => Ok(step(pause == Pause::Return, channel.value)),
            Err(halt) => promise::caught(Err(generator.failure.get_or_init(|| halt).clone()))?,
        };
        let served = generator.requests.borrow_mut().pop_front();
        served.map_or(Ok(()), |(answer, _)| promise::resolve(script, &answer, outcome))?;
        match generator.requests.borrow_mut().front_mut() {
            Some((_, next)) => channel = std::mem::take(next),
            None => return Ok(()),
        }
    }
}
