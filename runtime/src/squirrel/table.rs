//! Tables. A name in the script remembers where it was last found, so most reads need no search.

use super::heap::Object;
use super::map::Map;
use super::value::{NULL, Slot, Tag, Value};
use std::cell::{Cell, RefCell};

/// No script runs, and no object is freed, while the map is borrowed.
#[derive(Default)]
pub(super) struct Table {
    pub map: RefCell<Map>,
    pub delegate: Slot,
}

impl Table {
    pub fn of(map: Map) -> Table {
        Table { map: RefCell::new(map), delegate: Slot::default() }
    }

    pub fn len(&self) -> usize {
        self.map.borrow().len()
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<Value> {
        self.map.borrow().get(key).map(Value::load)
    }

    #[inline]
    pub fn contains(&self, key: &Value) -> bool {
        self.map.borrow().position(key).is_some()
    }

    /// Makes the slot if need be. The key is not null.
    pub fn insert(&self, key: &Value, value: Value) {
        let _old = self.map.borrow_mut().insert(key, value);
    }

    pub fn insert_named(&self, name: &str, value: impl Into<Value>) {
        self.insert(&Value::string(name), value.into());
    }

    /// Gives the old value, or the new one back if there is no such slot.
    #[inline]
    pub fn replace(&self, key: &Value, value: Value) -> Result<Value, Value> {
        let mut map = self.map.borrow_mut();
        match map.position(key) {
            Some(at) => Ok(std::mem::replace(&mut map.entries[at].value, value)),
            None => Err(value),
        }
    }

    pub fn remove(&self, key: &Value) -> Option<Value> {
        let removed = self.map.borrow_mut().remove(key);
        removed.map(|entry| entry.value.load())
    }

    /// The key and value of the first slot at or after a position, and the position after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(&self, from: usize) -> Option<(Value, Value, usize)> {
        let map = self.map.borrow();
        map.next(from).map(|(entry, next)| (entry.key.clone(), entry.value.load(), next))
    }

    /// The value of a name, which is tried first where it was last found. That place is then noted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, hint: &Cell<u32>, name: &Value) -> Option<Value> {
        self.locate(hint, name).map(|at| self.map.borrow().entries[at].value.load())
    }

    /// Searches for a name, and makes the key that very string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn locate(&self, hint: &Cell<u32>, name: &Value) -> Option<usize> {
        let mut map = self.map.borrow_mut();
        if map.entries.get(hint.get() as usize).is_none_or(|entry| !entry.key.is(name)) {
            let at = map.position(name)?;
            if !map.entries[at].key.is(name) {
                map.entries[at].key = name.clone();
            }
            hint.set(at as u32);
        }
        Some(hint.get() as usize)
    }
}

impl Object for Table {
    const TAG: Tag = Tag::Table;

    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        self.map.borrow().trace(visit);
        self.delegate.visit(visit);
    }

    fn clear(&self) {
        self.map.take();
        self.delegate.set(NULL);
    }
}
