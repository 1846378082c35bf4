//! The methods of functions, generators and threads.

use super::builtin::{ANY, Builtin, LETTERS, direct};
use super::checked::object;
use super::delegates::{TO_STRING, WEAKREF};
use super::inspection::{require_tracking, thread_stack_infos};
use crate::squirrel::calls::Arguments;
use crate::squirrel::errors::Result;
use crate::squirrel::free_list;
use crate::squirrel::function::{Body, Function};
use crate::squirrel::generator::Generator;
use crate::squirrel::objects::Array;
use crate::squirrel::thread::Thread;
use crate::squirrel::value::{NULL, Tag, Value};
use crate::squirrel::vm::Vm;

pub(super) static METHODS: &[Builtin] = &[
    Builtin::new("call", -1, "c", |vm, this, given| {
        // With a script function last, the reference makes a tail call, which tells no handler.
        let is_quiet =
            given.last().and_then(Value::object).is_some_and(|it: &Function| !it.is_native());
        let result = call(vm, this, given);
        if is_quiet { result } else { reported(vm, this, result) }
    }),
    Builtin::new("pcall", -1, "c", call),
    Builtin::new("acall", 2, "ca", |vm, this, given| {
        reported(vm, this, call_with_array(vm, this, given))
    }),
    Builtin::new("pacall", 2, "ca", call_with_array),
    WEAKREF,
    TO_STRING,
    Builtin::new("bindenv", 2, "cx|y|t", |vm, this, given| vm.bind(&given[0], this.clone())),
    Builtin::new("getinfos", 1, "c", |vm, this, _| Ok(infos(vm, object(this)))),
    Builtin::new("getroot", 1, "c", |vm, this, _| Ok(rooted(vm, this, "getroot")?.root.load())),
    Builtin::new("setroot", 2, "ct", |vm, this, given| {
        rooted(vm, this, "setroot")?.root.set(vm.heap.weak(&given[0]));
        Ok(this.clone())
    }),
];

pub(super) static GENERATOR_METHODS: &[Builtin] = &[
    Builtin::new("getstatus", 1, "g", |vm, this, _| {
        Ok(vm.value(object::<Generator>(this).status()))
    }),
    WEAKREF,
    TO_STRING,
];

pub(super) static THREAD_METHODS: &[Builtin] = &[
    Builtin::new("call", -1, "v", |vm, this, given| object::<Thread>(this).start(vm, given.into())),
    direct!(
        Zero(),
        Builtin::new("wakeup", -1, "v", |vm, this, given| {
            object::<Thread>(this).wake(vm, || Ok(given.first().cloned().unwrap_or_default()))
        })
    ),
    Builtin::new("wakeupthrow", -2, "v.b", wake_with_error),
    Builtin::new("getstatus", 1, "v", |vm, this, _| Ok(vm.value(object::<Thread>(this).status()))),
    WEAKREF,
    Builtin::new("getstackinfos", 2, "vn", thread_stack_infos),
    TO_STRING,
];

/// The first of the values is its `this`.
fn call(vm: &Vm, function: &Value, given: &[Value]) -> Result<Value> {
    let [this, arguments @ ..] = given else { return lacks_this(vm, object(function)) };
    let (entries, callee) = (vm.shadow(given), function.view());
    let result = match arguments {
        [] => [NULL; 0].pass::<false>(vm, callee, this.view()),
        [a] => [a.clone()].pass::<false>(vm, callee, this.view()),
        [a, b] => [a.clone(), b.clone()].pass::<false>(vm, callee, this.view()),
        _ => vm.call(function, this, &mut arguments.to_vec()),
    };
    drop(entries);
    result.inspect(|result| result.take_over(this))
}

fn call_with_array(vm: &Vm, function: &Value, given: &[Value]) -> Result<Value> {
    let _entries = vm.shadow(given);
    let values = free_list::copy(&object::<Array>(&given[0]).0.borrow());
    let result = call(vm, function, &values);
    free_list::recycle(values);
    result
}

fn lacks_this(vm: &Vm, function: &Function) -> Result<Value> {
    let Some(definition) = function.definition() else {
        return vm.fail("wrong number of parameters");
    };
    let least = if definition.is_variadic { "at least " } else { "" };
    let required = definition.parameters.len() + usize::from(!definition.is_variadic);
    vm.fail(format_args!("wrong number of parameters (0 passed, {least}{required} required)"))
}

/// The error handler hears of a script function's failure, even if a caller goes on to catch it.
fn reported(vm: &Vm, function: &Value, result: Result<Value>) -> Result<Value> {
    result.map_err(|thrown| match object::<Function>(function).is_native() {
        true => thrown,
        false => vm.tell_handler(thrown),
    })
}

fn rooted<'a>(vm: &Vm, function: &'a Value, method: &str) -> Result<&'a Function> {
    let function = object::<Function>(function);
    if function.is_native() {
        return vm.fail("closure expected");
    }
    require_tracking(vm, method).map(|()| function)
}

fn infos(vm: &Vm, function: &Function) -> Value {
    let native = |name: Value, count: i64, masks: &[u16]| {
        let checks = masks.iter().map(|&mask| reference_mask(mask).into()).collect();
        let checks = if masks.is_empty() { NULL } else { vm.array_of(checks) };
        let infos = vm.table(4).slot("native", true).slot("name", name);
        infos.slot("paramscheck", count).slot("typecheck", checks).end()
    };
    let definition = match &function.body {
        Body::Script(definition) => definition,
        Body::Builtin(it) => return native(vm.value(it.name), it.count.into(), it.masks()),
        Body::Host(name, _) => return native(name.clone(), 0, &[]),
    };
    let mut parameters = [&["this"], definition.parameters].concat();
    if definition.is_variadic {
        parameters.insert(parameters.len() - 1, "vargv");
    }
    let parameters = parameters.into_iter().map(|name| vm.value(name)).collect();
    vm.table(6)
        .slot("native", false)
        .slot("name", if definition.name.is_empty() { NULL } else { vm.value(definition.name) })
        .slot("src", definition.file)
        .slot("parameters", vm.array_of(parameters))
        .slot("varargs", i64::from(definition.is_variadic))
        .slot("defparams", vm.array_of(function.defaults().into()))
        .end()
}

/// A set of types, in the bits that Squirrel's C interface gives them.
fn reference_mask(mask: u16) -> i64 {
    const BITS: [i64; LETTERS.len()] =
        [0x1, 0x2, 0x4, 0x8, 0x10, 0x20, 0x40, 0x300, 0x400, 0x1000, 0x4000, 0x8000, 0x10000];
    let has = |tag: Tag| mask & 1 << tag as u32 != 0;
    let allowed = LETTERS.iter().zip(BITS).filter(|((_, tag), _)| has(*tag));
    if mask == ANY { -1 } else { allowed.map(|(_, bit)| bit).sum() }
}

fn wake_with_error(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let thread = object::<Thread>(this);
    let is_quiet = thread.status() == "suspended" && given.get(1).is_some_and(|it| !it.is_true());
    match thread.wake(vm, || Err(vm.raise(given[0].clone()))) {
        Err(thrown) if is_quiet => vm.catch(thrown).map(|_| NULL),
        result => result,
    }
}
