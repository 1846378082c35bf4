//! The base functions, the default delegates and the standard libraries.

mod arrays;
mod base;
mod blob;
mod builtin;
mod checked;
mod classes;
mod console;
mod delegates;
mod files;
mod format;
mod functions;
mod inspection;
mod math;
mod numerals;
mod regexp;
mod scalars;
mod sort;
mod standard;
mod stream;
mod strings;
mod system;
mod tables;

pub(super) use builtin::Builtin;
pub(super) use delegates::Delegates;
pub(super) use files::close_files;
pub(super) use format::push_general;
pub(super) use math::Random;

use super::table::Table;
use super::vm::Vm;

pub(super) fn install(vm: &Vm) {
    if let Some(root) = vm.root().object::<Table>() {
        base::install(vm, root);
        standard::install(vm, root);
    }
}
