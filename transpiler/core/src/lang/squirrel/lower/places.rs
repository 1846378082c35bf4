//! Members, and assignments to them and to variables.

use super::function::Lowering;
use super::operand::{Form, Operand, Timing};
use super::operators::{op_operand, spelling};
use super::sums::adds_to;
use crate::flow::{self, Access, Leaf};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use crate::mir::Sequencer;
use quote::quote;

impl Lowering<'_, '_> {
    /// The object and the key of a `Name` or a `Member`.
    pub fn member(&mut self, expr: &Expr) -> Vec<Operand> {
        self.object_and_key(expr, Self::key)
    }

    fn object_and_key(
        &mut self,
        expr: &Expr,
        key: fn(&mut Self, &Expr) -> Operand,
    ) -> Vec<Operand> {
        let mut parts = vec![self.expression(&expr.operands[0])];
        self.then_operand(&mut parts, |it| key(it, &expr.operands[1]));
        parts
    }

    /// A key that is spelled like a name gets a `Key`, and with that its caches.
    pub fn key(&mut self, key: &Expr) -> Operand {
        let is_name = |name: &&str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_')
        };
        match key.text().filter(is_name) {
            Some(name) => Operand::constant(self.cx.key(name), Form::Plain),
            None => self.expression(key),
        }
    }

    /// Gives the assignment's value, which is valid only if `is_used`.
    pub fn assign(
        &mut self,
        target: &Expr,
        how: Assignment,
        value: &Expr,
        is_used: bool,
    ) -> Operand {
        if let Kind::Variable(id) = target.kind {
            match (how, value.split()) {
                (Assignment::Compound(op), _) => self.update_variable(id, op, value),
                (_, (Kind::Chain(ops), [first, operand]))
                    if matches!(
                        ops[0],
                        Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide
                    ) && first.is_same(target)
                        && self.variable(id).owner == self.id =>
                {
                    self.update_variable(id, ops[0], operand);
                }
                _ if !self.types.of_variable(id).is_plain() && adds_to(target, value) => {
                    let sum = self.sum(target, value);
                    self.store_sum(id, sum);
                }
                _ => {
                    let value = self.expression(value);
                    self.assign_variable(id, value);
                }
            }
            return self.read(id);
        }
        let mut parts = self.object_and_key(
            target,
            if how == Assignment::NewSlot { Self::expression } else { Self::key },
        );
        if let Assignment::Compound(op) = how {
            parts.push(op_operand(op));
            self.then_operand(&mut parts, |it| it.expression(value));
            return self.changed_member("update_member", &parts, is_used);
        }
        if adds_to(target, value) {
            self.then_operand(&mut parts, |it| it.sum(target, value));
            let name = if how == Assignment::Plain { "set_sum" } else { "new_slot_sum" };
            return self.changed_member(name, &parts, is_used);
        }
        self.then_operand(&mut parts, |it| {
            let value = it.expression(value);
            if is_used { it.keep("assigned", value) } else { value }
        });
        self.changed_member(
            if how == Assignment::Plain { "set" } else { "new_slot" },
            &parts,
            false,
        );
        let value = parts.remove(2);
        if is_used { value.owned() } else { value }
    }

    fn changed_member(&mut self, name: &str, parts: &[Operand], is_used: bool) -> Operand {
        let change = self.fallible(name, Type::Any, parts);
        if !is_used {
            self.discard(change.clone());
        }
        change
    }

    pub fn assign_variable(&mut self, id: VarId, value: Operand) {
        let storage = self.storage(id);
        if !self.variable(id).is_shared() {
            return self.store(&storage, value);
        }
        let value = self.as_head("assigned", value.clone().stored_as(value.ty));
        let code = &value.code;
        self.discard(storage.then(quote!(.write(#code)), Type::Any, [&value]));
    }

    /// The operand is evaluated before the variable is read.
    fn update_variable(&mut self, id: VarId, op: Binary, operand: &Expr) {
        let operand = self.expression(operand);
        let (storage, is_shared) = (self.storage(id), self.variable(id).is_shared());
        let (local, name) = (storage.uses[0].0, storage.code.clone());
        let is_native = storage.ty == Type::Float
            || (storage.ty == Type::Integer
                && matches!(op, Binary::Divide | Binary::Modulo)
                && operand.known_integer() > Some(0));
        if is_native && let Some(operator) = spelling(op).1 {
            let operand =
                if storage.ty == Type::Float { self.after_float(op, operand) } else { operand };

            return self.push(operand, |Leaf { code, mut uses }| {
                uses.push((local, Access::Update));
                flow::Stmt::Run(Leaf { code: name.updated(operator, code), uses })
            });
        }
        if storage.ty.is_plain() || (!is_shared && operand.uses.iter().any(|used| used.0 == local))
        {
            let old = Operand { timing: Timing::Local, ..storage.clone() };
            if op == Binary::Add && !storage.ty.is_plain() {
                let sum = self.fallible("sum", Type::Any, &[old, operand]);
                return self.store_sum(id, sum);
            }
            let value = self.binary(old, op, operand);
            return self.store(&storage, value);
        }
        let variable = if is_shared { storage } else { self.borrowed_mutably(storage) };
        let update = self.fallible(
            if is_shared { "update_shared" } else { "update" },
            Type::Any,
            &[variable, op_operand(op), operand],
        );
        self.discard(update);
    }

    /// `--` adds -1, which an `_add` metamethod can observe.
    pub fn step(&mut self, target: &Expr, by: i64, is_prefix: bool, is_used: bool) -> Operand {
        let amount = Scalar::Integer(by);
        let Kind::Variable(id) = target.kind else {
            let mut parts = self.member(target);
            parts.extend(is_prefix.then(|| op_operand(Binary::Add)));
            parts.push(Operand::scalar(&amount));
            return self.changed_member(
                if is_prefix { "update_member" } else { "step_member" },
                &parts,
                is_used,
            );
        };
        let old = self.read(id);
        let old = (!is_prefix).then(|| self.temporary("old", old));
        let subtracts = self.types.of_variable(id).is_number() && by < 0;
        let (op, amount) =
            if subtracts { (Binary::Subtract, Scalar::Integer(1)) } else { (Binary::Add, amount) };
        self.update_variable(id, op, &Kind::Scalar(amount).at(target.span));
        old.unwrap_or_else(|| self.read(id))
    }
}
