//! Arithmetic and bit operations. Those on likely numbers are worked out inline.

use super::errors::{Result, Thrown};
use super::metamethods::Meta;

use super::operand::{Held, Operand};
use super::value::{Tag, Value, View};
use super::vm::Vm;
use std::hint::cold_path;
use std::mem::{forget, replace, take};

/// An operator as a type, so that no code is made for the others.
pub trait Operator {
    const OP: Op;
}

macro_rules! operators {
    ($($name:ident $op:ident $meta:ident $symbol:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Op { $($op),* }

        pub mod op { $(pub struct $op;)* }

        $(impl Operator for op::$op { const OP: Op = Op::$op; })*

        impl Op {
            fn metamethod(self) -> Meta {
                match self { $(Op::$op => Meta::$meta),* }
            }

            fn symbol(self) -> char {
                match self { $(Op::$op => $symbol),* }
            }
        }

        impl Vm {$(
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn $name<A: Operand, B: Operand>(&self, a: A, b: B) -> Result<Value> {
                let (a, b) = (a.hold(self), b.hold(self));
                if let Some(result) = on_numbers::<op::$op, A, B>(a.view(), b.view()) {
                    // Numbers have nothing to drop.
                    forget((a, b));
                    return Ok(result);
                }
                cold_path();
                self.operate_slow::<op::$op, _, _>(a, b)
            }
        )*}
    };
}

operators! {
    add Add Add '+'
    subtract Subtract Sub '-'
    multiply Multiply Mul '*'
    divide Divide Div '/'
    modulo Modulo Modulo '%'
}

pub(super) const fn either_is<A: Operand, B: Operand>(wanted: Tag) -> bool {
    matches!(A::TAG, Some(tag) if tag as u32 == wanted as u32)
        || matches!(B::TAG, Some(tag) if tag as u32 == wanted as u32)
}

/// The fast path: the result, if the operands are the kinds of number that their types make likely.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn on_numbers<O: Operator, A: Operand, B: Operand>(a: View, b: View) -> Option<Value> {
    if const { either_is::<A, B>(Tag::Float) } {
        return Some(O::OP.on_floats(a.to_float()?, b.to_float()?).into());
    }
    if let (Some(a), Some(b)) = (a.as_integer(), b.as_integer()) {
        return O::OP.on_integers(a, b).map(Value::from);
    }
    if const { either_is::<A, B>(Tag::Integer) || matches!(O::OP, Op::Modulo) } {
        return None;
    }
    Some(O::OP.on_floats(a.as_float()?, b.as_float()?).into())
}

impl Op {
    /// The result, if both are numbers and it is quick to see that it cannot fail.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn on_numbers(self, a: View, b: View) -> Option<Value> {
        match (a.as_integer(), b.as_integer()) {
            (Some(a), Some(b)) => self.on_integers(a, b).map(Value::from),
            _ => Some(self.on_floats(a.to_float()?, b.to_float()?).into()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn on_integers(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Op::Add => Some(a.wrapping_add(b)),
            Op::Subtract => Some(a.wrapping_sub(b)),
            Op::Multiply => Some(a.wrapping_mul(b)),
            Op::Divide if b > 0 => Some(a / b),
            Op::Modulo if b > 0 => Some(a % b),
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

impl Vm {
    #[inline(never)]
    pub(super) fn operate_slow<O: Operator, A: Held, B: Held>(&self, a: A, b: B) -> Result<Value> {
        self.operate(a, O::OP, b)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn operate(&self, a: impl Held, op: Op, b: impl Held) -> Result<Value> {
        if let Some(result) = op.on_numbers(a.view(), b.view()) {
            forget((a, b));
            return Ok(result);
        }
        // It is owned if it can be, so that a string can grow in place.
        if op == Op::Add && a.view().is_string() {
            return self.plus_slow(a.own(), b);
        }
        self.operate_cold(a.view(), b.own(), op)
    }

    /// `+=` and its like, on a local.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update<O: Operator, B: Operand>(&self, local: &mut Value, _: O, operand: B) -> Result {
        let operand = operand.hold(self);
        if let Some(result) = on_numbers::<O, Value, B>(Value::view(local), operand.view()) {
            forget((replace(local, result), operand));
            return Ok(());
        }
        cold_path();
        // Through a copy, so that the local itself needs no address.
        let mut value = take(local);
        let result = self.update_slow::<O, _>(&mut value, operand);
        forget(replace(local, value));
        result
    }

    /// After an error, the local is as it was.
    #[inline(never)]
    pub(super) fn update_slow<O: Operator, B: Held>(
        &self,
        local: &mut Value,
        operand: B,
    ) -> Result {
        if O::OP == Op::Add && local.is_string() {
            return self.push_text(local, operand.view());
        }
        *local = self.operate(Value::view(local), O::OP, operand)?;
        Ok(())
    }

    /// As `update`, on a local that closures share.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update_shared<O: Operator, B: Operand>(
        &self,
        variable: &Value,
        _: O,
        operand: B,
    ) -> Result {
        let (old, operand) = (variable.read(), operand.hold(self));
        if let Some(result) = on_numbers::<O, Value, B>(old.view(), operand.view()) {
            forget((old, operand));
            variable.write(result);
            return Ok(());
        }
        cold_path();
        self.update_shared_slow(variable.view(), old, operand.own(), O::OP)
    }

    #[inline(never)]
    pub(super) fn update_shared_slow(
        &self,
        variable: View,
        old: Value,
        operand: Value,
        op: Op,
    ) -> Result {
        if op == Op::Add && old.is_shared_string() {
            return self.sum(old, operand).map(|sum| sum.store_shared(&variable));
        }
        self.operate(old, op, operand).map(|new| variable.write(new))
    }

    /// For all but the numbers of `on_numbers`, and a string that is added to.
    #[inline(never)]
    fn operate_cold(&self, a: View, b: Value, op: Op) -> Result<Value> {
        match (a.as_integer(), b.as_integer()) {
            (Some(a), Some(b)) if op == Op::Divide => self.divide_integers(a, b).map(Value::from),
            (Some(a), Some(b)) => self.modulo_integers(a, b).map(Value::from),
            _ if op == Op::Add && b.is_string() => self.plus_slow(self.to_string(&a)?, b),
            _ => match self.metamethod(&a, op.metamethod()) {
                Some(method) => self.call_back_with(&method, &a, [b]),
                None => Err(self.cannot_operate(a.tag(), op, b.tag())),
            },
        }
    }

    #[cold]
    fn cannot_operate(&self, a: Tag, op: Op, b: Tag) -> Thrown {
        let (a, symbol, b) = (a.name(), op.symbol(), b.name());
        self.error(format_args!("arith op {symbol} on between '{a}' and '{b}'"))
    }

    /// The right operand of a float. Only `+` takes anything but a number there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn float<O: Operator>(&self, _: O, operand: impl Operand) -> Result<f32> {
        let operand = operand.hold(self);
        let operand = operand.view();
        operand.to_float().ok_or_else(|| self.cannot_operate(Tag::Float, O::OP, operand.tag()))
    }

    #[inline]
    pub fn divide_integers(&self, a: i64, b: i64) -> Result<i64> {
        a.checked_div(b).ok_or_else(|| {
            self.refusal(if b == 0 { "division by zero" } else { "integer overflow" })
        })
    }

    #[inline]
    pub fn modulo_integers(&self, a: i64, b: i64) -> Result<i64> {
        if b == 0 { Err(self.refusal("modulo by zero")) } else { Ok(a.wrapping_rem(b)) }
    }

    /// As `error`, which each program would have to compile for itself.
    #[cold]
    #[inline(never)]
    fn refusal(&self, message: &str) -> Thrown {
        self.error(message)
    }

    #[inline]
    pub fn negate(&self, operand: impl Operand) -> Result<Value> {
        let operand = self.value(operand);
        match (operand.as_integer(), operand.as_float()) {
            (Some(integer), _) => Ok(integer.wrapping_neg().into()),
            (_, Some(float)) => Ok((-float).into()),
            _ => self.negate_cold(operand),
        }
    }

    #[cold]
    fn negate_cold(&self, operand: Value) -> Result<Value> {
        match self.metamethod(&operand, Meta::Unm) {
            Some(method) => self.call_back(&method, &operand, &mut []),
            None => self.fail(format_args!("attempt to negate a {}", operand.type_name())),
        }
    }
}
