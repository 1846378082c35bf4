//! Unary and binary operators.

use super::Checker;
use super::expressions::way_to_text;
use crate::lang::harescript::ast::{self, Unary};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, Span};

/// rustc recurses along a chain of operations, and so do we, so a longer one goes on from a variable.
const MAX_CHAIN: usize = 48;

const ORDERING: Type = Type::internal("std::cmp::Ordering");

pub fn takes_only_whole_numbers(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Remainder | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight)
}

impl Checker<'_, '_> {
    /// The value so far, at a `position` in a chain.
    pub(super) fn shortened(&mut self, position: usize, value: Expr, steps: &mut Block) -> Expr {
        match value.inner_type() {
            _ if !(position + 1).is_multiple_of(MAX_CHAIN) => value,
            NUMBER => self.spilled("so far", value.unwrapped(), steps).wrapped(),
            _ => self.spilled("so far", value, steps),
        }
    }

    pub(super) fn unary(&mut self, operator: Unary, operand: &ast::Expr) -> Expr {
        if operator == Unary::Not {
            return self.value_as(operand, BOOLEAN).negated();
        }
        let value = self.value(operand);
        let (ty, span) = (value.ty, value.span);
        match operator {
            _ if !self.expect_number(&value, operator == Unary::BitNeg) => {
                Expr::default(FAULTY, span)
            }
            Unary::Negate if ty == VARIANT => on_numbers(
                Routine::Arithmetic(Operator::Multiply),
                NUMBER,
                value,
                Expr::literal(Literal::Integer(-1), span),
            )
            .wrapped(),
            Unary::Negate => value.under(Kind::Negate, ty),
            Unary::BitNeg if ty == VARIANT => self.binary(
                Operator::BitXor,
                span,
                value,
                Expr::literal(Literal::Integer(-1), span),
            ),
            Unary::BitNeg => value.under(Kind::Not, ty),
            _ => value,
        }
    }

    fn expect_number(&mut self, value: &Expr, whole: bool) -> bool {
        let fits =
            value.ty == VARIANT || if whole { value.ty.is_integer() } else { value.ty.is_number() };
        if !fits && value.ty != FAULTY {
            self.error(
                value.span,
                format!(
                    "expected a {}number, but found {}",
                    if whole { "whole " } else { "" },
                    value.ty
                ),
            );
        }
        fits
    }

    pub(super) fn chain(
        &mut self,
        first: &ast::Expr,
        rest: &[(Operator, Span, ast::Expr)],
    ) -> Expr {
        let (mut value, mut steps) = (self.value(first), Vec::new());
        // These take any number of operands at once.
        let is_flat = |operator| matches!(operator, Operator::Merge | Operator::And | Operator::Or);
        for (position, run) in rest.chunk_by(|a, b| a.0 == b.0 && is_flat(a.0)).enumerate() {
            let (operator, span) = (run[0].0, run[0].1);
            let mut operands = vec![self.shortened(position, value, &mut steps)];
            operands.extend(run.iter().map(|next| match operator {
                Operator::And | Operator::Or if self.is_in_library() => {
                    self.value_as(&next.2, BOOLEAN)
                }
                _ => self.value(&next.2),
            }));
            value = match operator {
                Operator::Merge => self.join(operands, span),
                Operator::And | Operator::Or => {
                    let tests = operands
                        .into_iter()
                        .map(|operand| self.convert(operand, BOOLEAN))
                        .collect();
                    Expr::new(
                        if operator == Operator::And { Kind::All } else { Kind::Any },
                        BOOLEAN,
                        span,
                        tests,
                    )
                }
                _ => {
                    let (right, left) = (operands.remove(1), operands.remove(0));
                    self.binary(operator, span, left, right)
                }
            };
        }
        value.after(steps)
    }

    pub(super) fn join(&mut self, operands: Vec<Expr>, span: Span) -> Expr {
        let mut pieces = Vec::new();
        for mut operand in operands {
            match operand.ty {
                STRING if operand.is_routine(Routine::Join) => {
                    pieces.append(&mut operand.operands[0].operands)
                }
                STRING if matches!(&operand.kind, Kind::Literal(Literal::String(text)) if text.is_empty()) =>
                    {}
                STRING | INTEGER | INTEGER64 | FAULTY => pieces.push(operand),
                VARIANT => pieces.push(operand.then(Routine::Piece, STRING, [])),
                ty => {
                    let fault = Diagnostic::error(
                        operand.span,
                        format!("only strings and whole numbers can be joined, not {ty}"),
                    );
                    self.report(Diagnostic { hint: way_to_text(ty).map(str::to_owned), ..fault });
                }
            }
        }
        match &pieces[..] {
            [] => Expr::default(STRING, span),
            [only] if only.ty == STRING => pieces.remove(0),
            _ => Expr::pieces(pieces, span).then(Routine::Join, STRING, []),
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        span: Span,
        left: Expr,
        right: Expr,
    ) -> Expr {
        use Operator::*;
        if left.ty == FAULTY || right.ty == FAULTY {
            return Expr::default(FAULTY, span);
        }
        match operator {
            Xor => {
                let operands = [left, right].map(|operand| self.convert(operand, BOOLEAN));
                Expr::new(Kind::Arithmetic(BitXor), BOOLEAN, span, operands.into())
            }
            NotLike => self.binary(Like, span, left, right).negated(),
            NotIn => self.binary(In, span, left, right).negated(),
            Like => Expr::runtime(
                Routine::Like,
                BOOLEAN,
                span,
                [left, right].map(|operand| self.convert(operand, STRING)).into(),
            ),
            In => self.membership(left, right).at(span),
            Concat => self.concatenation(left, right).at(span),
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                self.comparison(operator, span, left, right)
            }
            _ => self.arithmetic(operator, span, left, right),
        }
    }

    fn membership(&mut self, mut wanted: Expr, array: Expr) -> Expr {
        if !self.expect_array(array.ty, array.span) {
            return Expr::default(FAULTY, array.span);
        }
        let (element, mut steps) = (array.ty.element(), Vec::new());
        if !element.is_comparable() {
            return self.error(array.span, format!("values of type {element} cannot be compared"));
        }
        wanted = self.convert(wanted, element);
        // The array is the receiver, and so would be evaluated first.
        if wanted.has_calls() && !self.fold_all(&array) || array.has_calls() {
            wanted = self.spilled("wanted", wanted, &mut steps);
        }
        let test = match element {
            VARIANT => array.wrapped().then(Routine::Contains, BOOLEAN, [wanted]),
            _ if array.is_routine(Routine::ArrayFrom)
                && element == STRING
                && self.fold_all(&array) =>
            {
                let choices = array.operands[0]
                    .operands
                    .iter()
                    .filter_map(|choice| Some(Expr::name(choice.plain_text()?, choice.span)));
                wanted.then(Routine::IsAmong, BOOLEAN, [Expr::list(choices.collect(), array.span)])
            }
            _ => array.then(Routine::HasElement, BOOLEAN, [wanted]),
        };
        test.after(steps)
    }

    /// Whether it is an array of literals that are good text.
    fn fold_all(&self, array: &Expr) -> bool {
        let is_plain = |element: &Expr| {
            element.is_literal() && (element.ty != STRING || element.plain_text().is_some())
        };
        array.is_routine(Routine::ArrayFrom) && array.operands[0].operands.iter().all(is_plain)
    }

    fn concatenation(&mut self, left: Expr, right: Expr) -> Expr {
        let ty = left.ty;
        match (self.expect_array(ty, left.span), self.expect_array(right.ty, right.span)) {
            (true, true) if ty == VARIANT => {
                left.then(Routine::VariantConcatenate, ty, [right.wrapped()])
            }
            (true, true) if right.ty == ty || right.ty == VARIANT => {
                left.then(Routine::Concatenate, ty, [self.convert(right, ty)])
            }
            (true, true) => self.cannot_convert(right.span, right.ty, ty),
            _ => Expr::default(FAULTY, left.span),
        }
    }

    fn comparison(&mut self, operator: Operator, span: Span, left: Expr, right: Expr) -> Expr {
        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        let ty = match (left.ty, right.ty) {
            (a, b) if (a.is_number() || a == VARIANT) && (b.is_number() || b == VARIANT) => {
                wider(a, b)
            }
            (VARIANT, ty) | (ty, VARIANT) => ty,
            (a, b) if a == b => a,
            (a, b) => return self.error(span, format!("{a} cannot be compared with {b}")),
        };
        if !(ty.is_ordered() || is_equality && ty.is_comparable()) {
            return self.error(
                span,
                format!(
                    "values of type {ty} {}",
                    if is_equality { "cannot be compared" } else { "have no order" }
                ),
            );
        }
        let [left, right] = [left, right].map(|operand| self.convert(operand, ty));
        let test = match (&left.kind, &right.kind) {
            (_, &Kind::Literal(Literal::Boolean(holds))) if is_equality => {
                if holds {
                    left
                } else {
                    left.negated()
                }
            }
            (&Kind::Literal(Literal::Boolean(holds)), _) if is_equality => {
                if holds {
                    right
                } else {
                    right.negated()
                }
            }
            (_, Kind::Default) if is_equality => left.then(Routine::IsDefault, BOOLEAN, []),
            _ if ty == VARIANT && [&left, &right].into_iter().any(is_number) => {
                return ordered(
                    operator,
                    on_numbers(Routine::Order, ORDERING, left, right).at(span),
                );
            }
            _ if ty == VARIANT && is_equality => {
                left.then(Routine::Equals, BOOLEAN, [right]).at(span)
            }
            _ if ty == VARIANT => {
                return ordered(operator, left.then(Routine::Compare, ORDERING, [right]).at(span));
            }
            _ => return Expr::new(Kind::Compare(operator), BOOLEAN, span, vec![left, right]),
        };
        if operator == Operator::NotEqual { test.negated() } else { test }
    }

    fn arithmetic(&mut self, operator: Operator, span: Span, left: Expr, right: Expr) -> Expr {
        let (method, whole) = (Routine::Arithmetic(operator), takes_only_whole_numbers(operator));
        if operator == Operator::Add && [left.ty, right.ty].contains(&STRING) {
            let fault = Diagnostic::error(span, "`+` adds only numbers");
            return self.report(fault.hint("`||` joins strings"));
        }
        if !(self.expect_number(&left, whole) & self.expect_number(&right, whole)) {
            return Expr::default(FAULTY, span);
        }
        let ty = if whole && [left.ty, right.ty].contains(&INTEGER64) {
            INTEGER64
        } else {
            wider(left.ty, right.ty)
        };
        let [left, right] = [left, right].map(|operand| self.convert(operand, ty));
        if ty == VARIANT {
            return on_numbers(method, NUMBER, left, right).at(span).wrapped();
        }
        let known = self.fold(&right);
        let is_zero = known == Literal::default_of(ty);
        let bits = if ty == INTEGER { 32 } else { 64 };
        match (operator, known.as_ref().map(Literal::whole_number)) {
            (Operator::Divide | Operator::Remainder, _)
                if is_zero && self.fold(&left).is_some() =>
            {
                self.error(span, "this divides by zero")
            }
            // Rust's own operators do the same for these.
            (Operator::Divide | Operator::Remainder, Some(Some(..-1 | 2..))) => {
                Expr::new(Kind::Arithmetic(operator), ty, span, vec![left, right])
            }
            (Operator::Divide, Some(None)) if ty == FLOAT && !is_zero => {
                Expr::new(Kind::Arithmetic(operator), ty, span, vec![left, right])
            }
            (Operator::Divide | Operator::Remainder, _) => left.then(method, ty, [right]).at(span),
            (Operator::ShiftLeft | Operator::ShiftRight, count)
                if !count.flatten().is_some_and(|count| (0..bits).contains(&count)) =>
            {
                left.then(Routine::Shift(operator), ty, [right])
            }
            _ => Expr::new(Kind::Arithmetic(operator), ty, span, vec![left, right]),
        }
    }
}

/// The type in which two numbers meet.
fn wider(a: Type, b: Type) -> Type {
    [FLOAT, VARIANT, INTEGER64, MONEY].into_iter().find(|ty| [a, b].contains(ty)).unwrap_or(INTEGER)
}

/// Whether it is a number, though it may be wrapped.
pub fn is_number(value: &Expr) -> bool {
    value.inner_type().is_number() || value.inner_type() == NUMBER
}

/// A method that `Variant` and `Number` both have. No operand becomes a VARIANT for its sake.
fn on_numbers(method: Routine, ty: Type, left: Expr, right: Expr) -> Expr {
    let [left, right] =
        [(left, false), (right, true)].map(|(operand, is_right)| match operand.inner_type() {
            _ if operand.is_routine(Routine::VariantElement) => {
                Expr::runtime(Routine::NumberAt, NUMBER, operand.span, operand.operands)
            }
            _ if !is_number(&operand) => operand,
            NUMBER => operand.unwrapped(),
            INTEGER if is_right => operand.unwrapped(),
            _ => operand.unwrapped().then(Routine::NumberFrom, NUMBER, []),
        });
    left.then(method, ty, [right])
}

fn ordered(operator: Operator, order: Expr) -> Expr {
    order.then(Routine::Test(operator), BOOLEAN, [])
}
