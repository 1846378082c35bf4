//! `array.sort`. A script can see which comparisons a sort makes, and the order that it leaves equal
//! items in, so this is the reference's kind of heap sort wherever they could show.

use super::checked::{bytes, integer_or_bool, object};
use crate::squirrel::errors::{Result, Thrown};
use crate::squirrel::objects::Array;
use crate::squirrel::value::{Tag, Value};
use crate::squirrel::vm::Vm;

pub(super) fn sort(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let array = object::<Array>(this);
    if let [function] = given {
        heap_sort(vm, array, |a, b| {
            let order = vm.call_back_with(function, &vm.root.get(), [a, b]);
            integer_or_bool(&order.map_err(|thrown| as_text(vm, thrown))?).ok_or_else(|| {
                vm.error("numeric value expected as return value of the compare function")
            })
        })?;
    } else if !sort_plain(&mut array.0.borrow_mut()) {
        heap_sort(vm, array, |a, b| vm.compare(a, b))?;
    }
    Ok(this.clone())
}

/// Only a string that the function throws gets through.
#[cold]
fn as_text(vm: &Vm, thrown: Thrown) -> Thrown {
    if vm.unwinding.error.get().is_string() { thrown } else { vm.error("compare func failed") }
}

/// Sorts items of one type, if equal ones are indistinguishable. Says whether it did.
fn sort_plain(items: &mut [Value]) -> bool {
    let is_ordered = |float: f32| !float.is_nan() && float.to_bits() != (-0.0f32).to_bits();
    if items.iter().all(|item| item.tag() == Tag::Integer) {
        items.sort_unstable_by_key(|item| item.bits() as i64);
    } else if items.iter().all(|item| item.as_float().is_some_and(is_ordered)) {
        let float = |item: &Value| f32::from_bits(item.bits() as u32);
        items.sort_unstable_by(|a, b| float(a).total_cmp(&float(b)));
    } else if items.iter().all(|item| item.as_bytes().is_some_and(|text| !text.contains(&0))) {
        items.sort_unstable_by(|a, b| bytes(a).cmp(bytes(b)));
    } else {
        return false;
    }
    true
}

/// In this heap the children of `n` are `2n` and `2n + 1`, so the first item is its own child.
fn heap_sort(vm: &Vm, array: &Array, order: impl Fn(Value, Value) -> Result<i64>) -> Result {
    let length = array.len();
    let compare = |a: usize, b: usize| {
        let items = array.0.borrow();
        let (a, b) = (items[a].clone(), items[b].clone());
        drop(items);
        let order = order(a, b)?;
        if array.len() == length {
            Ok(order)
        } else {
            vm.fail("array resized during sort operation")
        }
    };
    let sink = |mut parent: usize, end: usize| {
        while 2 * parent < end {
            let left = 2 * parent;
            let child = left + usize::from(left + 1 < end && compare(left, left + 1)? <= 0);
            if compare(parent, child)? >= 0 {
                break;
            }
            if child == parent {
                return vm.fail("inconsistent compare function");
            }
            array.0.borrow_mut().swap(parent, child);
            parent = child;
        }
        Ok(())
    };
    if length > 1 {
        (0..=length / 2).rev().try_for_each(|parent| sink(parent, length))?;
    }
    (1..length).rev().try_for_each(|end| {
        array.0.borrow_mut().swap(0, end);
        sink(0, end)
    })
}
