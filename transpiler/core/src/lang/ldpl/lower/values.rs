//! Expressions.

use super::Context;
use super::function::{Category, Function};
use crate::emit::{Code, Operator};
use crate::flow::Access;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::forms;
use crate::lang::ldpl::tree::*;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// rustc recurses along a chain of operators, so a long one goes through temporaries.
const MAX_CHAIN: usize = 100;
/// The longest tuple of pieces that the runtime takes.
pub const MAX_PIECES: usize = 16;

#[derive(Clone)]
pub struct Value {
    pub code: Code,
    pub category: Category,
    pub ty: Type,
}

impl Value {
    fn temporary(code: Code, ty: Type) -> Value {
        Value { code, category: Category::Temporary, ty }
    }

    /// The value itself and not a reference to it, as `==` and `=` want.
    pub fn dereferenced(self) -> Code {
        match self.category {
            Category::Reference | Category::MutableReference => self.code.prefixed(quote!(*)),
            _ => self.code,
        }
    }

    pub fn owned(self, cx: &Context) -> Code {
        let ty = cx.rust_type(&self.ty);
        match self.category {
            _ if cx.is_copy(&self.ty) => self.dereferenced(),
            Category::Temporary => self.code,
            Category::Literal if self.code.to_token_stream().to_string() == "\"\"" => {
                cx.empty(&self.ty)
            }
            Category::Literal => Code::primary(ty).then(format_call("from", [self.code])),
            _ => self.code.then(quote!(.clone())),
        }
    }

    /// For a generic parameter of the runtime's, which takes literals, values and references alike.
    pub fn argument(self, cx: &Context) -> Code {
        match self.category {
            _ if cx.is_copy(&self.ty) => self.dereferenced(),
            Category::Place | Category::MutableReference => self.dereferenced().prefixed(quote!(&)),
            _ => self.code,
        }
    }

    /// For a parameter of type `&T`, or with `mutable` of type `&mut T`.
    pub fn reference(self, cx: &Context, mutable: bool) -> Code {
        let borrow = if mutable { quote!(&mut) } else { quote!(&) };
        match self.category {
            Category::Reference | Category::MutableReference => self.code,
            Category::Literal => self.owned(cx).prefixed(borrow),
            Category::Temporary | Category::Place => self.code.prefixed(borrow),
        }
    }

    pub fn copied(self, cx: &Context) -> Value {
        let ty = self.ty.clone();
        Value::temporary(self.owned(cx), ty)
    }
}

/// `::name(arguments)`
fn format_call(name: &str, arguments: impl IntoIterator<Item = impl ToTokens>) -> TokenStream {
    let (name, arguments) = (format_ident!("{name}"), arguments.into_iter());
    quote!(::#name(#(#arguments),*))
}

pub fn runtime_call(name: &str, arguments: impl IntoIterator<Item = impl ToTokens>) -> Code {
    Code::primary(quote!(ldpl)).then(format_call(name, arguments))
}

/// Joins neighbouring text literals.
pub fn merge_literals(pieces: &[Expr]) -> Vec<Expr> {
    let mut merged = Vec::new();
    for piece in pieces {
        match (merged.last_mut(), piece) {
            (Some(Expr::Text(text)), Expr::Text(more)) => text.extend(more),
            _ => merged.push(piece.clone()),
        }
    }
    merged
}

impl Function<'_> {
    pub fn value(&mut self, expr: &Expr) -> Value {
        let code = match expr {
            Expr::Number(numeral) => return self.number(numeral),
            Expr::Text(bytes) => match str::from_utf8(bytes) {
                Ok(text) => {
                    return Value {
                        code: Code::primary(Literal::string(text)),
                        category: Category::Literal,
                        ty: Type::TEXT,
                    };
                }
                Err(_) => {
                    let bytes = Literal::byte_string(bytes);
                    Code::primary(quote!(Text::from(#bytes.as_slice())))
                }
            },
            Expr::Place(place) => {
                let value = self.place(place, Access::Read);
                return if self.has_borrow_conflict(place) { value.copied(self.cx) } else { value };
            }
            Expr::Integer(value) => Code::integer(*value),
            Expr::Float(value) => Code::float(*value),
            Expr::Cast(operand, ty) => return self.cast(operand, ty),
            Expr::Empty(ty) => self.cx.empty(ty),
            Expr::Negate(operand) => {
                let operand = self.value(operand);
                self.left_operand(operand).prefixed(quote!(-))
            }
            Expr::Chain(first, rest) => return self.chain(first, rest),
            Expr::Modulo(operands) => {
                let dividend = self.value(&operands[0]);
                self.division("modulo", dividend, &operands[1])
            }
            Expr::Join(pieces) => match merge_literals(pieces).as_slice() {
                [only @ Expr::Text(_)] => return self.value(only),
                pieces => runtime_call("join", [self.pieces(pieces)]),
            },
            Expr::Apply(function, operands, _) => self.apply(function, operands),
            Expr::Measure(container, method, _) => {
                let method = format_ident!("{method}");
                self.place(container, Access::Read).code.then(quote!(.#method()))
            }
            Expr::Constant(item, _) => runtime_call("convert", [self.cx.rust_path(item)]),
        };
        Value::temporary(code, expr.ty())
    }

    pub fn argument(&mut self, expr: &Expr) -> Code {
        self.value(expr).argument(self.cx)
    }

    pub fn owned(&mut self, expr: &Expr) -> Code {
        self.value(expr).owned(self.cx)
    }

    fn number(&self, numeral: &Numeral) -> Value {
        let code = match (numeral, self.cx.program.edition) {
            (Numeral::Integer(value), Edition::Five) => Code::integer(*value),
            (Numeral::Big(digits), Edition::Five) => {
                return Value::temporary(Code::primary(quote!(Number::big(#digits))), Type::NUMBER);
            }
            _ => Code::float(numeral.to_f64()),
        };
        Value { code, category: Category::Literal, ty: Type::NUMBER }
    }

    fn cast(&mut self, operand: &Expr, ty: &Type) -> Value {
        let (value, name) = (self.value(operand), self.cx.rust_type(ty));
        let code = match (value.ty.scalar, ty.scalar) {
            // The runtime takes an `i64` or an `f64` wherever it takes a literal.
            _ if !self.cx.is_copy(ty) => {
                return Value {
                    code: value.dereferenced(),
                    category: Category::Literal,
                    ty: ty.clone(),
                };
            }
            (Scalar::Machine(Machine::U8 | Machine::I32), _) => {
                Code::primary(name).then(format_call("from", [value.dereferenced()]))
            }
            (Scalar::Machine(Machine::I64), _) => value.dereferenced().cast(name),
            (_, Scalar::Machine(Machine::I64)) => {
                runtime_call("to_integer", [value.argument(self.cx)])
            }
            _ => value.code.then(quote!(.to_f64())),
        };
        Value::temporary(code, ty.clone())
    }

    /// Rust's operator, unless the operation needs a function of the runtime.
    pub fn operator(&self, arithmetic: Arithmetic, operand: &Expr) -> Option<Operator> {
        let is_nonzero = operand.literal().is_some_and(|divisor| divisor != 0.0);
        match arithmetic {
            Arithmetic::Add => Some(Operator::Add),
            Arithmetic::Subtract => Some(Operator::Subtract),
            Arithmetic::Multiply => Some(Operator::Multiply),
            Arithmetic::Divide => {
                (is_nonzero || self.cx.program.edition == Edition::Four).then_some(Operator::Divide)
            }
            Arithmetic::Remainder => {
                (is_nonzero && operand.ty() == Type::INTEGER).then_some(Operator::Remainder)
            }
        }
    }

    /// A literal of edition 5 can only be an operator's right operand.
    fn left_operand(&mut self, value: Value) -> Code {
        if value.category == Category::Literal {
            value.owned(self.cx)
        } else {
            value.argument(self.cx)
        }
    }

    fn chain(&mut self, first: &Expr, rest: &[(Arithmetic, Expr)]) -> Value {
        let mut total = self.value(first);
        for (count, (arithmetic, operand)) in (1..).zip(rest) {
            if count % MAX_CHAIN == 0 {
                total = self.hoist_value(total, "partial");
            }
            let ty = total.ty.clone();
            let code = match self.operator(*arithmetic, operand) {
                Some(operator) => self.left_operand(total).binary(operator, self.argument(operand)),
                None if *arithmetic == Arithmetic::Remainder => {
                    self.division("remainder", total, operand)
                }
                None if ty == Type::FLOAT => self.checked("divide_floats", total, operand),
                None => self.checked("divide", total, operand),
            };
            total = Value::temporary(code, ty);
        }
        total
    }

    /// MODULO or `%`, which floor their divisor.
    fn division(&mut self, name: &str, dividend: Value, divisor: &Expr) -> Code {
        let name =
            &if dividend.ty == Type::INTEGER { format!("integer_{name}") } else { name.to_owned() };
        if divisor.literal().is_some_and(|divisor| divisor.floor() != 0.0) {
            return runtime_call(
                &format!("{name}_nonzero"),
                [dividend.argument(self.cx), self.argument(divisor)],
            );
        }
        self.checked(name, dividend, divisor)
    }

    fn checked(&mut self, name: &str, dividend: Value, divisor: &Expr) -> Code {
        let call = runtime_call(name, [dividend.argument(self.cx), self.argument(divisor)]);
        self.fallible(call.into_token_stream())
    }

    pub fn apply(&mut self, function: &forms::Function, operands: &[Expr]) -> Code {
        let arguments: Vec<TokenStream> =
            operands.iter().map(|operand| self.argument(operand).into_token_stream()).collect();
        let name = format_ident!("{}", function.name);
        let call = match function.kind {
            forms::FunctionKind::Io => {
                let io = self.io();
                quote!(#io.#name(#(#arguments),*))
            }
            forms::FunctionKind::Command => {
                let io = self.io_argument();
                quote!(ldpl::#name(#io, #(#arguments),*))
            }
            _ => quote!(ldpl::#name(#(#arguments),*)),
        };
        match function.kind {
            _ if !function.fails => Code::primary(call),
            forms::FunctionKind::Command => self.fallible_later(call),
            _ => self.fallible(call),
        }
    }

    /// One piece, or a tuple of them.
    pub fn pieces(&mut self, pieces: &[Expr]) -> Code {
        let mut codes: Vec<Code> = pieces.iter().map(|piece| self.argument(piece)).collect();
        while codes.len() > 1 {
            let tuple = |chunk: &[Code]| {
                if let [only] = chunk { only.clone() } else { Code::primary(quote!((#(#chunk),*))) }
            };
            codes = codes.chunks(MAX_PIECES).map(tuple).collect();
        }
        codes.pop().unwrap_or_else(|| Code::primary(""))
    }
}
