//! A thread's shadow stack: a copy of the references that its Rust stack owns while it is suspended.
//!
//! The collector cannot read a Rust stack, so it takes an object with a reference there for a root.
//! With the copy, it counts that reference as the thread's, and so finds cycles through the thread.
//! A reference that is left out only keeps its object alive. None may be entered twice.

use super::calls::{Arguments, Callee};
use super::errors::Result;
use super::operand::{Held, Operands};
use super::outlined::OutlinedCallee;
use super::value::Value;
use super::vm::Vm;
use std::cell::RefCell;

#[derive(Default)]
pub(super) struct ShadowStack(RefCell<Vec<Value>>);

impl ShadowStack {
    #[inline]
    pub fn swap(&self, other: &ShadowStack) {
        self.0.swap(&other.0);
    }

    /// Each entry stands for two references: itself, and the one on the Rust stack.
    pub fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        self.0.borrow().iter().flat_map(|value| [value, value]).for_each(visit);
    }

    #[inline(never)]
    fn push(&self, value: &Value) {
        self.0.borrow_mut().push(value.clone());
    }

    #[inline(never)]
    fn pop(&self, count: usize) {
        for _ in 0..count {
            let _value = self.0.borrow_mut().pop();
        }
    }
}

/// Entries of the running thread's shadow stack, which last until this is dropped.
pub(super) struct Entries<'a>(&'a ShadowStack, usize);

impl Drop for Entries<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.1 > 0 {
            self.0.pop(self.1);
        }
    }
}

impl Vm {
    /// The caller's stack must own these values for as long as the result lives.
    #[inline]
    pub(super) fn shadow<'v>(&self, values: impl IntoIterator<Item = &'v Value>) -> Entries<'_> {
        let mut entries = Entries(&self.context.shadow_stack, 0);
        if self.context.is_in_thread() {
            for object in values.into_iter().filter(|value| value.mark().is_some()) {
                entries.0.push(object);
                entries.1 += 1;
            }
        }
        entries
    }

    /// Resumes a generator that may suspend the thread, from a function with these locals.
    #[inline]
    pub fn with_locals<T, const N: usize>(
        &self,
        locals: [&Value; N],
        run: impl FnOnce() -> T,
    ) -> T {
        let _entries = self.shadow(locals);
        run()
    }
}

/// A function that may suspend the thread, with its caller's locals.
pub struct SuspendingCallee<'a, T, const N: usize>(Callee<'a, T>, [&'a Value; N]);

impl<'a, T> Callee<'a, T> {
    #[inline]
    pub fn with_locals<const N: usize>(self, locals: [&'a Value; N]) -> SuspendingCallee<'a, T, N> {
        SuspendingCallee(self, locals)
    }
}

impl<'a, T> OutlinedCallee<'a, T> {
    #[inline]
    pub fn with_locals<const N: usize>(self, locals: [&'a Value; N]) -> SuspendingCallee<'a, T, N> {
        SuspendingCallee(self.0, locals)
    }
}

impl<T: Held, const N: usize> SuspendingCallee<'_, T, N> {
    #[inline]
    pub fn call(self, arguments: impl Operands<Values: Arguments>) -> Result<Value> {
        self.pass(arguments, false)
    }

    #[inline]
    pub fn tail_call(self, arguments: impl Operands<Values: Arguments>) -> Result<Value> {
        self.pass(arguments, true)
    }

    #[inline]
    fn pass(self, arguments: impl Operands<Values: Arguments>, is_tail: bool) -> Result<Value> {
        let SuspendingCallee(Callee { vm, function, this }, locals) = self;
        let this = this.view();
        let _entries = vm.shadow_call(&function, T::IS_OWNED.then_some(&this), &locals);
        arguments.values(vm).pass_slow(vm, function, this, is_tail)
    }
}

impl Vm {
    fn shadow_call(
        &self,
        function: &Value,
        this: Option<&Value>,
        locals: &[&Value],
    ) -> Entries<'_> {
        self.shadow(locals.iter().copied().chain([function]).chain(this))
    }
}
