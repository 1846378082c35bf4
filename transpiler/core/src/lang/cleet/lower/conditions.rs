//! Tests. `flow` may negate one, so each comes with its opposite.

use super::function::Builder;
use super::parts::MAX_WHOLE;
use super::values::{Form, Value};
use crate::emit::{Code, Operator};
use crate::flow::Condition;
use crate::lang::cleet::tree::*;
use quote::quote;

/// The code for a test, and for its opposite.
type Test = (Code, Code);

impl Builder<'_> {
    /// The condition that the expression has the `wanted` value.
    pub fn condition(&mut self, expr: &Expr, wanted: bool) -> Condition {
        match &expr.kind {
            ExprKind::Unary(Unary::Not) => self.condition(&expr.operands[0], !wanted),
            ExprKind::Chain(links) if expr.is_logic() && links.len() <= MAX_WHOLE => {
                let parts = expr.operands.iter().map(|part| self.condition(part, wanted)).collect();
                if (links[0].operator == Operator::And) == wanted {
                    Condition::All(parts)
                } else {
                    Condition::Any(parts)
                }
            }
            _ => {
                let (holds, fails) = negated_if(!wanted, self.test(expr));
                Condition::test(holds, fails, self.leaf(()).uses)
            }
        }
    }

    pub fn test(&mut self, expr: &Expr) -> Test {
        match &expr.kind {
            ExprKind::Bool(truth) => (Code::primary(truth), Code::primary(!truth)),
            ExprKind::Unary(Unary::Not) => negated_if(true, self.test(&expr.operands[0])),
            ExprKind::Unary(Unary::IsNil) => {
                let value = self.value(&expr.operands[0]);
                let value = self.cx.typed(value);
                let option =
                    if value.is_optional { value.code } else { self.cx.borrowed(value, true) };
                (option.clone().then(quote!(.is_none())), option.then(quote!(.is_some())))
            }
            ExprKind::Compare(operator) if let [left, right] = &expr.operands[..] => {
                let is_empty = matches!(&right.kind, ExprKind::String(text) if text.is_empty());
                let (left, right) = (self.value(left), self.value(right));
                match left.ty {
                    Type::STRING => self.string_comparison(*operator, left, right, is_empty),
                    Type::Class(_) => {
                        negated_if(*operator == Operator::NotEqual, self.identity(left, right))
                    }
                    _ => self.number_comparison(*operator, left, right),
                }
            }
            _ => with_opposite(self.value(expr).code),
        }
    }

    fn number_comparison(&self, operator: Operator, left: Value, right: Value) -> Test {
        let typed = self.cx.typed(left.clone()).code;
        let test = compared(
            if right.is_literal() { typed.clone() } else { left.code },
            operator,
            right.code.clone(),
        );
        // With a NaN, `a >= b` is not the opposite of `a < b`.
        let method = match operator {
            _ if left.ty != Type::Float => return test,
            Operator::Less => quote!(lt),
            Operator::LessOrEqual => quote!(le),
            Operator::Greater => quote!(gt),
            Operator::GreaterOrEqual => quote!(ge),
            _ => return test,
        };
        let bound = right.code.borrowed();
        (test.0, typed.then(quote!(.#method(#bound))).prefixed(quote!(!)))
    }

    fn string_comparison(
        &self,
        operator: Operator,
        left: Value,
        right: Value,
        right_is_empty: bool,
    ) -> Test {
        if left.is_optional || right.is_optional {
            let [left, right] = [left, right].map(|side| self.optional_str(side));
            return compared(left, operator, right);
        }
        let left = self.cx.typed(left);
        if right_is_empty && matches!(operator, Operator::Equal | Operator::NotEqual) {
            let is_empty = with_opposite(left.code.then(quote!(.is_empty())));
            return negated_if(operator == Operator::NotEqual, is_empty);
        }
        // A `Text` compares with a `Text` or a literal, and a `&Text` with a `&Text` or a literal.
        let [left, right] = match (left.form, right.form) {
            (_, Form::Str) | (Form::Borrowed, Form::Borrowed) => [left.code, right.code],
            _ => [left, right].map(|side| match side.form {
                Form::Borrowed => side.code.prefixed(quote!(*)),
                _ => side.code,
            }),
        };
        compared(left, operator, right)
    }

    fn optional_str(&self, string: Value) -> Code {
        let text = self.cx.runtime("Text");
        let plain = match (string.form, string.is_optional) {
            (Form::Borrowed, true) => return string.code.then(quote!(.map(#text::as_str))),
            (_, true) => return string.code.then(quote!(.as_deref())),
            (Form::Str, false) => string.code,
            (_, false) => string.code.then(quote!(.as_str())),
        };
        Code::primary(quote!(Some(#plain)))
    }

    fn identity(&self, left: Value, right: Value) -> Test {
        let may_be_strings = left.ty == Type::OBJECT && right.ty == Type::OBJECT;
        let function = if may_be_strings { quote!(equal) } else { quote!(same) };
        let [left, right] = [left, right].map(|side| self.cx.borrowed(side, false));
        with_opposite(Code::primary(quote!(cleet::#function(#left, #right))))
    }
}

fn with_opposite(holds: Code) -> Test {
    (holds.clone(), holds.prefixed(quote!(!)))
}

fn negated_if(is_negated: bool, (holds, fails): Test) -> Test {
    if is_negated { (fails, holds) } else { (holds, fails) }
}

fn compared(left: Code, operator: Operator, right: Code) -> Test {
    let opposite = operator.opposite().expect("a comparison");
    (left.clone().binary(operator, right.clone()), left.binary(opposite, right))
}
