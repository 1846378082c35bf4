use crate::squirrel::{table::Table, vm::Vm};
pub(super) fn install(_: &Vm, _: &Table) {}
pub(in crate::squirrel) fn close_files(_: &Vm) {}
