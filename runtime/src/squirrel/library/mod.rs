//! The base functions, the default delegates and the standard libraries.

mod base;
mod builtin;
mod delegates;
mod standard;

pub(super) use builtin::Builtin;
pub(super) use delegates::Delegates;
pub(super) use standard::close_files;

use super::table::Table;
use super::vm::Vm;

pub(super) fn install(vm: &Vm) {
    if let Some(root) = vm.root().object::<Table>() {
        base::install(vm, root);
        standard::install(vm, root);
    }
}
