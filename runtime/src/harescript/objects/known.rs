//! Members of which the transpiler knows the kind and the type, though not the place.

use super::class::{Class, Kind};
use super::members::{Access, refuse};
use super::object::{Instance, Members, Object};
use super::slots::Slot;
use crate::harescript::halt::{Result, slow_path};
use crate::harescript::values::{CacheKey, Value, Variant};
use std::cell::RefMut;
use std::mem::take;

/// The kinds of cached lookup. Through `this` each is one higher.
const VARIABLE: u8 = 0;
const METHOD: u8 = 2;

impl Access<'_> {
    #[inline(always)]
    fn key(self, kind: u8) -> CacheKey {
        CacheKey(self.name, kind + u8::from(self.is_own))
    }

    /// Acts on the variable, if the layout's inline cache has its slot.
    #[inline(always)]
    fn with_cached_slot<T: Value, R>(self, act: impl FnOnce(&mut T) -> R) -> Option<R> {
        let mut members = self.object.0.as_ref()?.members.try_borrow_mut().ok()?;
        let Members { layout, slots } = &mut *members;
        let slot = layout.access_cache.position(self.key(VARIABLE), slots.len())?;
        T::within_mut(&mut slots[slot]).map(act)
    }

    /// Likewise, for a variable that all types which have it keep in one slot.
    #[inline(always)]
    fn with_expected_slot<T: Value, R>(
        self,
        slot: Slot<T>,
        act: impl FnOnce(&mut T) -> R,
    ) -> Option<R> {
        let mut members = self.object.0.as_ref()?.members.try_borrow_mut().ok()?;
        let is_there = members.layout.access_cache.confirms(self.key(VARIABLE), slot.0);
        T::within_mut(members.slots.get_mut(slot.0).filter(|_| is_there)?).map(act)
    }

    #[inline(always)]
    pub fn read_at<T: Value>(self, slot: Slot<T>) -> Result<T> {
        match self.with_expected_slot(slot, |value| value.clone()) {
            Some(value) => Ok(value),
            None => slow_path(read_slow(self.object, self.key(VARIABLE))),
        }
    }

    #[inline(always)]
    pub fn write_at<T: Value>(self, slot: Slot<T>, mut value: T) -> Result {
        if self.with_expected_slot(slot, |own| std::mem::swap(own, &mut value)).is_some() {
            return Ok(());
        }
        write_slow(self.object, self.key(VARIABLE), value)
    }

    #[inline(always)]
    pub fn read<T: Value>(self) -> Result<T> {
        match self.with_cached_slot(|value: &mut T| value.clone()) {
            Some(value) => Ok(value),
            None => slow_path(read_slow(self.object, self.key(VARIABLE))),
        }
    }

    #[inline(always)]
    pub fn write<T: Value>(self, mut value: T) -> Result {
        if self.with_cached_slot(|own| std::mem::swap(own, &mut value)).is_some() {
            return Ok(());
        }
        write_slow(self.object, self.key(VARIABLE), value)
    }

    /// For a value that is changed and then written back, so that the change copies nothing.
    #[inline]
    pub fn take<T: Value>(self) -> Result<T> {
        match self.with_cached_slot(take) {
            Some(value) => Ok(value),
            None => {
                let value = read_slow(self.object, self.key(VARIABLE))?;
                write_slow(self.object, self.key(VARIABLE), T::default()).map(|()| value)
            }
        }
    }

    /// The type whose method this is.
    #[inline(always)]
    pub fn owner(self) -> Result<&'static Class> {
        if let Some(instance) = &self.object.0
            && let Ok(members) = instance.members.try_borrow_mut()
            && let layout = &members.layout
            && let Some(at) = layout.access_cache.position(self.key(METHOD), layout.classes.len())
        {
            return Ok(layout.classes[at]);
        }
        slow_path(search_owner(self.object, self.key(METHOD)))
    }
}

#[cold]
#[inline(never)]
fn read_slow<T: Value>(object: &Object, name: CacheKey) -> Result<T> {
    search_variable(object, name)?.cast()
}

#[cold]
#[inline(never)]
fn write_slow<T: Value>(object: &Object, name: CacheKey, value: T) -> Result {
    search_variable(object, name)?.set(value.into());
    Ok(())
}

/// Gives a variable's slot, or the position of a method's type. What only a private reference may
/// find is not cached.
fn search(object: &Object, name: CacheKey) -> Result<(&Instance, usize)> {
    let found = object.literal(name.0, name.1 % 2 == 1)?;
    let position = match (found.kind, name.1 < METHOD) {
        (Kind::Variable { slot, .. }, true) => slot,
        (Kind::Method(_, class), false) => class,
        (Kind::Method(..), true) => {
            return refuse(name.0.as_bytes(), "is a method, not a variable");
        }
        _ => return refuse(name.0.as_bytes(), "is of another kind than this script declares"),
    };
    if let Some((instance, false)) = object.reach() {
        instance.layout().access_cache.find(name, || Some(position));
    }
    Ok((found.instance, position))
}

fn search_variable(object: &Object, name: CacheKey) -> Result<RefMut<'_, Variant>> {
    search(object, name).map(|(instance, slot)| instance.slot(slot))
}

#[cold]
#[inline(never)]
fn search_owner(object: &Object, name: CacheKey) -> Result<&'static Class> {
    search(object, name).map(|(instance, class)| instance.layout().classes[class])
}
