//! Calls.

use super::function::{Lowering, call_on};
use super::operand::{Form, Operand, Timing};
use crate::emit::Code;
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use quote::quote;

/// The longest tuple that the runtime takes.
pub const MAX_TUPLE: usize = 8;

/// Operands as one argument of the runtime's: a tuple, or else an array of values.
pub fn list(operands: Vec<Operand>) -> Operand {
    let is_tuple = operands.len() <= MAX_TUPLE;
    let operands: Vec<Operand> =
        if is_tuple { operands } else { operands.into_iter().map(Operand::owned).collect() };
    let passed = operands.iter().map(Operand::passed);
    let code = if is_tuple { quote!((#(#passed,)*)) } else { quote!([#(#passed),*]) };
    Operand::of(Code::primary(code), Type::Any, &operands)
}

/// Calls a function that has been looked up.
fn with_arguments(callee: Operand, arguments: Vec<Operand>, is_tail: bool) -> Operand {
    let arguments = list(arguments);
    let (verb, passed) = (if is_tail { quote!(tail_call) } else { quote!(call) }, &arguments.code);
    callee.then(quote!(.#verb(#passed)), Type::Any, [&arguments]).tried()
}

impl Lowering<'_, '_> {
    pub fn call(
        &mut self,
        callee: &Expr,
        this: Option<&Expr>,
        arguments: &[Expr],
        is_tail: bool,
    ) -> Operand {
        if let (Expr::Variable(id), Some(Expr::This), None) = (callee, this, self.function.this) {
            let local = self.read(*id);
            if matches!(local.timing, Timing::Local | Timing::SharedLocal) {
                return self.call_local(local, arguments, is_tail);
            }
        }
        let mut parts = match this {
            Some(this) => self.in_order([callee, this]),
            None => self.member(callee),
        };
        let vm = self.vm_at_line();
        let (before, arguments) = self.prelude(|it| it.in_order(arguments));
        let is_ready = before.is_empty() && arguments.iter().all(|argument| argument.failures == 0);
        let intrinsic = match (callee.last_name(self.cx.program), arguments.len()) {
            _ if this.is_some() => None,
            (Some("len"), 0) => Some(if is_tail { "tail_len" } else { "len" }),
            (Some("pop"), 0) => Some(if is_tail { "tail_pop" } else { "pop" }),
            (Some("append" | "push"), 1) if !is_tail => Some("append"),
            _ => None,
        };
        // Only an array has the intrinsic, and `this` is seldom one.
        let intrinsic = intrinsic.filter(|_| !matches!(callee, Expr::Name(_)));
        if this.is_none() && is_ready {
            let name = intrinsic.unwrap_or(if is_tail { "tail_invoke" } else { "invoke" });
            parts.extend(if name.ends_with("invoke") { vec![list(arguments)] } else { arguments });
            return call_on(vm, name, Type::Any, &parts).tried();
        }
        let object = usize::from(this.is_some());
        // The statements of the arguments may assign to a variable that the callee would borrow.
        if !before.is_empty()
            && parts[object].timing != Timing::Any
            && parts[object].form != Form::Owned
        {
            let lent = parts[object].clone();
            parts[object] = match (lent.form, lent.ty) {
                (Form::Plain, Type::Any) => self.keep("object", lent).into_this(),
                _ => lent.owned(),
            };
        }
        let mut callee = match this {
            Some(_) => call_on(vm, "callee", Type::Any, &parts),
            None if intrinsic.is_some() => call_on(vm, "appender", Type::Any, &parts).tried(),
            None => call_on(vm, "method", Type::Any, &parts).tried(),
        };
        if !before.is_empty() {
            callee = self.spill("callee", callee);
            self.block.extend(before);
        }
        with_arguments(callee, arguments, is_tail)
    }

    /// The reference reads a local that it calls after the arguments, which may assign to it.
    fn call_local(&mut self, local: Operand, arguments: &[Expr], is_tail: bool) -> Operand {
        let mut arguments = self.in_order(arguments);
        if local.timing == Timing::SharedLocal && arguments.iter().any(|it| it.failures > 0) {
            arguments = arguments.into_iter().map(|it| self.spill("argument", it)).collect();
        }
        let parts = [local, self.expression(&Expr::This)];
        with_arguments(call_on(self.vm_at_line(), "callee", Type::Any, &parts), arguments, is_tail)
    }

    pub fn initialised(&mut self, call: &Expr, slots: &[Slot]) -> Operand {
        let object = self.expression(call);
        let object = self.keep("object", object);
        for slot in slots {
            let mut parts = vec![object.clone(), self.key(&slot.key)];
            self.then_operand(&mut parts, |it| it.expression(&slot.value));
            let set = self.fallible("set", Type::Any, &parts);
            self.discard(set);
        }
        Operand { form: Form::Owned, ..object }
    }
}
