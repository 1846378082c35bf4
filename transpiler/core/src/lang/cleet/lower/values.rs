//! A lowered expression, and how it becomes what its place needs: owned to be kept, borrowed to be
//! passed, and in an `Option` where `nil` can get to.

use super::Context;
use crate::emit::Code;
use crate::lang::cleet::tree::Type;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

#[derive(Clone)]
pub struct Value {
    pub code: Code,
    pub ty: Type,
    pub form: Form,
    /// Whether it is in an `Option`.
    pub is_optional: bool,
    /// Whether its Rust type is still that of a subclass of `ty`.
    pub needs_upcast: bool,
    /// Whether it is an `if`, a `match` or a `?`. Rust does not coerce a `&` to one of those.
    pub branches: bool,
    /// If the value is just what a call gives when it succeeds, that call.
    pub attempt: Option<Code>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// A temporary.
    Owned,
    /// A variable, which keeps its value.
    Variable,
    /// A `&Text`, or a `&` to an object.
    Borrowed,
    // Literals, whose Rust types are not yet Cleet's.
    Int(i64),
    Float(f64),
    Str,
    Nil,
}

impl Value {
    pub fn new(code: Code, ty: Type, form: Form) -> Value {
        let is_optional = form == Form::Nil;
        Value { code, ty, form, is_optional, needs_upcast: false, branches: false, attempt: None }
    }

    pub fn owned(code: Code, ty: Type) -> Value {
        Value::new(code, ty, Form::Owned)
    }

    pub fn optional_if(self, is_optional: bool) -> Value {
        Value { is_optional, ..self }
    }

    pub fn is_literal(&self) -> bool {
        !matches!(self.form, Form::Owned | Form::Variable | Form::Borrowed)
    }

    /// As a temporary or a `&`, and still in any `Option`.
    pub fn lent(self) -> Value {
        match self.form {
            Form::Variable if self.is_optional => {
                let code = self.code.then(lend_optional(self.ty));
                Value { code, form: Form::Borrowed, ..self }
            }
            _ => self,
        }
    }
}

fn lend_optional(ty: Type) -> TokenStream {
    if ty == Type::STRING { quote!(.as_ref()) } else { quote!(.as_deref()) }
}

fn some_if(is_needed: bool, code: Code) -> Code {
    if is_needed { Code::primary(quote!(Some(#code))) } else { code }
}

impl Context<'_> {
    /// With a literal's type spelled out, for where Rust cannot infer it.
    pub(super) fn typed(&self, value: Value) -> Value {
        let suffixed = |digits: String, is_negative: bool| {
            let number = Code::primary(digits.parse::<Literal>().ok());
            if is_negative { number.prefixed(quote!(-)) } else { number }
        };
        let Value { code, ty, .. } = &value;
        let code = match value.form {
            Form::Int(whole) => suffixed(format!("{}_i64", whole.unsigned_abs()), whole < 0),
            Form::Float(real) => suffixed(format!("{:?}_f64", real.abs()), real.is_sign_negative()),
            Form::Str => {
                let text = self.runtime("Text");
                Code::primary(quote!(#text::new(#code)))
            }
            Form::Nil => {
                let ty = self.owned_type(*ty, false);
                Code::primary(quote!(None::<#ty>))
            }
            _ => return value,
        };
        Value { code, form: Form::Owned, ..value }
    }

    /// For a variable, a field, an element or a result.
    pub(super) fn owned(&self, value: Value, is_optional: bool) -> Code {
        self.owned_as(value, is_optional, None)
    }

    /// `base` is any `::<Base>` that an upcast needs.
    pub(super) fn owned_as(
        &self,
        value: Value,
        is_optional: bool,
        base: Option<TokenStream>,
    ) -> Code {
        let Value { ty, needs_upcast, is_optional: was_optional, .. } = value;
        let (class, reference) = (self.runtime("Class"), self.runtime("Ref"));
        let code = match (value.form, ty == Type::STRING, was_optional) {
            _ if ty.class().is_none() => value.code,
            (Form::Str, ..) => self.typed(value).code,
            (Form::Variable, ..) | (Form::Borrowed, true, false) => {
                value.code.then(quote!(.clone()))
            }
            (Form::Borrowed, true, true) => value.code.then(quote!(.cloned())),
            (Form::Borrowed, false, false) => value.code.then(quote!(.share())),
            (Form::Borrowed, false, true) => value.code.then(quote!(.map(#class::share))),
            _ => value.code,
        };
        let code = match (needs_upcast, was_optional) {
            (false, _) => code,
            (true, false) => code.then(quote!(.upcast #base())),
            (true, true) => code.then(quote!(.map(#reference::upcast #base))),
        };
        some_if(is_optional && !was_optional, code)
    }

    /// For a parameter. A `&` to an object becomes one to its base by itself.
    pub(super) fn borrowed(&self, value: Value, is_optional: bool) -> Code {
        let Value { ty, needs_upcast, is_optional: was_optional, .. } = value;
        let code = match value.form {
            _ if ty.class().is_none() => value.code,
            Form::Borrowed | Form::Nil => value.code,
            _ if was_optional => value.code.then(lend_optional(ty)),
            _ if value.branches && ty != Type::STRING => value.code.prefixed(quote!(&*)),
            _ => self.typed(value).code.borrowed(),
        };
        let class = self.runtime("Class");
        let code =
            if needs_upcast && was_optional { code.then(quote!(.map(#class::cast))) } else { code };
        some_if(is_optional && !was_optional, code)
    }

    /// For a parameter of type `&str`.
    pub(super) fn as_str(&self, text: Value) -> Code {
        if text.form == Form::Str { text.code } else { self.borrowed(text, false) }
    }

    /// As a value of a base class.
    pub(super) fn upcast(&self, value: Value, base: Type) -> Value {
        if value.ty == base {
            return value;
        }
        if value.ty != Type::STRING {
            return Value { ty: base, needs_upcast: true, attempt: None, ..value };
        }
        let (is_optional, text) = (value.is_optional, self.runtime("Text"));
        let boxed = match is_optional {
            true => self.borrowed(self.typed(value), true).then(quote!(.map(#text::boxed))),
            false => self.typed(value).code.then(quote!(.boxed())),
        };
        Value::owned(boxed, base).optional_if(is_optional)
    }

    /// What a function returns to give this value. The variables end here, so one can be moved.
    pub(super) fn returned(&self, value: Value, is_optional: bool, can_fail: bool) -> Code {
        if let Some(attempt) = value.attempt.clone().filter(|_| value.is_optional == is_optional) {
            return attempt;
        }
        let form = if value.form == Form::Variable { Form::Owned } else { value.form };
        let code = self.owned(Value { form, ..value }, is_optional);
        if can_fail { Code::primary(quote!(Ok(#code))) } else { code }
    }
}
