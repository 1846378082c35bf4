//! Equality and order.

use super::errors::Result;
use super::metamethods::Meta;
use super::operand::{Held, Operand};
use super::string::before_zero;
use super::value::{Tag, View};
use super::vm::Vm;
use std::hint::cold_path;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn equal(a: View, b: View) -> bool {
    match (a.tag(), b.tag()) {
        (Tag::Integer, Tag::Integer) => a.bits() == b.bits(),
        (Tag::Null, other) | (other, Tag::Null) => other == Tag::Null,
        _ => equal_slowly(a, b),
    }
}

#[inline(never)]
fn equal_slowly(a: View, b: View) -> bool {
    match (a.to_float(), b.to_float()) {
        (Some(a), Some(b)) => a == b,
        _ => a.is(&b) || a.is_same_string(&b),
    }
}

/// Two floats are level only if their bits are the same; one that is not less is greater.
#[cfg_attr(not(debug_assertions), inline(always))]
fn order_floats(a: f32, b: f32) -> i64 {
    order_by(a.to_bits() == b.to_bits(), a < b)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn order_by(is_level: bool, is_less: bool) -> i64 {
    match (is_level, is_less) {
        (true, _) => 0,
        (_, true) => -1,
        _ => 1,
    }
}

macro_rules! comparisons {
    ($($name:ident $operator:tt)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name(&self, a: impl Operand, b: impl Operand) -> Result<bool> {
            let (a, b) = (a.hold(self), b.hold(self));
            if let (Some(a), Some(b)) = (a.view().as_integer(), b.view().as_integer()) {
                return Ok(a $operator b);
            }
            Ok(self.order(a.view(), b.view())? $operator 0)
        }
    )*};
}

impl Vm {
    comparisons!(less < at_most <= greater > at_least >=);

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn equal(&self, a: impl Operand, b: impl Operand) -> bool {
        match (a.literal(), b.literal()) {
            (_, Some(text)) => a.hold(self).view().as_bytes() == Some(text),
            (Some(text), _) => b.hold(self).view().as_bytes() == Some(text),
            _ => equal(a.hold(self).view(), b.hold(self).view()),
        }
    }

    /// `<=>`
    #[inline]
    pub fn compare(&self, a: impl Operand, b: impl Operand) -> Result<i64> {
        self.order(a.hold(self).view(), b.hold(self).view())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn order(&self, a: View, b: View) -> Result<i64> {
        if let (Some(a), Some(b)) = (a.as_integer(), b.as_integer()) {
            return Ok(a.cmp(&b) as i64);
        }
        if let (Some(a), Some(b)) = (a.as_float(), b.as_float()) {
            return Ok(order_floats(a, b));
        }
        cold_path();
        self.order_slowly(a, b)
    }

    #[inline(never)]
    fn order_slowly(&self, a: View, b: View) -> Result<i64> {
        if let (Some(a), Some(b)) = (a.to_float(), b.to_float()) {
            return Ok(order_by(a == b, a < b));
        }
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
                let order = self.call_back(&method, &a, &mut [b.own()])?;
                order.as_integer().ok_or_else(|| self.error("_cmp must return an integer"))
            }
            None => Ok(a.bits().cmp(&b.bits()) as i64),
        }
    }
}

/// As the GNU `strcmp`, whose result `<=>` shows: the difference of the first bytes that differ.
fn order_strings(a: &[u8], b: &[u8]) -> i64 {
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let byte = |text: &[u8]| i64::from(text.get(same).copied().unwrap_or(0));
    if before_zero(&a[..same]).len() < same { 0 } else { byte(a) - byte(b) }
}
