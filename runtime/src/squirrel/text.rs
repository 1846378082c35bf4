//! Values as text, and joining texts.

use super::errors::Result;
use super::library::push_general;
use super::metamethods::Meta;
use super::operand::{Held, Operand};
use super::value::{Tag, Value, View};
use super::vm::Vm;

/// A chain of `+` whose first operand is known to be a string.
pub struct Joined<'a>(&'a Vm, Value);

impl Joined<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plus(self, operand: impl Operand) -> Result<Self> {
        let vm = self.0;
        vm.plus_slow(self.1, operand.hold(vm)).map(|string| Joined(vm, string))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(self, literal: impl AsRef<[u8]>) -> Self {
        Joined(self.0, self.1.with_bytes(literal.as_ref()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self) -> Value {
        self.1
    }
}

impl Value {
    #[inline(never)]
    fn with_bytes(mut self, bytes: &[u8]) -> Value {
        self.push_bytes(bytes);
        self
    }
}

impl Vm {
    #[inline]
    pub fn join(&self, string: impl Operand) -> Joined<'_> {
        Joined(self, self.value(string))
    }

    #[inline(never)]
    pub(super) fn plus_slow<T: Held>(&self, mut string: Value, operand: T) -> Result<Value> {
        self.push_text(&mut string, operand.view()).map(|()| string)
    }

    /// After an error, the string is as it was.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_text(&self, string: &mut Value, operand: View) -> Result {
        if !operand.is_string() {
            return self.push_converted(string, operand);
        }
        string.push_string(&operand);
        Ok(())
    }

    #[inline(never)]
    fn push_converted(&self, string: &mut Value, operand: View) -> Result {
        match operand.as_integer() {
            Some(integer) => string.push_bytes(itoa::Buffer::new().format(integer).as_bytes()),
            None => string.push_string(&self.to_string(&operand)?),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn as_string(&self, value: Value) -> Result<Value> {
        if value.is_string() { Ok(value) } else { self.to_string(&value) }
    }

    pub(super) fn to_string(&self, value: &Value) -> Result<Value> {
        if let Some(method) = self.metamethod(value, Meta::ToString) {
            let text = self.call_back(&method, value, &mut [])?;
            if text.is_string() {
                return Ok(text);
            }
        }
        Ok(match value.tag() {
            Tag::Short | Tag::Long => value.clone(),
            Tag::Null => self.value("null"),
            Tag::Bool => self.value(if value.is_true() { "true" } else { "false" }),
            Tag::Integer => Value::string(itoa::Buffer::new().format(value.bits() as i64)),
            Tag::Float => {
                let mut text = Value::string("");
                push_general(&mut text, value.to_float().unwrap_or_default(), 6);
                text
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
            None => Ok(self.type_names[value.tag() as usize].clone()),
        }
    }
}
