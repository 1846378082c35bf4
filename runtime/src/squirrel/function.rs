//! Function values: an emitted Rust function with what it captured, or a function of the library's
//! or the host's.

use super::errors::Result;
use super::free_list;
use super::heap::{Object, target_of};
use super::library::Builtin;
use super::objects::Variable;
use super::operand::{Operand, Operands, This, Values};
use super::position::Located;
use super::value::{NULL, Slot, Tag, Value};
use super::vm::Vm;
use std::cell::RefCell;
use std::rc::Rc;

type Returned = Result<Value, Located>;

/// An emitted function, by the number of its parameters. `vargv` counts as one.
#[derive(Clone, Copy)]
pub enum Code {
    Zero(fn(&Vm, This, &Function) -> Returned),
    One(fn(&Vm, This, &Function, Value) -> Returned),
    Two(fn(&Vm, This, &Function, Value, Value) -> Returned),
    Three(fn(&Vm, This, &Function, Value, Value, Value) -> Returned),
    Four(fn(&Vm, This, &Function, Value, Value, Value, Value) -> Returned),
    Many(fn(&Vm, This, &Function, &mut [Value]) -> Returned),
}

/// For a function with `Code::Many`.
pub fn take_arguments<const N: usize>(arguments: &mut [Value]) -> [Value; N] {
    std::array::from_fn(|index| std::mem::take(&mut arguments[index]))
}

/// A script function's name, parameters and code.
pub struct Definition {
    pub(super) file: &'static str,
    pub(super) name: &'static str,
    pub(super) parameters: &'static [&'static str],
    pub(super) is_variadic: bool,
    pub(super) code: Code,
}

impl Definition {
    /// The name is empty if it has none. A last parameter `...` takes all further arguments.
    pub const fn new(
        file: &'static str,
        name: &'static str,
        parameters: &'static [&'static str],
        code: Code,
    ) -> Definition {
        let is_variadic = matches!(parameters, [.., last] if matches!(last.as_bytes(), b"..."));
        Definition { file, name, parameters, is_variadic, code }
    }
}

pub(super) type HostFunction = dyn Fn(&Vm, &Value, &[Value]) -> Result<Value>;

#[derive(Clone)]
pub(super) enum Body {
    Script(&'static Definition),
    Builtin(&'static Builtin),
    /// With its name. It is gone once the instance has been dropped.
    Host(Value, RefCell<Option<Rc<HostFunction>>>),
}

/// The parts of a function that few functions have.
#[derive(Clone, Default)]
pub(super) struct Extras {
    pub defaults: Vec<Value>,
    /// A weak reference to the `this` that it always gets.
    pub environment: Option<Value>,
}

pub struct Function {
    /// The code, if a call with the right number of arguments needs no preparation.
    pub(super) direct: Option<Code>,
    pub(super) body: Body,
    captures: Vec<Value>,
    base: Value,
    pub(super) extras: Option<Box<Extras>>,
    /// A weak reference to its root table, if calls are tracked.
    pub(super) root: Slot,
}

impl Function {
    pub(super) fn native(body: Body) -> Function {
        let direct = if let Body::Builtin(builtin) = body { builtin.direct } else { None };
        Function {
            direct,
            body,
            captures: Vec::new(),
            base: NULL,
            extras: None,
            root: Slot::default(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn captures<const N: usize>(&self) -> &[Value; N] {
        self.captures.first_chunk().expect("a function has its own captures")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn base(&self) -> &Value {
        &self.base
    }

    pub(super) fn definition(&self) -> Option<&'static Definition> {
        if let Body::Script(definition) = self.body { Some(definition) } else { None }
    }

    pub(super) fn is_native(&self) -> bool {
        self.definition().is_none()
    }

    pub(super) fn defaults(&self) -> &[Value] {
        self.extras.as_ref().map_or(&[], |extras| &extras.defaults)
    }

    /// As `direct`, for a function that is bound to an environment.
    #[inline]
    pub(super) fn bound_code(&self) -> Option<Code> {
        self.extras.as_ref()?.environment.as_ref()?;
        self.definition()
            .filter(|definition| !definition.is_variadic)
            .map(|definition| definition.code)
    }

    /// The default of the first parameter that `given` arguments leave unfilled.
    #[inline]
    pub(super) fn default_after(&self, given: usize) -> Option<&Value> {
        let lacking = self.definition()?.parameters.len().checked_sub(given)?;
        self.defaults().get(self.defaults().len().checked_sub(lacking)?)
    }

    pub(super) fn environment(&self) -> Option<Value> {
        Some(target_of(self.extras.as_ref()?.environment.as_ref()?.view()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn with_base(&self, base: Value) -> Function {
        let (body, captures, extras) =
            (self.body.clone(), free_list::copy(&self.captures), self.extras.clone());
        Function {
            direct: self.direct,
            body,
            captures,
            base,
            extras,
            root: Slot::new(self.root.get()),
        }
    }

    pub(super) fn with_environment(&self, weak: Value) -> Function {
        let mut bound = self.with_base(self.base.clone());
        bound.direct = None;
        bound.extras.get_or_insert_default().environment = Some(weak);
        bound
    }
}

impl Drop for Function {
    #[inline]
    fn drop(&mut self) {
        free_list::recycle(std::mem::take(&mut self.captures));
    }
}

impl Object for Function {
    const TAG: Tag = Tag::Function;

    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        self.root.visit(visit);
        let environment = self.extras.iter().flat_map(|extras| &extras.environment);
        self.captures
            .iter()
            .chain([&self.base])
            .chain(self.defaults())
            .chain(environment)
            .for_each(visit);
    }

    fn clear(&self) {
        if let Body::Host(_, function) = &self.body {
            function.take();
        }
    }
}

impl Vm {
    #[inline(never)]
    pub fn function(&self, definition: &'static Definition) -> Value {
        self.closure(definition, ())
    }

    #[inline]
    pub fn closure(&self, definition: &'static Definition, captures: impl Operands) -> Value {
        self.closure_slow(definition, captures.values(self))
    }

    #[inline(never)]
    pub(super) fn closure_slow<T: Values>(
        &self,
        definition: &'static Definition,
        captures: T,
    ) -> Value {
        self.make_function(definition, captures.into_vec(), None)
    }

    #[inline(never)]
    pub fn closure_with_defaults(
        &self,
        definition: &'static Definition,
        defaults: impl Operands,
        captures: impl Operands,
    ) -> Value {
        self.give_defaults(
            definition,
            captures.values(self).into_vec(),
            defaults.values(self).into_vec(),
        )
    }

    fn give_defaults(
        &self,
        definition: &'static Definition,
        captures: Vec<Value>,
        defaults: Vec<Value>,
    ) -> Value {
        self.make_function(
            definition,
            captures,
            Some(Box::new(Extras { defaults, environment: None })),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn make_function(
        &self,
        definition: &'static Definition,
        captures: Vec<Value>,
        extras: Option<Box<Extras>>,
    ) -> Value {
        let root = if self.program.tracks_calls { self.heap.weak(&self.root.get()) } else { NULL };
        self.heap.add_with(|| Function {
            direct: (!definition.is_variadic).then_some(definition.code),
            body: Body::Script(definition),
            captures,
            base: NULL,
            extras,
            root: Slot::new(root),
        })
    }

    pub(super) fn host_function(&self, name: &str, function: Rc<HostFunction>) -> Value {
        self.heap
            .add(Function::native(Body::Host(Value::string(name), RefCell::new(Some(function)))))
    }

    /// `function[environment] (...) {...}`
    pub fn bind(&self, environment: impl Operand, function: Value) -> Result<Value> {
        let environment = self.value(environment);
        match (environment.tag(), function.object::<Function>()) {
            (Tag::Table | Tag::Class | Tag::Instance | Tag::Array, Some(function)) => {
                Ok(self.heap.add(function.with_environment(self.heap.weak(&environment))))
            }
            (tag, _) => {
                self.fail(format_args!("cannot bind a {} as environment object", tag.name()))
            }
        }
    }

    /// A local that closures share with its function. It is used through `read` and `write`.
    #[inline]
    pub fn variable(&self, value: impl Operand) -> Value {
        self.heap.add(Variable(Slot::new(self.value(value))))
    }
}
