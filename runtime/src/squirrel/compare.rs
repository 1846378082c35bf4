//! Equality and order.

use super::arithmetic::either_is;
use super::errors::Result;
use super::metamethods::Meta;
use super::operand::{Held, Operand};
use super::value::{Tag, Value, View};
use super::vm::Vm;
use std::hint::cold_path;
use std::mem::forget;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn equal(a: View, b: View) -> bool {
    match (a.tag(), b.tag()) {
        (Tag::Float, _) | (_, Tag::Float) => a.to_float() == b.to_float(),
        _ => a.is_same_key(&b),
    }
}

#[inline(never)]
pub(super) fn equal_slow<A: Held, B: Held>(a: A, b: B) -> bool {
    equal(a.view(), b.view())
}

#[inline(never)]
fn is_text(value: View, text: &[u8]) -> bool {
    value.as_bytes() == Some(text)
}

/// Two floats compare as equal only if their bits are the same; one that is not less is greater.
#[cfg_attr(not(debug_assertions), inline(always))]
fn order_floats(a: f32, b: f32) -> i64 {
    order_by(a.to_bits() == b.to_bits(), a < b)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn order_by(is_equal: bool, is_less: bool) -> i64 {
    match (is_equal, is_less) {
        (true, _) => 0,
        (_, true) => -1,
        _ => 1,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn order_numbers(a: View, b: View) -> Option<i64> {
    match (a.as_integer(), b.as_integer(), a.as_float(), b.as_float()) {
        (Some(a), Some(b), ..) => Some(a.cmp(&b) as i64),
        (.., Some(a), Some(b)) => Some(order_floats(a, b)),
        _ => a.to_float().zip(b.to_float()).map(|(a, b)| order_by(a == b, a < b)),
    }
}

/// The fast path for floats, where the operands' types make floats likely.
#[cfg_attr(not(debug_assertions), inline(always))]
fn order_likely_floats<A: Operand, B: Operand>(a: View, b: View) -> Option<i64> {
    if const { either_is::<A, B>(Tag::Float) } {
        order_numbers(a, b)
    } else if const { either_is::<A, B>(Tag::Integer) } {
        None
    } else {
        Some(order_floats(a.as_float()?, b.as_float()?))
    }
}

macro_rules! comparisons {
    ($($name:ident $operator:tt)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<A: Operand, B: Operand>(&self, a: A, b: B) -> Result<bool> {
            let (a, b) = (a.hold(self), b.hold(self));
            let holds = if let (Some(a), Some(b)) = (a.view().as_integer(), b.view().as_integer()) {
                a $operator b
            } else if let Some(order) = order_likely_floats::<A, B>(a.view(), b.view()) {
                order $operator 0
            } else {
                cold_path();
                return Ok(self.order_slow(a, b)? $operator 0);
            };
            // Numbers have nothing to drop.
            forget((a, b));
            Ok(holds)
        }
    )*};
}

impl Vm {
    comparisons!(less < at_most <= greater > at_least >=);

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn equal<A: Operand, B: Operand>(&self, a: A, b: B) -> bool {
        if let Some(text) = b.literal() {
            let a = a.hold(self);
            return Value::short(text).map_or_else(|| is_text(a.view(), text), |b| b.is(&a.view()));
        }
        let (a, b) = (a.hold(self), b.hold(self));
        let (first, second) = (a.view(), b.view());
        if const { either_is::<A, B>(Tag::Float) } {
            return first.to_float() == second.to_float();
        }
        if first.tag() == second.tag() && !matches!(first.tag(), Tag::Float | Tag::Long) {
            return first.bits() == second.bits();
        }
        cold_path();
        equal_slow(a, b)
    }

    /// `<=>`
    #[inline]
    pub fn compare(&self, a: impl Operand, b: impl Operand) -> Result<i64> {
        let (a, b) = (a.hold(self), b.hold(self));
        match (a.view().as_integer(), b.view().as_integer()) {
            (Some(a), Some(b)) => Ok(a.cmp(&b) as i64),
            _ => self.order_slow(a, b),
        }
    }

    #[inline(never)]
    pub(super) fn order_slow<A: Held, B: Held>(&self, a: A, b: B) -> Result<i64> {
        order_numbers(a.view(), b.view()).map_or_else(|| self.order_cold(a.view(), b.view()), Ok)
    }

    #[inline(never)]
    fn order_cold(&self, a: View, b: View) -> Result<i64> {
        if let (Some(a), Some(b)) = (a.as_bytes(), b.as_bytes()) {
            return Ok(order_strings(a, b));
        }
        if a.tag() != b.tag() {
            return match (a.is_null(), b.is_null()) {
                (false, false) => Err(self.cannot_compare(&a, &b)),
                (is_less, _) => Ok(order_by(false, is_less)),
            };
        }
        match self.metamethod(&a, Meta::Cmp).filter(|_| !a.is(&b)) {
            Some(method) => {
                let order = self.call_back_with(&method, &a, [b.own()])?;
                order.as_integer().ok_or_else(|| self.error("_cmp must return an integer"))
            }
            None => Ok(a.bits().cmp(&b.bits()) as i64),
        }
    }
}

/// As the GNU `strcmp`, whose result `<=>` shows: the difference of the first bytes that differ.
fn order_strings(a: &[u8], b: &[u8]) -> i64 {
    let same = a.iter().zip(b).take_while(|&(a, b)| a == b && *a != 0).count();
    let byte = |text: &[u8]| i64::from(text.get(same).copied().unwrap_or(0));
    byte(a) - byte(b)
}
