//! PARALLEL sub-procedures: threads, named locks, waiting, and the variables that threads share.

use super::halt::{Cause, Halt, IntoResult, Origin, Result};
use super::io::Io;
use super::numeric::Real;
use super::start;
use std::collections::{HashMap, HashSet, VecDeque};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{iter, process, thread};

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
    /// Notified when the program is ending and no started thread is active.
    idle: Condvar,
}

/// How others reach a thread, while they hold the lock of the `State`. Each thread has its own, so
/// that an event wakes only those that wait for it.
#[derive(Default)]
struct Signal {
    stopped: AtomicBool,
    /// Whether the event that the thread waits for is still to come.
    queued: AtomicBool,
    woken: Condvar,
}

impl Signal {
    #[inline]
    fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
        self.woken.notify_one();
    }

    fn wake(&self) {
        self.queued.store(false, Ordering::Relaxed);
        self.woken.notify_one();
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Event {
    Unlocked(&'static str),
    Ended(u32),
}

#[derive(Default)]
struct State {
    started: u32,
    /// Each thread that has neither ended nor been stopped.
    running: HashMap<u32, Arc<Signal>>,
    held_locks: HashSet<&'static str>,
    /// A thread that is stopped while it waits stays in its queue.
    waiting: HashMap<Event, VecDeque<Arc<Signal>>>,
    /// The started threads that have not ended, less those that wait for input or a command.
    active: usize,
    /// The main thread, which only a halt in a host stops.
    main: Option<Arc<Signal>>,
    is_ending: bool,
    halt: Option<Halt>,
}

impl State {
    fn stop_started(&mut self) {
        self.is_ending = true;
        self.running.drain().for_each(|(_, thread)| thread.stop());
    }

    /// Ends each wait for a thread, and gives the thread if it was running.
    fn remove(&mut self, id: u32) -> Option<Arc<Signal>> {
        let waiting = self.waiting.remove(&Event::Ended(id));
        waiting.into_iter().flatten().for_each(|thread| thread.wake());
        self.running.remove(&id)
    }

    /// Lets the next thread that waits for a lock try for it.
    fn offer_lock(&mut self, name: &'static str) {
        let Some(waiting) = self.waiting.get_mut(&Event::Unlocked(name)) else { return };
        if let Some(next) = iter::from_fn(|| waiting.pop_front()).find(|next| !next.is_stopped()) {
            next.wake();
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Thread {
    /// The main thread has 0.
    id: u32,
    signal: Arc<Signal>,
    group: Arc<Group>,
}

impl Thread {
    pub fn output(&self) -> MutexGuard<'_, Vec<u8>> {
        lock(&self.group.output)
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.signal.is_stopped()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.group.state)
    }

    /// Waits until the time is up, or this thread is stopped.
    fn sleep(&self, time: Duration) {
        drop(self.signal.woken.wait_timeout_while(self.state(), time, |_| !self.is_stopped()));
    }

    /// Waits until `done` holds, which only `event` can bring about, or this thread is stopped.
    fn wait_until(&self, event: Event, mut done: impl FnMut(&mut State) -> bool) {
        let (Signal { queued, woken, .. }, mut state) = (&*self.signal, self.state());
        while !self.is_stopped() && !done(&mut state) {
            queued.store(true, Ordering::Relaxed);
            state.waiting.entry(event).or_default().push_back(Arc::clone(&self.signal));
            let must_wait = |_: &mut State| queued.load(Ordering::Relaxed) && !self.is_stopped();
            state = woken.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        }
        // It may have been offered the lock just before it was stopped.
        if let (Event::Unlocked(name), true) = (event, self.is_stopped()) {
            state.offer_lock(name);
        }
    }

    /// Stops every thread of a program in a host, and keeps the cause for the host.
    pub fn halt_program(&self, halt: Halt) {
        let mut state = self.state();
        if self.is_stopped() && self.id != 0 {
            return;
        }
        // Output that is lost after an EXIT is still an error.
        if state.halt.as_ref().is_none_or(|first| matches!(first.cause(), Cause::Exit)) {
            state.halt = Some(halt);
        }
        state.stop_started();
        state.main.iter().chain([&self.signal]).for_each(|thread| thread.stop());
    }

    fn become_inactive(&self) {
        let mut state = self.state();
        state.active -= 1;
        if state.active == 0 && state.is_ending {
            self.group.idle.notify_all();
        }
    }

    fn retire(&self) {
        self.state().remove(self.id);
        self.become_inactive();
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
    #[track_caller]
    pub fn spawn<R: IntoResult>(
        &mut self,
        body: impl FnOnce(Io, f64) -> R + Send + 'static,
    ) -> Result<f64> {
        let origin = self.origin();
        self.start(Box::new(move |io, id| body(io, id).into_result(origin)), origin)
    }

    fn start(
        &mut self,
        body: Box<dyn FnOnce(Io, f64) -> Result + Send>,
        origin: Origin,
    ) -> Result<f64> {
        self.flush();
        let parent = self.thread().clone();
        let mut child = Thread { group: Arc::clone(&parent.group), ..Thread::default() };
        let mut state = parent.state();
        state.started += 1;
        state.active += 1;
        child.id = state.started;
        child.signal.stopped.store(state.is_ending, Ordering::Relaxed);
        state.running.insert(child.id, Arc::clone(&child.signal));
        if parent.id == 0 {
            state.main = Some(Arc::clone(&parent.signal));
        }
        drop(state);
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
                    own.halt_program(Halt::error_at(origin, "the thread that starts here panicked"))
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
                Err(Halt::error_at(origin, format!("cannot start a thread: {error}")))
            }
        }
    }

    /// Runs a system call that STOP cannot interrupt. The thread counts as inactive meanwhile, so a
    /// host that ends the program does not wait for it.
    pub(super) fn blocking<T>(&self, wait: impl FnOnce() -> T) -> T {
        let Some(thread) = self.thread.as_ref().filter(|thread| thread.id != 0) else {
            return wait();
        };
        thread.become_inactive();
        // A host's reader may panic.
        let result = panic::catch_unwind(AssertUnwindSafe(wait));
        thread.state().active += 1;
        result.unwrap_or_else(|panic| panic::resume_unwind(panic))
    }

    /// Stops the started threads, waits for them, and returns what halted the program, if anything
    /// did. The next call gets a new group, which a thread still in `blocking` cannot affect.
    pub(super) fn end_threads(&mut self) -> Result {
        if let Some(main) = &self.thread {
            let mut state = main.state();
            state.stop_started();
            drop(main.group.idle.wait_while(state, |state| state.active > 0));
        }
        self.flush();
        self.thread.take().and_then(|main| main.state().halt.take()).map_or(Ok(()), Err)
    }

    pub fn wait(&mut self, milliseconds: impl Real) {
        self.flush();
        let time = Duration::from_millis(milliseconds.real() as u64);
        match &self.thread {
            Some(thread) => thread.sleep(time),
            None => thread::sleep(time),
        }
    }

    /// Ignores an id that is unknown, or the caller's own.
    pub fn wait_for(&mut self, id: impl Real) {
        self.flush();
        let thread = self.thread();
        if let Some(id) = thread_id(id).filter(|&id| id != thread.id) {
            thread.wait_until(Event::Ended(id), |state| !state.running.contains_key(&id));
        }
    }

    pub fn stop(&mut self, id: impl Real) {
        let mut state = self.thread().state();
        if let Some(thread) = thread_id(id).and_then(|id| state.remove(id)) {
            thread.stop();
        }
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
        let free = self.thread().state().held_locks.insert(name);
        if !free {
            self.flush();
            self.thread().wait_until(Event::Unlocked(name), |state| state.held_locks.insert(name));
        }
    }

    pub fn unlock(&mut self, name: &'static str) {
        let mut state = self.thread().state();
        state.held_locks.remove(name);
        state.offer_lock(name);
    }
}
