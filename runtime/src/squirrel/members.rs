//! Reading, writing and finding a member to call, as emitted code asks for it. Each operation tries
//! `places` inline, and then calls its `_slow` form. That tries the other likely places, and leaves
//! the rest to `lookup`.

use super::arithmetic::{Op, Operator};
use super::calls::Callee;
use super::class::{ABSENT, Class, HOOKED, SHARED};
use super::errors::Result;
use super::key::{Index, Key, Name, Subscript, Undeclared};
use super::lookup::character;
use super::metamethods::Meta;
use super::operand::{Held, Operand, This};
use super::table::Table;
use super::value::{NULL, Tag, Value, View};
use super::vm::Vm;
use std::hint::cold_path;

impl Vm {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<O: Operand, K: Operand>(&self, object: O, key: K) -> Result<Value> {
        let (object, key) = (object.hold(self), key.subscript(self));
        if let Some(value) = self.read_inline::<O, K, false>(object.view(), key.index()) {
            return Ok(value);
        }
        cold_path();
        self.get_slow(object, key, O::IS_THIS)
    }

    #[inline(never)]
    pub(super) fn get_slow<O: Held, K: Subscript>(
        &self,
        object: O,
        key: K,
        is_this: bool,
    ) -> Result<Value> {
        self.read(object.view(), key.index(), is_this)
    }

    /// A member that is about to be called.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn method<O: Operand, K: Operand>(&self, object: O, key: K) -> Result<Callee<'_, O::Held>> {
        let (this, key) = (object.hold(self), key.subscript(self));
        let function = match self.read_inline::<O, K, true>(this.view(), key.index()) {
            Some(function) => function,
            None => {
                cold_path();
                self.method_slow(this.view(), key, O::IS_THIS)?
            }
        };
        Ok(Callee { vm: self, function, this })
    }

    #[inline(never)]
    pub(super) fn method_slow<K: Subscript>(
        &self,
        object: View,
        key: K,
        is_this: bool,
    ) -> Result<Value> {
        let found = match (key.index(), object.tag()) {
            (index @ Index::Named(_), Tag::Table | Tag::Instance) => {
                self.read_inline::<Value, Key, true>(object, index)
            }
            (index @ Index::Named(_), _) => {
                self.read_inline::<Value, Undeclared, true>(object, index)
            }
            _ => None,
        };
        match (found, key.index()) {
            (Some(function), _) => Ok(function),
            (_, Index::Named(key)) => self.read_named(object, key, is_this),
            (_, Index::Computed(key)) => self.get_slow(object, key, is_this),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set<O: Operand, K: Operand>(&self, object: O, key: K, value: impl Operand) -> Result {
        let (object, key, value) = (object.hold(self), key.subscript(self), self.value(value));
        let Err(value) = self.replace_inline::<O, K>(object.view(), key.index(), value) else {
            return Ok(());
        };
        cold_path();
        self.set_slow(object, key, value, O::IS_THIS)
    }

    #[inline(never)]
    pub(super) fn set_slow<O: Held, K: Subscript>(
        &self,
        object: O,
        key: K,
        value: Value,
        is_this: bool,
    ) -> Result {
        self.write(object.view(), key.index(), value, is_this)
    }

    /// `+=` and its like. It gives the new value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update_member<O: Operand, K: Operand, Op: Operator, V: Operand>(
        &self,
        object: O,
        key: K,
        _: Op,
        operand: V,
    ) -> Result<Value> {
        let (object, key, operand) = (object.hold(self), key.subscript(self), operand.hold(self));
        if let Some(new) =
            self.update_inline::<O, K, Op, V>(object.view(), key.index(), operand.view())
        {
            std::mem::forget(operand);
            return Ok(new);
        }
        cold_path();
        self.update_member_slow(object, key, operand, Op::OP, O::IS_THIS)
    }

    #[inline(never)]
    pub(super) fn update_member_slow<O: Held, K: Subscript, V: Held>(
        &self,
        object: O,
        key: K,
        operand: V,
        op: Op,
        is_this: bool,
    ) -> Result<Value> {
        match key.index() {
            Index::Named(key) => self.update_named(object.view(), key, operand.own(), op, is_this),
            Index::Computed(key) => {
                self.update_computed(object.view(), key, operand.own(), op, is_this)
            }
        }
    }

    #[inline(never)]
    fn update_named(
        &self,
        object: View,
        key: Key,
        operand: Value,
        op: Op,
        is_this: bool,
    ) -> Result<Value> {
        let old = self.read(object, Index::Named(key), is_this)?;
        if op == Op::Add && old.is_shared_string() {
            let tail = self.as_string(operand)?;
            return self.write_sum(object, Index::Named(key), old, tail, is_this);
        }
        let new = self.operate(old, op, operand)?;
        self.write(object, Index::Named(key), new.clone(), is_this).map(|()| new)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update_computed(
        &self,
        object: View,
        key: View,
        operand: Value,
        op: Op,
        is_this: bool,
    ) -> Result<Value> {
        if let Some(table) = object.object::<Table>() {
            let mut map = table.map.borrow_mut();
            if let Some(at) = map.position(&key)
                && let Some(new) = op.on_numbers(map.entries[at].value.view(), operand.view())
            {
                map.entries[at].value = new.clone();
                return Ok(new);
            }
        }
        let old = self.get_slow(object, key, is_this)?;
        if op == Op::Add && old.is_shared_string() {
            let tail = self.as_string(operand)?;
            return self.write_sum(object, Index::Computed(key), old, tail, is_this);
        }
        let new = self.operate(old, op, operand)?;
        self.set_slow(object, key, new.clone(), is_this).map(|()| new)
    }

    /// Assigns the parts of a `Sum`, and gives the whole.
    #[inline(never)]
    pub(super) fn write_sum(
        &self,
        object: View,
        key: Index,
        mut head: Value,
        tail: Value,
        is_this: bool,
    ) -> Result<Value> {
        let mut holder = None;
        if !tail.is_null() {
            let (is_emptied, name) = match key {
                Index::Named(name) => (
                    self.replace_inline::<Value, Key>(object, key, NULL).is_ok(),
                    self.name(name).string.view(),
                ),
                Index::Computed(index) => {
                    (self.replace_inline::<Value, Value>(object, key, NULL).is_ok(), index)
                }
            };
            if !is_emptied {
                holder = self.empty_slot(&object, &name, is_this);
            }
            head.push_string(&tail);
        }
        let object = holder.as_ref().map_or(object, Value::view);
        self.write(object, key, head.clone(), is_this).map(|()| head)
    }

    /// `++` or `--` after a member. It gives the old value.
    #[inline]
    pub fn step_member<O: Operand>(
        &self,
        object: O,
        key: impl Operand,
        step: i64,
    ) -> Result<Value> {
        self.step_member_slow(object.hold(self), key.subscript(self), step, O::IS_THIS)
    }

    #[inline(never)]
    pub(super) fn step_member_slow<O: Held, K: Subscript>(
        &self,
        object: O,
        key: K,
        step: i64,
        is_this: bool,
    ) -> Result<Value> {
        let old = self.read(object.view(), key.index(), is_this)?;
        self.write(object.view(), key.index(), self.add(&old, step)?, is_this).map(|()| old)
    }

    /// A name that another file may have declared as a constant by now.
    pub fn constant_or_member(
        &self,
        this: This,
        key: impl Operand<Subscript = Key>,
    ) -> Result<Value> {
        self.read_constant_or_member(this, key.subscript(self))
    }

    fn read_constant_or_member(&self, this: This, key: Key) -> Result<Value> {
        let constant =
            self.constants.get().object::<Table>().and_then(|all| all.get(&self.name(key).string));
        constant.map_or_else(|| self.get(this, key), Ok)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&self, object: View, key: Index, is_this: bool) -> Result<Value> {
        let key = match key {
            Index::Named(name) => {
                let found = self.read_inline::<Value, Key, false>(object, key);
                return found.map_or_else(|| self.read_named(object, name, is_this), Ok);
            }
            Index::Computed(key) => key,
        };
        let found = match (object.object::<Table>(), key.as_integer()) {
            (Some(table), _) => table.get(&key),
            (_, Some(index)) if object.is_string() => object.byte(index).map(character),
            _ => self.read_inline::<Value, Value, false>(object, Index::Computed(key)),
        };
        found.map_or_else(|| self.look_up(&object, &key, is_this), Ok)
    }

    #[inline(never)]
    fn read_named(&self, object: View, key: Key, is_this: bool) -> Result<Value> {
        let name = self.name(key);
        let has_fallbacks = if let Some(instance) = object.as_instance() {
            match self.selector(instance.class, key) {
                ABSENT => return self.read_root(name, is_this),
                HOOKED => return self.look_up_fallback(&object, &name.string, is_this),
                selector if selector < SHARED => {
                    return Ok(instance.fields[selector as usize].load());
                }
                selector => match instance.class.shared(selector) {
                    Some(member) => return Ok(member),
                    None => true,
                },
            }
        } else if let Some(table) = object.object::<Table>() {
            if let Some(value) = table.find(&name.hint, &name.string) {
                return Ok(value);
            }
            let (mut next, mut has_get) = (table.delegate.get(), false);
            while let Some(delegate) = next.object::<Table>() {
                if let Some(value) = delegate.find(&name.fallback_hint, &name.string) {
                    return Ok(value);
                }
                has_get |= delegate.contains(&self.metamethod_names[Meta::Get as usize]);
                next = delegate.delegate.get();
            }
            has_get
        } else if let Some(class) = object.object::<Class>() {
            match class.shared(self.selector(class, key)) {
                Some(member) => return Ok(member),
                None => true,
            }
        } else {
            false
        };
        if has_fallbacks {
            return self.look_up(&object, &name.string, is_this);
        }
        self.delegates.named(object.tag(), name).map_or_else(|| self.read_root(name, is_this), Ok)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_root(&self, name: &Name, is_this: bool) -> Result<Value> {
        if !is_this {
            return Err(self.no_such_index(&name.string));
        }
        match self
            .globals
            .object()
            .and_then(|root: &Table| root.find(&name.fallback_hint, &name.string))
        {
            Some(value) => Ok(value),
            None => self.look_up_in_root(&name.string),
        }
    }

    /// A class's selector for a name, which is cached in the class.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn selector(&self, class: &Class, key: Key) -> u32 {
        if class.selector(key) > ABSENT {
            self.learn_selector(class, key);
        }
        class.selector(key)
    }

    #[cold]
    fn learn_selector(&self, class: &Class, key: Key) {
        let name = self.name(key);
        let is_absent = || {
            [Meta::Get, Meta::Set].iter().all(|&meta| class.metamethod(meta).is_none())
                && self.delegates.named(Tag::Instance, name).is_none()
        };
        let found = class.members.borrow().selector(&name.string);
        class.learn(key, found.unwrap_or_else(|| if is_absent() { ABSENT } else { HOOKED }));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&self, object: View, key: Index, value: Value, is_this: bool) -> Result {
        match key {
            Index::Named(name) => match self.replace_inline::<Value, Key>(object, key, value) {
                Ok(_) => Ok(()),
                Err(value) => self.write_named(object, name, value, is_this),
            },
            Index::Computed(index) => {
                match self.replace_inline::<Value, Value>(object, key, value) {
                    Ok(_) => Ok(()),
                    Err(value) => self.assign(object, index, value, is_this),
                }
            }
        }
    }

    #[inline(never)]
    fn write_named(&self, object: View, key: Key, value: Value, is_this: bool) -> Result {
        let name = self.name(key);
        if object.as_instance().is_some_and(|it| self.selector(it.class, key) == HOOKED) {
            return self.assign_missing(object, name.string.view(), value, is_this);
        }
        object.object::<Table>().and_then(|table| table.locate(&name.hint, &name.string));
        let replaced = self.replace_inline::<Value, Key>(object, Index::Named(key), value);
        replaced.map(drop).or_else(|value| self.assign(object, name.string.view(), value, is_this))
    }
}
