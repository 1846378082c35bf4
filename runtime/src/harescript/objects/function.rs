//! Functions that are called with arguments of unknown types, and FUNCTION PTR.

use super::Object;
use crate::harescript::halt::{Result, fatal};
use crate::harescript::values::{Array, Type, Value, Variant, release};
use crate::harescript::vm::Context;
use std::rc::Rc;
use std::{fmt, ptr};

/// It is given `this`, and as many arguments as it can take.
type Code = fn(&dyn Context, Object, &[Variant]) -> Result<Variant>;

pub struct Function {
    pub(super) name: &'static str,
    parameters: &'static [Type],
    optional: usize,
    has_rest: bool,
    returns: Type,
    code: Code,
}

impl Function {
    pub const fn new(
        name: &'static str,
        parameters: &'static [Type],
        returns: Type,
        code: Code,
    ) -> Function {
        Function { name, parameters, optional: 0, has_rest: false, returns, code }
    }

    /// So many of the last parameters have defaults.
    pub const fn optional(self, optional: usize) -> Function {
        Function { optional, ..self }
    }

    /// It takes any number of further arguments.
    pub const fn with_rest(self) -> Function {
        Function { has_rest: true, ..self }
    }

    fn takes(&self, count: usize) -> bool {
        count + self.optional >= self.parameters.len()
            && (self.has_rest || count <= self.parameters.len())
    }

    #[inline]
    fn check_count(&self, count: usize) -> Result {
        if self.takes(count) {
            Ok(())
        } else {
            fatal(format!("{} cannot be called with {count} arguments", self.name))
        }
    }

    pub(super) fn can_replace(&self, old: &Function) -> bool {
        self.returns == old.returns
            && self.parameters.starts_with(old.parameters)
            && self.takes(old.parameters.len() - old.optional)
    }

    pub(super) fn with_value(&self) -> Result<&Function> {
        match self.returns {
            Type::NOTHING => fatal(format!("{} is a MACRO, so it gives no value", self.name)),
            _ => Ok(self),
        }
    }

    #[inline]
    pub(super) fn invoke(
        &self,
        script: &dyn Context,
        this: Object,
        arguments: &[Variant],
    ) -> Result<Variant> {
        self.check_count(arguments.len())?;
        let _frame = script.vm().enter()?;
        (self.code)(script, this, arguments)
    }
}

pub fn argument_or<T: Value>(arguments: &[Variant], position: usize, default: T) -> Result<T> {
    arguments.get(position).map_or(Ok(default), Variant::cast)
}

pub fn rest(arguments: &[Variant], position: usize) -> Array<Variant> {
    arguments.get(position..).unwrap_or_default().into()
}

/// An argument in `PTR f(...)`.
#[derive(Clone)]
pub enum Binding {
    Value(Variant),
    /// `#1` and so on.
    Passed(usize),
}

/// A FUNCTION PTR, which a host can keep and hand back to its script.
#[derive(Clone, Default)]
pub struct FunctionPtr(Option<Rc<Target>>);

struct Target {
    function: &'static Function,
    this: Object,
    /// Without them, the arguments pass as they are.
    bindings: Option<Vec<Binding>>,
    /// How many arguments it may be given, if it has bindings.
    count: usize,
}

impl Drop for Target {
    fn drop(&mut self) {
        release(self.bindings.take());
    }
}

#[doc(hidden)]
impl FunctionPtr {
    pub fn to(function: &'static Function) -> FunctionPtr {
        FunctionPtr::method(function, Object::default())
    }

    pub(crate) fn method(function: &'static Function, this: Object) -> FunctionPtr {
        FunctionPtr(Some(Rc::new(Target { function, this, bindings: None, count: 0 })))
    }

    fn target(&self) -> Result<&Target> {
        self.0.as_deref().map_or_else(|| fatal("the function pointer is the default one"), Ok)
    }

    pub fn bind(&self, given: &[Binding]) -> Result<FunctionPtr> {
        let target = self.target()?;
        target.check_count(given.len())?;
        let passed =
            |binding: &Binding| if let Binding::Passed(number) = binding { *number } else { 0 };
        let through = |binding: &Binding| {
            passed(binding).checked_sub(1).map_or(binding, |at| &given[at]).clone()
        };
        let bindings = target
            .bindings
            .as_ref()
            .map_or_else(|| given.to_vec(), |own| own.iter().map(through).collect());
        let (this, count) = (target.this.clone(), given.iter().map(passed).max().unwrap_or(0));
        Ok(FunctionPtr(Some(Rc::new(Target {
            function: target.function,
            this,
            bindings: Some(bindings),
            count,
        }))))
    }

    /// For a call whose value is used.
    pub fn call(&self, script: &dyn Context, arguments: &[Variant]) -> Result<Variant> {
        self.target()?.function.with_value()?;
        self.invoke(script, arguments)
    }

    pub fn run(&self, script: &dyn Context, arguments: &[Variant]) -> Result {
        self.invoke(script, arguments).map(drop)
    }

    /// A MACRO gives the default record.
    pub(crate) fn invoke(&self, script: &dyn Context, arguments: &[Variant]) -> Result<Variant> {
        let target = self.target()?;
        let Some(bindings) = &target.bindings else {
            return target.function.invoke(script, target.this.clone(), arguments);
        };
        target.check_count(arguments.len())?;
        let value = |binding: &Binding| match binding {
            Binding::Value(value) => value.clone(),
            Binding::Passed(number) => arguments[number - 1].clone(),
        };
        let invoke = |all: &[Variant]| target.function.invoke(script, target.this.clone(), all);
        match &bindings[..] {
            [a] => invoke(&[value(a)]),
            [a, b] => invoke(&[value(a), value(b)]),
            _ => invoke(&Vec::from_iter(bindings.iter().map(value))),
        }
    }

    /// Gives it the value only if it takes one.
    pub(crate) fn notify(&self, script: &dyn Context, value: Variant) -> Result<Variant> {
        if self.accepts(&[Type::VARIANT]) {
            self.invoke(script, &[value])
        } else {
            self.invoke(script, &[])
        }
    }

    pub(crate) fn returns(&self) -> Type {
        self.0.as_ref().map_or(Type::NOTHING, |target| target.function.returns)
    }

    pub(crate) fn accepts(&self, types: &[Type]) -> bool {
        let Some(target) = self.0.as_ref().filter(|target| target.check_count(types.len()).is_ok())
        else {
            return false;
        };
        target.function.parameters.iter().enumerate().all(|(position, &wanted)| {
            let given = match target.bindings.as_ref().map(|bindings| bindings.get(position)) {
                None => types.get(position),
                Some(Some(Binding::Passed(number))) => types.get(number - 1),
                Some(_) => None,
            };
            given.is_none_or(|&given| given == Type::VARIANT || given.widens_to(wanted))
        })
    }
}

impl Target {
    fn check_count(&self, count: usize) -> Result {
        match self.bindings {
            None => self.function.check_count(count),
            Some(_) if count == self.count => Ok(()),
            Some(_) => fatal(format!(
                "this pointer to {} takes {} arguments, not {count}",
                self.function.name, self.count
            )),
        }
    }
}

impl PartialEq for FunctionPtr {
    fn eq(&self, other: &FunctionPtr) -> bool {
        let (Some(a), Some(b)) = (&self.0, &other.0) else {
            return self.0.is_none() && other.0.is_none();
        };
        Rc::ptr_eq(a, b)
            || ptr::eq(a.function, b.function)
                && a.this == b.this
                && a.bindings.is_none()
                && b.bindings.is_none()
    }
}

impl fmt::Debug for FunctionPtr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Some(target) => write!(out, "PTR {}", target.function.name),
            None => out.write_str("DEFAULT FUNCTION PTR"),
        }
    }
}
