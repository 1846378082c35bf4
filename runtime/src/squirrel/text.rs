//! Values as text, and joining texts.

use super::errors::Result;
use super::metamethods::Meta;
use super::operand::{Held, Operand};
use super::value::{Tag, Value, View};
use super::vm::Vm;
use std::io::Write;

/// A chain of `+` whose first operand is known to be a string.
pub struct Joined<'a>(&'a Vm, Value);

impl Joined<'_> {
    #[inline(never)]
    pub fn plus(mut self, operand: impl Operand) -> Result<Self> {
        self.0.push_text(&mut self.1, operand.hold(self.0).view()).map(|()| self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(self, literal: impl AsRef<[u8]>) -> Self {
        self.bytes(literal.as_ref())
    }

    #[inline(never)]
    pub(super) fn bytes(mut self, bytes: &[u8]) -> Self {
        self.1.push_bytes(bytes);
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self) -> Value {
        self.1
    }
}

impl Vm {
    #[inline(never)]
    pub fn join(&self, string: impl Operand) -> Joined<'_> {
        Joined(self, self.value(string))
    }

    /// After an error, the string is as it was.
    pub(super) fn push_text(&self, string: &mut Value, operand: View) -> Result {
        match (operand.as_bytes(), operand.as_integer()) {
            (Some(bytes), _) => string.push_bytes(bytes),
            (_, Some(integer)) => string.push_bytes(itoa::Buffer::new().format(integer).as_bytes()),
            _ => string.push_bytes(self.to_string(&operand)?.as_bytes().unwrap_or_default()),
        }
        Ok(())
    }

    pub(super) fn to_string(&self, value: &Value) -> Result<Value> {
        if let Some(method) = self.metamethod(value, Meta::ToString) {
            let text = self.call_back(&method, value, &mut [])?;
            if text.tag() == Tag::String {
                return Ok(text);
            }
        }
        Ok(match value.tag() {
            Tag::String => value.clone(),
            Tag::Null => self.value("null"),
            Tag::Bool => self.value(if value.is_true() { "true" } else { "false" }),
            Tag::Integer => Value::string(itoa::Buffer::new().format(value.bits() as i64)),
            Tag::Float => {
                let mut text = Vec::new();
                push_general(&mut text, value.to_float().unwrap_or_default().into(), 6);
                Value::string(text)
            }
            other => Value::string(format!("({} : 0x{:#x})", other.name(), value.bits())),
        })
    }

    pub fn type_of(&self, operand: impl Operand) -> Result<Value> {
        self.type_of_view(operand.hold(self).view())
    }

    fn type_of_view(&self, value: View) -> Result<Value> {
        match self.metamethod(&value, Meta::TypeOf) {
            Some(method) => self.call_back(&method, &value, &mut []),
            None => Ok(self.value(value.type_name())),
        }
    }
}

/// C's `%g`, with at least one significant digit.
pub(super) fn push_general(text: &mut Vec<u8>, number: f64, digits: usize) {
    if number.is_sign_negative() {
        text.push(b'-');
    }
    if !number.is_finite() {
        return text.extend(if number.is_nan() { b"nan" } else { b"inf" });
    }
    let scientific = format!("{:.*e}", digits - 1, number.abs());
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let exponent: i32 = exponent.parse().unwrap_or_default();
    let trimmed = |digits: &'_ str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    let _ = if (-4..digits as i32).contains(&exponent) {
        let decimals = (digits as i32 - 1 - exponent) as usize;
        write!(text, "{}", trimmed(&format!("{:.decimals$}", number.abs())))
    } else {
        write!(text, "{}e{exponent:+03}", trimmed(mantissa))
    };
}
