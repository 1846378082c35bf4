//! Members of which the transpiler knows the kind and the type, though not the place.

use super::class::{Class, Kind};
use super::members::{Access, refuse};
use super::object::{Instance, Members, Object};
use super::slots::Slot;
use crate::harescript::halt::{Result, slowly};
use crate::harescript::values::{Literal, Value, Variant};
use std::cell::RefMut;
use std::mem::take;

/// The purposes of a lookup. Through `this` each is one more.
const VARIABLE: u8 = 0;
const METHOD: u8 = 2;

impl Access<'_> {
    #[inline(always)]
    fn literal(self, kind: u8) -> Literal {
        Literal(self.name, kind + u8::from(self.is_own))
    }

    /// Acts on the variable, if an object of these types was lately asked for it.
    #[inline(always)]
    fn recalled<T: Value, R>(self, act: impl FnOnce(&mut T) -> R) -> Option<R> {
        let mut members = self.object.0.as_ref()?.members.try_borrow_mut().ok()?;
        let Members { layout, slots } = &mut *members;
        let slot = layout.reached.position(self.literal(VARIABLE), slots.len())?;
        T::within_mut(&mut slots[slot]).map(act)
    }

    /// Likewise, for a variable that all types which have it keep in one slot.
    #[inline(always)]
    fn confirmed<T: Value, R>(self, slot: Slot<T>, act: impl FnOnce(&mut T) -> R) -> Option<R> {
        let mut members = self.object.0.as_ref()?.members.try_borrow_mut().ok()?;
        let is_there = members.layout.reached.confirms(self.literal(VARIABLE), slot.0);
        T::within_mut(members.slots.get_mut(slot.0).filter(|_| is_there)?).map(act)
    }

    #[inline(always)]
    pub fn read_at<T: Value>(self, slot: Slot<T>) -> Result<T> {
        match self.confirmed(slot, |value| value.clone()) {
            Some(value) => Ok(value),
            None => slowly(read_slowly(self.object, self.literal(VARIABLE))),
        }
    }

    #[inline(always)]
    pub fn write_at<T: Value>(self, slot: Slot<T>, mut value: T) -> Result {
        if self.confirmed(slot, |own| std::mem::swap(own, &mut value)).is_some() {
            return Ok(());
        }
        write_slowly(self.object, self.literal(VARIABLE), value)
    }

    #[inline(always)]
    pub fn read<T: Value>(self) -> Result<T> {
        match self.recalled(|value: &mut T| value.clone()) {
            Some(value) => Ok(value),
            None => slowly(read_slowly(self.object, self.literal(VARIABLE))),
        }
    }

    #[inline(always)]
    pub fn write<T: Value>(self, mut value: T) -> Result {
        if self.recalled(|own| std::mem::swap(own, &mut value)).is_some() {
            return Ok(());
        }
        write_slowly(self.object, self.literal(VARIABLE), value)
    }

    /// For a value that is changed and then written back, so that the change copies nothing.
    #[inline]
    pub fn take<T: Value>(self) -> Result<T> {
        match self.recalled(take) {
            Some(value) => Ok(value),
            None => {
                let value = read_slowly(self.object, self.literal(VARIABLE))?;
                write_slowly(self.object, self.literal(VARIABLE), T::default()).map(|()| value)
            }
        }
    }

    /// The type whose method this is.
    #[inline(always)]
    pub fn owner(self) -> Result<&'static Class> {
        if let Some(instance) = &self.object.0
            && let Ok(members) = instance.members.try_borrow_mut()
            && let layout = &members.layout
            && let Some(at) = layout.reached.position(self.literal(METHOD), layout.classes.len())
        {
            return Ok(layout.classes[at]);
        }
        slowly(search_owner(self.object, self.literal(METHOD)))
    }
}

#[cold]
#[inline(never)]
fn read_slowly<T: Value>(object: &Object, name: Literal) -> Result<T> {
    search_variable(object, name)?.cast()
}

#[cold]
#[inline(never)]
fn write_slowly<T: Value>(object: &Object, name: Literal, value: T) -> Result {
    search_variable(object, name)?.set(value.into());
    Ok(())
}

/// Gives a variable's slot, or the position of a method's type. What only a private reference may
/// find is not remembered.
fn search(object: &Object, name: Literal) -> Result<(&Instance, usize)> {
    let found = object.literal(name.0, name.1 % 2 == 1)?;
    let answer = match (found.kind, name.1 < METHOD) {
        (Kind::Variable { slot, .. }, true) => slot,
        (Kind::Method(_, class), false) => class,
        (Kind::Method(..), true) => {
            return refuse(name.0.as_bytes(), "is a method, not a variable");
        }
        _ => return refuse(name.0.as_bytes(), "is of another kind than this script declares"),
    };
    if let Some((instance, false)) = object.reach() {
        instance.layout().reached.find(name, || Some(answer));
    }
    Ok((found.instance, answer))
}

fn search_variable(object: &Object, name: Literal) -> Result<RefMut<'_, Variant>> {
    search(object, name).map(|(instance, slot)| instance.slot(slot))
}

#[cold]
#[inline(never)]
fn search_owner(object: &Object, name: Literal) -> Result<&'static Class> {
    search(object, name).map(|(instance, class)| instance.layout().classes[class])
}
