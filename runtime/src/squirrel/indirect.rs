//! The slow path of a call, which takes any callee and any number of arguments; and what happens as
//! an error or a tail call leaves a function.

use super::class::Class;
use super::errors::{Reason, Result, Thrown};
use super::free_list;
use super::function::{Body, Code, Definition, Function};
use super::heap::target_of;
use super::metamethods::Meta;
use super::operand::{Held, This};
use super::position::{LAST_EXIT, Located};
use super::value::{Tag, Value, View};
use super::vm::Vm;
use crate::stack;
use std::mem::take;

impl Vm {
    #[inline(never)]
    pub(super) fn call_indirectly(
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

    /// Makes the call, but leaves a pending tail call to the caller's trampoline.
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
            let _entries = self.shadow(&environment);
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
        // A `_call` that led back to its own object would gain an argument at each turn.
        if !matches!(method.tag(), Tag::Function | Tag::Class) {
            return self.fail(format_args!("attempt to call '{}'", method.type_name()));
        }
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
        free_list::recycle(fitted);
        result
    }

    /// Runs some of a function's code, in a frame of its own if calls are tracked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn in_frame(
        &self,
        callee: &Value,
        function: &Function,
        code: impl FnOnce() -> Result<Value, Located>,
    ) -> Result<Value> {
        let outer_root = self.program.tracks_calls.then(|| self.push_frame(callee, function));
        let result = code();
        if result.is_err() {
            self.note_frame(function);
        }
        if let Some(root) = outer_root {
            self.pop_frame(root);
        }
        Ok(result?)
    }

    /// Gives the caller's root table.
    #[cold]
    fn push_frame(&self, callee: &Value, function: &Function) -> Value {
        self.context.frames.borrow_mut().push((callee.clone(), self.position.get()));
        let root = target_of(function.root.get().view());
        self.function_root.replace(if root.is_null() { self.root.get() } else { root })
    }

    #[cold]
    fn pop_frame(&self, outer_root: Value) {
        let frame = self.context.frames.borrow_mut().pop();
        self.position.set(frame.as_ref().map(|frame| frame.1).unwrap_or_default());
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
        let mut fitted = free_list::vec(named + 1);
        fitted.extend(given.by_ref().take(named));
        fitted.extend_from_slice(&defaults[defaults.len() - (named - fitted.len())..]);
        if definition.is_variadic {
            let mut rest = free_list::vec(given.len());
            rest.extend(given);
            fitted.push(self.array_of(rest));
        }
        Ok(fitted)
    }

    #[inline(never)]
    pub(super) fn note_frame(&self, function: &Function) {
        if self.unwinding.reason.get() == Reason::Error {
            let frame = function.definition().map(|definition| (definition, LAST_EXIT.get()));
            self.unwinding.trace.borrow_mut().extend(frame);
        }
    }

    #[inline(never)]
    pub(super) fn after_unwinding(&self, function: &Function, is_tail: bool) -> Result<Value> {
        self.note_frame(function);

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
                let _entries = self.shadow([&*this, callee]);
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
