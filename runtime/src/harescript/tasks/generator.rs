//! Functions that pause, and the objects that drive generators.

use crate::harescript::halt::{Cause, Halt, Located, Result, ScriptResult, throw};
use crate::harescript::objects::{Class, Function, Member, Object, argument_or};
use crate::harescript::values::{Record, Type, Variant};
use crate::harescript::vm::{Context, too_deep};
use crate::stack;
use std::cell::{Cell, OnceCell};
use std::mem::{forget, take};
use std::rc::Rc;

/// Why a function has handed back control. Its value is in the channel.
#[derive(Clone, Copy, PartialEq)]
// As wide as a `Halt`, so that a `Result` of the two is returned in registers.
#[repr(usize)]
pub enum Pause {
    Yield,
    Await,
    /// An ASYNC function has its result, but a FINALLY to run.
    Settle,
    Return,
}

/// What passes between a paused function and whatever resumes it.
#[derive(Default)]
pub struct Channel {
    pub(super) value: Variant,
    pub(super) halt: Option<Halt>,
    /// Whether the value is for the function, and not from it.
    is_sent: bool,
}

impl Channel {
    #[inline(always)]
    pub fn pause(&mut self, pause: Pause, value: Variant) -> ScriptResult<Pause> {
        self.value.set(value);
        self.is_sent = false;
        Ok(pause)
    }

    /// Fails if the function was resumed by SendThrow or SendReturn, or by a rejection.
    #[inline(always)]
    pub fn check(&mut self) -> ScriptResult {
        if self.halt.is_none() {
            Ok(())
        } else {
            Err(Located(self.halt.take().unwrap_or_default()))
        }
    }

    #[inline]
    pub fn receive(&mut self) -> ScriptResult<Variant> {
        self.check()?;
        Ok(if take(&mut self.is_sent) { take(&mut self.value) } else { Variant::default() })
    }

    pub(super) fn sending(sent: Result<Variant>) -> Channel {
        match sent {
            Ok(value) => Channel { value, halt: None, is_sent: true },
            Err(halt) => Channel { halt: Some(halt), ..Channel::default() },
        }
    }
}

pub trait Body: FnMut(&dyn Context, &mut Channel) -> Result<Pause> + 'static {}

impl<F: FnMut(&dyn Context, &mut Channel) -> Result<Pause> + 'static> Body for F {}

/// Hides the type of the script that a body is part of.
#[allow(unsafe_code)]
pub(super) fn erased<S: Context>(
    mut body: impl FnMut(&S, &mut Channel) -> ScriptResult<Pause> + 'static,
) -> Box<dyn Body> {
    // To check the type at each step would take a third of the time of `generator_cleanup`.
    let mut checked: Option<*const dyn Context> = None;
    Box::new(move |context: &dyn Context, channel: &mut Channel| {
        if !checked.is_some_and(|checked| std::ptr::eq(checked, context)) {
            std::hint::cold_path();
            context.script::<S>();
            checked = Some(context);
        }
        // SAFETY: a context with this vtable, and so this `Any::type_id`, was found to be an `S`.
        body(unsafe { &*std::ptr::from_ref(context).cast::<S>() }, channel).map_err(Halt::from)
    })
}

pub(super) struct Coroutine {
    /// It is here only while it is paused, so that one test is enough to resume it.
    paused: Cell<Option<Box<dyn Body>>>,
    unstarted: Cell<Option<Box<dyn Body>>>,
    /// Once it has ended: what each further Next gives.
    result: OnceCell<Variant>,
}

impl Coroutine {
    pub fn new(body: Box<dyn Body>) -> Coroutine {
        Coroutine {
            paused: Cell::new(None),
            unstarted: Cell::new(Some(body)),
            result: OnceCell::new(),
        }
    }

    #[inline(always)]
    pub fn resume(&self, script: &dyn Context, channel: &mut Channel) -> Result<Pause> {
        if stack::position() < stack::floor() {
            return Err(too_deep());
        }
        let Some(mut body) = self.paused.take() else { return self.start(script, channel) };
        match body(script, channel) {
            Ok(Pause::Yield) => {
                // Nothing else has put a body there.
                forget(self.paused.replace(Some(body)));
                Ok(Pause::Yield)
            }
            outcome => self.stop(body, channel, outcome),
        }
    }

    #[cold]
    #[inline(never)]
    fn start(&self, script: &dyn Context, channel: &mut Channel) -> Result<Pause> {
        match self.unstarted.take() {
            Some(body) if channel.halt.is_none() => {
                self.paused.set(Some(body));
                self.resume(script, channel)
            }
            None if self.result.get().is_none() => throw("The generator is already running"),
            _ => {
                let result = self.result.get().cloned().unwrap_or_default();
                let outcome = channel.check().and_then(|()| channel.pause(Pause::Return, result));
                self.end(channel, outcome.map_err(Halt::from))
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn stop(
        &self,
        body: Box<dyn Body>,
        channel: &mut Channel,
        outcome: Result<Pause>,
    ) -> Result<Pause> {
        if let Ok(Pause::Return) | Err(_) = outcome {
            return self.end(channel, outcome);
        }
        self.paused.set(Some(body));
        outcome
    }

    fn end(&self, channel: &mut Channel, outcome: Result<Pause>) -> Result<Pause> {
        let outcome = match outcome.as_ref().map_err(Halt::cause) {
            Err(Cause::Returning(value)) => Ok(channel.pause(Pause::Return, value.clone())?),
            _ => outcome,
        };
        self.result.get_or_init(|| {
            if outcome.is_ok() { channel.value.clone() } else { Variant::default() }
        });
        outcome
    }
}

pub(super) fn step(done: bool, value: Variant) -> Variant {
    Record::of(&["DONE", "VALUE"], [done.into(), value]).into()
}

/// The methods by which a generator is resumed. Each calls `$send` with what it sends.
macro_rules! resuming_methods {
    ($returns:expr, $send:ident) => {
        &[
            Member::method(
                Function::new("NEXT", &[Type::VARIANT], $returns, |script, this, arguments| {
                    $send(script, this, argument_or(arguments, 0, Variant::default()))
                })
                .optional(1),
            )
            .public(),
            Member::method(Function::new(
                "SENDTHROW",
                &[Type::OBJECT],
                $returns,
                |script, this, arguments| {
                    $send(script, this, Err(Halt::thrown(arguments[0].cast()?)))
                },
            ))
            .public(),
            Member::method(
                Function::new(
                    "SENDRETURN",
                    &[Type::VARIANT],
                    $returns,
                    |script, this, arguments| {
                        $send(
                            script,
                            this,
                            Err(Halt::new(Cause::Returning(argument_or(
                                arguments,
                                0,
                                Variant::default(),
                            )?))),
                        )
                    },
                )
                .optional(1),
            )
            .public(),
        ]
    };
}

pub(super) use resuming_methods;

pub(crate) static GENERATOR: Class =
    Class { name: "GENERATOR", is_static: true, members: resuming_methods!(Type::RECORD, send) };

fn send(script: &dyn Context, this: Object, sent: Result<Variant>) -> Result<Variant> {
    let Some(coroutine) = this.state::<Coroutine>() else { return sent };
    let mut channel = Channel::sending(sent);
    let pause = coroutine.resume(script, &mut channel)?;
    Ok(step(pause == Pause::Return, channel.value))
}

pub fn generator<S: Context>(
    body: impl FnMut(&S, &mut Channel) -> ScriptResult<Pause> + 'static,
) -> Object {
    #[inline(never)]
    fn of_any_script(body: Box<dyn Body>) -> Object {
        Object::native(&GENERATOR, Rc::new(Coroutine::new(body)))
    }
    of_any_script(erased(body))
}
