//! What clippy would question in the script's own names, numbers and statements.

use super::Context;
use crate::emit::Lints;
use crate::lang::ldpl::analyse::Receiver;
use crate::lang::ldpl::tree::*;
use proc_macro2::Ident;
use std::collections::{HashMap, HashSet};

pub fn of_type(ty: &Type, lints: &mut Lints) {
    lints.allow_if(ty.containers.len() > 4, "clippy::type_complexity");
}

pub fn of_local(name: &Ident, ty: &Type, lints: &mut Lints) {
    lints.allow_if(
        ["foo", "baz", "quux"].iter().any(|placeholder| name == placeholder),
        "clippy::disallowed_names",
    );
    of_type(ty, lints);
}

pub fn of_parameter_count(count: usize, lints: &mut Lints) {
    lints.allow_if(count > 7, "clippy::too_many_arguments");
}

pub fn of_signature(cx: &Context, id: SubId, name: &Ident, lints: &mut Lints) {
    let (sub, name) = (&cx.program.subs[id.0], name.to_string());
    let receiver = cx.facts.summaries.of_sub(id).receiver;
    of_parameter_count(sub.parameters.len() + usize::from(receiver != Receiver::Nothing), lints);
    let has_convention = name == "new"
        || name.ends_with("_mut")
        || ["to_", "from_", "into_"].iter().any(|prefix| name.starts_with(prefix));
    lints
        .allow_if(has_convention && receiver == Receiver::Program, "clippy::wrong_self_convention");
    lints.allow_if(name == "new", "clippy::new_ret_no_self");

    let only_recurses = cx.facts.summaries.recursive.contains(&id) && has_idle_parameter(id, sub);
    lints.allow_if(only_recurses, "clippy::only_used_in_recursion");
}

/// Whether a parameter is only ever passed on to the sub-procedure's own idle parameters.
fn has_idle_parameter(id: SubId, sub: &Sub) -> bool {
    let mut used = HashSet::new();
    let mut passed = Vec::new();
    walk(&sub.body, &mut |stmt| match &stmt.kind {
        Kind::Call { sub: callee, arguments } if *callee == id => {
            for (argument, &parameter) in arguments.iter().zip(&sub.parameters) {
                argument.places(&mut |place, _| passed.push((place.variable, parameter)));
            }
        }
        _ => stmt.places(&mut |place, _| _ = used.insert(place.variable)),
    });
    while passed.iter().any(|(from, to)| used.contains(to) && used.insert(*from)) {}
    passed.iter().any(|(from, _)| sub.parameters.contains(from) && !used.contains(from))
}

pub fn of_chain(first: &Expr, rest: &[(Arithmetic, Expr)], lints: &mut Lints) {
    if first.ty() == Type::INTEGER {
        of_integer_chain(first, rest, lints);
    }
    if let Some((Arithmetic::Subtract | Arithmetic::Divide, second)) = rest.first() {
        let is_zero = |expr: &Expr| expr.literal() == Some(0.0);
        lints.allow_if(
            first == second || first.literal().is_some() && first.literal() == second.literal(),
            "clippy::eq_op",
        );
        lints.allow_if(is_zero(first) && is_zero(second), "clippy::zero_divided_by_zero");
    }
    if rest
        .iter()
        .any(|(operator, _)| matches!(operator, Arithmetic::Multiply | Arithmetic::Divide))
    {
        let has = |value: f64| {
            rest.iter()
                .map(|(_, factor)| factor)
                .chain([first])
                .any(|factor| factor.literal() == Some(value))
        };
        lints.allow_if(has(-1.0), "clippy::neg_multiply");
        lints.allow_if(has(0.0), "clippy::erasing_op");
    }
}

fn of_integer_chain(first: &Expr, rest: &[(Arithmetic, Expr)], lints: &mut Lints) {
    // Clippy works out what constants come to, which may be a 0 or a 1.
    let may_be = |expr: &Expr, value: i64| match expr {
        Expr::Integer(literal) => literal.abs() == value,
        _ => !expr.has_place(|_| true),
    };
    let mut is_constant = !first.has_place(|_| true);
    for (position, (arithmetic, operand)) in rest.iter().enumerate() {
        let has = |value| {
            may_be(operand, value) || if position == 0 { may_be(first, value) } else { is_constant }
        };
        let is_sum = matches!(arithmetic, Arithmetic::Add | Arithmetic::Subtract);
        let divides_constant = *arithmetic == Arithmetic::Remainder && is_constant;
        lints.allow_if(has(i64::from(!is_sum)) || divides_constant, "clippy::identity_op");
        lints.allow_if(!is_sum && has(0), "clippy::erasing_op");
        lints.allow_if(
            *arithmetic == Arithmetic::Remainder && may_be(operand, 1),
            "clippy::modulo_one",
        );
        is_constant &= !operand.has_place(|_| true);
    }
    if let (Expr::Chain(_, sum), [(Arithmetic::Divide, Expr::Integer(divisor)), ..]) = (first, rest)
    {
        let rounds_up = match sum.last() {
            Some((Arithmetic::Add, Expr::Integer(added))) => added + 1 == *divisor,
            _ => false,
        };
        lints.allow_if(rounds_up, "clippy::manual_div_ceil");
    }
}

/// Integers overflow only in a branch that their bounds rule out. But rustc may not see that, while
/// it does follow constants from one variable to the next, and refuses the result.
pub fn of_constants(body: &[Stmt], lints: &mut Lints) {
    let mut known = HashMap::new();
    walk(body, &mut |stmt| {
        if let Kind::Assign(target, value) = &stmt.kind {
            let value = folded(value, &known, lints);
            known.extend(target.whole().zip(value));
        }
    });
}

fn folded(expr: &Expr, known: &HashMap<VarId, i64>, lints: &mut Lints) -> Option<i64> {
    let operands = match expr {
        Expr::Integer(value) => return Some(*value),
        Expr::Place(place) => return known.get(&place.whole()?).copied(),
        Expr::Negate(operand) => return folded(operand, known, lints).map(i64::wrapping_neg),
        Expr::Chain(first, rest) => {
            let mut total = folded(first, known, lints);
            for (arithmetic, operand) in rest {
                let both = total.zip(folded(operand, known, lints));
                total = both.and_then(|(a, b)| match arithmetic {
                    Arithmetic::Add => a.checked_add(b),
                    Arithmetic::Subtract => a.checked_sub(b),
                    Arithmetic::Multiply => a.checked_mul(b),
                    Arithmetic::Divide => a.checked_div(b).or(Some(0)),
                    Arithmetic::Remainder => a.checked_rem(b).or(Some(0)),
                });
                lints.allow_if(both.is_some() && total.is_none(), "arithmetic_overflow");
            }
            return total;
        }
        Expr::Cast(operand, _) => std::slice::from_ref(&**operand),
        Expr::Apply(_, operands, _) => operands,
        _ => &[],
    };
    operands.iter().for_each(|operand| _ = folded(operand, known, lints));
    None
}

/// A local integer that counts the passes of a `for`.
pub fn of_for_body(cx: &Context, body: &[Stmt], lints: &mut Lints) {
    let counts = |stmt: &Stmt| {
        let Kind::Assign(target, Expr::Chain(first, rest)) = &stmt.kind else { return false };
        let [(Arithmetic::Add, second)] = &rest[..] else { return false };
        let is_one =
            |expr: &Expr| matches!(expr, Expr::Integer(1) | Expr::Number(Numeral::Integer(1)));
        target.whole().is_some_and(|id| cx.program.variable(id).scope == Scope::Local)
            && (target.ty == Type::INTEGER || !cx.is_copy(&target.ty))
            && (is_one(first) || is_one(second))
    };
    lints.allow_if(body.iter().any(counts), "clippy::explicit_counter_loop");
}

/// A swap through a third variable, or one that lacks it.
pub fn of_block(block: &[Stmt], lints: &mut Lints) {
    let code = block.iter().filter(|stmt| !matches!(stmt.kind, Kind::Remark(_)));
    let copies: Vec<Option<(&Place, &Place)>> = code
        .map(|stmt| match &stmt.kind {
            Kind::Assign(target, Expr::Place(source))
                if target.path.is_empty() && source.path.is_empty() =>
            {
                Some((target, source))
            }
            _ => None,
        })
        .collect();
    let undoes = |pair: &[_]| matches!(*pair, [Some((a, b)), Some((c, d))] if a == d && b == c);
    let swaps = |three: &[_]| match *three {
        [Some((t, a)), Some((a2, b)), Some((b2, t2))] => t == t2 && a == a2 && b == b2,
        _ => false,
    };
    lints.allow_if(copies.windows(2).any(undoes), "clippy::almost_swapped");
    lints.allow_if(copies.windows(3).any(swaps), "clippy::manual_swap");
}
