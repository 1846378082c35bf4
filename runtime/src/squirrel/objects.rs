//! The small kinds of object: arrays, shared locals and Rust values.

use super::free_list;
use super::heap::Object;
use super::value::{NULL, Slot, Tag, Value};
use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

/// No script runs, and no value is dropped, while the items are borrowed.
#[derive(Default)]
pub(super) struct Array(pub RefCell<Vec<Value>>);

impl Array {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn len(&self) -> usize {
        self.0.borrow().len()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self, index: i64) -> Option<Value> {
        self.0.borrow().get(usize::try_from(index).ok()?).map(Value::load)
    }

    /// Gives the old value, or the new one back if there is no such item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn replace(&self, index: i64, value: Value) -> Result<Value, Value> {
        let mut items = self.0.borrow_mut();
        match usize::try_from(index).ok().and_then(|index| items.get_mut(index)) {
            Some(item) => Ok(std::mem::replace(item, value)),
            None => Err(value),
        }
    }

    pub fn push(&self, value: Value) {
        free_list::push(&mut self.0.borrow_mut(), value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&self) -> Option<Value> {
        self.0.try_borrow_mut().ok()?.pop()
    }

    /// Gives the value back if there is no room for it yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_within_capacity(&self, value: Value) -> Result<(), Value> {
        match self.0.try_borrow_mut() {
            Ok(mut items) if items.len() != items.capacity() => items.push(value),
            _ => return Err(value),
        }
        Ok(())
    }
}

impl Drop for Array {
    #[inline]
    fn drop(&mut self) {
        free_list::recycle(std::mem::take(self.0.get_mut()));
    }
}

impl Object for Array {
    const TAG: Tag = Tag::Array;

    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        self.0.borrow().iter().for_each(visit);
    }

    fn clear(&self) {
        self.0.take();
    }
}

pub(super) struct Variable(pub Slot);

impl Object for Variable {
    const TAG: Tag = Tag::Variable;

    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        self.0.visit(visit);
    }

    fn clear(&self) {
        self.0.set(NULL);
    }
}

/// For the values that `Vm::variable` makes.
impl Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&self) -> Value {
        self.object::<Variable>().map_or(NULL, |variable| variable.0.get())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write(&self, value: impl Into<Value>) {
        if let Some(variable) = self.object::<Variable>() {
            variable.0.set(value.into());
        }
    }
}

pub(super) struct Payload(RefCell<Option<Rc<dyn Any>>>);

impl Payload {
    pub fn new(contents: Rc<dyn Any>) -> Payload {
        Payload(RefCell::new(Some(contents)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<T: Any>(&self) -> Option<Rc<T>> {
        self.0.borrow().clone()?.downcast().ok()
    }
}

impl Object for Payload {
    const TAG: Tag = Tag::Payload;

    fn trace(&self, _: &mut dyn FnMut(&Value)) {}

    fn clear(&self) {
        self.0.take();
    }
}
