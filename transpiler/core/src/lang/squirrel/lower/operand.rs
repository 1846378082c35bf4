//! A Rust expression for a Squirrel value, with what is known about it.

use crate::emit::Code;
use crate::flow::{Condition, Leaf, Uses};
use crate::lang::squirrel::ast::Scalar;
use crate::lang::squirrel::types::Type;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

/// The Rust type of the expression, and whether it owns its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// An `i64`, `f32` or `bool`; a literal or a key; or `this`.
    Plain,
    /// A new `Value`, or anything else that its use consumes.
    Owned,
    /// A `Value` variable.
    Place,
    /// A `&Value`.
    Reference,
    /// A `&mut Value`.
    Slot,
}

/// Whether it matters when the expression is evaluated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    Any,
    /// One of the function's own locals. The reference reads it when an operator needs it, and so
    /// after the operator's other operands.
    Local,
    /// Such a local that closures share, and a call may therefore change.
    SharedLocal,
    Fixed,
}

#[derive(Clone)]
pub struct Operand {
    pub code: Code,
    pub ty: Type,
    pub form: Form,
    pub timing: Timing,
    pub uses: Uses,
    /// How many `?`s it has. Any operation that can fail may also call a metamethod.
    pub failures: usize,
    /// The code without the `?` that ends it, if one does.
    pub result: Option<Code>,
    pub depth: usize,
    /// A number with no variable in it, whose Rust type is left to its context.
    pub is_untyped: bool,
    pub known: Option<Scalar>,
    pub is_null: bool,
    /// For a `bool`: a better opposite than `!`, and the tests that it is made of.
    pub opposite: Option<Code>,
    pub tests: Option<Condition>,
}

impl Operand {
    pub fn new(code: Code, ty: Type, form: Form, timing: Timing) -> Operand {
        Operand {
            code,
            ty,
            form,
            timing,
            uses: Uses::new(),
            failures: 0,
            result: None,
            depth: 1,
            is_untyped: false,
            known: None,
            is_null: false,
            opposite: None,
            tests: None,
        }
    }

    pub fn constant(tokens: impl ToTokens, form: Form) -> Operand {
        Operand::new(Code::primary(tokens), Type::Any, form, Timing::Any)
    }

    pub fn null() -> Operand {
        Operand { is_null: true, ..Operand::constant(quote!(NULL), Form::Owned) }
    }

    pub fn scalar(scalar: &Scalar) -> Operand {
        let (ty, code) = (Type::of_scalar(scalar), literal(scalar));
        let known = Some(scalar.clone());
        Operand {
            is_untyped: ty.is_number(),
            known,
            ..Operand::new(code, ty, Form::Plain, Timing::Any)
        }
    }

    /// An operation on `parts`.
    pub fn of<'a>(code: Code, ty: Type, parts: impl IntoIterator<Item = &'a Operand>) -> Operand {
        let form = if ty.is_plain() { Form::Plain } else { Form::Owned };
        let mut whole = Operand::new(code, ty, form, Timing::Fixed);
        for part in parts {
            whole.uses.extend(&part.uses);
            whole.failures += part.failures;
            whole.depth = whole.depth.max(part.depth + 1);
        }
        whole
    }

    /// For an operation that gives a `Result`.
    pub fn tried(self) -> Operand {
        let code = self.code.clone().then(quote!(?));
        Operand { result: Some(self.code.clone()), code, failures: self.failures + 1, ..self }
    }

    /// With a method call after it.
    pub fn then<'a>(
        &'a self,
        call: TokenStream,
        ty: Type,
        more: impl IntoIterator<Item = &'a Operand>,
    ) -> Operand {
        Operand::of(self.code.clone().then(call), ty, [self].into_iter().chain(more))
    }

    /// The expression as an argument of the runtime's operations.
    pub fn passed(&self) -> Code {
        match self.form {
            Form::Place => self.code.clone().borrowed(),
            Form::Slot => self.code.clone().prefixed(quote!(&*)),
            _ => self.code.clone(),
        }
    }

    /// As a new `Value`.
    pub fn owned(self) -> Operand {
        let code = &self.code;
        let code = match self.form {
            Form::Owned => return self,
            Form::Plain if self.ty.is_plain() => Code::primary(quote!(Value::from(#code))),
            Form::Plain => Code::primary(quote!(vm.value(#code))),
            _ => code.clone().then(quote!(.clone())),
        };
        let ty = if self.ty.is_plain() { Type::Any } else { self.ty };
        let timing = if self.timing == Timing::Any { Timing::Any } else { Timing::Fixed };
        Operand { timing, ..Operand::of(code, ty, [&self]) }
    }

    /// The expression as the value of a variable of this type.
    pub fn stored_as(self, ty: Type) -> Operand {
        if ty.is_plain() { self } else { self.owned() }
    }

    /// As `this`, whose missing members are looked for in the root table.
    pub fn into_this(self) -> Operand {
        let passed = self.passed();
        Operand { code: Code::primary(quote!(This::of(#passed))), form: Form::Plain, ..self }
    }

    /// Makes a local be read in its turn, and not after the operands that follow it.
    pub fn copied(self) -> Operand {
        let timing = if self.timing == Timing::Any { Timing::Any } else { Timing::Fixed };
        Operand { timing, ..self }
    }

    pub fn known_integer(&self) -> Option<i64> {
        if let Some(Scalar::Integer(integer)) = self.known { Some(integer) } else { None }
    }

    /// For a `bool`.
    pub fn negated(self) -> Operand {
        if let (Some(Scalar::Bool(truth)), Timing::Any) = (&self.known, self.timing) {
            return Operand::scalar(&Scalar::Bool(!truth));
        }
        let code = self.opposite.clone().unwrap_or_else(|| self.code.clone().prefixed(quote!(!)));
        Operand { opposite: Some(self.code.clone()), ..Operand::of(code, Type::Bool, [&self]) }
    }

    pub fn condition(self) -> Condition {
        self.tests.clone().unwrap_or_else(|| {
            Condition::test(self.code.clone(), self.clone().negated().code, self.uses)
        })
    }

    pub fn leaf(self) -> Leaf {
        Leaf { code: self.code, uses: self.uses }
    }
}

pub fn rust_type(ty: Type) -> Option<TokenStream> {
    match ty {
        Type::Integer => Some(quote!(i64)),
        Type::Float => Some(quote!(f32)),
        Type::Bool => Some(quote!(bool)),
        Type::String | Type::Any => None,
    }
}

/// The variant of the runtime's `Constant` for a scalar.
pub fn constant_variant(scalar: &Scalar) -> TokenStream {
    match scalar {
        Scalar::Bool(_) => quote!(Bool),
        Scalar::Integer(_) => quote!(Integer),
        Scalar::Float(_) => quote!(Float),
        Scalar::String(_) => quote!(String),
    }
}

pub fn literal(scalar: &Scalar) -> Code {
    let signed = |digits: TokenStream, is_negative| match is_negative {
        true => Code::primary(digits).prefixed(quote!(-)),
        false => Code::primary(digits),
    };
    match scalar {
        Scalar::Bool(truth) => Code::primary(truth),
        Scalar::Integer(i64::MIN) => Code::primary(quote!(i64::MIN)),
        // Without the suffix, rustc could infer `i32`.
        Scalar::Integer(integer) if i32::try_from(integer.abs()).is_err() => {
            signed(format!("{}_i64", integer.abs()).parse().unwrap_or_default(), *integer < 0)
        }
        Scalar::Integer(integer) => Code::integer(*integer),
        Scalar::Float(float) if float.is_infinite() => signed(quote!(f32::INFINITY), *float < 0.0),
        Scalar::Float(float) => signed(
            format!("{:?}", float.abs()).parse().unwrap_or_default(),
            float.is_sign_negative(),
        ),
        Scalar::String(bytes) => Code::primary(
            str::from_utf8(bytes).map_or_else(|_| Literal::byte_string(bytes), Literal::string),
        ),
    }
}
