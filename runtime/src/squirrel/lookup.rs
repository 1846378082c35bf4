//! The full rules for members: delegates, metamethods, default delegates and the root table.

use super::class::{Class, SHARED};
use super::errors::Result;
use super::metamethods::Meta;
use super::objects::Array;
use super::operand::{Held, Operand};
use super::table::Table;
use super::value::{NULL, Slot, Tag, Value, View};
use super::vm::Vm;

/// An object's own member or item.
#[inline]
pub(super) fn raw_get(object: &Value, key: &Value) -> Option<Value> {
    if let Some(table) = object.object::<Table>() {
        table.get(key)
    } else if let Some(instance) = object.as_instance() {
        let selector = instance.class.members.borrow().selector(key)?;
        instance
            .fields
            .get(selector as usize)
            .map(Slot::load)
            .or_else(|| instance.class.shared(selector))
    } else if let Some(bytes) = object.as_bytes() {
        let index = key.to_integer()?;
        let index = if index < 0 { index + bytes.len() as i64 } else { index };
        bytes.get(usize::try_from(index).ok()?).map(|&byte| character(byte))
    } else if let Some(array) = object.object::<Array>() {
        array.get(key.to_integer()?)
    } else {
        object.object::<Class>()?.get(key)
    }
}

/// A byte of a string, which is signed as C's `char` is.
#[inline]
pub(super) fn character(byte: u8) -> Value {
    i64::from(byte as i8).into()
}

/// Writes a table's own slot or an instance's own field, or gives the value back.
pub(super) fn raw_replace(object: &Value, key: &Value, value: Value) -> Result<(), Value> {
    if let Some(table) = object.object::<Table>() {
        return table.replace(key, value).map(drop);
    }
    let field = object.as_instance().and_then(|instance| {
        let selector = instance.class.members.borrow().selector(key);
        instance.fields.get(selector.filter(|&selector| selector < SHARED)? as usize)
    });
    match field {
        Some(field) => {
            field.set(value);
            Ok(())
        }
        None => Err(value),
    }
}

fn delegate_of(object: &Value) -> Option<Value> {
    Some(object.object::<Table>()?.delegate.get()).filter(|delegate| !delegate.is_null())
}

impl Vm {
    #[inline(never)]
    pub(super) fn look_up(&self, object: &Value, key: &Value, is_this: bool) -> Result<Value> {
        raw_get(object, key).map_or_else(|| self.look_up_fallback(object, key, is_this), Ok)
    }

    /// As `look_up`, for what the object itself lacks.
    pub(super) fn look_up_fallback(
        &self,
        object: &Value,
        key: &Value,
        is_this: bool,
    ) -> Result<Value> {
        if let Some(value) = self.try_fallback(object, key)? {
            return Ok(value);
        }
        let is_item =
            (object.tag() == Tag::Array || object.is_string()) && key.to_float().is_some();
        if is_this && !is_item { self.look_up_in_root(key) } else { Err(self.no_such_index(key)) }
    }

    /// Looks up a member that `this` lacks in the root table.
    pub(super) fn look_up_in_root(&self, key: &Value) -> Result<Value> {
        let found = self.unless_failed(self.try_get(&self.root(), key))?;
        found.flatten().ok_or_else(|| self.no_such_index(key))
    }

    /// An error in a delegate or in the root table only means that the member is not there.
    fn unless_failed<T>(&self, result: Result<T>) -> Result<Option<T>> {
        result.map(Some).or_else(|thrown| self.catch(thrown).map(|_| None))
    }

    pub(super) fn try_get(&self, object: &Value, key: &Value) -> Result<Option<Value>> {
        raw_get(object, key).map_or_else(|| self.try_fallback(object, key), |value| Ok(Some(value)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_fallback(&self, object: &Value, key: &Value) -> Result<Option<Value>> {
        if let Some(delegate) = delegate_of(object) {
            self.check_stack()?;
            if let Some(value) = self.unless_failed(self.try_get(&delegate, key))?.flatten() {
                return Ok(Some(value));
            }
        }
        if let Some(method) = self.metamethod(object, Meta::Get) {
            match self.call_back_with(&method, object, [key.clone()]) {
                Err(_) if self.threw_null() => {}
                result => return result.map(Some),
            }
        }
        Ok(self.delegates.get(object.tag(), key))
    }

    #[inline(never)]
    pub(super) fn assign(&self, object: View, key: View, value: Value, is_this: bool) -> Result {
        let is_done = match (object.tag(), object.object::<Array>(), key.to_integer()) {
            (Tag::Table | Tag::Instance, ..) => match raw_replace(&object, &key, value) {
                Ok(()) => true,
                Err(value) => return self.assign_missing(object, key, value, is_this),
            },
            (_, Some(array), Some(index)) => array.replace(index, value).is_ok(),
            (Tag::Array, ..) => return self.cannot_index(&object, &key),
            (other, ..) => return self.fail(format_args!("trying to set '{}'", other.name())),
        };
        if is_done { Ok(()) } else { Err(self.no_such_index(&key)) }
    }

    /// As `assign`, for what a table or an instance itself lacks.
    pub(super) fn assign_missing(
        &self,
        object: View,
        key: View,
        value: Value,
        is_this: bool,
    ) -> Result {
        let is_done = self.assign_by_fallback(&object, &key, &value)?
            || is_this && raw_replace(&self.root.get(), &key, value).is_ok();
        if is_done { Ok(()) } else { Err(self.no_such_index(&key)) }
    }

    /// Sets to null the slot or field that `assign` would write, unless that would first call a
    /// `_set`. Gives the object that has it.
    pub(super) fn empty_slot(&self, object: &Value, key: &Value, is_this: bool) -> Option<Value> {
        let mut reaches_root = is_this && matches!(object.tag(), Tag::Table | Tag::Instance);
        for holder in std::iter::successors(Some(object.clone()), delegate_of) {
            if raw_replace(&holder, key, NULL).is_ok() {
                return Some(holder);
            }
            reaches_root &= self.metamethod(&holder, Meta::Set).is_none();
        }
        Some(self.root.get()).filter(|root| reaches_root && raw_replace(root, key, NULL).is_ok())
    }

    fn assign_by_fallback(&self, object: &Value, key: &Value, value: &Value) -> Result<bool> {
        if let Some(delegate) = delegate_of(object) {
            self.check_stack()?;
            if raw_replace(&delegate, key, value.clone()).is_ok()
                || self.unless_failed(self.assign_by_fallback(&delegate, key, value))? == Some(true)
            {
                return Ok(true);
            }
        }
        let Some(method) = self.metamethod(object, Meta::Set) else { return Ok(false) };
        match self.call_back_with(&method, object, [key.clone(), value.clone()]) {
            Err(_) if self.threw_null() => Ok(false),
            result => result.map(|_| true),
        }
    }

    fn cannot_index(&self, object: &Value, key: &Value) -> Result {
        self.fail(format_args!("indexing {} with {}", object.type_name(), key.type_name()))
    }

    /// `key in object`
    #[inline]
    pub fn is_in(&self, key: impl Operand, object: impl Operand) -> bool {
        contains(object.hold(self).view(), key.hold(self).view())
    }

    /// `<-`
    #[inline]
    pub fn new_slot(&self, object: impl Operand, key: impl Operand, value: impl Operand) -> Result {
        self.add_slot(object.hold(self).view(), key.hold(self).view(), self.value(value))
    }

    fn add_slot(&self, object: View, key: View, value: Value) -> Result {
        self.refuse_null_key(&key)?;
        let table = object.object::<Table>();
        if let Some(table) = table.filter(|table| table.delegate.get().is_null()) {
            table.insert(&self.shared_key(&key), value);
            return Ok(());
        }
        let hook = self.metamethod(&object, Meta::NewSlot);
        match (
            hook.filter(|_| !table.is_some_and(|table| table.contains(&key))),
            table,
            object.object(),
        ) {
            (Some(hook), ..) => drop(self.call_back(&hook, &object, &mut [key.own(), value])?),
            (_, Some(table), _) => table.insert(&self.shared_key(&key), value),
            (.., Some(class)) => self.add_to_class(class, &key, value, false)?,
            _ if object.tag() == Tag::Instance => {
                return self.fail("class instances do not support the new slot operator");
            }
            _ => return self.cannot_index(&object, &key),
        }
        Ok(())
    }

    #[inline]
    pub fn delete(&self, object: impl Operand, key: impl Operand) -> Result<Value> {
        self.delete_slot(object.hold(self).view(), key.hold(self).view())
    }

    fn delete_slot(&self, object: View, key: View) -> Result<Value> {
        match (self.metamethod(&object, Meta::DelSlot), object.object::<Table>(), object.tag()) {
            (Some(hook), ..) => self.call_back(&hook, &object, &mut [key.own()]),
            (_, Some(table), _) => table.remove(&key).ok_or_else(|| self.no_such_index(&key)),
            (.., Tag::Instance) => self.fail("cannot delete a slot from instance"),
            (.., other) => {
                self.fail(format_args!("attempt to delete a slot from a {}", other.name()))
            }
        }
    }
}

#[inline(never)]
fn contains(object: View, key: View) -> bool {
    object
        .object::<Table>()
        .map_or_else(|| raw_get(&object, &key).is_some(), |table| table.contains(&key))
}
