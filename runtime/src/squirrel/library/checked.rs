//! The contents of arguments whose types `Builtin::call` has checked.

use crate::squirrel::errors::Result;
use crate::squirrel::heap::Object;
use crate::squirrel::string::before_zero;
use crate::squirrel::value::Value;
use crate::squirrel::vm::Vm;
use std::ops::Range;

#[inline]
pub(super) fn object<T: Object>(value: &Value) -> &T {
    value.object().expect("a builtin lists the types that it takes")
}

#[inline]
pub(super) fn integer(value: &Value) -> i64 {
    integer_or_bool(value).unwrap_or_default()
}

/// Where the library checks for an integer itself, any number or a bool will do.
#[inline]
pub(super) fn integer_or_bool(value: &Value) -> Option<i64> {
    value.to_integer().or_else(|| value.as_bool().map(i64::from))
}

#[inline]
pub(super) fn float(value: &Value) -> f32 {
    value.to_float().unwrap_or_default()
}

#[inline]
pub(super) fn bytes(value: &Value) -> &[u8] {
    value.as_bytes().unwrap_or_default()
}

/// A string as the reference hands it to C.
#[inline]
pub(super) fn c_string(value: &Value) -> &[u8] {
    before_zero(bytes(value))
}

#[inline]
pub(super) fn count(count: usize) -> Value {
    (count as i64).into()
}

/// An optional start and end, which count from the end if negative.
#[inline]
pub(super) fn range(vm: &Vm, bounds: &[Value], length: usize) -> Result<Range<usize>> {
    let length = length as i64;
    let place = |bound| Some(integer(bound)).map(|at| if at < 0 { at + length } else { at });
    let start = bounds.first().and_then(place).unwrap_or(0);
    let end = bounds.get(1).and_then(place).unwrap_or(length);
    if end < start {
        vm.fail("wrong indexes")
    } else if start < 0 || end > length {
        vm.fail("slice out of range")
    } else {
        Ok(start as usize..end as usize)
    }
}

/// Makes room for a length that the script chose.
pub(super) fn reserve<T>(vm: &Vm, items: &mut Vec<T>, more: usize) -> Result {
    items.try_reserve(more).or_else(|_| vm.fail("not enough memory"))
}
