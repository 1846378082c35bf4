//! Functions that pause, and the objects that drive generators.

use crate::harescript::halt::{Cause, Halt, Result, throw};
use crate::harescript::objects::{Class, Function, Member, Object, argument_or};
use crate::harescript::values::{Record, Type, Variant};
use crate::harescript::vm::{Context, too_deep};
use crate::stack;
use std::cell::{Cell, RefCell};
use std::mem::take;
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
    pub fn pause(&mut self, pause: Pause, value: Variant) -> Result<Pause> {
        self.value.set(value);
        self.is_sent = false;
        Ok(pause)
    }

    /// Fails if the function was resumed by SendThrow or SendReturn, or by a rejection.
    #[inline(always)]
    pub fn check(&mut self) -> Result {
        self.halt.take().map_or(Ok(()), Err)
    }

    #[inline]
    pub fn receive(&mut self) -> Result<Variant> {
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
    mut body: impl FnMut(&S, &mut Channel) -> Result<Pause> + 'static,
) -> Box<dyn Body> {
    // To check the type at each step would take a third of a small generator's time.
    let mut checked: Option<*const dyn Context> = None;
    Box::new(move |context: &dyn Context, channel: &mut Channel| {
        if !checked.is_some_and(|checked| std::ptr::eq(checked, context)) {
            context.script::<S>();
            checked = Some(context);
        }
        // SAFETY: a context with this vtable, and so this `Any::type_id`, was found to be an `S`.
        body(unsafe { &*std::ptr::from_ref(context).cast::<S>() }, channel)
    })
}

pub(super) struct Coroutine {
    /// It is dropped when it ends.
    body: RefCell<Option<Box<dyn Body>>>,
    has_started: Cell<bool>,
}

impl Coroutine {
    pub fn new(body: Box<dyn Body>) -> Coroutine {
        Coroutine { body: RefCell::new(Some(body)), has_started: Cell::new(false) }
    }

    #[inline(always)]
    pub fn resume(&self, script: &dyn Context, channel: &mut Channel) -> Result<Pause> {
        let Ok(mut body) = self.body.try_borrow_mut() else {
            return throw("The generator is already running");
        };
        let outcome = match &mut *body {
            _ if stack::position() < stack::floor() => too_deep(),
            Some(body) if self.has_started.replace(true) || channel.halt.is_none() => {
                body(script, channel)
            }
            _ => channel.receive().and_then(|_| channel.pause(Pause::Return, Variant::default())),
        };
        match outcome {
            Ok(Pause::Return) | Err(_) => end(&mut body, channel, outcome),
            paused => paused,
        }
    }
}

#[cold]
fn end(
    body: &mut Option<Box<dyn Body>>,
    channel: &mut Channel,
    outcome: Result<Pause>,
) -> Result<Pause> {
    *body = None;
    match outcome.as_ref().map_err(Halt::cause) {
        Err(Cause::Returning(value)) => channel.pause(Pause::Return, value.clone()),
        _ => outcome,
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

static GENERATOR: Class =
    Class { name: "GENERATOR", is_static: true, members: resuming_methods!(Type::RECORD, send) };

fn send(script: &dyn Context, this: Object, sent: Result<Variant>) -> Result<Variant> {
    let Some(coroutine) = this.state::<Coroutine>() else { return sent };
    let mut channel = Channel::sending(sent);
    let pause = coroutine.resume(script, &mut channel)?;
    Ok(step(pause == Pause::Return, channel.value))
}

pub fn generator<S: Context>(
    body: impl FnMut(&S, &mut Channel) -> Result<Pause> + 'static,
) -> Object {
    Object::native(&GENERATOR, Rc::new(Coroutine::new(erased(body))))
}
