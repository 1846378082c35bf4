//! Conditions, each test with its opposite.

use super::function::{Category, Function};
use super::values::runtime_call;
use crate::emit::{Code, Operator};
use crate::flow::{self, Access, Leaf};
use crate::lang::ldpl::tree::*;
use proc_macro2::{Delimiter, TokenTree};
use quote::{ToTokens, quote};

fn is_literal(expr: &Expr) -> bool {
    matches!(expr, Expr::Number(_) | Expr::Text(_))
}

/// Whole numbers are within the tolerance only if they are equal, and not both infinite.
fn is_exact(left: &Expr, right: &Expr) -> bool {
    let is_whole = |expr: &Expr| match expr {
        Expr::Place(place) => !place.values.fraction,
        Expr::Cast(operand, _) => operand.ty() == Type::INTEGER,
        _ => expr.literal().is_some_and(|value| value.fract() == 0.0),
    };
    let is_finite = |expr: &Expr| !matches!(expr, Expr::Place(place) if !place.values.is_finite());
    is_whole(left) && is_whole(right) && (is_finite(left) || is_finite(right))
}

fn is_block(code: &Code) -> bool {
    let first = code.to_token_stream().into_iter().next();
    matches!(first, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace)
}

fn and_opposite(holds: Code) -> [Code; 2] {
    [holds.clone(), holds.prefixed(quote!(!))]
}

fn swapped_if(swap: bool, [holds, fails]: [Code; 2]) -> [Code; 2] {
    if swap { [fails, holds] } else { [holds, fails] }
}

impl Function<'_> {
    pub fn condition(&mut self, condition: &Condition) -> flow::Condition {
        match condition {
            Condition::All(parts) => {
                flow::Condition::All(parts.iter().map(|part| self.condition(part)).collect())
            }
            Condition::Any(parts) => {
                flow::Condition::Any(parts.iter().map(|part| self.condition(part)).collect())
            }

            Condition::Compare(left, comparison, right) => {
                self.comparison(left, *comparison, right)
            }
            Condition::Member { item, container, negated } => self
                .test(&[item, &Expr::Place(container.clone())], |this| {
                    swapped_if(*negated, and_opposite(this.membership(item, container)))
                }),
            Condition::InRange { operands, inclusive } => self.test(&operands.each_ref(), |this| {
                let name = if *inclusive { "in_range_inclusive" } else { "in_range" };
                and_opposite(runtime_call(name, operands.iter().map(|operand| this.owned(operand))))
            }),
        }
    }

    pub fn test(
        &mut self,
        operands: &[&Expr],
        build: impl FnOnce(&mut Self) -> [Code; 2],
    ) -> flow::Condition {
        let Leaf { code: [holds, fails], uses } = self.expressions(operands, build);
        flow::Condition::test(holds, fails, uses)
    }

    /// The whole condition of an `if` or a loop. If it is a block, a `let` before it evaluates it.
    pub fn head_test(&mut self, condition: flow::Condition) -> (flow::Block, flow::Condition) {
        match condition {
            flow::Condition::Test { holds, uses, .. } if is_block(&holds) => {
                let name = self.temporary("holds");
                let evaluation = flow::Stmt::Run(Leaf { code: quote!(let #name = #holds;), uses });
                let [holds, fails] = and_opposite(Code::primary(name));
                (vec![evaluation], flow::Condition::test(holds, fails, Vec::new()))
            }
            other => (Vec::new(), other),
        }
    }

    fn membership(&mut self, item: &Expr, container: &Place) -> Code {
        let item = self.method_argument(container, item, "item");
        let search = match container.ty.outermost() {
            Some(Container::Map) => {
                let key = item.argument(self.cx);
                quote!(.contains_key(#key))
            }
            _ => {
                let item = item.reference(self.cx, false);
                quote!(.contains(#item))
            }
        };
        self.place(container, Access::Read).code.then(search)
    }

    fn comparison(&mut self, left: &Expr, comparison: Comparison, right: &Expr) -> flow::Condition {
        use Comparison::*;
        // Only on the right can a literal or a machine number be compared with a value of the runtime's.
        let is_bare = |expr: &Expr| is_literal(expr) || matches!(expr, Expr::Cast(..));
        if is_bare(left) && !is_bare(right) && !self.cx.is_copy(&left.ty()) {
            return self.comparison(right, comparison.mirrored(), left);
        }
        self.test(&[left, right], |this| match comparison {
            NotEqual => swapped_if(true, this.compare(left, Equal, right)),
            _ => this.compare(left, comparison, right),
        })
    }

    fn compare(&mut self, left: &Expr, comparison: Comparison, right: &Expr) -> [Code; 2] {
        use Comparison::*;
        let (name, holds, fails) = match comparison {
            Equal | NotEqual => ("equal", Operator::Equal, Operator::NotEqual),
            Less => ("less", Operator::Less, Operator::GreaterOrEqual),
            Greater => ("greater", Operator::Greater, Operator::LessOrEqual),
            AtMost => ("at_most", Operator::LessOrEqual, Operator::Greater),
            AtLeast => ("at_least", Operator::GreaterOrEqual, Operator::Less),
        };
        let (mut a, b) = (self.value(left), self.value(right));
        if comparison == Equal && *right == Expr::Text(Vec::new()) {
            return and_opposite(a.code.then(quote!(.is_empty())));
        }
        let tolerant = a.ty == Type::NUMBER && self.cx.is_copy(&a.ty);
        if a.category == Category::Literal
            && !tolerant
            && (a.ty == Type::NUMBER || b.category != Category::Literal)
        {
            a = a.copied(self.cx);
        }
        let by_operator =
            |operator| a.clone().dereferenced().binary(operator, b.clone().dereferenced());
        let name = &if a.ty == Type::FLOAT { format!("float_{name}") } else { name.to_owned() };
        let by_function = and_opposite(runtime_call(
            name,
            [a.clone().argument(self.cx), b.clone().argument(self.cx)],
        ));
        match comparison {
            Equal if is_exact(left, right) => [by_operator(holds), by_operator(fails)],
            Equal | AtMost | AtLeast if tolerant => by_function,
            Less | Greater | AtMost | AtLeast if [Type::NUMBER, Type::FLOAT].contains(&a.ty) => {
                let [_, opposite] = by_function;
                [by_operator(holds), opposite]
            }
            _ => [by_operator(holds), by_operator(fails)],
        }
    }
}
