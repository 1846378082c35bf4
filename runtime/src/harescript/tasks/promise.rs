//! Promises.

use super::{cancellation, schedule};
use crate::harescript::halt::{Halt, Result, fatal, throw};
use crate::harescript::library::dates::get_current_date_time;
use crate::harescript::library::exceptions::EXCEPTION;
use crate::harescript::objects::{
    Binding, Class, Function, FunctionPtr, Member, Object, argument_or,
};
use crate::harescript::values::{Array, DateTime, Record, Type, Value, Variant};
use crate::harescript::vm::Context;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// A value, or the exception that rejects a promise.
pub(super) type Outcome = Result<Variant>;
type Reaction = Box<dyn FnOnce(&dyn Context, Outcome) -> Result>;

#[derive(Default)]
struct Promise {
    outcome: OnceCell<Outcome>,
    /// Counts the promises and thenables that it has been told to follow. Only the last can settle it.
    generation: Cell<i32>,
    reactions: RefCell<Vec<Reaction>>,
    cancellation: OnceCell<Object>,
    rejects_on_cancel: Cell<bool>,
}

impl Promise {
    fn cancellation(&self) -> Object {
        self.cancellation
            .get_or_init(|| cancellation::new_cancellation_token_source(Object::blank()))
            .clone()
    }
}

fn state(promise: &Object) -> Result<Rc<Promise>> {
    promise.state().map_or_else(|| throw("Expected a promise"), Ok)
}

const POINTER: Type = Type::FUNCTION_PTR;

pub static PROMISE_BASE: Class = Class {
    name: "PROMISEBASE",
    is_static: true,
    members: &[
        Member::variable("USERDATA", Type::RECORD).public(),
        Member::method(
            Function::new("THEN", &[POINTER, POINTER], Type::OBJECT, |script, this, arguments| {
                let handler = |position| argument_or(arguments, position, FunctionPtr::default());
                then(script, &this, handler(0)?, handler(1)?)
            })
            .optional(2),
        )
        .public(),
        Member::method(Function::new(
            "ONERROR",
            &[POINTER],
            Type::OBJECT,
            |script, this, arguments| {
                then(script, &this, FunctionPtr::default(), arguments[0].cast()?)
            },
        ))
        .public(),
        Member::method(Function::new("CANCEL", &[], Type::NOTHING, |script, this, _| {
            state(&this)?.cancellation().member("CANCEL").run(script, &[]).map(Variant::from)
        }))
        .public(),
        Member::method(Function::new(
            "LINKTOKEN",
            &[Type::OBJECT],
            Type::OBJECT,
            |script, this, arguments| {
                state(&this)?
                    .cancellation()
                    .member("LINKTOKEN")
                    .run(script, arguments)
                    .map(|()| this.into())
            },
        ))
        .public(),
        Member::property("CANCELTOKEN", "GETCANCELTOKEN", "").public(),
        Member::method(Function::new("GETCANCELTOKEN", &[], Type::OBJECT, |_, this, _| {
            Ok(cancellation::token(&state(&this)?.cancellation())?.into())
        })),
        Member::property("REJECTONCANCEL", "GETREJECTONCANCEL", "SETREJECTONCANCEL").public(),
        Member::method(Function::new("GETREJECTONCANCEL", &[], Type::BOOLEAN, |_, this, _| {
            Ok(state(&this)?.rejects_on_cancel.get().into())
        })),
        Member::method(Function::new(
            "SETREJECTONCANCEL",
            &[Type::BOOLEAN],
            Type::NOTHING,
            |script, this, arguments| {
                let promise = state(&this)?;
                promise.rejects_on_cancel.set(arguments[0].cast()?);
                cancellation::add_callback(
                    script,
                    &promise.cancellation(),
                    FunctionPtr::method(&ON_CANCEL, this),
                )
            },
        )),
    ],
};

static ON_CANCEL: Function =
    Function::new("CANCEL", &[Type::OBJECT], Type::NOTHING, |script, this, arguments| {
        let promise = state(&this)?;
        if promise.rejects_on_cancel.get() {
            settle(
                script,
                &this,
                promise.generation.get(),
                Err(Halt::thrown(arguments[0].cast()?)),
            )?;
        }
        Ok(Variant::default())
    });

static RESOLVE: Function = Function::new(
    "RESOLVE",
    &[Type::INTEGER, Type::VARIANT],
    Type::NOTHING,
    |script, this, arguments| {
        settle(script, &this, arguments[0].cast()?, Ok(arguments[1].clone())).map(Variant::from)
    },
);

static REJECT: Function = Function::new(
    "REJECT",
    &[Type::INTEGER, Type::VARIANT],
    Type::NOTHING,
    |script, this, arguments| {
        settle(script, &this, arguments[0].cast()?, rejection(&arguments[1])?).map(Variant::from)
    },
);

fn rejection(reason: &Variant) -> Result<Outcome> {
    match reason {
        Variant::Object(object) if object.extends_from(&EXCEPTION) => {
            Ok(Err(Halt::thrown(object.clone())))
        }
        _ => throw("A rejection must be called with an Exception object"),
    }
}

/// The pointers that resolve and reject a promise.
fn settlers(promise: &Object, generation: i32) -> Result<[Variant; 2]> {
    let bindings = [Binding::Value(generation.into()), Binding::Passed(1)];
    let settler = |function| {
        FunctionPtr::method(function, promise.clone()).bind(&bindings).map(Variant::from)
    };
    Ok([settler(&RESOLVE)?, settler(&REJECT)?])
}

pub(super) fn pending() -> Object {
    Object::native(&PROMISE_BASE, Rc::new(Promise::default()))
}

/// Fails only with what ends the script.
pub(super) fn caught(result: Result<Variant>) -> Result<Outcome> {
    match result {
        Err(halt) if halt.ends_script() => Err(halt),
        outcome => Ok(outcome),
    }
}

pub(super) fn resolve(script: &dyn Context, promise: &Object, outcome: Outcome) -> Result {
    settle(script, promise, 0, outcome)
}

fn settle(script: &dyn Context, object: &Object, generation: i32, mut outcome: Outcome) -> Result {
    let promise = state(object)?;
    if promise.outcome.get().is_some() || promise.generation.get() != generation {
        return Ok(());
    }
    if let Ok(Variant::Object(other)) = &outcome
        && other.has_member("THEN")
    {
        let (next, follower) = (generation + 1, object.clone());
        promise.generation.set(next);
        let followed = if other == object {
            throw("Cannot resolve a promise with itself")
        } else if other.extends_from(&PROMISE_BASE) {
            follow(script, other, move |script, outcome| settle(script, &follower, next, outcome))
        } else {
            other.member("THEN").run(script, &settlers(object, next)?)
        };
        let Err(halt) = followed else { return Ok(()) };
        outcome = caught(Err(halt))?;
    }
    let _ = promise.outcome.set(outcome);
    promise.reactions.take().into_iter().try_for_each(|reaction| follow(script, object, reaction))
}

/// Runs the reaction in a later task, once the promise is settled.
pub(super) fn follow(
    script: &dyn Context,
    promise: &Object,
    reaction: impl FnOnce(&dyn Context, Outcome) -> Result + 'static,
) -> Result {
    let promise = state(promise)?;
    match promise.outcome.get().cloned() {
        Some(outcome) => schedule::soon(script, |script| reaction(script, outcome)),
        None => promise.reactions.borrow_mut().push(Box::new(reaction)),
    }
    Ok(())
}

fn then(
    script: &dyn Context,
    this: &Object,
    on_value: FunctionPtr,
    on_error: FunctionPtr,
) -> Result<Variant> {
    let next = pending();
    let _ = state(&next)?.cancellation.set(state(this)?.cancellation());
    let result = next.clone().into();
    follow(script, this, move |script, outcome| {
        let outcome = match outcome {
            Ok(value) if !on_value.is_default() => caught(on_value.notify(script, value))?,
            Err(halt) if !on_error.is_default() => {
                caught(on_error.notify(script, halt.object().into()))?
            }
            unhandled => unhandled,
        };
        resolve(script, &next, outcome)
    })?;
    Ok(result)
}

/// Settles a new promise with the first outcome that `gather` makes of those of the others.
fn combine(
    script: &dyn Context,
    promises: &[Object],
    gather: impl Fn(usize, Outcome) -> Option<Outcome> + 'static,
) -> Result<Object> {
    let (combined, gather) = (pending(), Rc::new(gather));
    for (position, promise) in promises.iter().enumerate() {
        let (combined, gather) = (combined.clone(), Rc::clone(&gather));
        follow(script, promise, move |script, outcome| {
            gather(position, outcome).map_or(Ok(()), |outcome| resolve(script, &combined, outcome))
        })?;
    }
    Ok(combined)
}

fn all<T: Value>(
    script: &dyn Context,
    promises: &[Object],
    element: fn(Outcome) -> Result<T>,
) -> Result<Object>
where
    Array<T>: Into<Variant>,
{
    if promises.is_empty() {
        return create_resolved_promise(script, &Array::<T>::default().into());
    }
    let (elements, missing) =
        (RefCell::new(vec![T::default(); promises.len()]), Cell::new(promises.len()));
    combine(script, promises, move |position, outcome| match element(outcome) {
        Ok(element) => {
            elements.borrow_mut()[position] = element;
            missing.set(missing.get() - 1);
            (missing.get() == 0).then(|| Ok(Array::from(elements.take()).into()))
        }
        Err(halt) => Some(Err(halt)),
    })
}

pub fn create_promise_all(script: &dyn Context, promises: &Array<Object>) -> Result<Object> {
    all(script, promises, |outcome| outcome)
}

pub fn create_promise_all_settled(
    script: &dyn Context,
    promises: &Array<Object>,
) -> Result<Object> {
    all(script, promises, |outcome| {
        Ok(match outcome {
            Ok(value) => Record::of(&["STATUS", "VALUE"], ["fulfilled".into(), value]),
            Err(halt) => {
                Record::of(&["STATUS", "REASON"], ["rejected".into(), halt.object().into()])
            }
        })
    })
}

pub fn create_promise_race(
    script: &dyn Context,
    promises: &Array<Object>,
    options: &Record,
) -> Result<Object> {
    let (wraps, sources) =
        (options.find(b"WRAP").map_or(Ok(false), Variant::cast)?, promises.clone());
    combine(script, promises, move |position, outcome| {
        let wrap = |value| {
            Record::of(&["SOURCE", "VALUE"], [sources[position].clone().into(), value]).into()
        };
        Some(if wraps { outcome.map(wrap) } else { outcome })
    })
}

pub fn create_promise(script: &dyn Context, executor: &FunctionPtr) -> Result<Object> {
    new_promise_base(Object::blank(), script, executor)
}

pub fn new_promise_base(
    this: Object,
    script: &dyn Context,
    executor: &FunctionPtr,
) -> Result<Object> {
    this.adopt(&PROMISE_BASE, Rc::new(Promise::default()));
    executor.run(script, &settlers(&this, 0)?).map(|()| this)
}

pub fn create_deferred_promise() -> Result<Record> {
    let promise = pending();
    let [resolve, reject] = settlers(&promise, 0)?;
    Ok(Record::of(&["RESOLVE", "REJECT", "PROMISE"], [resolve, reject, promise.into()]))
}

pub fn create_resolved_promise(script: &dyn Context, value: &Variant) -> Result<Object> {
    match value {
        Variant::Object(promise) if promise.extends_from(&PROMISE_BASE) => Ok(promise.clone()),
        _ => {
            let promise = pending();
            resolve(script, &promise, Ok(value.clone())).map(|()| promise)
        }
    }
}

pub fn create_rejected_promise(script: &dyn Context, reason: &Variant) -> Result<Object> {
    let promise = pending();
    resolve(script, &promise, rejection(reason)?).map(|()| promise)
}

fn timed(script: &dyn Context, moment: DateTime, value: Variant) -> Object {
    let promise = pending();
    let timed = promise.clone();
    schedule::at(script, moment, move |script| resolve(script, &timed, Ok(value)));
    promise
}

pub(super) fn after(millis: i32) -> DateTime {
    DateTime(get_current_date_time().0 + i64::from(millis))
}

pub fn create_sleep_promise(script: &dyn Context, millis: i32) -> Object {
    timed(script, after(millis), millis.into())
}

pub fn create_deadline_promise(script: &dyn Context, deadline: DateTime) -> Object {
    timed(script, deadline, true.into())
}

pub fn sleep(script: &dyn Context, millis: i32) {
    script.vm().output.borrow_mut().flush();
    std::thread::sleep(std::time::Duration::from_millis(millis.max(0) as u64));
}

pub fn wait_for_promise(
    script: &dyn Context,
    promise: &Object,
    options: &Record,
) -> Result<Variant> {
    let (promise, deadline) =
        (state(promise)?, options.find(b"TIMEOUT").map_or(Ok(DateTime::MAX), Variant::cast)?);
    schedule::run_until(script, deadline, false, || promise.outcome.get().is_some())?;
    match (promise.outcome.get(), options.find(b"TIMEOUTVALUE")) {
        (Some(outcome), _) => outcome.clone(),
        (None, _) if deadline == DateTime::MAX => {
            fatal("this would wait for ever: nothing is left that could settle the promise")
        }
        (None, Some(value)) => Ok(value.clone()),
        (None, None) => throw("timeout"),
    }
}
