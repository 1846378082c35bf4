//! The standard libraries, and what they keep for each instance of a program.

use super::builtin::{self, Builtin};
use super::{blob, files, math, regexp, stream, strings, system};
use crate::squirrel::class::Class;
use crate::squirrel::errors::{Result, Thrown};
use crate::squirrel::objects::Payload;
use crate::squirrel::table::Table;
use crate::squirrel::value::Value;
use crate::squirrel::vm::Vm;
use std::any::Any;
use std::rc::Rc;

pub(super) fn install(vm: &Vm, root: &Table) {
    let stream = add_class(vm, root, "stream", vm.class_with_payload(), stream::METHODS);
    add_class(vm, root, "blob", vm.plain_class(stream.clone()), blob::METHODS);
    add_class(vm, root, "file", vm.plain_class(stream), files::METHODS);
    add_class(vm, root, "regexp", vm.class_with_payload(), regexp::METHODS);
    builtin::install(vm, root, blob::FUNCTIONS);
    builtin::install(vm, root, strings::FUNCTIONS);
    files::install(vm, root);
    system::install(vm, root);
    math::install(vm, root);
}

fn add_class(
    vm: &Vm,
    root: &Table,
    name: &'static str,
    class: Value,
    methods: &'static [Builtin],
) -> Value {
    for method in methods {
        let (name, function) = (vm.value(method.name), method.value(&vm.heap));
        // No class refuses a method.
        let _ = class.object::<Class>().map(|class| vm.add_to_class(class, &name, function, false));
    }
    root.insert(&vm.value(name), class.clone());
    vm.registry.insert(&vm.value(name), class.clone());
    class
}

/// The library's own class, whatever the script has done to the root table.
fn class(vm: &Vm, name: &'static str) -> Value {
    vm.registry.get(&vm.value(name)).unwrap_or_default()
}

/// An instance of one of the library's classes, with no call of its constructor.
pub(super) fn instance(vm: &Vm, name: &'static str, payload: Rc<dyn Any>) -> Result<Value> {
    let class = class(vm, name);
    let instance = class.object().map(|it| vm.instantiate(&class, it)).unwrap_or_default();
    vm.set_payload(&instance, payload).map(|()| instance)
}

fn require_class(vm: &Vm, this: &Value, name: &'static str) -> Result {
    if vm.is_instance_of(this, class(vm, name))? { Ok(()) } else { vm.fail("invalid type tag") }
}

/// What a constructor of the named class does last.
pub(super) fn construct(
    vm: &Vm,
    this: &Value,
    name: &'static str,
    payload: Rc<dyn Any>,
) -> Result<Value> {
    require_class(vm, this, name)?;
    vm.set_payload(this, payload).map(|()| Value::default())
}

/// For a `this` that is of another class, or is closed, or was never constructed.
#[cold]
pub(super) fn unusable(vm: &Vm, this: &Value, name: &'static str) -> Thrown {
    require_class(vm, this, name)
        .err()
        .unwrap_or_else(|| vm.error(format_args!("the {name} is invalid")))
}

/// The instance's own `T`, which is made when it is first asked for.
pub(super) fn kept<T: Any>(vm: &Vm, name: &'static str, make: impl FnOnce() -> T) -> Rc<T> {
    let key = vm.value(name);
    vm.registry.get(&key).and_then(|kept| kept.object::<Payload>()?.get()).unwrap_or_else(|| {
        let made = Rc::new(make());
        vm.registry.insert(&key, vm.heap.add(Payload::new(made.clone())));
        made
    })
}
