use super::builtin::{self, Builtin};
use crate::squirrel::{table::Table, value::NULL, vm::Vm};
static FUNCTIONS: &[Builtin] = &[Builtin::new("print", 2, "", |vm, _, a| {
    let t = vm.to_string(&a[0])?;
    vm.output.borrow_mut().write(t.as_bytes().unwrap_or_default());
    Ok(NULL)
})];
pub(super) fn install(vm: &Vm, root: &Table) {
    builtin::install(vm, root, FUNCTIONS)
}
