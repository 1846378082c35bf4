//! Calls. One with the right number of arguments goes straight to the emitted function, with them in
//! registers. Everything else takes one slow path.
//!
//! A tail call is an ordinary call while few are on the stack. After that it *bounces*: it unwinds,
//! as an error would, to the nearest call that is no tail call, and is made from there.

use super::class::Class;
use super::errors::{Reason, Result, Thrown};
use super::function::{Body, Code, Definition, Function};
use super::heap::target_of;
use super::metamethods::Meta;
use super::operand::{Held, Operand, Operands, This};
use super::spare;
use super::value::{Value, View};
use super::vm::Vm;
use crate::stack;
use std::hint::cold_path;
use std::mem::{forget, replace, take};

/// Until they bounce, tail calls keep their callers' locals alive, so this is small.
const MOST_TAIL_CALLS: u32 = 200;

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

    fn pass_apart(self, vm: &Vm, callee: Value, this: View, is_tail: bool) -> Result<Value>;
}

macro_rules! direct {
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
                    let line = vm.line.get();
                    let mut result = code(vm, This(this), function, $($argument),*);
                    if IS_TAIL {
                        vm.end_tail_call();
                    }
                    if result.is_err() {
                        cold_path();
                        forget(replace(&mut result, vm.after_unwinding(function, line, IS_TAIL)));
                    }
                    vm.line.set(line);
                    return result;
                }
                vm.$other(callee, this, $($argument,)* IS_TAIL)
            }

            #[inline(never)]
            fn pass_apart(self, vm: &Vm, callee: Value, this: View, is_tail: bool) -> Result<Value> {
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
                    <[Value; $count]>::pass::<false>([$($argument),*], self, constructor.view(), instance.view())?;
                    return Ok(instance);
                }
                if let Some(function) = callee.object::<Function>() {
                    if let (Body::Builtin(builtin), None) = (&function.body, &function.extras) {
                        return builtin.call(self, &this, &[$($argument),*]);
                    }
                    if let Some(Code::$variant(code)) = function.bound_code()
                        && !is_tail
                        && stack::position() > self.call_limit.get()
                    {
                        let (this, line) = (function.environment().unwrap_or_default(), self.line.get());
                        let result = code(self, This::of(&this), function, $($argument),*)
                            .or_else(|_| self.after_unwinding(function, line, false));
                        self.line.set(line);
                        return result;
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
direct! {
    0 Zero call_other_0()
    1 One call_other_1(a)
    2 Two call_other_2(a b)
    3 Three call_other_3(a b c)
    4 Four call_other_4(a b c d)
}

macro_rules! indirect {
    ($($values:ty,)*) => {$(
        impl Arguments for $values {
            #[inline]
            fn pass<const IS_TAIL: bool>(self, vm: &Vm, callee: View, this: View) -> Result<Value> {
                self.pass_apart(vm, callee.own(), this, IS_TAIL)
            }

            #[inline(never)]
            fn pass_apart(mut self, vm: &Vm, callee: Value, this: View, is_tail: bool) -> Result<Value> {
                vm.call_indirectly(callee.view(), this, &mut self, is_tail)
            }
        }
    )*};
}
indirect!([Value; 5], [Value; 6], [Value; 7], [Value; 8], Vec<Value>,);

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

    /// Says whether there is room for one more on the stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_tail_call(&self) -> bool {
        let has_room = self.tail_calls.get() < MOST_TAIL_CALLS;
        if has_room {
            self.tail_calls.set(self.tail_calls.get() + 1);
        }
        has_room
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_tail_call(&self) {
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

    #[inline(never)]
    fn call_indirectly(
        &self,
        callee: View,
        this: View,
        arguments: &mut [Value],
        is_tail: bool,
    ) -> Result<Value> {
        let is_script =
            || callee.object::<Function>().is_some_and(|function| !function.is_native());
        if !is_tail || !is_script() {
            return self.call(&callee, &this, arguments);
        }
        if stack::position() > self.call_limit.get() && self.begin_tail_call() {
            let result = self.start(&callee, &this, arguments);
            self.end_tail_call();
            return result;
        }
        let mut call = self.unwinding.tail_call.take();
        call.extend(arguments.iter_mut().map(take));
        // The caller may have the last reference to a bound environment.
        let environment = callee.object::<Function>().and_then(Function::environment);
        call.extend([environment.unwrap_or_else(|| this.own()), callee.own()]);
        self.unwinding.tail_call.set(call);
        Err(self.unwinding.begin(Reason::TailCall))
    }

    /// Calls anything that can be called. It may take the arguments.
    #[inline]
    pub(super) fn call(
        &self,
        callee: &Value,
        this: &Value,
        arguments: &mut [Value],
    ) -> Result<Value> {
        self.start(callee, this, arguments).or_else(|thrown| self.finish_tail_calls(thrown))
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

    /// As `call_back`, in line.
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

    /// The call, but not any tail call that it bounces.
    fn start(&self, callee: &Value, this: &Value, arguments: &mut [Value]) -> Result<Value> {
        if let Some(function) = callee.object::<Function>()
            && let Some(Code::Many(code)) = function.direct
            && function.definition().is_some_and(|it| it.parameters.len() == arguments.len())
            && stack::position() > self.call_limit.get()
        {
            return self
                .in_frame(callee, function, || code(self, This(this.view()), function, arguments));
        }
        self.prepare_and_start(callee, this, arguments)
    }

    #[inline(never)]
    fn prepare_and_start(
        &self,
        callee: &Value,
        this: &Value,
        arguments: &mut [Value],
    ) -> Result<Value> {
        self.check_stack()?;
        if let Some(function) = callee.object::<Function>() {
            let environment = function.environment();
            let this = environment.as_ref().unwrap_or(this);
            return match &function.body {
                Body::Script(definition) => {
                    self.run_script(callee, function, definition, this, arguments)
                }
                Body::Builtin(builtin) => builtin.call(self, this, arguments),
                Body::Host(_, host) => match host.clone().into_inner() {
                    Some(host) => host(self, this, arguments),
                    None => self.fail("the instance has been dropped"),
                },
            };
        }
        if let Some(class) = callee.object::<Class>() {
            let instance = self.instantiate(callee, class);
            if let Some(constructor) = class.constructor() {
                self.call(&constructor, &instance, arguments)?;
            }
            return Ok(instance);
        }
        self.call_metamethod(callee, this, arguments)
    }

    #[cold]
    fn call_metamethod(
        &self,
        callee: &Value,
        this: &Value,
        arguments: &mut [Value],
    ) -> Result<Value> {
        let Some(method) = self.metamethod(callee, Meta::Call) else {
            return self.fail(format_args!("attempt to call '{}'", callee.type_name()));
        };
        let mut all =
            Vec::from_iter([this.clone()].into_iter().chain(arguments.iter_mut().map(take)));
        self.call_back(&method, callee, &mut all)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn check_stack(&self) -> Result {
        if stack::position() < stack::floor() { self.fail("stack overflow") } else { Ok(()) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_script(
        &self,
        callee: &Value,
        function: &Function,
        definition: &'static Definition,
        this: &Value,
        arguments: &mut [Value],
    ) -> Result<Value> {
        let mut fitted = Vec::new();
        let arguments = if definition.is_variadic || arguments.len() != definition.parameters.len()
        {
            fitted = self.fit_arguments(function, definition, arguments)?;
            &mut fitted[..]
        } else {
            arguments
        };
        let this = This(this.view());
        let result = self.in_frame(callee, function, || match (definition.code, arguments) {
            (Code::Zero(code), []) => code(self, this, function),
            (Code::One(code), [a]) => code(self, this, function, take(a)),
            (Code::Two(code), [a, b]) => code(self, this, function, take(a), take(b)),
            (Code::Three(code), [a, b, c]) => code(self, this, function, take(a), take(b), take(c)),
            (Code::Four(code), [a, b, c, d]) => {
                code(self, this, function, take(a), take(b), take(c), take(d))
            }
            (Code::Many(code), all) => code(self, this, function, all),
            _ => unreachable!("a definition lists its function's parameters"),
        });
        spare::recycle(fitted);
        result
    }

    /// Runs some of a function's code, and keeps the line and the call stack right around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn in_frame(
        &self,
        callee: &Value,
        function: &Function,
        code: impl FnOnce() -> Result<Value>,
    ) -> Result<Value> {
        let line = self.line.get();
        let outer_root = self.program.tracks_calls.then(|| self.push_frame(callee, function));
        let result = code();
        if result.is_err() {
            self.note_frame(function);
        }
        if let Some(root) = outer_root {
            self.pop_frame(root);
        }
        self.line.set(line);
        result
    }

    /// Gives the caller's root table.
    #[cold]
    fn push_frame(&self, callee: &Value, function: &Function) -> Value {
        self.context.frames.borrow_mut().push((callee.clone(), self.line.get()));
        let root = target_of(function.root.get().view());
        self.function_root.replace(if root.is_null() { self.root.get() } else { root })
    }

    #[cold]
    fn pop_frame(&self, outer_root: Value) {
        let _frame = self.context.frames.borrow_mut().pop();
        self.function_root.set(outer_root);
    }

    /// Adds the defaults, or gathers `vargv`. The counts in the messages include `this`.
    #[inline(never)]
    fn fit_arguments(
        &self,
        function: &Function,
        definition: &Definition,
        given: &mut [Value],
    ) -> Result<Vec<Value>> {
        let named = definition.parameters.len() - usize::from(definition.is_variadic);
        let (defaults, passed) = (function.defaults(), given.len());
        let fits = passed + defaults.len() >= named && (passed <= named || definition.is_variadic);
        if !fits {
            let least = if definition.is_variadic { "at least " } else { "" };
            let (passed, named) = (passed + 1, named + 1);
            return self.fail(format_args!(
                "wrong number of parameters ({passed} passed, {least}{named} required)"
            ));
        }
        let mut given = given.iter_mut().map(take);
        let mut fitted = spare::vec(named + 1);
        fitted.extend(given.by_ref().take(named));
        fitted.extend_from_slice(&defaults[defaults.len() - (named - fitted.len())..]);
        if definition.is_variadic {
            let mut rest = spare::vec(given.len());
            rest.extend(given);
            fitted.push(self.array_of(rest));
        }
        Ok(fitted)
    }

    #[inline(never)]
    pub(super) fn note_frame(&self, function: &Function) {
        if self.unwinding.reason.get() == Reason::Error {
            let frame = function.definition().map(|definition| (definition, self.line.get()));
            self.unwinding.trace.borrow_mut().extend(frame);
        }
    }

    #[inline(never)]
    fn after_unwinding(&self, function: &Function, line: u32, is_tail: bool) -> Result<Value> {
        self.note_frame(function);
        self.line.set(line);
        let thrown = self.unwinding.begin(self.unwinding.reason.get());
        if is_tail { Err(thrown) } else { self.finish_tail_calls(thrown) }
    }

    #[inline(never)]
    fn finish_tail_calls(&self, thrown: Thrown) -> Result<Value> {
        let mut result = Err(thrown);
        let mut call = Vec::new();
        while result.is_err() && self.unwinding.reason.get() == Reason::TailCall {
            // Two lists take turns, so that a chain of calls allocates nothing.
            call = self.unwinding.tail_call.replace(call);
            if let [arguments @ .., this, callee] = &mut call[..] {
                result = self.start(callee, this, arguments);
            }
            call.clear();
        }
        if call.capacity() > 0 {
            self.unwinding.tail_call.set(call);
        }
        result
    }
}
