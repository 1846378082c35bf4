//! Waiting for streams, promises and times, and the callbacks that run meanwhile.

use super::promise::{self, Outcome};
use super::schedule::{self, is_readable};
use crate::harescript::halt::{Result, fatal, throw};
use crate::harescript::library::dates::get_current_date_time;
use crate::harescript::objects::{FunctionPtr, Object};
use crate::harescript::values::{Array, DateTime, Record, Text, Value, Variant};
use crate::harescript::vm::Context;
use std::cell::OnceCell;
use std::rc::Rc;

const WAIT_OPTIONS: [&str; 6] = ["READ", "WRITE", "PROMISE", "NOTHROW", "MULTIPLE", "CALLBACKS"];

fn checked(callback: &FunctionPtr) -> Result<FunctionPtr> {
    match callback.accepts(&[]) {
        true => Ok(callback.clone()),
        false => throw("The callback has an invalid function signature: it must need no arguments"),
    }
}

pub fn register_timed_callback(
    script: &dyn Context,
    moment: DateTime,
    callback: &FunctionPtr,
) -> Result<i32> {
    let callback = checked(callback)?;
    Ok(schedule::at(script, moment, move |script| callback.run(script, &[])))
}

pub fn register_handle_read_callback(
    script: &dyn Context,
    stream: i32,
    callback: &FunctionPtr,
) -> Result<i32> {
    let callback = checked(callback)?;
    Ok(script.vm().schedule.borrow_mut().watch(stream, callback))
}

pub fn unregister_callback(script: &dyn Context, id: i32) -> Result {
    let was_registered = script.vm().schedule.borrow_mut().cancel(id);
    if was_registered {
        Ok(())
    } else {
        throw("Attempt to unregister already unregistered callback")
    }
}

pub fn schedule_micro_task(script: &dyn Context, task: &FunctionPtr) {
    let task = task.clone();
    schedule::soon(script, move |script| task.run(script, &[]));
}

/// The first stream that is ready, or -1 at the deadline. No callback runs meanwhile. A write
/// blocks until it is done, so every stream is ready for one.
pub fn wait_for_multiple_until(
    script: &dyn Context,
    reads: &Array<i32>,
    writes: &Array<i32>,
    deadline: DateTime,
) -> i32 {
    loop {
        match reads.iter().find(|&&stream| is_readable(script, stream)).or(writes.first()) {
            Some(&stream) => return stream,
            None if get_current_date_time() >= deadline => return -1,
            None => schedule::park(script, deadline),
        }
    }
}

/// A negative time is no limit, and any other is at most an hour.
pub fn wait_for_multiple(
    script: &dyn Context,
    reads: &Array<i32>,
    writes: &Array<i32>,
    millis: i32,
) -> i32 {
    let deadline = if millis < 0 { DateTime::MAX } else { promise::after(millis.min(3_600_000)) };
    wait_for_multiple_until(script, reads, writes, deadline)
}

/// An option that is one value or an array of them.
fn list<T: Value>(options: &Record, name: &str) -> Result<Vec<T>> {
    match options.get(name) {
        Some(all) if all.ty().is_array() => all.elements()?.map(|one| one.cast()).collect(),
        one => one.into_iter().map(Variant::cast).collect(),
    }
}

fn event(kind: &str, stream: i32) -> Record {
    Record::of(&["TYPE", "HANDLE"], [kind.into(), stream.into()])
}

fn settlement((promise, outcome): &(Object, Outcome), throws: bool) -> Result<Record> {
    let (kind, value) = match outcome {
        Ok(value) => ("resolved", value.clone()),
        Err(halt) if throws => return Err(halt.clone()),
        Err(halt) => ("rejected", halt.object().into()),
    };
    Ok(Record::of(
        &["TYPE", "FULFILLMENTTYPE", "PROMISE", "VALUE", "HANDLE"],
        ["promise".into(), kind.into(), promise.clone().into(), value, (-1).into()],
    ))
}

/// Runs tasks and callbacks until one of the things in `options` happens. Gives a record for that,
/// or with `multiple` one for each.
pub fn wait_until(
    script: &dyn Context,
    options: &Record,
    deadline: DateTime,
) -> Result<Array<Record>> {
    let mut names = options.cells().map(|(name, _)| Text::from(name));
    if let Some(name) = names.find(|name| !name.is_among(&WAIT_OPTIONS)) {
        return throw(format!("Illegal option '{name}'"));
    }
    let flag = |name| options.get(name).map_or(Ok(false), Variant::cast);
    let (reads, writes) = (list::<i32>(options, "READ")?, list::<i32>(options, "WRITE")?);
    let settled = Rc::new(OnceCell::new());
    for awaited in list::<Object>(options, "PROMISE")?.into_iter().filter(Object::exists) {
        let (settled, weak) = (Rc::downgrade(&settled), awaited.downgrade());
        promise::follow(script, &awaited, move |_, outcome| {
            settled.upgrade().inspect(|settled| _ = settled.set((weak.upgrade(), outcome)));
            Ok(())
        })?;
    }
    let (runs, wants_callbacks) = (|| script.vm().schedule.borrow().runs, flag("CALLBACKS")?);
    let earlier_runs = runs();
    let callback_ran = || wants_callbacks && runs() != earlier_runs;
    let readable = || reads.iter().copied().filter(|&stream| is_readable(script, stream));
    schedule::run_until(script, deadline, !reads.is_empty(), || {
        settled.get().is_some()
            || !writes.is_empty()
            || callback_ran()
            || readable().next().is_some()
    })?;

    let mut events = Array::from_iter(readable().map(|stream| event("handle-read", stream)));
    writes.iter().for_each(|&stream| events.push(event("handle-write", stream)));
    if let Some(settled) = settled.get() {
        events.push(settlement(settled, !flag("NOTHROW")?)?);
    }
    if callback_ran() {
        events.push(event("callback", -1));
    }
    if events.is_empty() && deadline == DateTime::MAX {
        return fatal("this would wait for ever: nothing is left that could end the wait");
    }
    if events.is_empty() || get_current_date_time() >= deadline {
        events.push(event("timeout", -1));
    }
    Ok(if flag("MULTIPLE")? { events } else { events.limit(1) })
}
