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

fn whole_number(value: &Expr) -> Option<i64> {
    if let Kind::Literal(literal) = &value.kind { literal.whole_number() } else { None }
}

/// Whether the two may be spelled alike. It looks only at the top of each.
fn may_be_alike(a: &Expr, b: &Expr) -> bool {
    match (&a.kind, &b.kind) {
        (Kind::Variable(a), Kind::Variable(b)) => a == b,
        (Kind::Literal(a), Kind::Literal(b)) => a == b,
        (Kind::Name(a), Kind::Name(b)) => a == b,
        (Kind::Call(x), Kind::Call(y)) if x != y => false,
        (x, y) => {
            std::mem::discriminant(x) == std::mem::discriminant(y)
                && a.operands.iter().zip(&b.operands).all(|(a, b)| may_be_alike(a, b))
        }
    }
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
                self.oddities(value);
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
                self.allow_if(may_be_alike(then, otherwise), "clippy::if_same_then_else");
                self.allow_if(
                    ty == BOOLEAN && then.is_literal() && otherwise.is_literal(),
                    "clippy::needless_bool",
                );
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

    /// Allows the lints on an operation that the script need not have done.
    pub fn oddities(&mut self, value: &Expr) {
        let [first, second] = &value.operands[..] else { return };
        let has = |numbers: &[i64]| {
            [first, second]
                .into_iter()
                .filter_map(whole_number)
                .any(|number| numbers.contains(&number))
        };
        self.allow_if(may_be_alike(first, second), "clippy::eq_op");
        if let Kind::Arithmetic(_) = value.kind {
            self.allow_if(
                has(&[0, -1]) || first.is_literal() && second.is_literal(),
                "clippy::identity_op",
            );
            self.allow_if(has(&[0]), "clippy::erasing_op");
        } else {
            let is_extreme = has(&[i32::MIN.into(), i32::MAX.into(), i64::MIN, i64::MAX]);
            let is_truth = first.ty == BOOLEAN && (first.is_literal() || second.is_literal());
            self.allow_if(is_extreme || is_truth, "clippy::absurd_extreme_comparisons");
            self.allow_if(is_truth, "clippy::bool_comparison");
            self.allow_if(is_extreme, "unused_comparisons");
        }
    }

    /// Allows the lints on an AND or OR that could be shorter.
    fn odd_logic(&mut self, value: &Expr) {
        let mut atoms = Vec::new();
        collect_atoms(value, &mut atoms);
        // Clippy gives up on more.
        atoms.truncate(32);
        let any_pair = |test: fn(&Expr, &Expr) -> bool| {
            (0..atoms.len()).any(|at| atoms[..at].iter().any(|other| test(other, atoms[at])))
        };
        let repeats = any_pair(may_be_alike);
        let is_odd = repeats || atoms.iter().any(|atom| atom.is_literal());
        self.allow_if(repeats, "clippy::eq_op");
        self.allow_if(is_odd, "clippy::nonminimal_bool");
        self.allow_if(is_odd, "clippy::overly_complex_bool_expr");
        self.allow_if(any_pair(bound_one_value), "clippy::manual_range_contains");
        self.allow_if(any_pair(have_odd_bounds), "clippy::impossible_comparisons");
        self.allow_if(any_pair(have_odd_bounds), "clippy::redundant_comparisons");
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

    /// A BOOLEAN, and its opposite.
    fn both_ways(&mut self, value: &Expr) -> (Rust, Rust) {
        let holds = match (&value.kind, &value.operands[..]) {
            (Kind::Not, [inner]) => {
                self.allow_if(
                    matches!(inner.kind, Kind::Compare(_)) && inner.operands[0].ty == FLOAT,
                    "clippy::neg_cmp_op_on_partial_ord",
                );
                self.allow_if(
                    matches!(inner.kind, Kind::All | Kind::Any | Kind::Literal(_)),
                    "clippy::nonminimal_bool",
                );
                let (holds, fails) = self.both_ways(inner);
                return (fails, holds);
            }
            (&Kind::Compare(operator), [first, second]) => {
                self.oddities(value);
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
                    _ => {
                        self.allow_if(
                            first.ty == STRING && (first.is_literal() || second.is_literal()),
                            "clippy::cmp_owned",
                        );
                        (self.compared(first), self.compared(second))
                    }
                };
                let [holds, fails] =
                    symbols(operator).map(|symbol| left.clone().binary(symbol, right.clone()));
                if is_equality || first.ty != FLOAT {
                    return (holds, fails);
                }
                holds
            }
            (Kind::All | Kind::Any, parts) => {
                self.odd_logic(value);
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
                self.odd_logic(value);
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

fn bound_one_value(a: &Expr, b: &Expr) -> bool {
    let is_bound = |test: &Expr| match test.kind {
        Kind::Compare(operator) => !matches!(operator, Operator::Equal | Operator::NotEqual),
        _ => false,
    };
    is_bound(a)
        && is_bound(b)
        && a.operands
            .iter()
            .any(|x| !x.is_literal() && b.operands.iter().any(|y| may_be_alike(x, y)))
}

/// Whether two bounds on one value may fail to make a range.
fn have_odd_bounds(a: &Expr, b: &Expr) -> bool {
    let bound = |test: &Expr| match (&test.kind, &test.operands[..]) {
        (Kind::Compare(operator), [_, limit]) => {
            Some((matches!(operator, Operator::Less | Operator::LessOrEqual), whole_number(limit)?))
        }
        _ => None,
    };
    bound_one_value(a, b)
        && match (bound(a), bound(b)) {
            (Some((true, most)), Some((false, least)))
            | (Some((false, least)), Some((true, most))) => least >= most,
            _ => [a, b].iter().all(|test| test.operands.iter().any(Expr::is_literal)),
        }
}

fn collect_atoms<'a>(test: &'a Expr, atoms: &mut Vec<&'a Expr>) {
    match test.kind {
        Kind::All | Kind::Any | Kind::Not => {
            test.operands.iter().for_each(|part| collect_atoms(part, atoms))
        }
        _ => atoms.push(test),
    }
}
