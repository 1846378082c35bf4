//! Cancellation tokens and their sources. A source and its tokens share one state.

use crate::harescript::halt::{Halt, Result, throw};
use crate::harescript::library::exceptions::new_exception;
use crate::harescript::objects::{Class, Function, FunctionPtr, Member, Object};
use crate::harescript::values::{Record, Type, Variant};
use crate::harescript::vm::Context;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
struct Cancellation {
    exception: OnceCell<Object>,
    callbacks: RefCell<BTreeMap<i64, FunctionPtr>>,
    last_id: Cell<i64>,
}

fn state(object: &Object) -> Result<Rc<Cancellation>> {
    object.state().map_or_else(|| throw("Expected a cancellation token"), Ok)
}

pub static OPERATION_CANCELLED_EXCEPTION: Class =
    Class { name: "OPERATIONCANCELLEDEXCEPTION", is_static: false, members: &[] };

pub fn new_operation_cancelled_exception(this: Object) -> Result<Object> {
    let this = new_exception(this, b"The operation has been cancelled", &Record::default())?;
    this.extend(&OPERATION_CANCELLED_EXCEPTION).map(|()| this)
}

const EXCEPTION_GETTER: Function =
    Function::new("GETEXCEPTION", &[], Type::OBJECT, |_, this, _| {
        Ok(state(&this)?.exception.get().cloned().unwrap_or_default().into())
    });

static CANCEL_WITH: Function = cancel_with();

const fn cancel_with() -> Function {
    Function::new(
        "CANCELWITHEXCEPTION",
        &[Type::OBJECT],
        Type::NOTHING,
        |script, this, arguments| cancel(script, &this, arguments[0].cast()?),
    )
}

pub static CANCELLATION_TOKEN_SOURCE: Class = Class {
    name: "CANCELLATIONTOKENSOURCE",
    is_static: true,
    members: &[
        Member::property("CANCELTOKEN", "GETCANCELTOKEN", "").public(),
        Member::method(Function::new("GETCANCELTOKEN", &[], Type::OBJECT, |_, this, _| {
            Ok(token(&this)?.into())
        })),
        Member::property("CANCELEXCEPTION", "GETEXCEPTION", "").public(),
        Member::method(EXCEPTION_GETTER),
        Member::method(Function::new("CANCEL", &[], Type::NOTHING, |script, this, _| {
            cancel(script, &this, new_operation_cancelled_exception(Object::blank())?)
        }))
        .public(),
        Member::method(cancel_with()).public(),
        Member::method(Function::new(
            "LINKTOKEN",
            &[Type::OBJECT],
            Type::NOTHING,
            |script, this, arguments| {
                add_callback(script, &arguments[0].cast()?, FunctionPtr::method(&CANCEL_WITH, this))
            },
        ))
        .public(),
    ],
};

pub(crate) static TOKEN: Class = Class {
    name: "CANCELLATIONTOKEN",
    is_static: true,
    members: &[
        Member::property("CANCELEXCEPTION", "GETEXCEPTION", "").public(),
        Member::method(EXCEPTION_GETTER),
        Member::method(Function::new("ISCANCELLED", &[], Type::BOOLEAN, |_, this, _| {
            Ok(state(&this)?.exception.get().is_some().into())
        }))
        .public(),
        Member::method(Function::new("CHECK", &[], Type::NOTHING, |_, this, _| {
            match state(&this)?.exception.get() {
                Some(_) => Err(Halt::thrown(new_operation_cancelled_exception(Object::blank())?)),
                None => Ok(Variant::default()),
            }
        }))
        .public(),
        Member::method(Function::new(
            "ADDCALLBACK",
            &[Type::FUNCTION_PTR],
            Type::INTEGER64,
            |script, this, arguments| add_callback(script, &this, arguments[0].cast()?),
        ))
        .public(),
        Member::method(Function::new(
            "REMOVECALLBACK",
            &[Type::INTEGER64],
            Type::NOTHING,
            |_, this, arguments| {
                let id: i64 = arguments[0].cast()?;
                state(&this)?.callbacks.borrow_mut().remove(&id);
                Ok(Variant::default())
            },
        ))
        .public(),
    ],
};

pub fn new_cancellation_token_source(this: Object) -> Object {
    this.adopt(&CANCELLATION_TOKEN_SOURCE, Rc::new(Cancellation::default()));
    this
}

pub(super) fn token(source: &Object) -> Result<Object> {
    Ok(Object::native(&TOKEN, state(source)?))
}

/// Gives the callback's number, or 0 if it has been called already.
pub(super) fn add_callback(
    script: &dyn Context,
    token: &Object,
    callback: FunctionPtr,
) -> Result<Variant> {
    let state = state(token)?;
    if let Some(exception) = state.exception.get() {
        return callback.notify(script, exception.clone().into()).map(|_| 0i64.into());
    }
    state.last_id.set(state.last_id.get() + 1);
    state.callbacks.borrow_mut().insert(state.last_id.get(), callback);
    Ok(state.last_id.get().into())
}

/// Every callback runs, and then the first exception of theirs is thrown.
fn cancel(script: &dyn Context, source: &Object, exception: Object) -> Result<Variant> {
    if !exception.exists() {
        return throw("Cannot cancel with a DEFAULT OBJECT");
    }
    let (state, mut outcome) = (state(source)?, Ok(Variant::default()));
    let _ = state.exception.set(exception.clone());
    for callback in state.callbacks.take().into_values() {
        outcome =
            outcome.and(super::promise::caught(callback.notify(script, exception.clone().into()))?);
    }
    outcome
}
