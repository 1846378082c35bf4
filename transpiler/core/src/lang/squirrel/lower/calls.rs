//! Calls.

use super::function::{Lowering, call_on};
use super::operand::{Form, Operand, Timing};
use crate::emit::Code;
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use crate::mir::Sequencer;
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

impl Lowering<'_, '_> {
    pub fn call(&mut self, call: &Expr, is_tail: bool) -> Operand {
        let (callee, arguments) = (&call.operands[0], &call.operands[1..]);
        if let (Kind::Call, [this, arguments @ ..]) = (&call.kind, arguments) {
            if let (Kind::Variable(id), Kind::This, None) =
                (&callee.kind, &this.kind, self.function.this)
                && let local = self.read(*id)
                && matches!(local.timing, Timing::Local | Timing::SharedLocal)
            {
                return self.call_local(callee, local, arguments, is_tail);
            }
            let parts = self.operands([callee, this]);
            return self.call_parts(callee, parts, true, arguments, is_tail);
        }
        let mut parts = self.member(callee);
        let is_temporary = parts[0].form == Form::Owned && parts[0].timing != Timing::SharedLocal;
        if !(is_temporary && self.cx.callees.may_start_generator(callee)) {
            return self.call_parts(callee, parts, false, arguments, is_tail);
        }
        // A generator holds its `this` weakly, so it would lose a temporary before it has run.
        let object = self.keep("object", parts[0].clone());
        parts[0] = object.clone();
        let (result, name) =
            (self.call_parts(callee, parts, false, arguments, is_tail), &object.code);
        result.then(quote!(.owning(#name)), Type::Any, [&object])
    }

    /// What a `foreach` iterates over. An object whose method gives that lives as long as the loop.
    pub fn loop_items(&mut self, items: &Expr) -> Operand {
        if let (Kind::MethodCall, [callee, arguments @ ..]) = items.split()
            && let [object, key] = &callee.operands[..]
            && self.cx.has_generators
            && !matches!(object.kind, Kind::This | Kind::Root)
        {
            let mut object = self.expression(object);
            if object.timing != Timing::Any || object.form == Form::Owned {
                object = self.hold("object", false, object.ty, object);
            }
            let parts = vec![object, self.key(key)];
            let items = self.call_parts(callee, parts, false, arguments, false);
            return self.hold("items", false, Type::Any, items);
        }
        self.reusable("items", items)
    }

    /// `parts` are a function and its `this` if it `has_this`, and otherwise an object and a key.
    fn call_parts(
        &mut self,
        callee: &Expr,
        mut parts: Vec<Operand>,
        has_this: bool,
        arguments: &[Expr],
        is_tail: bool,
    ) -> Operand {
        let vm = self.tracking_vm();
        let (before, arguments) = self.detached(|it| it.arguments(callee, arguments));
        let may_suspend = self.cx.callees.call_may_suspend(self.id, callee);
        let is_ready = before.is_empty() && arguments.iter().all(|argument| argument.failures == 0);
        let intrinsic = match (callee.last_name(self.cx.program), arguments.len()) {
            _ if has_this || may_suspend => None,
            (Some("len"), 0) => Some(if is_tail { "tail_len" } else { "len" }),
            (Some("pop"), 0) => Some(if is_tail { "tail_pop" } else { "pop" }),
            (Some("append" | "push"), 1) if !is_tail => Some("append"),
            _ => None,
        };
        // The intrinsics are for arrays, and `this` is seldom one.
        let intrinsic = intrinsic.filter(|_| callee.kind != Kind::Name);
        if is_ready && !has_this && !may_suspend {
            let name = intrinsic.unwrap_or(if is_tail { "tail_invoke" } else { "invoke" });
            parts.extend(if name.ends_with("invoke") { vec![list(arguments)] } else { arguments });
            return self.tried(call_on(vm, name, Type::Any, &parts));
        }
        let object = usize::from(has_this);
        // The statements of the arguments may assign to a variable that the callee would borrow.
        if !before.is_empty()
            && parts[object].timing != Timing::Any
            && parts[object].form != Form::Owned
        {
            let borrowed = parts[object].clone();
            parts[object] = match (borrowed.form, borrowed.ty) {
                (Form::Plain, Type::Any) => self.keep("object", borrowed).into_this(),
                _ => borrowed.owned(),
            };
        }
        let mut function = match (has_this, intrinsic) {
            (true, _) => call_on(vm, "callee", Type::Any, &parts),
            (_, Some(_)) => self.tried(call_on(vm, "appender", Type::Any, &parts)),
            _ => self.tried(call_on(vm, "method", Type::Any, &parts)),
        };
        if !before.is_empty() {
            function = self.temporary("callee", function);
            self.block.extend(before);
        }
        self.with_arguments(callee, function, arguments, is_tail)
    }

    fn arguments(&mut self, callee: &Expr, arguments: &[Expr]) -> Vec<Operand> {
        let (program, mut operands) = (self.cx.program, self.operands(arguments));
        if let (Some("dofile" | "loadfile"), [path, ..]) = (callee.last_name(program), arguments)
            && let Some(path) = path.known_string(program)
            && let Some(path) = program.redirected_paths.get(&(self.function.source, path))
        {
            operands[0] = self.expression(&Expr::string(path, callee.span));
        }
        operands
    }

    /// The reference reads a local that it calls after the arguments, which may assign to it.
    fn call_local(
        &mut self,
        callee: &Expr,
        local: Operand,
        arguments: &[Expr],
        is_tail: bool,
    ) -> Operand {
        let mut arguments = self.operands(arguments);
        if local.timing == Timing::SharedLocal && arguments.iter().any(|it| it.failures > 0) {
            arguments = arguments.into_iter().map(|it| self.temporary("argument", it)).collect();
        }
        let parts = [local, self.this()];
        let function = call_on(self.tracking_vm(), "callee", Type::Any, &parts);
        self.with_arguments(callee, function, arguments, is_tail)
    }

    /// Calls a function that has been looked up.
    fn with_arguments(
        &self,
        callee: &Expr,
        mut function: Operand,
        arguments: Vec<Operand>,
        is_tail: bool,
    ) -> Operand {
        if self.cx.callees.call_may_suspend(self.id, callee) {
            let locals = self.locals_list();
            let list = &locals.code;
            function = function.then(quote!(.with_locals(#list)), Type::Any, [&locals]);
        }
        let arguments = list(arguments);
        let (verb, passed) =
            (if is_tail { quote!(tail_call) } else { quote!(call) }, &arguments.code);
        self.tried(function.then(quote!(.#verb(#passed)), Type::Any, [&arguments]))
    }

    pub fn initialised(&mut self, expr: &Expr) -> Operand {
        let object = self.expression(&expr.operands[0]);
        let object = self.keep("object", object);
        for (key, value, _) in expr.slots() {
            let mut parts = vec![object.clone(), self.key(key)];
            self.then_operand(&mut parts, |it| it.expression(value));
            let set = self.fallible("set", Type::Any, &parts);
            self.discard(set);
        }
        Operand { form: Form::Owned, ..object }
    }
}
