//! `place = place + a + b`, which appends to a string without copying it.
//!
//! A string grows in place only while it has one owner, but the place must keep its old value until
//! all terms are evaluated: a term may read it, assign to it, or throw. So the terms are joined in
//! a separate string. The assignment then empties the place, and appends that string to the old one.

use super::arithmetic::{Op, on_numbers, op};
use super::errors::Result;
use super::key::Subscript;
use super::objects::Variable;
use super::operand::{Held, Operand};
use super::table::Table;
use super::value::{NULL, Value, View};
use super::vm::Vm;
use std::hint::cold_path;
use std::mem::{forget, take};

/// A chain of `+` that is about to be assigned. `INLINE` says whether numbers are added inline.
pub struct Sum<'a, const INLINE: bool> {
    vm: &'a Vm,
    head: Value,
    /// Null, or the text that is still to be appended to `head`.
    tail: Value,
}

impl<'a, const INLINE: bool> Sum<'a, INLINE> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(vm: &'a Vm, head: Value) -> Self {
        Sum { vm, head, tail: NULL }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plus<T: Operand>(self, term: T) -> Result<Self> {
        let Sum { vm, head, tail } = self;
        let term = term.hold(vm);
        if INLINE && let Some(new) = on_numbers::<op::Add, Value, T>(head.view(), term.view()) {
            // Numbers have nothing to drop, and no tail.
            forget((head, tail, term));
            return Ok(Sum::new(vm, new));
        }
        if INLINE {
            cold_path();
        }
        vm.extend_sum(head, tail, term).map(|(head, tail)| Sum { vm, head, tail })
    }

    /// Assigns it to a local.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn store(self, local: &mut Value) {
        drop(take(local));
        *local = self.end();
    }

    /// Assigns it to a local that closures share.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn store_shared(self, variable: &Value) {
        if !self.tail.is_null() {
            variable.object::<Variable>().inspect(|variable| variable.0.set(NULL));
        }
        variable.write(self.end());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Value {
        if self.tail.is_null() { self.head } else { concatenate(self.head, self.tail) }
    }
}

#[inline(never)]
fn concatenate(mut head: Value, tail: Value) -> Value {
    head.push_string(&tail);
    head
}

impl Vm {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sum<A: Operand, B: Operand>(&self, a: A, b: B) -> Result<Sum<'_, true>> {
        let (a, b) = (a.hold(self), b.hold(self));
        if let Some(new) = on_numbers::<op::Add, A, B>(a.view(), b.view()) {
            forget((a, b));
            return Ok(Sum::new(self, new));
        }
        cold_path();
        self.extend_sum(a.own(), NULL, b).map(|(head, tail)| Sum { vm: self, head, tail })
    }

    /// For an arm of `?:` whose other arm is a `sum`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn single_term(&self, term: impl Operand) -> Sum<'_, true> {
        Sum::new(self, self.value(term))
    }

    #[inline(never)]
    pub(super) fn extend_sum<T: Held>(
        &self,
        head: Value,
        tail: Value,
        term: T,
    ) -> Result<(Value, Value)> {
        if !tail.is_null() {
            Ok((head, self.plus_slow(tail, term)?))
        } else if head.is_shared_string() {
            Ok((head, self.as_string(term.own())?))
        } else {
            Ok((self.operate(head, Op::Add, term)?, NULL))
        }
    }

    /// Assigns a sum to a member, and gives it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_sum<O: Operand, K: Operand>(
        &self,
        object: O,
        key: K,
        Sum { head, tail, .. }: Sum<true>,
    ) -> Result<Value> {
        let (object, key) = (object.hold(self), key.subscript(self));
        if tail.is_null()
            && head.count().is_none()
            && self.replace_inline::<O, K>(object.view(), key.index(), head.clone()).is_ok()
        {
            return Ok(head);
        }
        cold_path();
        self.write_sum(object.view(), key.index(), head, tail, O::IS_THIS)
    }

    #[inline(never)]
    pub(super) fn set_sum_slow<O: Operand>(
        &self,
        object: O,
        key: impl Operand,
        Sum { head, tail, .. }: Sum<false>,
    ) -> Result<Value> {
        let (object, key) = (object.hold(self), key.subscript(self));
        self.write_sum(object.view(), key.index(), head, tail, O::IS_THIS)
    }

    /// As `set_sum`, for `<-`.
    #[inline]
    pub fn new_slot_sum<const INLINE: bool>(
        &self,
        object: impl Operand,
        key: impl Operand,
        Sum { head, tail, .. }: Sum<INLINE>,
    ) -> Result<Value> {
        let (object, key) = (object.hold(self), key.hold(self));
        self.new_slot_sum_slow(object.view(), key.view(), Sum { vm: self, head, tail })
    }

    fn new_slot_sum_slow(&self, object: View, key: View, sum: Sum<false>) -> Result<Value> {
        if let Some(table) = object.object::<Table>().filter(|_| !sum.tail.is_null()) {
            drop(table.replace(&key, NULL));
        }
        let new = sum.end();
        self.new_slot(&*object, &*key, &new).map(|()| new)
    }
}
