//! The methods of classes and instances.

use super::builtin::Builtin;
use super::checked::object;
use super::delegates::{TO_STRING, WEAKREF};
use super::tables::{raw_get, raw_in, raw_set};
use crate::squirrel::class::Class;
use crate::squirrel::errors::Result;
use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;

pub(super) static METHODS: &[Builtin] = &[
    Builtin::new("getattributes", 2, "y.", get_attributes),
    Builtin::new("setattributes", 3, "y..", set_attributes),
    Builtin::new("rawget", 2, "y", raw_get),
    Builtin::new("rawset", 3, "y", raw_set),
    Builtin::new("rawin", 2, "y", raw_in),
    WEAKREF,
    TO_STRING,
    Builtin::new("instance", 1, "y", |vm, this, _| Ok(vm.instantiate(this, object(this)))),
    Builtin::new("getbase", 1, "y", |_, this, _| Ok(object::<Class>(this).base.clone())),
    Builtin::new("newmember", -3, "y", |vm, this, given| new_member(vm, this, given, false)),
    Builtin::new("rawnewmember", -3, "y", |vm, this, given| new_member(vm, this, given, true)),
];

pub(super) static INSTANCE_METHODS: &[Builtin] = &[
    Builtin::new("getclass", 1, "x", |_, this, _| {
        Ok(this.as_instance().map_or(NULL, |instance| instance.class_value.clone()))
    }),
    Builtin::new("rawget", 2, "x", raw_get),
    Builtin::new("rawset", 3, "x", raw_set),
    Builtin::new("rawin", 2, "x", raw_in),
    WEAKREF,
    TO_STRING,
];

/// A null key stands for the class itself.
fn get_attributes(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let class = object::<Class>(this);
    if given[0].is_null() {
        return Ok(class.attributes.get());
    }
    let selector = class.members.borrow().selector(&given[0]);
    let selector = selector.ok_or_else(|| vm.error("wrong index"))?;
    Ok(class.members.borrow_mut().at(selector).attributes.clone())
}

fn set_attributes(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let (class, attributes) = (object::<Class>(this), given[1].clone());
    if given[0].is_null() {
        return Ok(class.attributes.replace(attributes));
    }
    class.replace_attributes(&given[0], attributes).ok_or_else(|| vm.error("wrong index"))
}

fn new_member(vm: &Vm, this: &Value, given: &[Value], is_raw: bool) -> Result<Value> {
    if given[0].is_null() {
        return vm.fail("null key");
    }
    let parts = std::array::from_fn(|at| given.get(at).cloned().unwrap_or_default());
    vm.new_member(this, parts, given.get(3).is_some_and(Value::is_true), is_raw)?;
    Ok(this.clone())
}
