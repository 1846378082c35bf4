//! Rust's own operators, and conditions.

use super::expressions::Form;
use super::function::Lowerer;
use super::rust_type;
use crate::emit::{Code as Rust, Operator as Symbol};
use crate::flow::Condition;
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use quote::{ToTokens, quote};

/// rustc recurses along a chain of `&&`, so a longer one is cut in two.
const MAX_CHAIN: usize = 64;

/// Its symbol, and for a comparison the opposite one.
pub fn symbols(operator: Operator) -> [Symbol; 2] {
    match operator {
        Operator::Equal => [Symbol::Equal, Symbol::NotEqual],
        Operator::NotEqual => [Symbol::NotEqual, Symbol::Equal],
        Operator::Less => [Symbol::Less, Symbol::GreaterOrEqual],
        Operator::LessOrEqual => [Symbol::LessOrEqual, Symbol::Greater],
        Operator::Greater => [Symbol::Greater, Symbol::LessOrEqual],
        Operator::GreaterOrEqual => [Symbol::GreaterOrEqual, Symbol::Less],
        Operator::Add => [Symbol::Add; 2],
        Operator::Subtract => [Symbol::Subtract; 2],
        Operator::Multiply => [Symbol::Multiply; 2],
        Operator::Divide => [Symbol::Divide; 2],
        Operator::Remainder => [Symbol::Remainder; 2],
        Operator::BitAnd => [Symbol::BitAnd; 2],
        Operator::BitOr => [Symbol::BitOr; 2],
        Operator::ShiftLeft => [Symbol::ShiftLeft; 2],
        Operator::ShiftRight => [Symbol::ShiftRight; 2],
        _ => [Symbol::BitXor; 2],
    }
}

pub fn wrapping_method(operator: Operator, ty: Type) -> Option<proc_macro2::TokenStream> {
    match operator {
        Operator::Add if ty.is_integer() => Some(quote!(wrapping_add)),
        Operator::Subtract if ty.is_integer() => Some(quote!(wrapping_sub)),
        Operator::Multiply if ty.is_integer() => Some(quote!(wrapping_mul)),
        _ => None,
    }
}

fn chain(mut parts: Vec<Rust>, symbol: Symbol) -> Rust {
    if parts.len() > MAX_CHAIN {
        let right = parts.split_off(parts.len() / 2);
        let [left, right] =
            [parts, right].map(|half| Rust::loose(chain(half, symbol).into_token_stream()));
        return left.binary(symbol, right);
    }
    parts
        .into_iter()
        .reduce(|all, next| all.binary(symbol, next))
        .unwrap_or_else(|| Rust::primary(symbol == Symbol::And))
}

impl Lowerer<'_> {
    pub fn operation(&mut self, value: &Expr) -> Rust {
        let (first, ty) = (&value.operands[0], value.ty);
        match value.kind {
            Kind::Arithmetic(operator) => {
                let second = &value.operands[1];
                if let Some(method) = wrapping_method(operator, ty) {
                    let (left, right) = (self.receiver(first), self.owned(second));
                    return left.then(quote!(.#method(#right)));
                }
                let left = if ty.is_integer() || second.is_literal() {
                    self.receiver(first)
                } else {
                    self.owned(first)
                };
                left.binary(symbols(operator)[0], self.owned(second))
            }
            Kind::Negate if ty.is_integer() => self.receiver(first).then(quote!(.wrapping_neg())),
            Kind::Negate if first.is_literal() || matches!(first.kind, Kind::Negate) => {
                Rust::loose(self.receiver(first).into_token_stream()).prefixed(quote!(-))
            }
            Kind::Negate => self.owned(first).prefixed(quote!(-)),
            Kind::Not if ty != BOOLEAN => self.receiver(first).prefixed(quote!(!)),
            Kind::Resize if first.ty == INTEGER => {
                let (number, ty) = (self.owned(first), rust_type(ty));
                Rust::primary(quote!(#ty::from(#number)))
            }
            Kind::Resize => self.receiver(first).cast(rust_type(ty)),
            Kind::Choose => {
                let (then, otherwise) = (&value.operands[1], &value.operands[2]);
                let test = self.owned(first);
                let then = if ty.is_copy() { self.receiver(then) } else { self.owned(then) };
                let (is_chain, otherwise) =
                    (matches!(otherwise.kind, Kind::Choose), self.owned(otherwise));
                Rust::loose(if is_chain {
                    quote!(if #test { #then } else #otherwise)
                } else {
                    quote!(if #test { #then } else { #otherwise })
                })
            }
            _ => self.both_ways(value).0,
        }
    }

    /// An operand of a comparison, which is not moved.
    fn compared(&mut self, value: &Expr) -> Rust {
        let lowered = self.viewed(value);
        if lowered.form == Form::Reference {
            lowered.code.prefixed(quote!(*))
        } else {
            lowered.code
        }
    }

    /// A STRING as a slice, so that a literal need not become a `Text`.
    fn bytes(&mut self, text: &Expr) -> Rust {
        match &text.kind {
            Kind::Literal(Literal::String(bytes)) => {
                Rust::primary(proc_macro2::Literal::byte_string(bytes)).then(quote!(.as_slice()))
            }
            _ => self.viewed(text).code.then(quote!(.as_bytes())),
        }
    }

    /// A BOOLEAN, and its opposite.
    fn both_ways(&mut self, value: &Expr) -> (Rust, Rust) {
        let holds = match (&value.kind, &value.operands[..]) {
            (Kind::Not, [inner]) => {
                let (holds, fails) = self.both_ways(inner);
                return (fails, holds);
            }
            (&Kind::Compare(operator), [first, second]) => {
                let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
                if is_equality
                    && let Some(text) = [(first, second), (second, first)]
                        .into_iter()
                        .find_map(|(text, other)| (other.plain_text() == Some("")).then_some(text))
                {
                    let is_empty = self.receiver(text).then(quote!(.is_empty()));
                    let is_not = is_empty.clone().prefixed(quote!(!));
                    return if operator == Operator::Equal {
                        (is_empty, is_not)
                    } else {
                        (is_not, is_empty)
                    };
                }
                let (left, right) = match (first.plain_text(), second.plain_text()) {
                    (None, Some(text)) if is_equality => {
                        (self.compared(first), Rust::primary(text))
                    }
                    (Some(text), None) if is_equality => {
                        (self.compared(second), Rust::primary(text))
                    }
                    _ if first.ty == STRING && (first.is_literal() || second.is_literal()) => {
                        (self.bytes(first), self.bytes(second))
                    }
                    _ => (self.compared(first), self.compared(second)),
                };
                let [holds, fails] =
                    symbols(operator).map(|symbol| left.clone().binary(symbol, right.clone()));
                if is_equality || first.ty != FLOAT {
                    return (holds, fails);
                }
                holds
            }
            (Kind::All | Kind::Any, parts) => {
                let symbol = if let Kind::All = value.kind { Symbol::And } else { Symbol::Or };
                chain(parts.iter().map(|part| self.owned(part)).collect(), symbol)
            }
            _ => self.owned(value),
        };
        (holds.clone(), holds.prefixed(quote!(!)))
    }

    pub fn test(&mut self, value: &Expr) -> Condition {
        match value.kind {
            Kind::All | Kind::Any => {
                let parts = value.operands.iter().map(|part| self.test(part)).collect();
                if let Kind::All = value.kind {
                    Condition::All(parts)
                } else {
                    Condition::Any(parts)
                }
            }
            _ => {
                let (holds, fails) = self.both_ways(value);
                Condition::test(holds, fails, std::mem::take(&mut self.uses))
            }
        }
    }
}
