//! What FOREVERY YIELD and YIELD* take their values from.

use super::generator::{Channel, Coroutine, Pause, step};
use crate::harescript::halt::{Cause, Halt, Result, slow_path, throw};
use crate::harescript::objects::Object;
use crate::harescript::values::{Record, Variant};
use crate::harescript::vm::Context;
use std::rc::Rc;

#[derive(Default)]
enum Source {
    /// It has ended, or failed.
    #[default]
    Closed,
    Generator(Rc<Coroutine>),
    Array(Variant, i32),
    /// Any object with a method Next.
    Object(Object),
}

#[derive(Default)]
pub struct Iteration {
    source: Source,
    channel: Channel,
}

impl Iteration {
    pub fn over(source: Variant) -> Result<Iteration> {
        let source = match source {
            Variant::Object(object) if let Some(coroutine) = object.state() => {
                Source::Generator(coroutine)
            }
            Variant::Object(object) if object.has_member("NEXT") => Source::Object(object),
            array if array.ty().is_array() => Source::Array(array, 0),
            _ => return throw("Cannot convert this expression to an iterator"),
        };
        Ok(Iteration { source, channel: Channel::default() })
    }

    /// Says whether `value` is the next value, and not the result.
    #[inline(always)]
    pub fn advance(&mut self, script: &dyn Context) -> Result<bool> {
        match &self.source {
            Source::Generator(coroutine) => {
                Ok(coroutine.resume(script, &mut self.channel)? == Pause::Yield)
            }
            _ => slow_path(self.resume_other(script)),
        }
    }

    #[inline(never)]
    fn resume_other(&mut self, script: &dyn Context) -> Result<bool> {
        let step = self.request(script)?;
        self.accept(&step)
    }

    #[inline(always)]
    pub fn value(&self) -> &Variant {
        &self.channel.value
    }

    /// What Next gives, which FOREVERY AWAIT waits for.
    pub fn request(&mut self, script: &dyn Context) -> Result<Variant> {
        let mut source = std::mem::take(&mut self.source);
        let step = match &mut source {
            Source::Generator(coroutine) => {
                let pause = coroutine.resume(script, &mut self.channel)?;
                step(pause == Pause::Return, std::mem::take(&mut self.channel.value))
            }
            Source::Object(object) => {
                send(script, object, self.channel.receive().map_err(Halt::from))?
            }
            Source::Array(array, next) if *next < array.length()? => {
                self.channel.check()?;
                *next += 1;
                step(false, array.element(*next - 1)?)
            }
            _ => self.channel.check().map(|()| step(true, Variant::default()))?,
        };
        self.source = source;
        Ok(step)
    }

    pub fn accept(&mut self, step: &Variant) -> Result<bool> {
        let step: Record = step.cast()?;
        let done: bool = step.cell("DONE")?.cast()?;
        self.channel.value = if done {
            step.find(b"VALUE").cloned().unwrap_or_default()
        } else {
            step.cell("VALUE")?.clone()
        };
        if done {
            self.source = Source::Closed;
        }
        Ok(!done)
    }

    /// For YIELD*: passes on what the outer generator was sent.
    pub fn forward(&mut self, script: &dyn Context, outer: &mut Channel) -> Result<bool> {
        self.channel = std::mem::take(outer);
        let is_returning =
            matches!(self.channel.halt.as_ref().map(Halt::cause), Some(Cause::Returning(_)));
        match self.advance(script)? {
            false if is_returning => Err(Halt::new(Cause::Returning(self.value().clone()))),
            more => Ok(more),
        }
    }

    pub fn is_open(&self) -> bool {
        !matches!(self.source, Source::Closed)
    }

    /// Calls SendReturn, if the source has one and has not ended.
    pub fn close(&mut self, script: &dyn Context) -> Result<Variant> {
        match std::mem::take(&mut self.source) {
            Source::Generator(coroutine) => {
                let mut channel =
                    Channel::sending(Err(Halt::new(Cause::Returning(Variant::default()))));
                coroutine.resume(script, &mut channel).map(|_| Variant::default())
            }
            Source::Object(object) if object.has_member("SENDRETURN") => {
                object.member("SENDRETURN").pointer(script)?.invoke(script, &[])
            }
            _ => Ok(Variant::default()),
        }
    }
}

fn send(script: &dyn Context, object: &Object, sent: Result<Variant>) -> Result<Variant> {
    let (name, value) = match &sent {
        Ok(value) if *value == Variant::default() => {
            return object.member("NEXT").call(script, &[]);
        }
        Ok(value) => ("NEXT", value.clone()),
        Err(halt) => match halt.cause() {
            Cause::Returning(value) => ("SENDRETURN", value.clone()),
            _ => ("SENDTHROW", halt.object().into()),
        },
    };
    if object.has_member(name) {
        object.member(name).pointer(script)?.notify(script, value)
    } else {
        sent
    }
}
