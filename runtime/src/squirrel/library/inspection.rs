//! What a script can learn of its own calls. They are tracked only in a program that names one of
//! the functions that need them.

use super::checked::{integer, object};
use crate::squirrel::errors::Result;
use crate::squirrel::function::Function;
use crate::squirrel::position::Position;
use crate::squirrel::thread::Thread;
use crate::squirrel::value::{NULL, Tag, Value};
use crate::squirrel::vm::Vm;

pub(super) fn require_tracking(vm: &Vm, name: &str) -> Result {
    if vm.program.tracks_calls {
        return Ok(());
    }
    vm.fail(format_args!(
        "cannot call '{name}' by a computed name: calls are tracked only in a program that spells it out"
    ))
}

pub(super) fn set_debug_hook(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    match given[0].tag() {
        Tag::Function => {
            vm.fail("cannot set a debug hook: a transpiled program has no interpreter to call it")
        }
        _ => Ok(NULL),
    }
}

pub(super) fn callee(vm: &Vm, _: &Value, _: &[Value]) -> Result<Value> {
    require_tracking(vm, "callee")?;
    let function = vm.context.frames.borrow().last().map(|frame| frame.0.clone());
    function.ok_or_else(|| vm.error("no closure in the calls stack"))
}

pub(super) fn stack_infos(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    require_tracking(vm, "getstackinfos")?;
    let frames = vm.context.frames.borrow();
    Ok(match integer(&given[0]) {
        0 => described(vm, "getstackinfos", "NATIVE", -1),
        level => {
            script_call(vm, &frames, vm.position.get(), level.saturating_sub(1)).unwrap_or_default()
        }
    })
}

pub(super) fn thread_stack_infos(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    require_tracking(vm, "getstackinfos")?;
    let thread = object::<Thread>(this);
    match thread.status() {
        "running" => stack_infos(vm, this, given),
        "suspended" => {
            let (frames, last) = thread.frames();
            Ok(script_call(vm, &frames, last, integer(&given[0])).unwrap_or_default())
        }
        _ => Ok(NULL),
    }
}

/// Level 0 is the last of the frames, which is at `last`.
fn script_call(vm: &Vm, frames: &[(Value, Position)], last: Position, level: i64) -> Option<Value> {
    let at = frames.len().checked_sub(usize::try_from(level).ok()?)?.checked_sub(1)?;
    let definition = frames[at].0.object::<Function>()?.definition()?;
    let name = if definition.name.is_empty() { "unknown" } else { definition.name };
    let line = frames.get(at + 1).map_or(last, |next| next.1).line();
    Some(described(vm, name, definition.file, line.into()))
}

fn described(vm: &Vm, name: &'static str, file: &'static str, line: i64) -> Value {
    let infos = vm.table(4).slot("func", name).slot("src", file).slot("line", line);
    infos.slot("locals", vm.empty_table()).end()
}
