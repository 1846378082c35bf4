//! Literals of arrays and tables, and `clone`.

use super::errors::Result;
use super::free_list;
use super::map::Map;
use super::metamethods::Meta;
use super::objects::Array;
use super::operand::{Held, Operand, Operands, Values};
use super::table::Table;
use super::value::{Slot, Value, View};
use super::vm::Vm;

/// A table whose literal is being evaluated.
pub struct NewTable<'a>(&'a Vm, Value);

impl NewTable<'_> {
    /// For a key that cannot be null.
    #[inline(never)]
    pub fn slot(self, key: impl Operand, value: impl Operand) -> Self {
        let (key, value) = (key.hold(self.0), self.0.value(value));
        self.insert(key.view(), value)
    }

    #[inline]
    pub fn computed_slot(self, key: impl Operand, value: impl Operand) -> Result<Self> {
        let key = self.0.value(key);
        self.0.refuse_null_key(&key).map(|()| self.slot(key, value))
    }

    #[inline(never)]
    fn insert(self, key: View, value: Value) -> Self {
        self.1.object::<Table>().inspect(|table| table.insert(&key, value));
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self) -> Value {
        self.1
    }
}

impl Vm {
    #[inline]
    pub fn array(&self, items: impl Operands) -> Value {
        self.array_slow(items.values(self))
    }

    #[inline(never)]
    pub(super) fn array_slow<T: Values>(&self, items: T) -> Value {
        self.array_of(items.into_vec())
    }

    #[inline]
    pub(super) fn array_of(&self, items: Vec<Value>) -> Value {
        self.heap.add(Array(items.into()))
    }

    /// Goes on with a long array literal.
    pub fn more_items(&self, array: Value, items: impl Operands) -> Value {
        self.extended(array, items.values(self).into_vec())
    }

    fn extended(&self, array: Value, mut items: Vec<Value>) -> Value {
        array.object::<Array>().inspect(|array| array.0.borrow_mut().append(&mut items));
        array
    }

    #[inline(never)]
    pub fn empty_table(&self) -> Value {
        self.heap.add_with(Table::default)
    }

    #[inline(never)]
    pub fn table(&self, slots: usize) -> NewTable<'_> {
        NewTable(self, self.heap.add_with(|| Table::of(Map::with_capacity(slots))))
    }

    #[inline]
    pub fn clone_of(&self, operand: impl Operand) -> Result<Value> {
        self.copy(operand.hold(self).view())
    }

    fn copy(&self, original: View) -> Result<Value> {
        let copy = if let Some(table) = original.object::<Table>() {
            self.heap.add_with(|| Table {
                map: table.map.borrow().clone().into(),
                delegate: Slot::new(table.delegate.get()),
            })
        } else if let Some(instance) = original.as_instance() {
            self.heap.instance(instance.class_value, instance.fields, Slot::get)
        } else if let Some(array) = original.object::<Array>() {
            self.heap.add_with(|| Array(free_list::copy(&array.0.borrow()).into()))
        } else {
            return self.fail(format_args!("cloning a {}", original.type_name()));
        };
        if let Some(hook) = self.metamethod(&copy, Meta::Cloned) {
            self.call_back(&hook, &copy, &mut [original.own()])?;
        }
        Ok(copy)
    }
}
