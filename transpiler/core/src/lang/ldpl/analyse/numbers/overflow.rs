//! Integer arithmetic overflows only in a branch that the ranges rule out. rustc may not see that,
//! yet it follows constants from one variable to the next, and refuses a program in which they
//! overflow. It does not follow them through a call.

use super::operations::apply;
use crate::lang::ldpl::tree::*;
use std::collections::HashMap;

pub fn hide_constants(body: &mut Block) {
    let mut known = HashMap::new();
    walk_mut(body, &mut |stmt| {
        if let Kind::Assign(target, value) = &mut stmt.kind {
            let value = fold(value, &known);
            known.extend(target.whole().zip(value));
        }
    });
}

/// The constant that rustc may find for `expr`, once each operand that overflows it is in a call.
fn fold(expr: &mut Expr, known: &HashMap<VarId, i64>) -> Option<i64> {
    match expr {
        Expr::Integer(value) => return Some(*value),
        Expr::Place(place) => return known.get(&place.whole()?).copied(),
        Expr::Negate(operand) => return fold(operand, known).map(i64::wrapping_neg),
        Expr::Chain(first, rest) => {
            return rest.iter_mut().fold(fold(first, known), |total, (arithmetic, operand)| {
                let (a, b) = total.zip(fold(operand, known))?;
                let result = match arithmetic {
                    Arithmetic::Add => a.checked_add(b),
                    Arithmetic::Subtract => a.checked_sub(b),
                    Arithmetic::Multiply => a.checked_mul(b),
                    Arithmetic::Divide => return a.checked_div(b),
                    Arithmetic::Remainder => return a.checked_rem(b),
                };
                if result.is_none() {
                    *operand = apply("to_integer", [operand.clone()], Type::INTEGER);
                }
                result
            });
        }
        Expr::Cast(operand, _) => _ = fold(operand, known),
        Expr::Apply(_, operands, _) => operands.iter_mut().for_each(|inner| _ = fold(inner, known)),
        _ => {}
    }
    None
}
