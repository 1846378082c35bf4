//! PARALLEL sub-procedures: threads, named locks, waiting, and the variables that threads share.

use super::halt::{Cause, Finish, Halt, Result, Site};
use super::io::Io;
use super::numeric::Real;
use super::start;
use std::collections::{HashMap, HashSet};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{process, thread};

/// The variables that more than one thread uses. A statement holds the lock while it runs, and
/// never while it waits.
#[derive(Default)]
pub struct Shared<T>(Arc<Mutex<T>>);

impl<T> Shared<T> {
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, T> {
        lock(&self.0)
    }

    /// Looks at the flag under the lock, so that a thread changes nothing once it is stopped.
    #[inline]
    pub fn lock_unless_stopped(&self, io: &Io) -> Result<MutexGuard<'_, T>> {
        let guard = self.lock();
        io.end_if_stopped().map(|()| guard)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Shared<T> {
        Shared(Arc::clone(&self.0))
    }
}

pub(super) fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What all the threads of a program have in common.
#[derive(Default)]
struct Group {
    output: Mutex<Vec<u8>>,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    started: u32,
    /// The stop flag of each thread that has neither ended nor been stopped.
    running: HashMap<u32, Arc<AtomicBool>>,
    held_locks: HashSet<&'static str>,
    waiting: usize,
    /// The started threads that have not ended, less those that wait for input or a command.
    active: usize,
    /// The main thread's stop flag, which only a halt in a host sets.
    main: Option<Arc<AtomicBool>>,
    is_ending: bool,
    halt: Option<Halt>,
}

impl State {
    fn stop_started(&mut self) {
        self.is_ending = true;
        self.running.drain().for_each(|(_, stopped)| stopped.store(true, Ordering::Relaxed));
    }
}

#[derive(Clone, Default)]
pub(super) struct Thread {
    /// The main thread has 0.
    id: u32,
    stopped: Arc<AtomicBool>,
    group: Arc<Group>,
}

impl Thread {
    pub fn output(&self) -> MutexGuard<'_, Vec<u8>> {
        lock(&self.group.output)
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        let mut state = lock(&self.group.state);
        change(&mut state);
        if state.waiting > 0 {
            self.group.changed.notify_all();
        }
    }

    /// Waits until `done` holds, the time is up, or this thread is stopped.
    fn wait_until(&self, time: Duration, mut done: impl FnMut(&mut State) -> bool) {
        self.wait_while(time, |state| !self.is_stopped() && !done(state));
    }

    fn wait_while(&self, time: Duration, must_wait: impl FnMut(&mut State) -> bool) {
        let mut state = lock(&self.group.state);
        state.waiting += 1;
        let woken = self.group.changed.wait_timeout_while(state, time, must_wait);
        woken.unwrap_or_else(PoisonError::into_inner).0.waiting -= 1;
    }

    /// Stops every thread of a program in a host, and keeps the cause for the host.
    pub fn halt_program(&self, halt: Halt) {
        self.change(|state| {
            if self.is_stopped() && self.id != 0 {
                return;
            }
            // Output that is lost after an EXIT is still an error.
            if state.halt.as_ref().is_none_or(|first| matches!(first.cause(), Cause::Exit)) {
                state.halt = Some(halt);
            }
            state.stop_started();
            for stopped in state.main.iter().chain([&self.stopped]) {
                stopped.store(true, Ordering::Relaxed);
            }
        });
    }

    fn retire(&self) {
        self.change(|state| {
            state.running.remove(&self.id);
            state.active -= 1;
        });
    }
}

fn thread_id(number: impl Real) -> Option<u32> {
    let id = number.real() as u32;
    (f64::from(id) == number.real()).then_some(id)
}

impl Io {
    pub(super) fn thread(&mut self) -> &Thread {
        self.thread.get_or_insert_default()
    }

    /// Runs `body` on a new thread, and gives that thread's id.
    pub fn spawn<R: Finish>(
        &mut self,
        body: impl FnOnce(Io, f64) -> R + Send + 'static,
        at: impl Into<Site>,
    ) -> Result<f64> {
        let site = at.into();
        self.start(Box::new(move |io, id| body(io, id).finish(site)), site)
    }

    fn start(
        &mut self,
        body: Box<dyn FnOnce(Io, f64) -> Result + Send>,
        site: Site,
    ) -> Result<f64> {
        self.flush();
        let parent = self.thread().clone();
        let mut child = Thread { group: Arc::clone(&parent.group), ..Thread::default() };
        parent.change(|state| {
            state.started += 1;
            state.active += 1;
            child.id = state.started;
            child.stopped.store(state.is_ending, Ordering::Relaxed);
            state.running.insert(child.id, Arc::clone(&child.stopped));
            if parent.id == 0 {
                state.main = Some(Arc::clone(&parent.stopped));
            }
        });
        let (id, has_host) = (child.id, self.host.is_some());
        let (io, own) = (self.for_thread(child.clone()), child.clone());
        let run = move || {
            crate::stack::note(start::THREAD_STACK);
            // EXIT, an error or an extension's panic on any thread ends the whole program.
            match panic::catch_unwind(AssertUnwindSafe(|| body(io, f64::from(id)))) {
                Ok(Ok(())) => {}
                Ok(Err(halt)) if matches!(halt.cause(), Cause::Stopped) => {}
                Ok(Err(halt)) if has_host => own.halt_program(halt),
                Err(_) if has_host => {
                    own.halt_program(Halt::error(site, "the thread that starts here panicked"))
                }
                Ok(Err(halt)) => process::exit(start::report(Err(halt)).into()),
                Err(_) => process::exit(1),
            }
            own.retire();
        };
        match thread::Builder::new().stack_size(start::THREAD_STACK).spawn(run) {
            Ok(_) => Ok(f64::from(id)),
            Err(error) => {
                child.retire();
                Err(Halt::error(site, format!("cannot start a thread: {error}")))
            }
        }
    }

    /// Runs a wait that stopping cannot cut short, so that a host does not wait for it in turn.
    pub(super) fn wait_outside<T>(&self, wait: impl FnOnce() -> T) -> T {
        let Some(thread) = self.thread.as_ref().filter(|thread| thread.id != 0) else {
            return wait();
        };
        thread.change(|state| state.active -= 1);
        // A host's reader may panic.
        let result = panic::catch_unwind(AssertUnwindSafe(wait));
        thread.change(|state| state.active += 1);
        result.unwrap_or_else(|panic| panic::resume_unwind(panic))
    }

    /// Stops the started threads, waits for them, and gives what halted the program, if anything
    /// did. The next call starts afresh, out of reach of any thread that is still waiting outside.
    pub(super) fn end_threads(&mut self) -> Result {
        if let Some(main) = &self.thread {
            main.change(State::stop_started);
            main.wait_while(Duration::MAX, |state| state.active > 0);
        }
        self.flush();
        self.thread.take().and_then(|main| lock(&main.group.state).halt.take()).map_or(Ok(()), Err)
    }

    pub fn wait(&mut self, milliseconds: impl Real) {
        self.flush();
        let time = Duration::from_millis(milliseconds.real() as u64);
        match &self.thread {
            Some(thread) => thread.wait_until(time, |_| false),
            None => thread::sleep(time),
        }
    }

    /// Ignores an id that is unknown, or the caller's own.
    pub fn wait_for(&mut self, id: impl Real) {
        self.flush();
        let thread = self.thread();
        if let Some(id) = thread_id(id).filter(|&id| id != thread.id) {
            thread.wait_until(Duration::MAX, |state| !state.running.contains_key(&id));
        }
    }

    pub fn stop(&mut self, id: impl Real) {
        let Some(id) = thread_id(id) else { return };
        self.thread().change(|state| {
            if let Some(stopped) = state.running.remove(&id) {
                stopped.store(true, Ordering::Relaxed);
            }
        });
    }

    #[inline]
    pub fn end_if_stopped(&self) -> Result {
        if self.thread.as_ref().is_some_and(Thread::is_stopped) {
            Err(Halt::stopped())
        } else {
            Ok(())
        }
    }

    pub fn await_lock(&mut self, name: &'static str) {
        let free = lock(&self.thread().group.state).held_locks.insert(name);
        if !free {
            self.flush();
            self.thread().wait_until(Duration::MAX, |state| state.held_locks.insert(name));
        }
    }

    pub fn unlock(&mut self, name: &'static str) {
        self.thread().change(|state| {
            state.held_locks.remove(name);
        });
    }
}
