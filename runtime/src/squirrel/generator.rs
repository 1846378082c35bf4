//! Generators. The state machine is emitted. Its dynamic locals stay in a frame here, where the
//! collector can see them and where they need not move at each `yield`.

use super::errors::Result;
use super::function::Function;
use super::heap::Object;
use super::operand::{Held, Operand, This};
use super::value::{NULL, Slot, Tag, Value, View};
use super::vm::Vm;
use std::cell::{Cell, RefCell};

trait Machine {
    fn step(&mut self, vm: &Vm, this: This, function: &Function) -> Result<Value>;
    fn frame(&self) -> &[Value];
}

impl<F, const N: usize> Machine for (F, [Value; N])
where
    F: FnMut(&Vm, This, &Function, &mut [Value; N]) -> Result<Value>,
{
    fn step(&mut self, vm: &Vm, this: This, function: &Function) -> Result<Value> {
        self.0(vm, this, function, &mut self.1)
    }

    fn frame(&self) -> &[Value] {
        &self.1
    }
}

pub(super) struct Generator {
    /// Borrowed while it runs, and gone once it is dead.
    machine: RefCell<Option<Box<dyn Machine>>>,
    is_dead: Cell<bool>,
    /// Weak, as in the reference: an object can keep a generator of its own method. The root
    /// table needs no such care.
    this: Slot,
    function: Value,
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
        self.machine.try_borrow().is_err()
    }
}

impl Object for Generator {
    const TAG: Tag = Tag::Generator;

    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        visit(&self.function);
        self.this.visit(visit);
        if let Ok(machine) = self.machine.try_borrow() {
            machine.iter().flat_map(|machine| machine.frame()).for_each(visit);
        }
    }

    fn clear(&self) {
        let machine = self.machine.try_borrow_mut().ok().map(|mut machine| machine.take());
        self.is_dead.set(machine.is_some());
    }
}

impl Vm {
    pub fn generator<const N: usize>(
        &self,
        this: This,
        function: &Function,
        frame: [Value; N],
        step: impl FnMut(&Vm, This, &Function, &mut [Value; N]) -> Result<Value> + 'static,
    ) -> Result<Value> {
        Ok(self.start_generator(this, function, Box::new((step, frame))))
    }

    fn start_generator(&self, this: This, function: &Function, machine: Box<dyn Machine>) -> Value {
        self.heap.add(Generator {
            machine: RefCell::new(Some(machine)),
            is_dead: Cell::new(false),
            this: Slot::new(if this.0.is(&self.root()) {
                this.0.own()
            } else {
                self.heap.weak(&this.0)
            }),
            function: self.heap.add(function.with_base(function.base().clone())),
        })
    }

    /// What a machine returns at a `yield`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn yielded(&self, value: Value) -> Result<Value> {
        self.has_yielded.set(true);
        Ok(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resume(&self, generator: impl Operand) -> Result<Value> {
        self.resume_view(generator.hold(self).view())
    }

    #[inline(never)]
    pub(super) fn resume_view(&self, value: View) -> Result<Value> {
        let Some(generator) = value.object::<Generator>() else {
            let name = value.type_name();
            return self
                .fail(format_args!("trying to resume a '{name}',only genenerator can be resumed"));
        };
        let Ok(mut running) = generator.machine.try_borrow_mut() else {
            return self.fail("resuming active generator");
        };
        let (Some(machine), Some(function)) = (&mut *running, generator.function.object()) else {
            return self.fail("resuming dead generator");
        };
        self.check_stack()?;
        let this = generator.this.load();
        let result = self.in_frame(&generator.function, function, || {
            machine.step(self, This::of(&this), function)
        });
        if !(result.is_ok() && self.has_yielded.replace(false)) {
            drop(running);
            generator.clear();
            generator.this.set(NULL);
        }
        result
    }
}
