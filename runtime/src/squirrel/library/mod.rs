//! The base functions, the default delegates and the standard libraries.

mod arrays;
mod base;
mod builtin;
mod checked;
mod classes;
mod delegates;
mod functions;
mod inspection;
mod numerals;
mod scalars;
mod sort;
mod standard;
mod tables;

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
