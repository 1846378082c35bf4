//! What rustc or clippy would question in the script's own code, which is not ours to change. Only
//! the function that has the oddity allows the lint. `flow` does the same for control flow.

use super::Context;
use super::expressions::infix;
use crate::emit::{Lints, Operator};
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::ast::MAX_CHAIN;
use crate::lang::cleet::tree::*;
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

pub fn of_type(cx: &Context, ty: Type, slot: Slot, lints: &mut Lints) {
    let depth = cx.owned_type(ty, cx.is_optional(slot)).to_string().matches('<').count();
    lints.allow_if(depth > 4, "clippy::type_complexity");
}

fn of_local(cx: &Context, local: LocalId, lints: &mut Lints) {
    let Local { name, ty } = &cx.program[local];
    lints.allow_if(
        ["foo", "baz", "quux"].contains(&&*name.to_lowercase()),
        "clippy::disallowed_names",
    );
    of_type(cx, *ty, Slot::Local(local), lints);
}

pub fn of_signature(cx: &Context, id: FunctionId, lints: &mut Lints) {
    let function = &cx.program[id];
    let count = function.parameters.len() + usize::from(function.class.is_some());
    lints.allow_if(count > 7, "clippy::too_many_arguments");
    function.parameters.iter().for_each(|&local| of_local(cx, local, lints));
    of_type(cx, function.result, Slot::Result(id), lints);
    let name = cx.names.dispatchers.get(&id).unwrap_or(&cx.names.functions[&id]).to_string();
    let implies_other_self =
        name.starts_with("into_") || name.starts_with("from_") || name.ends_with("_mut");
    lints.allow_if(function.class.is_some() && implies_other_self, "clippy::wrong_self_convention");
}

pub fn of_body(cx: &Context, id: FunctionId, lints: &mut Lints) {
    let body = &cx.program[id].body;
    let gives_option = cx.is_optional(Slot::Result(id)) && !cx.can_fail(Callee::Direct(id));
    let mut has_branch = false;
    of_block(cx, body, lints);
    lints.allow_if(count_clamps(body) > 1, "clippy::manual_clamp");
    each_stmt(body, &mut |stmt| {
        has_branch |= !stmt.blocks().is_empty();
        lints.allow_if(gives_option && matches!(stmt, Stmt::For { .. }), "clippy::manual_find");
        if let Stmt::Try(_, catches) = stmt {
            of_catches(cx, id, catches, lints);
        }
        of_stmt(cx, stmt, lints);
    });
    each_expr(body, &mut |expr| {
        has_branch |= matches!(expr.kind, ExprKind::Choice(..)) || expr.is_logic();
        lints.allow_if(
            gives_option && matches!(expr.kind, ExprKind::Unary(Unary::IsNil, _)),
            "clippy::question_mark",
        );
        of_expr(expr, lints);
    });
    if cx.facts.recursive.contains(&id) {
        lints.allow_if(!has_branch || !has_return(body), "unconditional_recursion");
        lints.allow_if(has_idle_parameter(cx.program, id), "clippy::only_used_in_recursion");
    }
}

fn of_catches(cx: &Context, id: FunctionId, catches: &[Catch], lints: &mut Lints) {
    catches.iter().flat_map(|catch| catch.local).for_each(|local| of_local(cx, local, lints));
    // The way past a handler that does nothing is a `return`, if the function ends there.
    let is_idle = |catch: &Catch| code_in(&catch.body).all(|stmt| matches!(stmt, Stmt::Return(_)));
    let gives_nothing = cx.program[id].result == Type::Nothing;
    lints.allow_if(gives_nothing && catches.iter().all(is_idle), "clippy::needless_return");
    // A lone handler may become a branch of `if call.is_err()`.
    if let [only] = catches {
        let sets_bool =
            matches!(only_code(&only.body), Some(Stmt::Assign(_, value)) if is_bool(value));
        lints.allow_if(sets_bool, "clippy::needless_bool_assign");
        lints.allow_if(code_in(&only.body).next().is_none(), "clippy::needless_ifs");
    }
}

/// The branches that give the very constant that their test compares with.
fn count_clamps(body: &Block) -> usize {
    let clamps = |test: &Expr, value: &Expr| {
        matches!(&test.kind, ExprKind::Compare(operator, left, right)
            if !matches!(operator, Operator::Equal | Operator::NotEqual)
                && constant(value).is_some()
                && [constant(left), constant(right)].contains(&constant(value)))
    };
    let mut count = 0;
    each_stmt(body, &mut |stmt| {
        let Stmt::If { arms, .. } = stmt else { return };
        for (test, then) in arms {
            let values = only_code(then).map(Stmt::exprs).unwrap_or_default();
            count += values.into_iter().filter(|value| clamps(test, value)).count();
        }
    });
    each_expr(body, &mut |expr| {
        if let ExprKind::Choice(arms, _) = &expr.kind {
            count += arms.iter().filter(|(test, value)| clamps(test, value)).count();
        }
    });
    count
}

/// Whether a branch could end the recursion without calling anything.
fn has_return(body: &Block) -> bool {
    let first_call = body.iter().position(|stmt| !callees(std::slice::from_ref(stmt)).is_empty());
    first_call.is_none_or(|at| {
        body[..=at].iter().any(|stmt| !stmt.blocks().is_empty())
            || matches!(body[at], Stmt::Return(_))
    })
}

/// A parameter that is read only in the arguments of the function's calls to itself.
fn has_idle_parameter(program: &Program, id: FunctionId) -> bool {
    let Function { parameters, body, .. } = &program[id];
    let mut other_reads = vec![0; parameters.len()];
    let mut is_passed_on = vec![false; parameters.len()];
    each_expr(body, &mut |expr| {
        parameters
            .iter()
            .zip(&mut other_reads)
            .for_each(|(&local, reads)| *reads += i32::from(expr.local() == Some(local)));
        if let ExprKind::Call { callee: Callee::Direct(callee), arguments, .. } = &expr.kind
            && *callee == id
        {
            for (index, argument) in arguments.iter().enumerate() {
                let is_here = argument.any(&|part| part.local() == Some(parameters[index]));
                other_reads[index] -= i32::from(is_here);
                is_passed_on[index] |= is_here;
            }
        }
    });
    other_reads
        .into_iter()
        .zip(is_passed_on)
        .any(|(reads, is_passed_on)| is_passed_on && reads == 0)
}

fn of_stmt(cx: &Context, stmt: &Stmt, lints: &mut Lints) {
    match stmt {
        Stmt::Declare(local, _) | Stmt::For { item: local, .. } => of_local(cx, *local, lints),
        Stmt::Assign(local, value) => {
            for lint in ["dead_code", "clippy::self_assignment"] {
                lints.allow_if(value.local() == Some(*local), lint);
            }
            if let ExprKind::Chain(_, links) = &value.kind
                && let Some(last) = links.last().filter(|last| infix(last, value.ty).is_some())
            {
                lints.allow_if(last.operand.local() == Some(*local), "clippy::assign_op_pattern");
                // `x *= x * 2`
                let has_target =
                    |expr: &Expr| expr.parts().iter().any(|part| part.local() == Some(*local));
                lints.allow_if(
                    has_target(value) && has_target(&last.operand),
                    "clippy::misrefactored_assign_op",
                );
            }
        }
        Stmt::If { otherwise, .. } if !otherwise.is_empty() => {
            let last_two = || stmt.blocks().into_iter().rev().take(2).map(|block| only_code(block));
            let returns = last_two()
                .all(|only| matches!(only, Some(Stmt::Return(Some(value))) if is_bool(value)));
            let assigns = last_two()
                .all(|only| matches!(only, Some(Stmt::Assign(_, value)) if is_bool(value)));
            lints.allow_if(returns || assigns, "clippy::needless_bool");
            lints.allow_if(assigns, "clippy::needless_bool_assign");
        }
        _ => {}
    }
    for block in stmt.blocks() {
        of_block(cx, block, lints);
    }
}

fn of_block(cx: &Context, block: &Block, lints: &mut Lints) {
    swaps(block, lints);
    // Clippy leaves alone a `let` with a type, which any other variable has.
    if let [.., Stmt::Declare(local, _), Stmt::Return(Some(value))] =
        Vec::from_iter(code_in(block))[..]
    {
        let is_plain_object = value.ty.class().is_some() && !cx.is_optional(Slot::Local(*local));
        lints.allow_if(is_plain_object && value.local() == Some(*local), "clippy::let_and_return");
    }
}

/// `kept = a; a = b; b = kept;`, or the same without `kept`.
fn swaps(block: &Block, lints: &mut Lints) {
    let copy = |stmt: &Stmt| match stmt {
        Stmt::Assign(to, from) | Stmt::Declare(to, from) => Some((*to, from.local()?)),
        _ => None,
    };
    let copies = Vec::from_iter(code_in(block).map(copy));
    for (index, copy) in copies.iter().enumerate() {
        let Some((to, from)) = *copy else { continue };
        let later = |distance: usize| copies.get(index + distance).copied().flatten();
        lints.allow_if(later(1) == Some((from, to)), "clippy::almost_swapped");
        let is_swap =
            later(1).is_some_and(|(next, other)| next == from && later(2) == Some((other, to)));
        lints.allow_if(is_swap, "clippy::manual_swap");
    }
}

fn of_expr(expr: &Expr, lints: &mut Lints) {
    match &expr.kind {
        ExprKind::Float(value) => lints.allow_for_float(*value),
        ExprKind::Unary(Unary::Negate, operand) => {
            lints.allow_if(
                matches!(operand.kind, ExprKind::Unary(Unary::Negate, _)),
                "double_negations",
            );
        }
        ExprKind::Unary(Unary::Not, operand) => {
            lints.allow_if(operand.is_logic(), "clippy::nonminimal_bool")
        }
        ExprKind::Unary(Unary::ToFloat | Unary::ToInt, operand) => {
            lints.allow_if(constant(operand).is_some(), "clippy::unnecessary_cast");
        }
        ExprKind::Compare(_, left, right) => {
            lints.allow_if(has_repeats([&**left, right]), "clippy::eq_op");
            for side in [left, right] {
                lints.allow_if(is_bool(side), "clippy::bool_comparison");
                for lint in ["unused_comparisons", "clippy::absurd_extreme_comparisons"] {
                    lints.allow_if(matches!(side.kind, ExprKind::Int(i64::MIN | i64::MAX)), lint);
                }
            }
        }
        ExprKind::Chain(first, links) => of_chain(expr, first, links, lints),
        ExprKind::Choice(arms, last) => {
            lints.allow_if(
                is_bool(last) && arms.iter().any(|arm| is_bool(&arm.1)),
                "clippy::needless_bool",
            );
            let values = Vec::from_iter(arms.iter().map(|arm| &arm.1).chain([&**last]));
            lints.allow_if(
                values.windows(2).any(|pair| has_repeats([pair[0], pair[1]])),
                "clippy::if_same_then_else",
            );
            lints.allow_if(has_repeats(arms.iter().map(|arm| &arm.0)), "clippy::ifs_same_cond");
        }
        _ => {}
    }
}

fn of_chain(chain: &Expr, first: &Expr, links: &[Link], lints: &mut Lints) {
    use Operator::*;
    lints.allow_if(links.len() > MAX_CHAIN, "clippy::blocks_in_conditions");
    let is_shift = |link: &Link| matches!(link.operator, ShiftLeft | ShiftRight);
    let is_shifted = |expr: &Expr| match &expr.kind {
        ExprKind::Chain(_, links) => links.last().is_some_and(is_shift),
        _ => false,
    };
    let rotates = |pair: &[Link]| is_shift(&pair[0]) && is_shifted(&pair[1].operand);
    lints.allow_if(links.windows(2).any(rotates), "clippy::manual_rotate");
    lints.allow_if(
        infix(&links[0], chain.ty).is_some() && has_repeats([first, &links[0].operand]),
        "clippy::eq_op",
    );
    if chain.is_logic() {
        let parts = chain.parts();
        let terms = terms(chain);
        if has_repeats(terms.iter().copied()) || terms.into_iter().any(is_bool) {
            ["clippy::eq_op", "clippy::nonminimal_bool", "clippy::overly_complex_bool_expr"]
                .into_iter()
                .for_each(|lint| lints.allow(lint));
        }
        let is_bound = |part: &&&Expr| {
            let ExprKind::Compare(Less | LessOrEqual | Greater | GreaterOrEqual, left, right) =
                &part.kind
            else {
                return false;
            };
            let has = |test: fn(&Expr) -> bool| test(left) || test(right);
            has(is_literal) && has(|side| side.unrequired().local().is_some())
        };
        lints.allow_if(parts.iter().filter(is_bound).count() > 1, "clippy::manual_range_contains");
    }
    for (index, link) in
        links.iter().enumerate().filter(|(_, link)| infix(link, chain.ty).is_some())
    {
        let (left, right) = (constant(first).filter(|_| index == 0), constant(&link.operand));
        let has = |wanted: f64| left == Some(wanted) || right == Some(wanted);
        match (chain.ty, link.operator) {
            (Type::Float, Multiply) => lints.allow_if(has(-1.0), "clippy::neg_multiply"),
            (Type::Int, _) => {
                let is_idle =
                    has(0.0) || has(-1.0) || (link.operator == Divide && right == Some(1.0));
                lints.allow_if(
                    is_idle || (link.operator == Remainder && left.is_some()),
                    "clippy::identity_op",
                );
                lints.allow_if(
                    has(0.0) && matches!(link.operator, BitAnd | Divide),
                    "clippy::erasing_op",
                );
                lints.allow_if(
                    link.operator == Remainder && right == Some(1.0),
                    "clippy::modulo_one",
                );
            }
            _ => {}
        }
    }
}

fn only_code(block: &Block) -> Option<&Stmt> {
    let mut code = code_in(block);
    code.next().filter(|_| code.next().is_none())
}

fn is_bool(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Unary(Unary::Not, operand) => is_bool(operand),
        kind => matches!(kind, ExprKind::Bool(_)),
    }
}

fn is_literal(expr: &Expr) -> bool {
    constant(expr).is_some() || matches!(expr.kind, ExprKind::String(_))
}

fn constant(expr: &Expr) -> Option<f64> {
    match expr.kind {
        ExprKind::Int(whole) => Some(whole as f64),
        ExprKind::Float(real) => Some(real),
        _ => None,
    }
}

fn has_repeats<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> bool {
    let mut seen = HashSet::new();
    !exprs.into_iter().all(|expr| seen.insert(fingerprint(expr)))
}

/// The same for expressions that are written alike.
fn fingerprint(expr: &Expr) -> u64 {
    let mut hasher = DefaultHasher::new();
    expr.walk(&mut |part| match &part.kind {
        ExprKind::Int(_) | ExprKind::Float(_) => constant(part).map(f64::to_bits).hash(&mut hasher),
        ExprKind::Bool(truth) => truth.hash(&mut hasher),
        ExprKind::String(text) => text.hash(&mut hasher),
        ExprKind::Local(local) | ExprKind::Tested(local) => local.hash(&mut hasher),
        ExprKind::Field(_, field) => field.hash(&mut hasher),
        ExprKind::Call { callee: Callee::Direct(id) | Callee::Virtual(id), .. } => {
            id.hash(&mut hasher)
        }
        ExprKind::Call { callee: Callee::Library(member), .. } => member.name.hash(&mut hasher),
        ExprKind::Unary(operation, _) => (*operation as u8, part.ty).hash(&mut hasher),
        ExprKind::Compare(operator, ..) => (*operator as u8).hash(&mut hasher),
        ExprKind::Chain(_, links) => {
            links.iter().for_each(|link| (link.operator as u8).hash(&mut hasher))
        }
        kind => (discriminant(kind), part.ty).hash(&mut hasher),
    });
    hasher.finish()
}

/// What `&&`, `||` and `!` combine.
fn terms(expr: &Expr) -> Vec<&Expr> {
    let combines = expr.is_logic() || matches!(expr.kind, ExprKind::Unary(Unary::Not, _));
    if combines { expr.parts().into_iter().flat_map(terms).collect() } else { vec![expr] }
}
