//! Calls. One with the right number of arguments goes straight to the emitted function, with them in
//! registers. Other calls are left to `indirect`.
//!
//! A tail call is an ordinary call while few are on the stack. After that it unwinds, as an error
//! would, to the nearest ordinary call, whose trampoline makes it.

use super::class::Class;
use super::errors::{Result, Thrown};
use super::function::{Body, Code, Function};
use super::operand::{Held, Operand, Operands, This};
use super::value::{Value, View};
use super::vm::Vm;
use crate::stack;
use std::hint::cold_path;
use std::mem::{forget, replace, take};

/// Tail calls on the stack keep their callers' locals alive, so this is small.
const MAX_TAIL_CALLS: u32 = 200;

/// A function that has been looked up, with its `this`. Squirrel does that before it evaluates the
/// arguments.
pub struct Callee<'a, T> {
    pub(super) vm: &'a Vm,
    pub(super) function: Value,
    pub(super) this: T,
}

impl<T: Held> Callee<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call(self, arguments: impl Operands<Values: Arguments>) -> Result<Value> {
        arguments.values(self.vm).pass::<false>(self.vm, self.function.view(), self.this.view())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tail_call(self, arguments: impl Operands<Values: Arguments>) -> Result<Value> {
        arguments.values(self.vm).pass::<true>(self.vm, self.function.view(), self.this.view())
    }
}

pub trait Arguments {
    fn pass<const IS_TAIL: bool>(self, vm: &Vm, callee: View, this: View) -> Result<Value>;

    fn pass_slow(self, vm: &Vm, callee: Value, this: View, is_tail: bool) -> Result<Value>;
}

macro_rules! in_registers {
    ($($count:literal $variant:ident $other:ident($($argument:ident)*))*) => {$(
        impl Arguments for [Value; $count] {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn pass<const IS_TAIL: bool>(self, vm: &Vm, callee: View, this: View) -> Result<Value> {
                let [$($argument),*] = self;
                if let Some(function) = callee.object::<Function>()
                    && let Some(Code::$variant(code)) = function.direct
                    && stack::position() > vm.call_limit.get()
                    && (!IS_TAIL || vm.begin_tail_call())
                {
                    let mut result = code(vm, This(this), function, $($argument),*).map_err(Thrown::from);
                    if IS_TAIL {
                        vm.end_tail_call();
                    }
                    if result.is_err() {
                        cold_path();
                        forget(replace(&mut result, vm.after_unwinding(function, IS_TAIL)));
                    }
                    return result;
                }
                vm.$other(callee, this, $($argument,)* IS_TAIL)
            }

            #[inline(never)]
            fn pass_slow(self, vm: &Vm, callee: Value, this: View, is_tail: bool) -> Result<Value> {
                match is_tail {
                    true => self.pass::<true>(vm, callee.view(), this),
                    false => self.pass::<false>(vm, callee.view(), this),
                }
            }
        }

        impl Vm {
            /// The next most common callees are a class, a function of the library, a bound one,
            /// and one that lacks an argument which has a default.
            #[inline(never)]
            #[allow(clippy::too_many_arguments)]
            fn $other(&self, callee: View, this: View, $($argument: Value,)* is_tail: bool) -> Result<Value> {
                if let Some(class) = callee.object::<Class>()
                    && let Some(constructor) = class.constructor()
                {
                    let instance = self.instantiate(&callee, class);
                    <[Value; $count]>::pass::<false>(
                        [$($argument),*],
                        self,
                        constructor.view(),
                        instance.view(),
                    )?;
                    return Ok(instance);
                }
                if let Some(function) = callee.object::<Function>() {
                    if let (Body::Builtin(builtin), None) = (&function.body, &function.extras)
                        && stack::position() > self.call_limit.get()
                    {
                        return builtin.call(self, &this, &[$($argument),*]);
                    }
                    if let Some(Code::$variant(code)) = function.bound_code()
                        && !is_tail
                        && stack::position() > self.call_limit.get()
                    {
                        let this = function.environment().unwrap_or_default();
                        let _entries = self.shadow([&this]);
                        return code(self, This::of(&this), function, $($argument),*)
                            .or_else(|_| self.after_unwinding(function, false));
                    }
                    if let Some(default) = function.default_after($count) {
                        let all = [$($argument,)* default.clone()];
                        return match is_tail {
                            true => all.pass::<true>(self, callee, this),
                            false => all.pass::<false>(self, callee, this),
                        };
                    }
                }
                self.call_indirectly(callee, this, &mut [$($argument),*], is_tail)
            }
        }
    )*};
}
in_registers! {
    0 Zero call_other_0()
    1 One call_other_1(a)
    2 Two call_other_2(a b)
    3 Three call_other_3(a b c)
    4 Four call_other_4(a b c d)
}

macro_rules! in_memory {
    ($($values:ty,)*) => {$(
        impl Arguments for $values {
            #[inline]
            fn pass<const IS_TAIL: bool>(self, vm: &Vm, callee: View, this: View) -> Result<Value> {
                self.pass_slow(vm, callee.own(), this, IS_TAIL)
            }

            #[inline(never)]
            fn pass_slow(mut self, vm: &Vm, callee: Value, this: View, is_tail: bool) -> Result<Value> {
                vm.call_indirectly(callee.view(), this, &mut self, is_tail)
            }
        }
    )*};
}
in_memory!([Value; 5], [Value; 6], [Value; 7], [Value; 8], Vec<Value>,);

impl Vm {
    /// A function that is no member, so that it gets its caller's `this`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn callee<T: Operand>(&self, function: impl Operand, this: T) -> Callee<'_, T::Held> {
        Callee { vm: self, function: self.value(function), this: this.hold(self) }
    }

    /// `method` and `call` in one, for arguments that have no effects.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn invoke(
        &self,
        object: impl Operand,
        key: impl Operand,
        arguments: impl Operands<Values: Arguments>,
    ) -> Result<Value> {
        self.method(object, key)?.call(arguments)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tail_invoke(
        &self,
        object: impl Operand,
        key: impl Operand,
        arguments: impl Operands<Values: Arguments>,
    ) -> Result<Value> {
        self.method(object, key)?.tail_call(arguments)
    }

    /// Counts one more tail call on the stack, unless the limit is reached.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_tail_call(&self) -> bool {
        let has_room = self.tail_calls.get() < MAX_TAIL_CALLS;
        if has_room {
            self.tail_calls.set(self.tail_calls.get() + 1);
        }
        has_room
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn end_tail_call(&self) {
        self.tail_calls.set(self.tail_calls.get().wrapping_sub(1));
    }

    /// Sets the limits for the stack that the caller is on.
    pub(super) fn note_stack(&self) {
        self.call_limit.set(if self.program.tracks_calls { usize::MAX } else { stack::floor() });
        self.tail_calls.set(0);
    }

    /// Runs script code for a host, on a stack that is large enough.
    pub(super) fn enter<T>(&self, body: impl FnOnce() -> T) -> T {
        stack::on_large_stack(|| {
            let limits = (self.call_limit.get(), self.tail_calls.get());
            self.note_stack();
            let result = body();
            self.call_limit.set(limits.0);
            self.tail_calls.set(limits.1);
            result
        })
    }

    /// A call from the library or for a metamethod, across which a thread cannot suspend.
    pub(super) fn call_back(
        &self,
        callee: &Value,
        this: &Value,
        arguments: &mut [Value],
    ) -> Result<Value> {
        self.natively(|| match arguments {
            [a] => [take(a)].pass::<false>(self, callee.view(), this.view()),
            [a, b] => [take(a), take(b)].pass::<false>(self, callee.view(), this.view()),
            _ => self.call(callee, this, arguments),
        })
    }

    /// As `call_back`, inline.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn call_back_with(
        &self,
        callee: &Value,
        this: &Value,
        arguments: impl Arguments,
    ) -> Result<Value> {
        self.natively(|| arguments.pass::<false>(self, callee.view(), this.view()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn natively(&self, call: impl FnOnce() -> Result<Value>) -> Result<Value> {
        let depth = &self.context.native_calls;
        depth.set(depth.get() + 1);
        let result = call();
        depth.set(depth.get() - 1);
        result
    }
}
