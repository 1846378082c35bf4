//! Rust types as a script's classes. An instance holds an `Rc<RefCell<T>>`.

use super::callback::Callback;
use super::convert::{Converted, Export, Import, mismatch};
use super::entry::Host;
use crate::squirrel::class::Class as ScriptClass;
use crate::squirrel::errors::Result;
use crate::squirrel::value::{NULL, Value};
use std::any::TypeId;
use std::cell::{Ref, RefCell, RefMut};
use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;

/// A Rust type whose values a script can hold, as instances of a class.
///
/// ```
/// use rustward_runtime::squirrel::{Class, Members};
///
/// struct Counter(u32);
///
/// impl Class for Counter {
///     const NAME: &str = "Counter";
///
///     fn define(members: &mut Members<Self>) {
///         members
///             .constructor(Counter)
///             .method("count", |counter: &Counter| counter.0)
///             .method("add", |counter: &mut Counter, more: u32| counter.0 += more);
///     }
/// }
/// ```
pub trait Class: Sized + 'static {
    /// The class's name, as a global and in messages.
    const NAME: &'static str;

    /// Lists what a script can do with it. Each instance of a script asks once.
    fn define(members: &mut Members<Self>);
}

/// The members of a [`Class`], as it is being defined.
pub struct Members<T> {
    class: Value,
    host: Rc<Host>,
    of: PhantomData<fn(T) -> T>,
}

impl<T: Class> Members<T> {
    /// Lets a script make a `T` by calling the class. `make` returns one, or a `Result` of one.
    pub fn constructor<S>(&mut self, make: impl Callback<S, Output = T>) -> &mut Self {
        self.add("constructor", move |host, this, arguments| {
            let made: Rc<RefCell<T>> = host.import(&make.call(host, None, arguments)?)?;
            host.vm.set_payload(this, made).map(|()| NULL)
        })
    }

    /// Adds a method, or a metamethod such as `_add` or `_tostring`. Its first parameter takes
    /// `this`, usually as `&T` or `&mut T`. A borrow that Rust's rules forbid is an error of the
    /// script's.
    pub fn method<S>(&mut self, name: &str, method: impl Callback<S>) -> &mut Self {
        self.add(name, move |host, this, arguments| method.call(host, Some(this), arguments))
    }

    /// Adds a static function, which does not get `this`.
    pub fn function<S>(&mut self, name: &str, function: impl Callback<S>) -> &mut Self {
        self.add(name, move |host, _, arguments| function.call(host, None, arguments))
    }

    /// Lets a script `clone` an instance, which is otherwise an error.
    pub fn cloneable(&mut self) -> &mut Self
    where
        T: Clone,
    {
        // The copy starts out sharing the original's value.
        self.add("_cloned", |host, copy, _| {
            let own: T = host.import(copy)?;
            host.vm.set_payload(copy, Rc::new(RefCell::new(own))).map(|()| NULL)
        })
    }

    fn add(
        &mut self,
        name: &str,
        body: impl Fn(&Rc<Host>, &Value, &[Value]) -> Result<Value> + 'static,
    ) -> &mut Self {
        if let Some(class) = self.class.object::<ScriptClass>() {
            let function = self.host.function(name, body);
            // A class never refuses a function.
            let _ = self.host.vm.add_to_class(class, &Value::string(name), function, false);
        }
        self
    }
}

impl<T: Class> fmt::Debug for Members<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Members").field(&T::NAME).finish()
    }
}

impl Host {
    pub(super) fn class<T: Class>(self: &Rc<Host>) -> Value {
        if let Some(class) = self.classes.borrow().get(&TypeId::of::<T>()) {
            return class.clone();
        }
        let class = self.vm.class_with_payload();
        let mut members = Members { class, host: self.clone(), of: PhantomData };
        for (name, refusal) in
            [("constructor", "has no constructor"), ("_cloned", "cannot be cloned")]
        {
            members
                .add(name, move |host, _, _| host.vm.fail(format_args!("'{}' {refusal}", T::NAME)));
        }
        T::define(&mut members);
        self.classes.borrow_mut().insert(TypeId::of::<T>(), members.class.clone());
        members.class
    }
}

pub(super) fn shared<T: Class>(value: &Value) -> Converted<Rc<RefCell<T>>> {
    value.payload().ok_or_else(|| mismatch(T::NAME, value))
}

pub(super) fn borrowed<T: Class>(shared: &RefCell<T>) -> Converted<Ref<'_, T>> {
    shared.try_borrow().map_err(|_| format!("the '{}' is being changed", T::NAME))
}

pub(super) fn borrowed_mutably<T: Class>(shared: &RefCell<T>) -> Converted<RefMut<'_, T>> {
    shared.try_borrow_mut().map_err(|_| format!("the '{}' is already in use", T::NAME))
}

impl<T: Class> Export for Rc<RefCell<T>> {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        let class = host.class::<T>();
        let instance = class.object().map_or(NULL, |it| host.vm.instantiate(&class, it));
        let filled = host.vm.set_payload(&instance, self);
        filled.map(|()| instance).map_err(|_| format!("cannot make a '{}'", T::NAME))
    }
}

impl<T: Class> Import for Rc<RefCell<T>> {
    fn import(_: &Rc<Host>, value: &Value) -> Converted<Self> {
        shared(value)
    }
}

impl<T: Class> Export for T {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        Rc::new(RefCell::new(self)).export(host)
    }
}

impl<T: Class + Clone> Import for T {
    fn import(_: &Rc<Host>, value: &Value) -> Converted<T> {
        let shared = shared(value)?;
        borrowed::<T>(&shared).map(|value| T::clone(&value))
    }
}
