//! Reading and writing members, as emitted code asks for it. An array's item, an instance's member
//! and a table's slot that is where it was last time are reached in line; `lookup` has the rest.

use super::arithmetic::Op;
use super::calls::Callee;
use super::class::{ABSENT, SHARED};
use super::errors::Result;
use super::metamethods::Meta;
use super::objects::Array;
use super::operand::{Held, Operand, Operands, This};
use super::table::Table;
use super::value::{Tag, Value, View};
use super::vm::{Key, Name, Vm};
use std::cell::Cell;
use std::hint::cold_path;

/// A key that has been evaluated, and can be used twice.
enum Index<H> {
    Named(Key),
    Computed(H),
}

impl Vm {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index<K: Operand>(&self, key: K) -> Index<K::Held> {
        match key.key() {
            Some(key) => Index::Named(key),
            None => Index::Computed(key.hold(self)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<O: Operand>(&self, object: O, key: impl Operand) -> Result<Value> {
        self.read(object.hold(self).view(), &self.index(key), O::IS_THIS)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set<O: Operand>(&self, object: O, key: impl Operand, value: impl Operand) -> Result {
        self.write(object.hold(self).view(), &self.index(key), self.value(value), O::IS_THIS)
    }

    /// `+=` and its like. It gives the new value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update_member<O: Operand>(
        &self,
        object: O,
        key: impl Operand,
        op: Op,
        operand: impl Operand,
    ) -> Result<Value> {
        let (object, key, operand) = (object.hold(self), self.index(key), operand.hold(self));
        if let (Some(instance), Index::Named(key)) = (object.view().as_instance(), &key)
            && let Some(field) = instance.fields.get(instance.class.selector(*key) as usize)
            && let Some(new) = op.on_like_numbers(field.get().view(), operand.view())
        {
            field.set(new.clone());
            return Ok(new);
        }
        match key {
            Index::Named(key) => {
                self.update_named(object.view(), key, op, operand.own(), O::IS_THIS)
            }
            Index::Computed(key) => {
                self.update_computed(object.view(), key.view(), op, operand.own(), O::IS_THIS)
            }
        }
    }

    #[inline(never)]
    fn update_named(
        &self,
        object: View,
        key: Key,
        op: Op,
        operand: Value,
        is_this: bool,
    ) -> Result<Value> {
        self.update_any(object, &Index::<View>::Named(key), op, operand, is_this)
    }

    #[inline(never)]
    fn update_computed(
        &self,
        object: View,
        key: View,
        op: Op,
        operand: Value,
        is_this: bool,
    ) -> Result<Value> {
        if let Some(table) = object.object::<Table>() {
            let mut map = table.map.borrow_mut();
            if let Some(at) = map.position(&key)
                && let Some(new) = op.on_like_numbers(map.entries[at].value.view(), operand.view())
            {
                map.entries[at].value = new.clone();
                return Ok(new);
            }
        }
        self.update_any(object, &Index::Computed(key), op, operand, is_this)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update_any(
        &self,
        object: View,
        key: &Index<View>,
        op: Op,
        operand: Value,
        is_this: bool,
    ) -> Result<Value> {
        let old = self.read(object, key, is_this)?;
        if let Index::Named(key) = key
            && op.appends_quietly(&old, &operand)
        {
            let _ = self.replace_quickly(object, *key, Value::default());
        }
        let new = self.operate(old, op, operand)?;
        self.write(object, key, new.clone(), is_this).map(|()| new)
    }

    /// `++` or `--` after a member. It gives the old value.
    pub fn step_member<O: Operand>(
        &self,
        object: O,
        key: impl Operand,
        step: i64,
    ) -> Result<Value> {
        let (object, key) = (object.hold(self), self.index(key));
        let old = self.read(object.view(), &key, O::IS_THIS)?;
        self.write(object.view(), &key, self.add(&old, step)?, O::IS_THIS).map(|()| old)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&self, object: View, key: &Index<impl Held>, is_this: bool) -> Result<Value> {
        match key {
            Index::Named(key) => {
                if let Some(instance) = object.as_instance() {
                    if let Some(field) = instance.fields.get(instance.class.selector(*key) as usize)
                    {
                        return Ok(field.load());
                    }
                } else if let Some(value) = self.slot_at_hint(object, *key) {
                    return Ok(value);
                }
                cold_path();
                self.read_named(object, *key, is_this)
            }
            Index::Computed(key) => {
                if let (Some(array), Some(index)) =
                    (object.object::<Array>(), key.view().as_integer())
                    && let Some(item) = array.get(index)
                {
                    return Ok(item);
                }
                self.read_computed(object, key.view(), is_this)
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slot_at_hint(&self, object: View, key: Key) -> Option<Value> {
        let (table, name) = (object.object::<Table>()?, self.names.get(key.0 as usize)?);
        table.get_at(name.hint.get(), &name.string)
    }

    #[inline(never)]
    fn read_computed(&self, object: View, key: View, is_this: bool) -> Result<Value> {
        match object.object::<Table>().and_then(|table| table.get(&key)) {
            Some(value) => Ok(value),
            None => self.look_up(&object, &key, is_this),
        }
    }

    #[inline(never)]
    fn read_named(&self, object: View, key: Key, is_this: bool) -> Result<Value> {
        let name = self.name(key);
        let has_fallbacks = if let Some(instance) = object.as_instance() {
            match self.selector(&object, key) {
                ABSENT => return self.read_root(name, is_this),
                selector if selector < SHARED => {
                    return Ok(instance.fields[selector as usize].load());
                }
                selector => match instance.class.shared(selector) {
                    Some(member) => return Ok(member),
                    None => true,
                },
            }
        } else if let Some(table) = object.object::<Table>() {
            if let Some(value) = find(table, &name.hint, name) {
                return Ok(value);
            }
            !table.delegate.get().is_null()
        } else {
            object.tag() == Tag::Class
        };
        if has_fallbacks {
            return self.look_up(&object, &name.string, is_this);
        }
        self.delegates.named(object.tag(), name).map_or_else(|| self.read_root(name, is_this), Ok)
    }

    #[inline]
    fn read_root(&self, name: &Name, is_this: bool) -> Result<Value> {
        if !is_this {
            return Err(self.no_such_index(&name.string));
        }
        let root = self.root();
        match root.object().and_then(|root| find(root, &name.root_hint, name)) {
            Some(value) => Ok(value),
            None => self.look_up(&root, &name.string, false),
        }
    }

    /// The selector of an instance's class for a name, which the class now knows if it can.
    #[inline]
    fn selector(&self, object: &Value, key: Key) -> u32 {
        let Some(class) = object.as_instance().map(|instance| instance.class) else {
            return u32::MAX;
        };
        if class.selector(key) > ABSENT {
            cold_path();
            let name = self.name(key);
            let is_absent = || {
                [Meta::Get, Meta::Set].iter().all(|&meta| class.metamethod(meta).is_none())
                    && self.delegates.named(Tag::Instance, name).is_none()
            };
            let found = class.members.borrow().selector(&name.string);
            found
                .or_else(|| is_absent().then_some(ABSENT))
                .inspect(|&found| class.learn(key, found));
        }
        class.selector(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&self, object: View, key: &Index<impl Held>, value: Value, is_this: bool) -> Result {
        match key {
            Index::Named(key) => {
                self.replace_quickly(object, *key, value).map(drop).or_else(|value| {
                    cold_path();
                    self.write_named(object, *key, value, is_this)
                })
            }
            Index::Computed(key) => {
                let replaced = match (object.object::<Array>(), key.view().as_integer()) {
                    (Some(array), Some(index)) => array.replace(index, value),
                    _ => Err(value),
                };
                replaced.map(drop).or_else(|value| self.assign(object, key.view(), value, is_this))
            }
        }
    }

    /// Gives the old value, or the new one back.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn replace_quickly(
        &self,
        object: View,
        key: Key,
        value: Value,
    ) -> std::result::Result<Value, Value> {
        if let Some(instance) = object.as_instance() {
            return match instance.fields.get(instance.class.selector(key) as usize) {
                Some(field) => Ok(field.replace(value)),
                None => Err(value),
            };
        }
        match (object.object::<Table>(), self.names.get(key.0 as usize)) {
            (Some(table), Some(name)) => table.replace_at(name.hint.get(), &name.string, value),
            _ => Err(value),
        }
    }

    #[inline(never)]
    fn write_named(&self, object: View, key: Key, value: Value, is_this: bool) -> Result {
        let name = self.name(key);
        self.selector(&object, key);
        object.object::<Table>().and_then(|table| table.locate(&name.hint, &name.string));
        let replaced = self.replace_quickly(object, key, value);
        replaced.map(drop).or_else(|value| self.assign(object, name.string.view(), value, is_this))
    }

    /// A member that is about to be called.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn method<O: Operand>(&self, object: O, key: impl Operand) -> Result<Callee<'_, O::Held>> {
        let this = object.hold(self);
        let function = match self.index(key) {
            Index::Named(key) => self.read_method(this.view(), key, O::IS_THIS)?,
            computed => self.read(this.view(), &computed, O::IS_THIS)?,
        };
        Ok(Callee { vm: self, function, this })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_method(&self, object: View, key: Key, is_this: bool) -> Result<Value> {
        let found = match object.as_instance() {
            Some(instance) => instance.class.shared(instance.class.selector(key)),
            None => self.slot_at_hint(object, key),
        };
        found.map_or_else(|| self.find_method(object, key, is_this), Ok)
    }

    /// A method of a default delegate, or a global function that a method calls.
    #[inline(never)]
    fn find_method(&self, object: View, key: Key, is_this: bool) -> Result<Value> {
        let name = self.name(key);
        let found = match (object.tag(), object.as_instance()) {
            (_, Some(instance)) if is_this && instance.class.selector(key) == ABSENT => self
                .root()
                .object::<Table>()
                .and_then(|root| root.get_at(name.root_hint.get(), &name.string)),
            (Tag::Table | Tag::Class | Tag::Instance, _) => None,
            (other, _) => self.delegates.named(other, name),
        };
        found.map_or_else(|| self.read_named(object, key, is_this), Ok)
    }

    /// `object.len()`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn len<O: Operand>(&self, object: O, len: Key) -> Result<Value> {
        let object = object.hold(self);
        let view = object.view();
        match view.object::<Array>().map(Array::len).or(view.as_bytes().map(<[u8]>::len)) {
            Some(length) => Ok((length as i64).into()),
            None => self.call_named(view, len, O::IS_THIS, &mut []),
        }
    }

    /// `object.append(item)` or `object.push(item)`, where the item is ready.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append<O: Operand>(&self, object: O, name: Key, item: impl Operand) -> Result<Value> {
        let (object, item) = (object.hold(self), self.value(item));
        match object.view().object::<Array>() {
            Some(array) => array.push(item),
            None => return self.call_named(object.view(), name, O::IS_THIS, &mut [item]),
        }
        Ok(object.own())
    }

    #[inline(never)]
    fn call_named(
        &self,
        object: View,
        key: Key,
        is_this: bool,
        arguments: &mut [Value],
    ) -> Result<Value> {
        self.call(&self.read_named(object, key, is_this)?, &object, arguments)
    }

    /// A name that another file may have declared as a constant by now.
    pub fn constant_or_member(&self, this: This, key: Key) -> Result<Value> {
        let constant =
            self.constants.get().object::<Table>().and_then(|all| all.get(&self.name(key).string));
        constant.map_or_else(|| self.get(this, key), Ok)
    }

    #[inline]
    pub fn array(&self, items: impl Operands) -> Value {
        self.array_of(items.values(self).into())
    }

    pub(super) fn array_of(&self, items: Vec<Value>) -> Value {
        self.heap.add(Array(items.into()))
    }

    /// Goes on with a long array literal.
    pub fn more_items(&self, array: Value, items: impl Operands) -> Value {
        let mut items = items.values(self).into();
        array.object::<Array>().inspect(|array| array.0.borrow_mut().append(&mut items));
        array
    }
}

#[inline]
fn find(table: &Table, hint: &Cell<u32>, name: &Name) -> Option<Value> {
    let at = |position| table.get_at(position, &name.string);
    at(hint.get()).or_else(|| at(table.locate(hint, &name.string)?))
}
