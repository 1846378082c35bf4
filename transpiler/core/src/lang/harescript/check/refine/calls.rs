//! Calls of methods that can be made directly.

use super::{Refiner, converts, is_passable, name_in};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;

impl Refiner<'_, '_, '_> {
    pub(super) fn call(&mut self, is_statement: bool, operands: &mut Vec<Expr>) -> Option<Expr> {
        let ((key, is_own), program) = (name_in(&operands[0])?, &self.checker.program);
        let (methods, arguments) = (self.known.methods(&key)?.to_vec(), &operands[1].operands);
        let signature = |&(_, id): &(ClassId, FunctionId)| {
            let Function { parameters, required, has_rest, returns, code, .. } = &program[id];
            let types = parameters.get(..arguments.len())?.iter().map(|&id| program[id].ty);
            let fits = arguments.len() >= *required && !has_rest && matches!(code, Code::Body(_));
            fits.then(|| (Vec::from_iter(types), *returns))
        };
        let wanted = signature(&methods[0])?;
        // An argument that may not convert must not end the script before a later one has run.
        let last_call = arguments.iter().rposition(|argument| argument.has_calls()).unwrap_or(0);
        let passes = |(at, (value, &ty)): (usize, (&Expr, &Type))| {
            if at < last_call {
                ty == VARIANT || converts(value.inner_type(), ty)
            } else {
                is_passable(value, ty)
            }
        };
        if methods.iter().any(|method| signature(method).as_ref() != Some(&wanted))
            || wanted.1 == NOTHING && !is_statement
            || wanted.0.iter().chain([&wanted.1]).any(|ty| ty.is_database())
            || !arguments.iter().zip(&wanted.0).enumerate().all(passes)
        {
            return None;
        }
        let (arguments, mut access) = (operands.remove(1).operands, operands.remove(0));
        let has_it = self.checker.member_of(self.class.filter(|_| is_own), &key).is_some();
        let id = match methods[..] {
            [(_, only)] if has_it => only,
            _ => self.dispatcher((key, is_own, arguments.len()), methods),
        };
        let mut all = vec![access.operands.remove(0)];
        all.extend(arguments.into_iter().zip(wanted.0).map(|(value, ty)| self.argument(value, ty)));
        let call = Expr::new(Kind::Call(id), wanted.1, access.span, all);
        Some(if is_statement { call } else { call.wrapped() })
    }

    fn dispatcher(
        &mut self,
        call: (String, bool, usize),
        methods: Vec<(ClassId, FunctionId)>,
    ) -> FunctionId {
        let ((key, is_own, count), checker) = (call.clone(), &mut *self.checker);
        *self.dispatchers.entry(call).or_insert_with(|| {
            let Function { name, span, parameters, returns, .. } = &checker.program[methods[0].1];
            let name = format!("call {}{name}", if is_own { "own " } else { "" });
            let (span, returns, given) = (*span, *returns, parameters[..count].to_vec());
            let mut parameters = vec![checker.variable("object", OBJECT)];
            for id in given {
                parameters.push(
                    checker.variable(&checker.program[id].name.clone(), checker.program[id].ty),
                );
            }
            parameters.iter().for_each(|&id| checker.program[id].reads = 1);
            let id = checker.add_function(&name, checker.program[methods[0].1].file, span);
            let function = &mut checker.program[id];
            (function.required, function.parameters, function.returns) =
                (count + 1, parameters, returns);
            function.code = Code::Dispatch { key, is_own, methods };
            id
        })
    }
}
