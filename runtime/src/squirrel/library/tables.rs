//! The methods of tables, some of which classes and instances share.

use super::builtin::{Builtin, direct};
use super::checked::{count, object};
use super::delegates::{TO_STRING, WEAKREF};
use crate::squirrel::class::Class;
use crate::squirrel::errors::Result;
use crate::squirrel::free_list;
use crate::squirrel::lookup;
use crate::squirrel::map::Entry;
use crate::squirrel::objects::Array;
use crate::squirrel::table::Table;
use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;

pub(super) static METHODS: &[Builtin] = &[
    direct!(
        Zero(),
        Builtin::new("len", 1, "t", |_, this, _| Ok(count(object::<Table>(this).len())))
    ),
    direct!(One(key), Builtin::new("rawget", 2, "t", raw_get)),
    Builtin::new("rawset", 3, "t", raw_set),
    Builtin::new("rawdelete", 2, "t", raw_delete),
    direct!(One(key), Builtin::new("rawin", 2, "t", raw_in)),
    WEAKREF,
    TO_STRING,
    Builtin::new("clear", 1, ".", clear),
    Builtin::new("setdelegate", 2, ".t|o", set_delegate),
    Builtin::new("getdelegate", 1, ".", get_delegate),
    Builtin::new("filter", 2, "tc", filter),
    Builtin::new("map", 2, "tc", map),
    Builtin::new("keys", 1, "t", |vm, this, _| Ok(listed(vm, this, |entry| entry.key.clone()))),
    Builtin::new("values", 1, "t", |vm, this, _| Ok(listed(vm, this, |entry| entry.value.load()))),
];

pub(super) fn raw_get(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    lookup::raw_get(this, &given[0]).ok_or_else(|| vm.error("the index doesn't exist"))
}

pub(super) fn raw_in(_: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    Ok(lookup::raw_get(this, &given[0]).is_some().into())
}

pub(super) fn raw_set(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let (key, value) = (&given[0], given[1].clone());
    if key.is_null() {
        return vm.fail("null key");
    }
    if let Some(table) = this.object::<Table>() {
        table.insert(key, value);
    } else if let Some(class) = this.object::<Class>() {
        // A class that has instances ignores a new field.
        vm.add_to_class(class, key, value, false).or_else(|thrown| vm.catch(thrown).map(drop))?;
    } else {
        lookup::raw_replace(this, key, value).map_err(|_| vm.no_such_index(key))?;
    }
    Ok(this.clone())
}

fn raw_delete(_: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    Ok(object::<Table>(this).remove(&given[0]).unwrap_or_default())
}

pub(super) fn clear(vm: &Vm, this: &Value, _: &[Value]) -> Result<Value> {
    match (this.object::<Table>(), this.object::<Array>()) {
        (Some(table), _) => drop(table.map.take()),
        (_, Some(array)) => drop(array.0.take()),
        _ => return vm.fail("clear only works on table and array"),
    }
    Ok(this.clone())
}

fn set_delegate(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let Some(table) = this.object::<Table>() else {
        return vm.fail(format_args!("unexpected type {}", this.type_name()));
    };
    let next = |link: &Value| Some(link.object::<Table>()?.delegate.get());
    if std::iter::successors(Some(given[0].clone()), next).any(|link| link.is(this)) {
        return vm.fail("delegate cycle");
    }
    table.delegate.set(given[0].clone());
    Ok(this.clone())
}

fn get_delegate(vm: &Vm, this: &Value, _: &[Value]) -> Result<Value> {
    this.object::<Table>().map(|table| table.delegate.get()).ok_or_else(|| vm.error("wrong type"))
}

/// The table may change between one slot and the next.
fn slots(table: &Value) -> impl Iterator<Item = (Value, Value)> {
    let (table, mut from) = (object::<Table>(table), 0);
    std::iter::from_fn(move || {
        let (key, value, next) = table.next(from)?;
        from = next;
        Some((key, value))
    })
}

fn listed(vm: &Vm, this: &Value, part: impl Fn(&Entry) -> Value) -> Value {
    let map = object::<Table>(this).map.borrow();
    let mut items = free_list::vec(map.len());
    items.extend(map.iter().map(part));
    vm.array_of(items)
}

fn filter(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let kept = Table::default();
    for (key, value) in slots(this) {
        if vm.call_back(&given[0], this, &mut [key.clone(), value.clone()])?.is_true() {
            kept.insert(&key, value);
        }
    }
    Ok(vm.heap.add(kept))
}

/// The result is an array, as long as the table was at first.
fn map(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let mut results = vec![NULL; object::<Table>(this).len()];
    for (result, (key, value)) in results.iter_mut().zip(slots(this)) {
        *result = vm.call_back(&given[0], this, &mut [key, value])?;
    }
    Ok(vm.array_of(results))
}
