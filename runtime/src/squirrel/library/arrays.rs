//! The methods of arrays. A function that one of them calls may change the array.

use super::builtin::{Builtin, direct};
use super::checked::{count, integer, object, range, reserve};
use super::delegates::{TO_STRING, WEAKREF};
use super::{sort, tables};
use crate::squirrel::compare::equal;
use crate::squirrel::errors::Result;
use crate::squirrel::free_list;
use crate::squirrel::function::{Body, Function};
use crate::squirrel::objects::Array;
use crate::squirrel::value::{NULL, Tag, Value};
use crate::squirrel::vm::Vm;
use std::cell::RefCell;

pub(super) static METHODS: &[Builtin] = &[
    direct!(
        Zero(),
        Builtin::new("len", 1, "a", |_, this, _| Ok(count(items(this).borrow().len())))
    ),
    direct!(One(item), Builtin::new("append", 2, "a", append)),
    Builtin::new("extend", 2, "aa", extend),
    direct!(One(item), Builtin::new("push", 2, "a", append)),
    direct!(Zero(), Builtin::new("pop", 1, "a", pop)),
    direct!(Zero(), Builtin::new("top", 1, "a", top)),
    Builtin::new("insert", 3, "an", insert),
    Builtin::new("remove", 2, "an", remove),
    Builtin::new("resize", -2, "an", resize),
    Builtin::new("reverse", 1, "a", reverse),
    Builtin::new("sort", -1, "ac", sort::sort),
    Builtin::new("slice", -1, "ann", slice),
    WEAKREF,
    TO_STRING,
    Builtin::new("clear", 1, ".", tables::clear),
    Builtin::new("map", 2, "ac", map),
    Builtin::new("apply", 2, "ac", apply),
    Builtin::new("reduce", -2, "ac.", reduce),
    Builtin::new("filter", 2, "ac", filter),
    Builtin::new("find", 2, "a.", find),
];

#[inline]
fn items(array: &Value) -> &RefCell<Vec<Value>> {
    &object::<Array>(array).0
}

/// Each index that the array has now, with its item when that is reached. If it is gone by then,
/// the last item stands in for it, as in the reference.
fn visits(array: &Value) -> impl Iterator<Item = (i64, Value)> {
    let (array, mut last) = (object::<Array>(array), NULL);
    (0..array.len() as i64).map(move |index| {
        if let Some(item) = array.get(index) {
            last = item;
        }
        (index, last.clone())
    })
}

/// Lengthens an array, which must not be longer than `length` already.
pub(super) fn grow(vm: &Vm, items: &mut Vec<Value>, length: usize, fill: Option<&Value>) -> Result {
    // Large buffers of few sizes can be used again; each new size would be new pages to touch.
    const LARGE: std::ops::Range<usize> = 1 << 13..1 << 20;
    let rounded = LARGE.contains(&length).then(|| length.next_power_of_two());
    if rounded.is_none_or(|room| items.try_reserve(room - items.len()).is_err()) {
        reserve(vm, items, length - items.len())?;
    }
    match fill.cloned().unwrap_or_default() {
        // The same, but the test of the type leaves the loop.
        fill if fill.count().is_none() => items.resize_with(length, || fill.clone()),
        fill => items.resize(length, fill),
    }
    Ok(())
}

fn append(_: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    object::<Array>(this).push(given[0].clone());
    Ok(this.clone())
}

fn extend(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let more = object::<Array>(&given[0]).len();
    let mut own = items(this).borrow_mut();
    reserve(vm, &mut own, more)?;
    match this.is(&given[0]) {
        true => own.extend_from_within(..),
        false => own.extend_from_slice(&items(&given[0]).borrow()),
    }
    Ok(this.clone())
}

fn pop(vm: &Vm, this: &Value, _: &[Value]) -> Result<Value> {
    object::<Array>(this).pop().ok_or_else(|| vm.error("empty array"))
}

fn top(vm: &Vm, this: &Value, _: &[Value]) -> Result<Value> {
    let last = items(this).borrow().last().cloned();
    last.ok_or_else(|| vm.error("top() on a empty array"))
}

fn insert(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    match usize::try_from(integer(&given[0])) {
        Ok(index) if index <= object::<Array>(this).len() => {
            items(this).borrow_mut().insert(index, given[1].clone());
            Ok(this.clone())
        }
        _ => vm.fail("index out of range"),
    }
}

fn remove(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let index = integer(&given[0]);
    let item = object::<Array>(this).get(index).ok_or_else(|| vm.error("idx out of range"))?;
    let _removed = items(this).borrow_mut().remove(index as usize);
    Ok(item)
}

fn resize(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let Ok(length) = usize::try_from(integer(&given[0])) else {
        return vm.fail("resizing to negative length");
    };
    let mut own = items(this).borrow_mut();
    let kept = length.min(own.len());
    let removed = own.split_off(kept);
    if length <= own.capacity() / 4 {
        own.shrink_to(length);
    }
    let grown = grow(vm, &mut own, length, given.get(1));
    // In this order, since a Rust value's `Drop` may use the array.
    drop((own, removed));
    grown.map(|()| this.clone())
}

fn reverse(_: &Vm, this: &Value, _: &[Value]) -> Result<Value> {
    items(this).borrow_mut().reverse();
    Ok(this.clone())
}

fn slice(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let range = range(vm, given, object::<Array>(this).len())?;
    let mut part = free_list::vec(range.len());
    part.extend(items(this).borrow()[range].iter().map(Value::load));
    Ok(vm.array_of(part))
}

/// The function gets the item, its index and the array: as many of them as it has parameters.
fn transform(
    vm: &Vm,
    array: &Value,
    function: &Value,
    mut store: impl FnMut(i64, Value),
) -> Result {
    let wanted = match &object::<Function>(function).body {
        Body::Script(definition) => definition.parameters.len(),
        Body::Builtin(builtin) if builtin.count > 0 => builtin.count as usize - 1,
        Body::Builtin(_) => 3,
        Body::Host(..) => 1,
    };
    for (index, item) in visits(array) {
        let result = match wanted {
            0 | 1 => vm.call_back_with(function, array, [item]),
            2 => vm.call_back(function, array, &mut [item, index.into()]),
            _ => vm.call_back(function, array, &mut [item, index.into(), array.clone()]),
        };
        store(index, result?);
    }
    Ok(())
}

fn map(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let mut results = free_list::vec(object::<Array>(this).len());
    transform(vm, this, &given[0], |_, result| results.push(result))?;
    Ok(vm.array_of(results))
}

fn apply(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let array = object::<Array>(this);
    transform(vm, this, &given[0], |index, result| drop(array.replace(index, result)))?;
    Ok(this.clone())
}

fn reduce(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let mut rest = visits(this).map(|(_, item)| item);
    let first = given.get(1).cloned().or_else(|| rest.next()).unwrap_or_default();
    rest.try_fold(first, |so_far, item| vm.call_back_with(&given[0], this, [so_far, item]))
}

fn filter(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let mut kept = Vec::new();
    for (index, item) in visits(this) {
        if vm.call_back_with(&given[0], this, [index.into(), item.clone()])?.is_true() {
            free_list::push(&mut kept, item);
        }
    }
    Ok(vm.array_of(kept))
}

fn find(_: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let is_it = |item: &Value| match item.tag() {
        Tag::Weak => equal(item.load().view(), given[0].view()),
        _ => equal(item.view(), given[0].view()),
    };
    Ok(items(this).borrow().iter().position(is_it).map_or(NULL, count))
}
