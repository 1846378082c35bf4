//! Operators: Rust's own where the types are known and the meaning is the same, else the runtime's.

use super::function::Lowering;
use super::operand::{Form, Operand};
use crate::emit::{Case, Code, Operator};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use quote::{format_ident, quote};

/// The runtime's name for an operator, and Rust's operator.
pub fn spelling(op: Binary) -> (&'static str, Option<Operator>) {
    match op {
        Binary::Add => ("add", Some(Operator::Add)),
        Binary::Subtract => ("subtract", Some(Operator::Subtract)),
        Binary::Multiply => ("multiply", Some(Operator::Multiply)),
        Binary::Divide => ("divide", Some(Operator::Divide)),
        Binary::Modulo => ("modulo", Some(Operator::Remainder)),
        Binary::BitAnd => ("bit_and", Some(Operator::BitAnd)),
        Binary::BitOr => ("bit_or", Some(Operator::BitOr)),
        Binary::BitXor => ("bit_xor", Some(Operator::BitXor)),
        Binary::ShiftLeft => ("shift_left", None),
        Binary::ShiftRight => ("shift_right", None),
        Binary::ShiftRightUnsigned => ("shift_right_unsigned", None),
        Binary::Equal => ("equal", Some(Operator::Equal)),
        Binary::NotEqual => ("equal", Some(Operator::NotEqual)),
        Binary::Less => ("less", Some(Operator::Less)),
        Binary::AtMost => ("at_most", Some(Operator::LessOrEqual)),
        Binary::Greater => ("greater", Some(Operator::Greater)),
        Binary::AtLeast => ("at_least", Some(Operator::GreaterOrEqual)),
        Binary::Compare => ("compare", None),
        Binary::In => ("is_in", None),
        Binary::InstanceOf => ("is_instance_of", None),
    }
}

fn opposite(op: Binary) -> Option<Operator> {
    spelling(op).1?.opposite()
}

/// An arithmetic operator, as the runtime takes it.
pub fn op_operand(op: Binary) -> Operand {
    let name = format_ident!("{}", Case::Camel.spell(spelling(op).0));
    Operand::constant(quote!(op::#name), Form::Plain)
}

fn as_float(operand: Operand) -> Operand {
    match operand.known_integer() {
        _ if operand.ty == Type::Float => operand,
        Some(integer) if operand.is_untyped => Operand::scalar(&Scalar::Float(integer as f32)),
        _ => Operand::of(operand.code.clone().cast(quote!(f32)), Type::Float, [&operand]),
    }
}

impl Lowering<'_, '_> {
    pub fn unary(&mut self, op: Unary, expr: &Expr) -> Operand {
        if op == Unary::Not {
            return self.truth(expr).negated();
        }
        let operand = self.expression(expr);
        let (code, is_untyped) = (operand.code.clone(), operand.is_untyped);
        let name = match (op, operand.ty) {
            (Unary::Negate, Type::Integer) if is_untyped => {
                return Operand::of(
                    Code::primary(quote!(i64::wrapping_neg(#code))),
                    Type::Integer,
                    [&operand],
                );
            }
            (Unary::Negate, Type::Integer) => {
                return operand.then(quote!(.wrapping_neg()), Type::Integer, []);
            }
            (Unary::Negate, Type::Float) | (Unary::Complement, Type::Integer) => {
                let symbol = if op == Unary::Negate { quote!(-) } else { quote!(!) };
                return Operand {
                    is_untyped,
                    ..Operand::of(code.prefixed(symbol), operand.ty, [&operand])
                };
            }
            (Unary::Complement, _) => {
                return self.fallible("complement", Type::Integer, &[operand]);
            }
            (Unary::Negate, _) => "negate",
            (Unary::TypeOf, _) => "type_of",
            (Unary::Resume, _) => return self.resume(operand),
            _ => "clone_of",
        };
        self.fallible(name, Type::Any, &[operand])
    }

    pub fn chain(&mut self, mut ops: &[Binary], operands: &[Expr]) -> Operand {
        let mut left = self.expression(&operands[0]);
        if let (Kind::Variable(id), Binary::Add) = (&operands[0].kind, ops[0])
            && self.last_uses.contains(id)
        {
            left.form = Form::Owned;
        }
        while let [op, later @ ..] = ops {
            let rest = &operands[operands.len() - ops.len()..];
            let added =
                ops.iter().take_while(|&&op| left.ty == Type::String && op == Binary::Add).count();
            (left, ops) = match added {
                0 | 1 => (self.binary_with(left, *op, |it| it.expression(&rest[0])), later),
                _ => (self.joined(left, &rest[..added]), &ops[added..]),
            };
            left = self.shallow(left);
        }
        left
    }

    /// Appends to a string, from left to right.
    fn joined(&mut self, string: Operand, parts: &[Expr]) -> Operand {
        let mut string = Some(string);
        let mut joined = Vec::from_iter(string.clone());
        for part in parts {
            self.then_operand(&mut joined, |it| it.expression(part));
            let [so_far, part] = &joined[..] else { unreachable!("one operand was added to one") };
            let is_literal = part.ty == Type::String && part.form == Form::Plain;
            let so_far = match string.take() {
                Some(_) => {
                    let (vm, first) = (self.tracking_vm(), so_far.passed());
                    Operand::of(Code::primary(quote!(#vm.join(#first))), Type::Any, [so_far])
                }
                None => so_far.clone(),
            };
            let passed = part.passed();
            let longer = match is_literal {
                true => so_far.then(quote!(.text(#passed)), Type::Any, [part]),
                false => self.tried(so_far.then(quote!(.plus(#passed)), Type::Any, [part])),
            };
            joined = vec![self.shallow(longer)];
        }
        joined[0].then(quote!(.end()), Type::String, [])
    }

    pub fn binary_with(
        &mut self,
        left: Operand,
        op: Binary,
        right: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let mut operands = vec![left];
        self.then_operand(&mut operands, right);
        let (right, left) = (operands.remove(1), operands.remove(0));
        self.binary(left, op, right)
    }

    pub fn binary(&mut self, left: Operand, op: Binary, right: Operand) -> Operand {
        let (ty, (name, _)) = (Type::of_binary(left.ty, op, right.ty), spelling(op));
        let (is_equality, is_shift) =
            (matches!(op, Binary::Equal | Binary::NotEqual), name.starts_with("shift"));
        let are_integers = left.ty == Type::Integer && right.ty == Type::Integer;
        let are_numbers = left.ty.is_number() && right.ty.is_number();
        let are_untyped = left.is_untyped && right.is_untyped;
        match op {
            Binary::Add | Binary::Subtract | Binary::Multiply if are_integers => {
                self.wrapping(left, op, right)
            }
            Binary::Divide | Binary::Modulo
                if are_integers && right.known_integer().is_none_or(|divisor| divisor < 1) =>
            {
                self.fallible(&format!("{name}_integers"), ty, &[left, right])
            }
            _ if is_shift && are_integers => {
                let (name, a, b) = (format_ident!("{name}"), &left.code, &right.code);
                Operand::of(Code::primary(quote!(#name(#a, #b))), ty, [&left, &right])
            }
            _ if are_integers && spelling(op).1.is_some() => self.native(left, op, right),
            _ if ty == Type::Float => {
                let right = self.after_float(op, right);
                self.native(as_float(left), op, right)
            }
            // Squirrel's other comparisons of floats differ from Rust's on NaN and on -0.0.
            Binary::Less | Binary::Equal | Binary::NotEqual if are_numbers && !are_untyped => {
                self.native(as_float(left), op, as_float(right))
            }
            _ if is_equality => {
                let equal = match right.is_null && left.form != Form::Plain {
                    true => left.then(quote!(.is_null()), ty, []),
                    false => self.operation(name, ty, &[left, right]),
                };
                if op == Binary::Equal { equal } else { equal.negated() }
            }
            Binary::In => self.operation(name, ty, &[left, right]),
            _ => self.fallible(name, ty, &[left, right]),
        }
    }

    /// The right operand of arithmetic whose result is a float.
    pub fn after_float(&mut self, op: Binary, right: Operand) -> Operand {
        match right.ty.is_number() {
            true => as_float(right),
            false => self.fallible("float", Type::Float, &[op_operand(op), right]),
        }
    }

    fn wrapping(&mut self, left: Operand, op: Binary, right: Operand) -> Operand {
        let (name, exact): (_, fn(i32, i32) -> Option<i32>) = match op {
            Binary::Add => (quote!(wrapping_add), i32::checked_add),
            Binary::Subtract => (quote!(wrapping_sub), i32::checked_sub),
            _ => (quote!(wrapping_mul), i32::checked_mul),
        };
        let small = |operand: &Operand| i32::try_from(operand.known_integer()?).ok();
        if let Some(known) = small(&left).zip(small(&right)).and_then(|(a, b)| exact(a, b)) {
            return Operand {
                known: Some(Scalar::Integer(known.into())),
                ..self.native(left, op, right)
            };
        }
        let (a, b) = (&left.code, &right.code);
        match left.is_untyped {
            true => Operand::of(
                Code::primary(quote!(i64::#name(#a, #b))),
                Type::Integer,
                [&left, &right],
            ),
            false => left.then(quote!(.#name(#b)), Type::Integer, [&right]),
        }
    }

    /// For operands of one type.
    fn native(&mut self, left: Operand, op: Binary, right: Operand) -> Operand {
        let spelled = |operator| left.code.clone().binary(operator, right.code.clone());
        let ty = Type::of_binary(left.ty, op, right.ty);

        let is_total = left.ty == Type::Integer || matches!(op, Binary::Equal | Binary::NotEqual);
        Operand {
            opposite: opposite(op).filter(|_| is_total).map(spelled),
            is_untyped: ty.is_number() && left.is_untyped && right.is_untyped,
            ..Operand::of(spelled(spelling(op).1.expect("Rust has it")), ty, [&left, &right])
        }
    }
}
