//! Variables of `this` whose places the transpiler knows.

use super::Object;
use crate::harescript::values::Value;
use std::marker::PhantomData;
use std::mem::{swap, take};

/// Where every object of some type keeps a variable.
pub struct Slot<T>(pub(super) usize, PhantomData<T>);

impl<T> Slot<T> {
    pub const fn at(position: usize) -> Slot<T> {
        Slot(position, PhantomData)
    }
}

#[cold]
#[inline(never)]
fn misplaced() -> ! {
    panic!("an object does not have the variables of its type")
}

#[doc(hidden)]
impl Object {
    #[inline(always)]
    fn with_slot<T: Value, R>(&self, slot: Slot<T>, act: impl FnOnce(&mut T) -> R) -> R {
        if let Some(instance) = &self.0
            && let Ok(mut members) = instance.members.try_borrow_mut()
            && let Some(variable) = members.slots.get_mut(slot.0)
            && let Some(value) = T::within_mut(variable)
        {
            return act(value);
        }
        misplaced()
    }

    #[inline(always)]
    pub fn load<T: Value>(&self, slot: Slot<T>) -> T {
        self.with_slot(slot, |value| value.clone())
    }

    #[inline(always)]
    pub fn store<T: Value>(&self, slot: Slot<T>, mut value: T) {
        self.with_slot(slot, |own| swap(own, &mut value));
    }

    /// For a value that is changed and then stored again, so that the change copies nothing.
    #[inline(always)]
    pub fn unload<T: Value>(&self, slot: Slot<T>) -> T {
        self.with_slot(slot, take)
    }
}
