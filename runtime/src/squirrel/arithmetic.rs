//! Arithmetic and bit operations. Two integers or two floats are worked out in line.

use super::errors::{Result, Thrown};
use super::metamethods::Meta;
use super::objects::Variable;
use super::operand::{Held, Operand};
use super::value::{Tag, Value, View};
use super::vm::Vm;
use std::hint::cold_path;
use std::mem::take;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

impl Op {
    /// The result, if it is quick to work out and cannot fail.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn on_like_numbers(self, a: View, b: View) -> Option<Value> {
        if let (Some(a), Some(b)) = (a.as_integer(), b.as_integer()) {
            return Some(Value::from(match self {
                Op::Add => a.wrapping_add(b),
                Op::Subtract => a.wrapping_sub(b),
                Op::Multiply => a.wrapping_mul(b),
                Op::Divide if b > 0 => a / b,
                Op::Modulo if b > 0 => a % b,
                _ => return None,
            }));
        }
        match (a.as_float(), b.as_float()) {
            (Some(a), Some(b)) if self != Op::Modulo => Some(self.on_floats(a, b).into()),
            _ => None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn on_floats(self, a: f32, b: f32) -> f32 {
        match self {
            Op::Add => a + b,
            Op::Subtract => a - b,
            Op::Multiply => a * b,
            Op::Divide => a / b,
            Op::Modulo => a % b,
        }
    }
}

macro_rules! operators {
    ($($name:ident $op:ident)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name(&self, a: impl Operand, b: impl Operand) -> Result<Value> {
            self.operate(a.hold(self), Op::$op, b.hold(self))
        }
    )*};
}

impl Vm {
    operators!(add Add subtract Subtract multiply Multiply divide Divide modulo Modulo);

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn operate(&self, a: impl Held, op: Op, b: impl Held) -> Result<Value> {
        if let Some(result) = op.on_like_numbers(a.view(), b.view()) {
            // Numbers have nothing to drop.
            std::mem::forget((a, b));
            return Ok(result);
        }
        cold_path();
        self.operate_slowly(a.own(), b.own(), op)
    }

    /// `a` is owned so that a string can grow in place.
    #[inline(never)]
    fn operate_slowly(&self, mut a: Value, b: Value, op: Op) -> Result<Value> {
        self.update_slowly(&mut a, b, op).map(|()| a)
    }

    /// `+=` and its like, on a local.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update(&self, local: &mut Value, op: Op, operand: impl Operand) -> Result {
        if let (Op::Add, Tag::String, Some(more)) = (op, local.tag(), operand.literal()) {
            *local = self.join(take(local)).bytes(more).end();
            return Ok(());
        }
        let operand = operand.hold(self);
        if let Some(result) = op.on_like_numbers(Value::view(local), operand.view()) {
            std::mem::forget((std::mem::replace(local, result), operand));
            return Ok(());
        }
        cold_path();
        // Through a copy, so that the local itself needs no address.
        let mut value = take(local);
        let result = self.update_slowly(&mut value, operand.own(), op);
        std::mem::forget(std::mem::replace(local, value));
        result
    }

    /// As `update`, on a local that closures share.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update_shared(&self, variable: &Value, op: Op, operand: impl Operand) -> Result {
        let (old, operand) = (variable.read(), operand.hold(self));
        if let Some(result) = op.on_like_numbers(old.view(), operand.view()) {
            variable.write(result);
            return Ok(());
        }
        cold_path();
        self.update_shared_slowly(variable.view(), old, operand.own(), op)
    }

    #[inline(never)]
    fn update_shared_slowly(&self, variable: View, old: Value, operand: Value, op: Op) -> Result {
        let new = match variable.object::<Variable>() {
            Some(variable) if op.appends_quietly(&old, &operand) => {
                drop(old);
                self.operate_slowly(variable.0.take(), operand, op)
            }
            _ => self.operate_slowly(old, operand, op),
        };
        new.map(|new| variable.write(new))
    }

    /// After an error, `a` is as it was.
    #[inline(never)]
    fn update_slowly(&self, a: &mut Value, b: Value, op: Op) -> Result {
        if op == Op::Add && a.tag() == Tag::String {
            return self.push_text(a, b.view());
        }
        *a = match (a.as_integer(), b.as_integer(), a.to_float(), b.to_float()) {
            (Some(a), Some(b), ..) if op == Op::Divide => self.divide_integers(a, b)?.into(),
            (Some(a), Some(b), ..) if op == Op::Modulo => self.modulo_integers(a, b)?.into(),
            (Some(_), Some(_), ..) => {
                op.on_like_numbers(Value::view(a), b.view()).unwrap_or_default()
            }
            (.., Some(a), Some(b)) => op.on_floats(a, b).into(),
            _ if op == Op::Add && b.tag() == Tag::String => {
                self.join(self.to_string(a)?).plus(b)?.end()
            }
            _ => self.operate_by_metamethod(a, b, op)?,
        };
        Ok(())
    }

    fn operate_by_metamethod(&self, a: &Value, b: Value, op: Op) -> Result<Value> {
        let (meta, symbol) = match op {
            Op::Add => (Meta::Add, '+'),
            Op::Subtract => (Meta::Sub, '-'),
            Op::Multiply => (Meta::Mul, '*'),
            Op::Divide => (Meta::Div, '/'),
            Op::Modulo => (Meta::Modulo, '%'),
        };
        match self.metamethod(a, meta) {
            Some(method) => self.call_back(&method, a, &mut [b]),
            None => {
                let (a, b) = (a.type_name(), b.type_name());
                self.fail(format_args!("arith op {symbol} on between '{a}' and '{b}'"))
            }
        }
    }

    #[inline]
    pub fn divide_integers(&self, a: i64, b: i64) -> Result<i64> {
        a.checked_div(b)
            .ok_or_else(|| self.error(if b == 0 { "division by zero" } else { "integer overflow" }))
    }

    #[inline]
    pub fn modulo_integers(&self, a: i64, b: i64) -> Result<i64> {
        if b == 0 { self.fail("modulo by zero") } else { Ok(a.wrapping_rem(b)) }
    }

    #[inline]
    pub fn negate(&self, operand: impl Operand) -> Result<Value> {
        let operand = self.value(operand);
        match (operand.as_integer(), operand.as_float()) {
            (Some(integer), _) => Ok(integer.wrapping_neg().into()),
            (_, Some(float)) => Ok((-float).into()),
            _ => self.negate_slowly(operand),
        }
    }

    #[cold]
    fn negate_slowly(&self, operand: Value) -> Result<Value> {
        match self.metamethod(&operand, Meta::Unm) {
            Some(method) => self.call_back(&method, &operand, &mut []),
            None => self.fail(format_args!("attempt to negate a {}", operand.type_name())),
        }
    }

    #[inline]
    pub fn complement(&self, operand: impl Operand) -> Result<i64> {
        let operand = self.value(operand);
        let name = operand.tag();
        let refuse =
            || self.error(format_args!("attempt to perform a bitwise op on a {}", name.name()));
        operand.as_integer().map(|integer| !integer).ok_or_else(refuse)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bitwise(&self, a: impl Held, b: impl Held, op: impl Fn(i64, i64) -> i64) -> Result<i64> {
        match (a.view().as_integer(), b.view().as_integer()) {
            (Some(a), Some(b)) => Ok(op(a, b)),
            _ => Err(self.not_bitwise(a.view().tag(), b.view().tag())),
        }
    }

    #[cold]
    fn not_bitwise(&self, a: Tag, b: Tag) -> Thrown {
        self.error(format_args!("bitwise op between '{}' and '{}'", a.name(), b.name()))
    }
}

impl Op {
    /// Whether the operation appends to a string, cannot fail and runs no script. The string can
    /// then leave its slot meanwhile, and so grow in place.
    pub(super) fn appends_quietly(self, a: &Value, b: &Value) -> bool {
        self == Op::Add && a.tag() == Tag::String && !matches!(b.tag(), Tag::Table | Tag::Instance)
    }
}

macro_rules! bit_operators {
    ($($name:ident $op:expr;)*) => {
        impl Vm {$(
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn $name(&self, a: impl Operand, b: impl Operand) -> Result<i64> {
                self.bitwise(a.hold(self), b.hold(self), $op)
            }
        )*}
    };
}
bit_operators! {
    bit_and |a, b| a & b;
    bit_or |a, b| a | b;
    bit_xor |a, b| a ^ b;
    shift_left shift_left;
    shift_right shift_right;
    shift_right_unsigned shift_right_unsigned;
}

/// Counts are taken modulo 64, as x86-64 takes them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn shift_left(bits: i64, count: i64) -> i64 {
    bits.wrapping_shl(count as u32)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn shift_right(bits: i64, count: i64) -> i64 {
    bits.wrapping_shr(count as u32)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn shift_right_unsigned(bits: i64, count: i64) -> i64 {
    (bits as u64).wrapping_shr(count as u32) as i64
}
