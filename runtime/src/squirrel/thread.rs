//! Squirrel's threads: coroutines, each with a stack of its own while it runs or is suspended.

use super::errors::{Reason, Result, Unwinding};
use super::heap::Object;
use super::position::Position;
use super::shadow_stack::ShadowStack;
use super::value::{NULL, Slot, Tag, Value};
use super::vm::Vm;
use crate::stack::{self, MEGABYTE};
use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Address space only: the pages are touched as the recursion reaches them.
const STACK_BYTES: usize = 64 * MEGABYTE;
const MAX_FREE_STACKS: usize = 16;

/// A thread yields a value, and is resumed with a value or an error.
type Suspender = Yielder<Result<Value>, Value>;

/// The state of the running thread.
#[derive(Default)]
pub(super) struct Context {
    /// Calls of the script from Rust that have not returned.
    pub native_calls: Cell<usize>,
    /// If calls are tracked: each running function, with its caller's line.
    pub frames: RefCell<Vec<(Value, Position)>>,
    pub shadow_stack: ShadowStack,
    suspender: Cell<*const Suspender>,
    free_stacks: RefCell<Vec<DefaultStack>>,
}

impl Context {
    #[inline]
    pub fn is_in_thread(&self) -> bool {
        !self.suspender.get().is_null()
    }
}

struct Suspended {
    coroutine: Coroutine<Result<Value>, Value, Result<Value>>,
    frames: RefCell<Vec<(Value, Position)>>,
    shadow_stack: ShadowStack,
    position: Position,
    vm: Rc<Vm>,
}

pub(super) struct Thread {
    function: Slot,
    is_running: Cell<bool>,
    suspended: RefCell<Option<Box<Suspended>>>,
}

impl Thread {
    pub fn new(function: Value) -> Thread {
        Thread {
            function: Slot::new(function),
            is_running: Cell::new(false),
            suspended: RefCell::new(None),
        }
    }

    pub fn status(&self) -> &'static str {
        match (self.is_running.get(), self.suspended.borrow().is_some()) {
            (true, _) => "running",
            (_, true) => "suspended",
            _ => "idle",
        }
    }

    /// The tracked calls of a suspended thread, and the line that it is at.
    pub fn frames(&self) -> (Vec<(Value, Position)>, Position) {
        self.suspended
            .borrow()
            .as_ref()
            .map(|it| (it.frames.borrow().clone(), it.position))
            .unwrap_or_default()
    }

    pub fn start(&self, vm: &Vm, mut arguments: Vec<Value>) -> Result<Value> {
        let (status, Some(shared)) = (self.status(), vm.me.upgrade()) else { return Ok(NULL) };
        if status != "idle" {
            return vm.fail(format_args!("cannot call a {status} thread"));
        }
        let free = vm.context.free_stacks.borrow_mut().pop();
        let Some(own_stack) = free.or_else(|| DefaultStack::new(STACK_BYTES).ok()) else {
            return vm.fail("there is no memory for another thread's stack");
        };
        let (function, inner) = (self.function.get(), shared.clone());
        let coroutine = Coroutine::with_stack(own_stack, move |suspender: &Suspender, _| {
            stack::note(STACK_BYTES);
            inner.note_stack();
            inner.context.suspender.set(suspender);
            let _entries = inner.shadow([&function]);
            let result = inner.call(&function, &inner.root.get(), &mut arguments);
            result.map_err(|thrown| inner.tell_handler(thrown))
        });
        let (frames, shadow_stack, position) = Default::default();
        let thread = Suspended { coroutine, frames, shadow_stack, position, vm: shared };
        self.switch_to(vm, Box::new(thread), Ok(NULL))
    }

    /// `given` makes what `suspend` is to return.
    // After a switch of stacks each return is mispredicted, so there are few calls around one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn wake(&self, vm: &Vm, given: impl FnOnce() -> Result<Value>) -> Result<Value> {
        // Another instance's registers would not be restored when the thread suspends again.
        let suspended = self.suspended.borrow_mut().take_if(|it| std::ptr::eq(vm, &*it.vm));
        match suspended {
            Some(suspended) => self.switch_to(vm, suspended, given()),
            None => vm.fail(format_args!("cannot wakeup a {} thread", self.status())),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn switch_to(
        &self,
        vm: &Vm,
        mut thread: Box<Suspended>,
        given: Result<Value>,
    ) -> Result<Value> {
        let swap_frames = |thread: &Suspended| {
            vm.context.shadow_stack.swap(&thread.shadow_stack);
            if vm.program.tracks_calls {
                vm.context.frames.swap(&thread.frames);
            }
        };
        let outer = Registers::of(vm);
        swap_frames(&thread);
        vm.context.native_calls.set(0);
        self.is_running.set(true);
        let outcome = thread.coroutine.resume(given);
        self.is_running.set(false);
        swap_frames(&thread);
        thread.position = vm.position.get();
        drop(outer);
        match outcome {
            CoroutineResult::Yield(value) => {
                self.suspended.replace(Some(thread));
                Ok(value)
            }
            CoroutineResult::Return(result) => {
                let mut free = vm.context.free_stacks.borrow_mut();
                if free.len() < MAX_FREE_STACKS {
                    free.push(thread.coroutine.into_stack());
                }
                result
            }
        }
    }

    /// Lets a suspended thread's functions return, so that their locals are freed. It may happen
    /// while an error is on its way.
    fn cancel(&self) {
        // Dropping a coroutine that has not ended would leave its registers in the instance.
        while let Some(suspended) = self.suspended.take() {
            let (vm, kept) = (suspended.vm.clone(), Unwinding::default());
            vm.unwinding.swap(&kept);
            let _ = self.switch_to(&vm, suspended, Err(vm.unwinding.begin(Reason::Cancelled)));
            vm.unwinding.swap(&kept);
        }
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Object for Thread {
    const TAG: Tag = Tag::Thread;

    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        self.function.visit(visit);
        if let Some(suspended) = &*self.suspended.borrow() {
            suspended.shadow_stack.trace(visit);
            suspended.frames.borrow().iter().for_each(|(function, _)| visit(function));
        }
    }

    fn clear(&self) {
        self.cancel();
        self.function.set(NULL);
    }
}

/// The state that a switch of stacks changes. Dropping this restores it.
struct Registers<'a> {
    vm: &'a Vm,
    floor: usize,
    limits: (usize, u32),
    native_calls: usize,
    suspender: *const Suspender,
    /// If calls are tracked: the running function's root table and position.
    tracked: Option<(Value, Position)>,
}

impl Registers<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(vm: &Vm) -> Registers<'_> {
        Registers {
            vm,
            floor: stack::floor(),
            limits: (vm.call_limit.get(), vm.tail_calls.get()),

            native_calls: vm.context.native_calls.get(),
            suspender: vm.context.suspender.get(),
            tracked: vm.program.tracks_calls.then(|| (vm.root(), vm.position.get())),
        }
    }
}

impl Drop for Registers<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        let vm = self.vm;
        stack::set_floor(self.floor);
        vm.call_limit.set(self.limits.0);
        vm.tail_calls.set(self.limits.1);

        vm.context.native_calls.set(self.native_calls);
        vm.context.suspender.set(self.suspender);
        if let Some((root, position)) = self.tracked.take() {
            vm.function_root.set(root);
            vm.position.set(position);
        }
    }
}

impl Vm {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn suspend(&self, value: Value) -> Result<Value> {
        if self.context.native_calls.get() > 0 {
            return self.fail("cannot suspend through native calls/metamethods");
        }
        // SAFETY: it is null, or that of the coroutine that is running, on whose stack it lives:
        // `Registers` puts it back after every switch, even if a panic ends the coroutine.
        #[allow(unsafe_code)]
        let Some(suspender) = (unsafe { self.context.suspender.get().as_ref() }) else {
            return self.fail("cannot suspend outside a thread");
        };
        let own = Registers::of(self);
        let given = suspender.suspend(value);
        drop(own);
        given
    }
}
