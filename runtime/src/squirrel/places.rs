//! The part of reading or writing a member that is compiled inline: an array's item, an instance's
//! member, or a table's slot that is where it was last time. Only the places that the key's type
//! expects are tried.
//!
//! A place is a pointer into its container, so that one copy of the code serves them all and no
//! `RefCell` is written to. `sieve_arrays`, `grid_search` and `particles_in_tables` need that.
#![allow(unsafe_code)]

use super::arithmetic::{Operator, on_numbers};
use super::class::ABSENT;
use super::key::{FIELD, ITEM, Index, Key, LIBRARY, Places, SHARED, SLOT};
use super::objects::Array;
use super::operand::Operand;
use super::table::Table;
use super::value::{Slot, Tag, Value, View};
use super::vm::Vm;
use std::cell::RefCell;
use std::mem::forget;

const fn expects<O: Operand, K: Operand>(is_called: bool, place: Places) -> bool {
    let places = K::PLACES[is_called as usize];
    place & if places == LIBRARY && O::IS_THIS { SLOT } else { places } != 0
}

/// # Safety
/// Nothing borrows the cell while the reference lives.
#[cfg_attr(not(debug_assertions), inline(always))]
#[allow(clippy::mut_from_ref)]
unsafe fn unguarded<T>(cell: &RefCell<T>) -> Option<&mut T> {
    cell.try_borrow_mut().is_ok().then(|| unsafe { &mut *cell.as_ptr() })
}

/// # Safety
/// Nothing uses the array while the slot lives.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn item<'a>(array: &'a Value, index: &Value) -> Option<&'a Slot> {
    let (array, index) = (array.object::<Array>()?, index.as_integer()?);
    let index = usize::try_from(index as u64).ok()?;
    unsafe { Some(Slot::at(unguarded(&array.0)?.get_mut(index)?)) }
}

/// # Safety
/// Nothing uses the table while the slot lives.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn slot<'a>(table: &'a Table, hint: u32, name: &Value) -> Option<&'a Slot> {
    unsafe {
        let entry = unguarded(&table.map)?.entries.get_mut(hint as usize)?;
        entry.key.is(name).then(|| Slot::at(&raw mut entry.value))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn field(object: &Value, key: Key) -> Option<&Slot> {
    let instance = object.as_instance()?;
    instance.fields.get(instance.class.selector(key) as usize)
}

impl Vm {
    /// # Safety
    /// No array or table is used while the slot lives.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn place<'a, O: Operand, K: Operand, const IS_CALLED: bool>(
        &'a self,
        object: &'a Value,
        key: Index,
    ) -> Option<&'a Slot> {
        if const { expects::<O, K>(IS_CALLED, ITEM) } {
            let Index::Computed(index) = key else { return None };
            return unsafe { item(object, &index) };
        }
        let Index::Named(key) = key else { return None };
        if const { expects::<O, K>(IS_CALLED, FIELD) } && object.tag() == Tag::Instance {
            return field(object, key);
        }
        if const { !expects::<O, K>(IS_CALLED, SLOT) } {
            return None;
        }
        let name = self.names.get(key)?;
        let (table, hint) = match object.object() {
            Some(table) => (table, name.hint.get()),
            None if const { O::IS_THIS && !expects::<O, K>(IS_CALLED, FIELD | SHARED) }
                && object.as_instance()?.class.selector(key) == ABSENT =>
            {
                (self.globals.object()?, name.fallback_hint.get())
            }
            None => return None,
        };
        unsafe { slot(table, hint, &name.string) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_inline<O: Operand, K: Operand, const IS_CALLED: bool>(
        &self,
        object: View,
        key: Index,
    ) -> Option<Value> {
        if const { expects::<O, K>(IS_CALLED, SHARED) }
            && let (Some(instance), Index::Named(key)) = (object.as_instance(), key)
        {
            return instance.class.shared(instance.class.selector(key));
        }
        if const { expects::<O, K>(IS_CALLED, LIBRARY) } {
            let Index::Named(key) = key else { return None };
            let has_members = matches!(object.tag(), Tag::Table | Tag::Class | Tag::Instance);
            let name = self.names.get(key).filter(|_| !has_members)?;
            return self.delegates.named(object.tag(), name);
        }
        // SAFETY: loading uses no container, and writes no slot.
        unsafe { self.place::<O, K, IS_CALLED>(&object, key)?.peek().load_strong() }
    }

    /// Gives the old value, or the new one back.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn replace_inline<O: Operand, K: Operand>(
        &self,
        object: View,
        key: Index,
        value: Value,
    ) -> Result<Value, Value> {
        // SAFETY: the old value is not dropped until the slot is done with.
        match unsafe { self.place::<O, K, false>(&object, key) } {
            Some(slot) => Ok(slot.replace(value)),
            None => Err(value),
        }
    }

    /// Gives the new value, if it and the old one are numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn update_inline<O: Operand, K: Operand, Op: Operator, V: Operand>(
        &self,
        object: View,
        key: Index,
        operand: View,
    ) -> Option<Value> {
        // SAFETY: arithmetic uses no container, and has read the slot before that is written.
        unsafe {
            let slot = self.place::<O, K, false>(&object, key)?;
            let new = on_numbers::<Op, Value, V>(slot.peek().view(), operand)?;
            forget(slot.replace(new.clone()));
            Some(new)
        }
    }
}
