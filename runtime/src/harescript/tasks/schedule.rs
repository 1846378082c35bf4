//! What is waiting to run: tasks, first in and first out, and timers.

use crate::harescript::halt::Result;
use crate::harescript::library::dates::get_current_date_time;
use crate::harescript::values::DateTime;
use crate::harescript::vm::Context;
use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

type Task = Box<dyn FnOnce(&dyn Context) -> Result>;

#[derive(Default)]
pub struct Schedule {
    tasks: VecDeque<Task>,
    timers: BTreeMap<(DateTime, u64), Task>,
    timers_set: u64,
}

pub fn soon(script: &dyn Context, task: impl FnOnce(&dyn Context) -> Result + 'static) {
    script.vm().schedule.borrow_mut().tasks.push_back(Box::new(task));
}

pub fn at(
    script: &dyn Context,
    moment: DateTime,
    task: impl FnOnce(&dyn Context) -> Result + 'static,
) {
    let schedule = &mut *script.vm().schedule.borrow_mut();
    schedule.timers_set += 1;
    schedule.timers.insert((moment, schedule.timers_set), Box::new(task));
}

/// Runs tasks and timers until `is_done`. Gives up at the deadline, or when nothing more can happen.
pub fn run_until(script: &dyn Context, deadline: DateTime, is_done: impl Fn() -> bool) -> Result {
    let schedule = &script.vm().schedule;
    let next_task = || schedule.borrow_mut().tasks.pop_front();
    loop {
        while let Some(task) = next_task() {
            task(script)?;
        }
        if is_done() {
            return Ok(());
        }
        let timer = schedule
            .borrow_mut()
            .timers
            .first_entry()
            .filter(|first| first.key().0 <= deadline)
            .map(|first| first.remove_entry());
        let moment = timer.as_ref().map_or(deadline, |((moment, _), _)| *moment);
        if moment == DateTime::MAX {
            return Ok(());
        }
        while let Ok(wait @ 1..) = u64::try_from(moment.0 - get_current_date_time().0) {
            script.vm().output.borrow_mut().flush();
            std::thread::sleep(Duration::from_millis(wait));
        }
        match timer {
            Some((_, task)) => task(script)?,
            None => return Ok(()),
        }
    }
}
