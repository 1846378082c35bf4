//! Arrays, tables, classes and closures.

use super::calls::{MAX_TUPLE, list};
use super::function::{Lowering, call_on};
use super::operand::{Form, Operand, constant_variant};
use crate::emit::Code;
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use proc_macro2::Literal;
use quote::quote;

/// A longer array is built a part at a time.
const ITEMS_AT_A_TIME: usize = 64;

impl Lowering<'_, '_> {
    pub fn array(&mut self, items: &[Expr]) -> Operand {
        if let Some(constant) = self.constant_items(items) {
            return self.operation("array", Type::Any, &[constant]);
        }
        if let Some(constants) = self.mixed_constants(items) {
            return self.operation("array_of_constants", Type::Any, &[constants]);
        }
        let mut chunks = items.chunks(ITEMS_AT_A_TIME);
        let first = list(self.operands(chunks.next().unwrap_or_default()));
        let mut array = self.operation("array", Type::Any, &[first]);
        for chunk in chunks {
            let parts = [self.split_off("array", array), list(self.operands(chunk))];
            array = self.operation("more_items", Type::Any, &parts);
        }
        array
    }

    /// Many literals of one type become a constant slice, which costs rustc no code.
    fn constant_items(&mut self, items: &[Expr]) -> Option<Operand> {
        let ty = self.types.of(items.get(MAX_TUPLE)?);
        let is_alike = |item: &Expr| match &item.kind {
            Kind::Scalar(Scalar::String(bytes)) if str::from_utf8(bytes).is_err() => false,
            Kind::Scalar(scalar) => Type::of_scalar(scalar) == ty,
            _ => false,
        };
        let items = items
            .iter()
            .all(is_alike)
            .then(|| items.iter().map(|item| self.expression(item).code))?;
        Some(Operand::constant(quote!([#(#items),*].as_slice()), Form::Plain))
    }

    /// Very many literals of several types become a slice of `Constant`s.
    fn mixed_constants(&mut self, items: &[Expr]) -> Option<Operand> {
        let is_literal = |item: &Expr| matches!(item.kind, Kind::Null | Kind::Scalar(_));
        let constant = |item: &Expr| match &item.kind {
            Kind::Scalar(Scalar::String(bytes)) => {
                let bytes = Literal::byte_string(bytes);
                quote!(Constant::String(#bytes))
            }
            Kind::Scalar(scalar) => {
                let (variant, value) = (constant_variant(scalar), self.expression(item).code);
                quote!(Constant::#variant(#value))
            }
            _ => quote!(Constant::Null),
        };
        let is_data = items.len() > ITEMS_AT_A_TIME && items.iter().all(is_literal);
        let items = is_data.then(|| items.iter().map(constant))?;
        Some(Operand::constant(quote!(&[#(#items),*]), Form::Plain))
    }

    pub fn table(&mut self, literal: &Expr) -> Operand {
        if literal.operands.is_empty() {
            return self.operation("empty_table", Type::Any, &[]);
        }
        let vm = self.vm();
        let size = Code::integer(literal.operands.len() as i64);
        let mut table = Operand::of(Code::primary(quote!(#vm.table(#size))), Type::Any, []);
        for (key, value, _) in literal.slots() {
            let mut parts = vec![table];
            self.then_operand(&mut parts, |it| {
                if it.function.is_top_level { it.expression(key) } else { it.key(key) }
            });
            self.then_operand(&mut parts, |it| it.expression(value));
            let can_fail = !matches!(key.kind, Kind::Scalar(_) | Kind::Constant(_));
            let (key, value) = (parts[1].passed(), parts[2].passed());
            table = self.shallow(match can_fail {
                true => self.tried(parts[0].then(
                    quote!(.computed_slot(#key, #value)),
                    Type::Any,
                    &parts[1..],
                )),
                false => parts[0].then(quote!(.slot(#key, #value)), Type::Any, &parts[1..]),
            });
        }
        table.then(quote!(.end()), Type::Any, [])
    }

    pub fn class(&mut self, has_base: bool, operands: &[Expr]) -> Operand {
        let (head, members) = operands.split_at(1 + usize::from(has_base));
        let parts = self.operands(head);
        let mut class = match has_base {
            true => self.fallible("subclass", Type::Any, &parts),
            false => call_on(self.tracking_vm(), "class", Type::Any, &parts),
        };
        for member in members {
            let mut parts = vec![class];
            for part in &member.operands {
                self.then_operand(&mut parts, |it| it.expression(part));
            }
            let is_static = member.kind == Kind::Slot { is_static: true };
            let passed = parts[1..].iter().map(Operand::passed);
            let call = match (passed.len(), is_static) {
                (3, _) => quote!(.with_attributes(#(#passed,)* #is_static)),
                (_, true) => quote!(.static_member(#(#passed),*)),
                (_, false) => quote!(.member(#(#passed),*)),
            };
            class = self.shallow(self.tried(parts[0].then(call, Type::Any, &parts[1..])));
        }
        class.then(quote!(.end()), Type::Any, [])
    }

    pub fn closure(&mut self, id: FunctionId, has_environment: bool, operands: &[Expr]) -> Operand {
        let mut given = self.operands(operands);
        let environment = has_environment.then(|| given.remove(0));
        let (definition, captures) =
            (&self.cx.functions[id.0].1, &self.cx.program.functions[id.0].captures);
        let mut parts = vec![Operand::constant(quote!(&#definition), Form::Plain)];
        parts.extend((!given.is_empty()).then(|| list(given)));
        let name = match (parts.len(), captures.is_empty()) {
            (1, true) => "function",
            (1, false) => "closure",
            _ => "closure_with_defaults",
        };
        parts.extend(
            (name != "function")
                .then(|| list(captures.iter().map(|&id| self.storage(id)).collect())),
        );
        let function = self.operation(name, Type::Any, &parts);
        match environment {
            Some(environment) => self.fallible("bind", Type::Any, &[environment, function]),
            None => function,
        }
    }
}
