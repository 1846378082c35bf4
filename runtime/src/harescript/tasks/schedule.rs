//! What is waiting to run: tasks, first in and first out; timers; and callbacks for streams.

use crate::harescript::halt::Result;
use crate::harescript::library::dates::get_current_date_time;
use crate::harescript::objects::FunctionPtr;
use crate::harescript::values::DateTime;
use crate::harescript::vm::Context;
use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

type Task = Box<dyn FnOnce(&dyn Context) -> Result>;

#[derive(Default)]
pub struct Schedule {
    tasks: VecDeque<Task>,
    /// By their time, and then their id.
    timers: BTreeMap<(DateTime, i32), Task>,
    /// The time of each timer, by its id.
    times: BTreeMap<i32, DateTime>,
    /// A stream, and what to call whenever it is readable. By their id.
    watchers: BTreeMap<i32, (i32, FunctionPtr)>,
    last_id: i32,
    /// Counts the tasks, timers and watchers that have run.
    pub(super) runs: u64,
}

impl Schedule {
    fn new_id(&mut self) -> i32 {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }

    pub(super) fn watch(&mut self, stream: i32, callback: FunctionPtr) -> i32 {
        let id = self.new_id();
        self.watchers.insert(id, (stream, callback));
        id
    }

    /// Says whether there was a timer or a watcher with this id.
    pub(super) fn cancel(&mut self, id: i32) -> bool {
        let timer = self.times.remove(&id).and_then(|moment| self.timers.remove(&(moment, id)));
        timer.is_some() || self.watchers.remove(&id).is_some()
    }

    fn next_task(&mut self) -> Option<Task> {
        self.tasks.pop_front().inspect(|_| self.runs += 1)
    }

    fn due_timer(&mut self, now: DateTime) -> Option<Task> {
        let first = self.timers.first_entry().filter(|first| first.key().0 <= now)?;
        self.times.remove(&first.key().1);
        self.runs += 1;
        Some(first.remove())
    }
}

pub fn soon(script: &dyn Context, task: impl FnOnce(&dyn Context) -> Result + 'static) {
    script.vm().schedule.borrow_mut().tasks.push_back(Box::new(task));
}

/// Gives the timer's id.
pub fn at(
    script: &dyn Context,
    moment: DateTime,
    task: impl FnOnce(&dyn Context) -> Result + 'static,
) -> i32 {
    let schedule = &mut *script.vm().schedule.borrow_mut();
    let id = schedule.new_id();
    schedule.timers.insert((moment, id), Box::new(task));
    schedule.times.insert(id, moment);
    id
}

pub(super) fn is_readable(script: &dyn Context, stream: i32) -> bool {
    script.vm().streams.borrow_mut().is_readable(stream)
}

/// Sleeps until `moment`, or until a stream has input. It may wake sooner.
pub(super) fn park(script: &dyn Context, moment: DateTime) {
    if let Ok(millis @ 1..) = u64::try_from(moment.0 - get_current_date_time().0) {
        script.vm().output.borrow_mut().flush();
        std::thread::park_timeout(Duration::from_millis(millis));
    }
}

/// Says whether any ran. One may cancel another.
fn run_watchers(script: &dyn Context) -> Result<bool> {
    let (schedule, mut any_ran) = (&script.vm().schedule, false);
    let ids = Vec::from_iter(schedule.borrow().watchers.keys().copied());
    for id in ids {
        let watcher = schedule.borrow().watchers.get(&id).cloned();
        if let Some((_, callback)) = watcher.filter(|watcher| is_readable(script, watcher.0)) {
            schedule.borrow_mut().runs += 1;
            callback.run(script, &[])?;
            any_ran = true;
        }
    }
    Ok(any_ran)
}

/// Runs what is scheduled until `is_done`. Gives up at the deadline, or when nothing more can
/// happen. `awaits_input` says that a stream's input may make it done.
pub fn run_until(
    script: &dyn Context,
    deadline: DateTime,
    awaits_input: bool,
    is_done: impl Fn() -> bool,
) -> Result {
    let schedule = &script.vm().schedule;
    let next_task = || schedule.borrow_mut().next_task();
    let (mut has_expired, mut start) = (false, None);
    loop {
        while let Some(task) = next_task() {
            task(script)?;
        }
        if has_expired || is_done() {
            return Ok(());
        }
        let watcher_ran = run_watchers(script)?;
        let now = get_current_date_time();
        // A deadline in the past still lets the timers run that were due when the wait began.
        let limit = deadline.max(*start.get_or_insert(now));
        let timer = schedule.borrow_mut().due_timer(now.min(limit));
        if let Some(task) = timer {
            task(script)?;
            continue;
        }
        has_expired = now >= deadline;
        let next_timer = schedule.borrow().timers.keys().next().map_or(deadline, |key| key.0);
        match next_timer.min(deadline) {
            _ if watcher_ran => {}
            DateTime::MAX if !awaits_input && schedule.borrow().watchers.is_empty() => {
                return Ok(());
            }
            moment => park(script, moment),
        }
    }
}
