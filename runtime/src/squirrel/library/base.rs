//! The base functions and constants.

use super::builtin::{self, Builtin, direct};
use super::checked::{bytes, c_string, count, integer};
use super::{arrays, inspection};
use crate::squirrel::collect;
use crate::squirrel::errors::Result;
use crate::squirrel::table::Table;
use crate::squirrel::thread::Thread;
use crate::squirrel::value::{NULL, Tag, Value};
use crate::squirrel::vm::Vm;
use std::io::{self, Write};

static FUNCTIONS: &[Builtin] = &[
    Builtin::new("seterrorhandler", 2, "", set_error_handler),
    Builtin::new("setdebughook", 2, "", inspection::set_debug_hook),
    Builtin::new("enabledebuginfo", 2, "", |_, _, _| Ok(NULL)),
    Builtin::new("getstackinfos", 2, ".n", inspection::stack_infos),
    Builtin::new("getroottable", 1, "", |vm, _, _| Ok(vm.root.get())),
    Builtin::new("setroottable", 2, "", set_root_table),
    Builtin::new("getconsttable", 1, "", |vm, _, _| Ok(vm.constants.get())),
    Builtin::new("setconsttable", 2, "", set_const_table),
    Builtin::new("assert", -2, "", assert),
    Builtin::new("print", 2, "", print),
    Builtin::new("error", 2, "", print_error),
    Builtin::new("compilestring", -2, ".ss", |vm, _, given| vm.load_text(bytes(&given[0]))),
    Builtin::new("newthread", 2, ".c", |vm, _, given| {
        Ok(vm.heap.add(Thread::new(given[0].clone())))
    }),
    direct!(
        One(value),
        Builtin::new("suspend", -1, "", |vm, this, given| {
            let _entries = vm.shadow(given);
            vm.suspend(given.last().unwrap_or(this).clone())
        })
    ),
    Builtin::new("array", -2, ".n", new_array),
    Builtin::new("type", 2, "", |vm, _, given| Ok(vm.value(given[0].type_name()))),
    Builtin::new("callee", 0, "", inspection::callee),
    Builtin::new("dummy", 0, "", |_, _, _| Ok(NULL)),
    Builtin::new("collectgarbage", 0, "", collect_garbage),
    Builtin::new("resurrectunreachable", 0, "", resurrect_unreachable),
];

pub(super) fn install(vm: &Vm, root: &Table) {
    builtin::install(vm, root, FUNCTIONS);
    root.insert_named("_versionnumber_", 320);
    root.insert_named("_version_", Value::string("Squirrel 3.2 stable"));
    root.insert_named("_charsize_", 1);
    root.insert_named("_intsize_", 8);
    root.insert_named("_floatsize_", 4);
}

fn set_error_handler(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    if matches!(given[0].tag(), Tag::Function | Tag::Null) {
        vm.error_handler.set(given[0].clone());
    }
    Ok(NULL)
}

fn set_root_table(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    if !matches!(given[0].tag(), Tag::Table | Tag::Null) {
        return vm.fail("invalid type");
    }
    inspection::require_tracking(vm, "setroottable")?;
    Ok(vm.root.replace(given[0].clone()))
}

fn set_const_table(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    match given[0].tag() {
        Tag::Table => Ok(vm.constants.replace(given[0].clone())),
        _ => vm.fail("invalid type, expected table"),
    }
}

fn assert(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    if given[0].is_true() {
        return Ok(NULL);
    }
    match given.get(1).and_then(|message| vm.to_string(message).ok()) {
        Some(message) => Err(vm.raise(Value::string(c_string(&message)))),
        None => vm.fail("assertion failed"),
    }
}

fn print(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    let text = vm.to_string(&given[0])?;
    vm.output.borrow_mut().write(c_string(&text));
    Ok(NULL)
}

fn print_error(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    let text = vm.to_string(&given[0])?;
    vm.output.borrow_mut().flush();
    let _ = io::stderr().write_all(c_string(&text));
    Ok(NULL)
}

fn new_array(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    let Ok(length) = usize::try_from(integer(&given[0])) else {
        return vm.fail("cannot create an array with negative size");
    };
    let mut items = Vec::new();
    arrays::grow(vm, &mut items, length, given.get(1))?;
    Ok(vm.array_of(items))
}

/// Gives the number of cycles: emptying an object breaks one if the object is then freed.
fn collect_garbage(vm: &Vm, _: &Value, _: &[Value]) -> Result<Value> {
    let garbage: Vec<_> =
        collect::unreachable(&vm.heap).iter().map(|it| vm.heap.weak(it)).collect();
    let breaks_cycle = |weak: &&Value| {
        let was_alive = !weak.load().is_null();
        weak.load().clear();
        was_alive && weak.load().is_null()
    };
    Ok(count(garbage.iter().filter(breaks_cycle).count()))
}

fn resurrect_unreachable(vm: &Vm, _: &Value, _: &[Value]) -> Result<Value> {
    let mut objects = collect::unreachable(&vm.heap);
    objects.retain(|object| !matches!(object.tag(), Tag::Variable | Tag::Payload | Tag::Weak));
    Ok(if objects.is_empty() { NULL } else { vm.array_of(objects) })
}
