//! Finds what clippy would question in a script's own control flow, which is not ours to change.

use super::graph::first_uses;
use super::ir::*;
use super::print;
use crate::emit::Lints;
use std::collections::{HashMap, HashSet};

pub fn find(stmts: &[Stmt], lints: &mut Lints) {
    walk(stmts, &mut |stmt| match stmt {
        Stmt::If { arms, otherwise } => {
            let branches = stmt.blocks();
            let shown = &branches[..arms.len() + usize::from(has_code(otherwise))];
            let alike = shown.windows(2).any(|pair| same_code(pair[0], pair[1]));
            lints.allow_if(alike, "clippy::if_same_then_else");
            lints.allow_if(shown.len() == 1 && !has_code(shown[0]), "clippy::needless_ifs");
            let mut tests = HashSet::new();
            let repeats = arms.len() > 1 && !arms.iter().all(|arm| tests.insert(spelling(&arm.0)));
            lints.allow_if(repeats, "clippy::ifs_same_cond");
            arms.iter().for_each(|arm| in_condition(&arm.0, lints));
        }
        Stmt::Switch { cases, .. } => {
            let one_does_nothing = cases.len() == 2
                && cases.iter().any(|case| !has_code(&case.1))
                && print::as_if_let(cases).is_none();
            lints.allow_if(one_does_nothing, "clippy::single_match");
        }
        Stmt::Loop { label, head, body, .. } => {
            let repeats = completes(body) || stmt.has(Jump::Continue(*label));
            lints.allow_if(!repeats, "clippy::never_loop");
            lints.allow_if(matches!(head, Head::Forever) && !has_code(body), "clippy::empty_loop");
            if let (Head::Forever, Some(Stmt::Switch { cases, .. })) =
                (head, body.iter().find(|stmt| stmt.is_code()))
            {
                let leaves = |case: &(Pattern, Block)| {
                    matches!(only_code(&case.1), Some(Stmt::Jump(Jump::Break(_))))
                };
                lints.allow_if(
                    cases.len() == 2
                        && cases.iter().any(leaves)
                        && print::as_if_let(cases).is_none(),
                    "clippy::while_let_loop",
                );
            }
            if let Head::While(test) = head {
                lints.allow_if(
                    !changes_any(stmt, &test.uses()),
                    "clippy::while_immutable_condition",
                );
                in_condition(test, lints);
            }
        }
        _ => {}
    });
}

fn spelling(condition: &Condition) -> String {
    quote::ToTokens::into_token_stream(print::condition(condition)).to_string()
}

/// A compound condition that tests one thing twice, either way round.
fn in_condition(condition: &Condition, lints: &mut Lints) {
    fn repeats(condition: &Condition, seen: &mut HashSet<String>) -> bool {
        match condition {
            Condition::Test { .. } => {
                !seen.insert(spelling(condition).min(spelling(&condition.clone().negated())))
            }
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().any(|part| repeats(part, seen))
            }
        }
    }
    let (Condition::All(parts) | Condition::Any(parts)) = condition else { return };
    bounds(parts, matches!(condition, Condition::All(_)), lints);
    if repeats(condition, &mut HashSet::new()) {
        lints.allow("clippy::eq_op");
        lints.allow("clippy::nonminimal_bool");
        lints.allow("clippy::overly_complex_bool_expr");
    }
}

/// Two tests in one `&&` or `||` that put bounds on the same value.
fn bounds(parts: &[Condition], all: bool, lints: &mut Lints) {
    let mut earlier: HashMap<String, (&str, String)> = HashMap::new();
    for part in parts {
        let text = match part {
            Condition::Test { .. } => spelling(part),
            Condition::All(inner) | Condition::Any(inner) => {
                bounds(inner, matches!(part, Condition::All(_)), lints);
                continue;
            }
        };
        let split =
            |operator| text.split_once(operator).map(|(value, bound)| (value, operator, bound));
        let Some((value, operator, bound)) =
            [" <= ", " >= ", " < ", " > ", " == "].into_iter().find_map(split)
        else {
            continue;
        };
        let Some((other_operator, other_bound)) =
            earlier.insert(value.to_owned(), (operator, bound.to_owned()))
        else {
            continue;
        };
        lints.allow_if(bound == other_bound, "clippy::double_comparisons");
        let number = |bound: &str| bound.replace(' ', "").parse::<f64>().ok();
        let Some((a, b)) = number(bound)
            .zip(number(&other_bound))
            .filter(|_| operator != " == " && other_operator != " == ")
        else {
            continue;
        };
        let (is_upper, opposite) =
            (operator.contains('<'), operator.contains('<') != other_operator.contains('<'));
        let includes_start = !all || [operator, other_operator].contains(&" >= ");
        lints.allow_if(
            opposite && includes_start && !value.contains(' '),
            "clippy::manual_range_contains",
        );
        lints.allow_if(all && !opposite, "clippy::redundant_comparisons");
        lints.allow_if(
            all && opposite && if is_upper { a <= b } else { b <= a },
            "clippy::impossible_comparisons",
        );
    }
}

fn changes_any(stmt: &Stmt, read: &Uses) -> bool {
    let changes = |&(local, access): &(LocalId, Access)| {
        !matches!(access, Access::Read | Access::Move)
            && read.iter().any(|&(other, _)| other == local)
    };
    read.iter().any(changes) || stmt.any(&mut |inner| first_uses(inner).iter().any(changes))
}

/// May take two blocks that differ only in their inner tests to be the same.
fn same_code(a: &[Stmt], b: &[Stmt]) -> bool {
    let (mut a, mut b) = (a.iter().filter(|s| s.is_code()), b.iter().filter(|s| s.is_code()));
    let text = |code: &dyn quote::ToTokens| code.to_token_stream().to_string();
    loop {
        let same = match (a.next(), b.next()) {
            (None, None) => return true,
            (Some(Stmt::Run(a)), Some(Stmt::Run(b))) => text(&a.code) == text(&b.code),
            (Some(Stmt::Throw(a)), Some(Stmt::Throw(b)))
            | (Some(Stmt::Return(a)), Some(Stmt::Return(b))) => text(&a.code) == text(&b.code),
            (Some(Stmt::Assign(x, a)), Some(Stmt::Assign(y, b))) => {
                x == y && text(&a.code) == text(&b.code)
            }
            (Some(Stmt::Jump(a)), Some(Stmt::Jump(b))) => a == b,
            (Some(a), Some(b))
                if !a.blocks().is_empty() && a.blocks().len() == b.blocks().len() =>
            {
                a.blocks().into_iter().zip(b.blocks()).all(|(a, b)| same_code(a, b))
            }
            _ => false,
        };
        if !same {
            return false;
        }
    }
}
