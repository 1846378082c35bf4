//! Generators. The state machine is emitted. Its dynamic locals stay in a frame here, where the
//! collector can see them and where they need not move at each `yield`.

use super::errors::{Result, Thrown};
use super::function::Function;
use super::heap::Object;
use super::operand::{Held, Operand, This};
use super::position::Located;
use super::value::{Tag, Value, View};
use super::vm::Vm;
use crate::stack;
use std::cell::{Cell, RefCell};

trait Machine {
    fn step(&mut self, vm: &Vm, this: This, function: &Function) -> Result<Value, Located>;
    fn frame(&self) -> &[Value];
}

impl<F, const N: usize> Machine for (F, [Value; N])
where
    F: FnMut(&Vm, This, &Function, &mut [Value; N]) -> Result<Value, Located>,
{
    fn step(&mut self, vm: &Vm, this: This, function: &Function) -> Result<Value, Located> {
        self.0(vm, this, function, &mut self.1)
    }

    fn frame(&self) -> &[Value] {
        &self.1
    }
}

struct Alive {
    machine: Box<dyn Machine>,
    /// A weak reference, as in the reference implementation, so that an object can hold a generator
    /// of its own method. The root table and a temporary are held strongly.
    this: Value,
}

pub(super) struct Generator {
    /// Borrowed while it runs, and gone once it is dead.
    alive: RefCell<Option<Alive>>,
    is_dead: Cell<bool>,
    function: Value,
}

pub(super) enum Step {
    Yielded(Value),
    Returned(Value),
}

impl Generator {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_dead(&self) -> bool {
        self.is_dead.get()
    }

    pub fn status(&self) -> &'static str {
        match (self.is_running(), self.is_dead()) {
            (true, _) => "running",
            (_, true) => "dead",
            _ => "suspended",
        }
    }

    #[inline]
    pub fn is_running(&self) -> bool {
        self.alive.try_borrow().is_err()
    }
}

impl Object for Generator {
    const TAG: Tag = Tag::Generator;

    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        visit(&self.function);
        if let Ok(Some(alive)) = self.alive.try_borrow().as_deref() {
            alive.machine.frame().iter().chain([&alive.this]).for_each(visit);
        }
    }

    fn clear(&self) {
        let alive = self.alive.try_borrow_mut().ok().map(|mut alive| alive.take());
        self.is_dead.set(alive.is_some());
    }
}

impl Value {
    /// For the result of a call whose `this` was a temporary. If that result is a generator which
    /// would lose its `this` now, it keeps it.
    pub fn owning(self, this: Value) -> Value {
        self.take_over(&this);
        self
    }

    pub(super) fn take_over(&self, this: &Value) {
        if let Some(generator) = self.object::<Generator>()
            && this.count() == Some(1)
            && let Ok(Some(alive)) = generator.alive.try_borrow_mut().as_deref_mut()
            && alive.this.load().is(this)
        {
            alive.this = this.clone();
        }
    }
}

impl Vm {
    pub fn generator<const N: usize>(
        &self,
        this: This,
        function: &Function,
        frame: [Value; N],
        step: impl FnMut(&Vm, This, &Function, &mut [Value; N]) -> Result<Value, Located> + 'static,
    ) -> Result<Value, Located> {
        Ok(self.start_generator(this, function, Box::new((step, frame))))
    }

    fn start_generator(&self, this: This, function: &Function, machine: Box<dyn Machine>) -> Value {
        let this = if this.0.is(&self.root()) { this.0.own() } else { self.heap.weak(&this.0) };
        let function = self.heap.add_with(|| function.with_base(function.base().clone()));
        self.heap.add_with(|| Generator {
            alive: RefCell::new(Some(Alive { machine, this })),
            is_dead: Cell::new(false),
            function,
        })
    }

    /// What a machine returns at a `yield`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn yielded(&self, value: Value) -> Result<Value, Located> {
        self.has_yielded.set(true);
        Ok(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resume(&self, generator: impl Operand) -> Result<Value> {
        self.resume_view(generator.hold(self).view())
    }

    #[inline(never)]
    fn resume_view(&self, value: View) -> Result<Value> {
        let Some(generator) = value.object::<Generator>() else {
            let name = value.type_name();
            return self
                .fail(format_args!("trying to resume a '{name}',only genenerator can be resumed"));
        };
        let step = self.step_inline(generator).unwrap_or_else(|| self.step_cold(generator));
        step.map(|(Step::Yielded(value) | Step::Returned(value))| value)
    }

    /// Runs a generator, unless it is not suspended or calls take their slow path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step_inline(&self, generator: &Generator) -> Option<Result<Step>> {
        let mut running = generator.alive.try_borrow_mut().ok()?;
        let (alive, function) = (running.as_mut()?, generator.function.object()?);
        if stack::position() <= self.call_limit.get() {
            return None;
        }
        let this = alive.this.load();
        let result = alive.machine.step(self, This::of(&this), function);
        drop(running);
        Some(match result.map_err(Thrown::from) {
            Ok(value) if self.has_yielded.replace(false) => Ok(Step::Yielded(value)),
            ended => self.end_generator(generator, ended, function).map(Step::Returned),
        })
    }

    #[cold]
    fn end_generator(
        &self,
        generator: &Generator,
        result: Result<Value>,
        function: &Function,
    ) -> Result<Value> {
        if result.is_err() {
            self.note_frame(function);
        }
        generator.clear();
        result
    }

    #[inline(never)]
    fn step_cold(&self, generator: &Generator) -> Result<Step> {
        let Ok(mut running) = generator.alive.try_borrow_mut() else {
            return self.fail("resuming active generator");
        };
        let (Some(Alive { machine, this }), Some(function)) =
            (&mut *running, generator.function.object())
        else {
            return self.fail("resuming dead generator");
        };
        self.check_stack()?;
        let this = this.load();
        let result = self.in_frame(&generator.function, function, || {
            machine.step(self, This::of(&this), function)
        });
        drop(running);
        if result.is_ok() && self.has_yielded.replace(false) {
            return result.map(Step::Yielded);
        }
        generator.clear();
        result.map(Step::Returned)
    }
}
