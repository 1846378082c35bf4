//! The commonest methods of arrays, inline. On any other object they are ordinary calls.

use super::calls::Arguments;
use super::errors::Result;
use super::key::Key;
use super::objects::Array;
use super::operand::{Held, Operand};
use super::value::{NULL, Tag, Value, View};
use super::vm::Vm;
use std::hint::cold_path;

pub trait Named: Operand<Subscript = Key> {}
impl<T: Operand<Subscript = Key>> Named for T {}

/// An `append` or a `push` that has been looked up. An array's own needs no function.
pub struct Appender<'a, T> {
    vm: &'a Vm,
    function: Value,
    this: T,
}

impl<T: Held> Appender<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call(self, (item,): (impl Operand,)) -> Result<Value> {
        let Appender { vm, function, this } = self;
        let mut item = vm.value(item);
        if let Some(array) = this.view().object::<Array>() {
            match array.push_within_capacity(item) {
                Ok(()) => {
                    std::mem::forget(function);
                    return Ok(this.own());
                }
                Err(refused) => item = refused,
            }
        }
        cold_path();
        vm.append_slow(this, function, item)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn length(object: View) -> Option<Value> {
    let items = object.object::<Array>().and_then(|array| Some(array.0.try_borrow().ok()?.len()));
    items.or_else(|| object.string_length()).map(|length| (length as i64).into())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn pop(object: View) -> Option<Value> {
    object.object().and_then(Array::pop)
}

/// Defines intrinsics with no arguments, each with a second form for a tail call.
macro_rules! without_arguments {
    ($($name:ident $tail:ident $intrinsic:ident;)*) => {$(
        without_arguments!(@ $name false $intrinsic);
        without_arguments!(@ $tail true $intrinsic);
    )*};
    (@ $name:ident $is_tail:literal $intrinsic:ident) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<O: Operand>(&self, object: O, name: impl Named) -> Result<Value> {
            let object = object.hold(self);
            if let Some(result) = $intrinsic(object.view()) {
                return Ok(result);
            }
            cold_path();
            self.invoke_slow(object, name.subscript(self), O::IS_THIS, $is_tail)
        }
    };
}

impl Vm {
    without_arguments! {
        len tail_len length;
        pop tail_pop pop;
    }

    /// `object.append(item)` or `object.push(item)`, where the item is ready.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append(
        &self,
        object: impl Operand,
        name: impl Named,
        item: impl Operand,
    ) -> Result<Value> {
        self.appender(object, name)?.call((item,))
    }

    /// As `method`, for `append` and `push`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn appender<O: Operand>(
        &self,
        object: O,
        name: impl Named,
    ) -> Result<Appender<'_, O::Held>> {
        let this = object.hold(self);
        if this.view().tag() == Tag::Array {
            return Ok(Appender { vm: self, function: NULL, this });
        }
        cold_path();
        let function = self.method_slow(this.view(), name.subscript(self), O::IS_THIS)?;
        Ok(Appender { vm: self, function, this })
    }

    /// Calls a method with no arguments.
    #[inline(never)]
    pub(super) fn invoke_slow<O: Held>(
        &self,
        object: O,
        key: Key,
        is_this: bool,
        is_tail: bool,
    ) -> Result<Value> {
        let function = self.method_slow(object.view(), key, is_this)?;
        [NULL; 0].pass_slow(self, function, object.view(), is_tail)
    }

    #[inline(never)]
    pub(super) fn append_slow<O: Held>(
        &self,
        object: O,
        function: Value,
        item: Value,
    ) -> Result<Value> {
        match object.view().object::<Array>() {
            Some(array) => array.push(item),
            None => return self.callee(function, &*object.view()).call((item,)),
        }
        Ok(object.own())
    }
}
