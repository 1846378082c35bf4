//! Operations that may suspend the thread. Each lists the function's locals for the runtime's shadow
//! stack, so that the collector can find a cycle through them.

use super::function::{Lowering, call_on};
use super::operand::{Form, Operand};
use crate::emit::Code;
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use quote::quote;

impl Lowering<'_, '_> {
    pub fn add_owner(&mut self, variable: &Operand) {
        self.owners.extend((!variable.ty.is_plain()).then(|| variable.clone()));
    }

    /// Whether a parameter or an item needs a Rust variable. One that is never read still holds its value.
    pub fn needs_name(&self, id: VarId) -> bool {
        self.variable(id).is_mentioned || self.cx.callees.may_be_suspended(self.id)
    }

    /// The array of locals.
    pub fn locals_list(&self) -> Operand {
        // A running generator owns its `this`, which any other function borrows.
        let this = self.function.is_generator.then(|| Code::primary(quote!(this.as_value())));
        let locals = this.into_iter().chain(self.owners.iter().map(Operand::passed));
        Operand::of(Code::primary(quote!([#(#locals),*])), Type::Any, &self.owners)
    }

    /// As `tried`, for an operation that may resume a generator. Its operands must make no call.
    pub fn resuming(&self, mut operation: Operand) -> Operand {
        if self.cx.callees.resume_may_suspend(self.id) {
            let locals = self.locals_list();
            let (list, code) = (&locals.code, &operation.code);
            let code = Code::primary(quote!(vm.with_locals(#list, || #code)));
            operation = Operand::of(code, Type::Any, [&operation, &locals]);
        }
        self.tried(operation)
    }

    pub fn resume(&mut self, mut generator: Operand) -> Operand {
        let owners = self.owners.len();
        if self.cx.callees.resume_may_suspend(self.id) && generator.form == Form::Owned {
            generator = self.keep("generator", generator);
            self.owners.extend((generator.form == Form::Place).then(|| generator.clone()));
        }
        let resumed = self.resuming(call_on(self.tracking_vm(), "resume", Type::Any, &[generator]));
        self.owners.truncate(owners);
        resumed
    }
}
