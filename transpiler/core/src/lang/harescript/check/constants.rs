//! What is known before the program runs.

use super::Checker;
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::mir::{Operation, Role};

/// A longer string is left for the program to join.
const MAX_FOLDED: usize = 1 << 16;

impl Checker<'_, '_> {
    /// Refuses a value that is not constant.
    pub(super) fn constant(&mut self, value: Expr, what: &str) -> Expr {
        if self.is_constant(&value) {
            value
        } else {
            self.error(value.span, format!("{what} must be constant"))
        }
    }

    fn is_constant(&self, value: &Expr) -> bool {
        let itself = match value.kind {
            Kind::Variable(id) => self.program[id].value.is_some(),
            _ => !value.has_calls() && !value.is_native("wh::get_current_date_time"),
        };
        itself && value.operands.iter().all(|operand| self.is_constant(operand))
    }

    /// The literal, record or array that a constant, or a part of one, is written as.
    pub(super) fn written<'a>(&'a self, mut value: &'a Expr) -> Option<&'a Expr> {
        let mut is_named = false;
        loop {
            value = match (&value.kind, value.operands.as_slice()) {
                (&Kind::Variable(id), _) => {
                    is_named = true;
                    self.program[id].value.as_ref()?
                }
                (Kind::Wrap, [inner]) => inner,
                (Kind::Runtime(Routine::Cast), [inner]) => inner,
                (kind, [whole, part]) if kind.role() == Role::Projection => {
                    is_named = true;
                    self.part_of(self.written(whole)?, part)??
                }
                _ => return is_named.then_some(value),
            };
        }
    }

    /// The cell or element of something `written`, if it is known whether there is one.
    pub(super) fn part_of<'a>(&self, whole: &'a Expr, part: &Expr) -> Option<Option<&'a Expr>> {
        match (&whole.kind, &part.kind) {
            (Kind::Record(keys), Kind::Name(key)) => {
                Some(keys.iter().position(|known| known == key).map(|at| &whole.operands[at]))
            }
            (_, Kind::Name(_)) if whole.is_routine(Routine::ArrayFrom) => {
                self.part_of(whole.operands[0].operands.first()?, part)
            }
            _ if whole.is_routine(Routine::ArrayFrom) => {
                Some(whole.operands[0].operands.get(self.fold(part)?.whole_number()? as usize))
            }
            (Kind::Literal(_), _) => Some(None),
            _ => None,
        }
    }

    pub(super) fn fold(&self, value: &Expr) -> Option<Literal> {
        let operand = |position: usize| self.fold(&value.operands[position]);
        let whole = |number: i64| {
            if value.ty == INTEGER {
                Literal::Integer(number as i32)
            } else {
                Literal::Integer64(number)
            }
        };
        let piece = |piece| match self.fold(piece)? {
            Literal::String(bytes) => Some(bytes),
            number => Some(number.whole_number()?.to_string().into_bytes()),
        };
        match &value.kind {
            Kind::Literal(literal) => Some(literal.clone()),
            &Kind::Variable(id) => self.program[id].folded.clone(),
            Kind::Wrap => operand(0),
            Kind::Resize => operand(0)?.widened(value.ty),
            Kind::Not => match operand(0)? {
                Literal::Boolean(holds) => Some(Literal::Boolean(!holds)),
                number => Some(whole(!number.whole_number()?)),
            },
            Kind::Negate => match operand(0)? {
                Literal::Money(units) => Some(Literal::Money(units.wrapping_neg())),
                Literal::Float(number) => Some(Literal::Float(-number)),
                number => Some(whole(number.whole_number()?.wrapping_neg())),
            },
            Kind::Choose => operand(if operand(0)? == Literal::Boolean(true) { 1 } else { 2 }),
            &Kind::Arithmetic(operator) if value.ty.is_integer() => {
                let (left, right) = (operand(0)?.whole_number()?, operand(1)?.whole_number()?);
                arithmetic(operator, left, right).map(whole)
            }
            Kind::Runtime(Routine::Join) => {
                let pieces =
                    value.operands[0].operands.iter().map(piece).collect::<Option<Vec<_>>>()?;
                Some(pieces.concat()).filter(|all| all.len() <= MAX_FOLDED).map(Literal::String)
            }
            Kind::Runtime(Routine::Cast) => operand(0)?.widened(value.ty),
            Kind::Runtime(Routine::Piece) => piece(&value.operands[0]).map(Literal::String),
            Kind::Runtime(_) => self.fold(self.written(value)?),
            _ => None,
        }
    }
}

fn arithmetic(operator: Operator, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide => left.checked_div(right)?,
        Operator::Remainder => left.checked_rem(right)?,
        Operator::BitAnd => left & right,
        Operator::BitOr => left | right,
        Operator::BitXor => left ^ right,
        Operator::ShiftLeft => left.unbounded_shl(right.clamp(0, 64) as u32),
        Operator::ShiftRight => left.unbounded_shr(right.clamp(0, 64) as u32),
        _ => return None,
    })
}
