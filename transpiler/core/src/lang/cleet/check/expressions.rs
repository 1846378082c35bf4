//! Expressions and their operators.

use super::types::required;
use super::{Checker, unknown};
use crate::emit::Operator;
use crate::lang::cleet::ast::{self, is_comparison, spelling};
use crate::lang::cleet::library::GET;
use crate::lang::cleet::tree::*;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// It may be a call that gives no value.
    pub(super) fn expression(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ast::ExprKind::Int(value) => Expr::leaf(ExprKind::Int(*value), Type::Int, span),
            ast::ExprKind::Float(value) => Expr::leaf(ExprKind::Float(*value), Type::Float, span),
            ast::ExprKind::Bool(value) => Expr::leaf(ExprKind::Bool(*value), Type::Bool, span),
            ast::ExprKind::String(text) => {
                Expr::leaf(ExprKind::String(text.clone()), Type::STRING, span)
            }
            ast::ExprKind::Nil => Expr::leaf(ExprKind::Nil, Type::Nil, span),
            ast::ExprKind::This => self.this(span),
            ast::ExprKind::Super => {
                self.error(span, "`super` needs a member, as in `super.create()`")
            }
            ast::ExprKind::Named { object, name, arguments } => {
                self.named(object.as_deref(), name, arguments.as_deref())
            }
            ast::ExprKind::New(class, arguments) => {
                let (ty, arguments) = (self.resolve(class), self.values(arguments));
                self.creation(ty, arguments, span)
            }
            ast::ExprKind::Array(items) => self.array_literal(items, span),
            ast::ExprKind::Index(collection, index) => {
                let (collection, index) = (self.value(collection), self.value(index));
                let span = index.span;
                self.call_member(collection, GET, Some(vec![index]), span)
            }
            ast::ExprKind::Negate(operand) => Expr { span, ..self.negated(operand) },
            ast::ExprKind::Not(operand) => Expr {
                span,
                ..self.expression_of(operand, Type::Bool).unary(Unary::Not, Type::Bool)
            },
            ast::ExprKind::Chain(first, rest) => {
                let mut value = self.value(first);
                for (operator, at, operand) in rest {
                    let operand = self.value(operand);
                    value = self.binary(value, *operator, *at, operand);
                }
                Expr { span, ..value }
            }
            ast::ExprKind::Choice(arms, last) => self.choice(arms, last, span),
        }
    }

    pub(super) fn value(&mut self, expr: &ast::Expr) -> Expr {
        let value = self.expression(expr);
        self.must_give_value(value)
    }

    pub(super) fn must_give_value(&mut self, value: Expr) -> Expr {
        if value.ty == Type::Nothing || value.is_exit() {
            self.error(value.span, "this gives no value")
        } else {
            value
        }
    }

    pub(super) fn values(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    pub(super) fn expression_of(&mut self, expr: &ast::Expr, wanted: Type) -> Expr {
        let value = self.value(expr);
        self.convert(value, wanted)
    }

    pub(super) fn this(&mut self, span: Span) -> Expr {
        match self.scope.class {
            Some(class) => Expr::leaf(ExprKind::This, Type::Class(class), span),
            None => self.error(span, "`this` is only for the functions of a class"),
        }
    }

    pub(super) fn base(&mut self, span: Span) -> Expr {
        match self.scope.class.and_then(|class| self.program[class].base) {
            Some(base) => Expr::leaf(ExprKind::Super, Type::Class(base), span),
            None => self.error(span, "`super` is only for the functions of a class"),
        }
    }

    fn negated(&mut self, operand: &ast::Expr) -> Expr {
        let operand = self.value(operand);
        match (&operand.kind, operand.ty) {
            (ExprKind::Int(value), _) => {
                Expr { kind: ExprKind::Int(value.wrapping_neg()), ..operand }
            }
            (ExprKind::Float(value), _) => Expr { kind: ExprKind::Float(-value), ..operand },
            (_, ty @ (Type::Int | Type::Float | Type::Unknown)) => operand.unary(Unary::Negate, ty),
            (_, ty) => self.error(operand.span, format!("`-` cannot take {}", self.spell(ty))),
        }
    }

    fn choice(&mut self, arms: &[(ast::Expr, ast::Expr)], last: &ast::Expr, span: Span) -> Expr {
        let tests = Vec::from_iter(arms.iter().map(|arm| self.expression_of(&arm.0, Type::Bool)));
        let values = arms.iter().map(|arm| &arm.1).chain([last]);
        let values = Vec::from_iter(values.map(|value| self.value(value)));
        let (ty, mut tests) = (self.common_of(&values, "choice"), tests.into_iter());
        let arms = values.into_iter().map(|value| [tests.next(), Some(self.convert(value, ty))]);
        let operands = arms.flatten().flatten().collect();
        Expr::new(ExprKind::Choice, ty, span, operands)
    }

    /// `at` is the operator's place.
    pub(super) fn binary(&mut self, left: Expr, operator: Operator, at: Span, right: Expr) -> Expr {
        use Operator::*;
        let Some(ty) = self.common(left.ty, right.ty) else {
            return self.bad_operands(&left, operator, at, &right);
        };
        let is_number = matches!(ty, Type::Int | Type::Float);
        let are_strings = left.ty == Type::STRING && right.ty == Type::STRING;
        let fits = match operator {
            _ if ty == Type::Unknown => return unknown(at),
            Equal | NotEqual => return self.equality(left, operator, at, right, ty),
            Add if are_strings => return joined(left, right),
            Less | LessOrEqual | Greater | GreaterOrEqual => is_number || are_strings,
            Add | Subtract | Multiply | Divide | Remainder => is_number,
            ShiftLeft | ShiftRight => ty == Type::Int,
            BitAnd | BitOr | BitXor => matches!(ty, Type::Int | Type::Bool),
            And | Or => ty == Type::Bool,
        };
        if !fits {
            return self.bad_operands(&left, operator, at, &right);
        }
        let [mut left, right] = [left, right].map(|operand| required(self.convert(operand, ty)));
        if is_comparison(operator) {
            return Expr::new(ExprKind::Compare(operator), Type::Bool, at, vec![left, right]);
        }
        let link = Link { operator, span: at };
        match &mut left.kind {
            // `&&` and `||` skip operands, so their chains hold no other operator.
            ExprKind::Chain(links) if ty != Type::Bool || links[0].operator == operator => {
                links.push(link);
                left.push(right);
                left
            }
            _ => Expr::new(ExprKind::Chain(vec![link]), ty, left.span, vec![left, right]),
        }
    }

    fn equality(
        &mut self,
        left: Expr,
        operator: Operator,
        at: Span,
        right: Expr,
        common: Type,
    ) -> Expr {
        let ty = if common == Type::Nil { Type::OBJECT } else { common };
        if let Some(nil) =
            [&left, &right].iter().position(|side| matches!(side.kind, ExprKind::Nil))
        {
            let tested = self.convert(if nil == 0 { right } else { left }, ty);
            let is_nil = tested.unary(Unary::IsNil, Type::Bool);
            return if operator == Operator::Equal {
                is_nil
            } else {
                is_nil.unary(Unary::Not, Type::Bool)
            };
        }
        let has_string = left.ty == Type::STRING || right.ty == Type::STRING;
        if has_string && !self.is_a(left.ty, right.ty) && !self.is_a(right.ty, left.ty) {
            return self.bad_operands(&left, operator, at, &right);
        }
        // Identity does not depend on the class through which an object is seen.
        let [left, right] = [left, right].map(|side| match side.ty {
            Type::Class(_) if side.ty != Type::STRING => side,
            _ => self.convert(side, ty),
        });
        Expr::new(ExprKind::Compare(operator), Type::Bool, at, vec![left, right])
    }

    fn bad_operands(&mut self, left: &Expr, operator: Operator, at: Span, right: &Expr) -> Expr {
        let (types, symbol) = ([left.ty, right.ty], spelling(operator));
        let [left, right] = types.map(|ty| self.spell(ty));
        let fault = Diagnostic::error(at, format!("`{symbol}` cannot take {left} and {right}"));
        let has_plain_value =
            types.iter().any(|ty| matches!(ty, Type::Int | Type::Float | Type::Bool));
        let has = |ty| types.contains(&ty);
        let is_number = has(Type::Int) || has(Type::Float);
        let hint = match operator {
            _ if has(Type::STRING) && has_plain_value => "`.string` makes a String of a value",
            Operator::BitAnd | Operator::BitOr | Operator::BitXor
                if has(Type::Bool) && is_number =>
            {
                "as in C, a comparison binds more tightly, so write `(a & b) == c`"
            }
            _ if is_comparison(operator) && types[0] == Type::Bool && is_number => {
                "comparisons do not chain, so write `a < b && b < c`"
            }
            _ => return self.refuse(fault),
        };
        self.refuse(fault.hint(hint))
    }
}

fn joined(left: Expr, right: Expr) -> Expr {
    let [mut all, more] = [left, right].map(|side| match side.kind {
        ExprKind::Join => side,
        _ => required(side).under(ExprKind::Join, Type::STRING),
    });
    more.operands.into_iter().for_each(|piece| all.push(piece));
    all
}
