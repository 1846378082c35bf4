//! Cuts a long literal, join or test into parts, each in a closure. rustc's time on one function
//! grows with the square of the operations in it that can fail.

use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;

/// The weight from which an expression is cut, and that of a part.
const LONG: usize = 200;
const PART: usize = 40;
/// Likewise for the number of operands. Each failure has code to drop all those before it.
const MANY: usize = 48;
const FEW: usize = 12;

/// Whether it is only literals, which `lower` may write as a table.
fn is_data(value: &Expr) -> bool {
    let is_plain = matches!(
        value.kind,
        Kind::Literal(_) | Kind::Default | Kind::Wrap | Kind::Negate | Kind::List | Kind::Record(_)
    );
    (is_plain || value.is_routine(Routine::ArrayFrom)) && value.operands.iter().all(is_data)
}

fn weight(value: &Expr) -> usize {
    Node::Expr(value).weight()
}

/// Makes a value from each run of the operands, and the position of its first.
fn parts(operands: Vec<Expr>, mut make: impl FnMut(usize, Vec<Expr>) -> Expr) -> Vec<Expr> {
    let (mut parts, mut run, mut total, count) = (Vec::new(), Vec::new(), 0, operands.len());
    for (position, operand) in operands.into_iter().enumerate() {
        total += weight(&operand);
        run.push(operand);
        if total >= PART || run.len() == FEW || position + 1 == count {
            let part = make(position + 1 - run.len(), std::mem::take(&mut run));
            let ty = part.ty;
            parts.push(part.under(Kind::Outlined, ty));
            total = 0;
        }
    }
    parts
}

pub fn split(mut value: Expr) -> Expr {
    use Routine::{ArrayFrom, ArrayOfParts, Join, RecordOfParts};
    let list = match &value.kind {
        Kind::Record(_) | Kind::All | Kind::Any => &value,
        Kind::Runtime(ArrayFrom | ArrayOfParts | RecordOfParts | Join) => &value.operands[0],
        _ => return value,
    };
    let (count, total) = (list.operands.len(), Node::Expr(list).weight());
    let has_parts = list.operands.last().is_some_and(|last| matches!(last.kind, Kind::Outlined));
    let is_long = count > if has_parts { FEW + 1 } else { 3 }
        && (has_parts || total >= LONG || count.min(total) >= MANY);
    if !is_long || value.has_steps() || is_data(&value) {
        return value;
    }
    let (kind, ty, span) = (value.kind.clone(), value.ty, value.span);
    let of_parts = |parts| {
        let routine = if ty == RECORD { Routine::RecordOfParts } else { Routine::ArrayOfParts };
        Expr::list(parts, span).then(routine, ty, [])
    };
    let like = |operands| Expr::new(kind.clone(), ty, span, operands);
    split(match (&kind, value.operands.pop()) {
        (Kind::Runtime(_), Some(Expr { kind: Kind::Pieces, operands: mut joined, .. })) => {
            // A variable that comes first may be the one that is appended to.
            let rest =
                joined.split_off(matches!(joined[0].unconverted().kind, Kind::Variable(_)).into());
            joined.extend(parts(rest, |_, run| {
                Expr::pieces(run, span).then(Routine::Join, STRING, [])
            }));
            like(vec![Expr::pieces(joined, span)])
        }
        (Kind::Runtime(_), Some(list)) => {
            of_parts(parts(list.operands, |_, run| like(vec![Expr::list(run, span)])))
        }
        (_, last) => {
            value.operands.extend(last);
            match &kind {
                Kind::Record(keys) => of_parts(parts(value.operands, |first, run| {
                    Expr::new(Kind::Record(keys[first..][..run.len()].to_vec()), ty, span, run)
                })),
                _ => like(parts(value.operands, |_, run| like(run))),
            }
        }
    })
}
