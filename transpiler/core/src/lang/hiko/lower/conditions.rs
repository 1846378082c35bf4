//! Expressions as conditions.

use super::function::Function;
use crate::emit::Code;
use crate::flow::{Access, Condition};
use crate::lang::hiko::ast::*;
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::mem::take;

impl<'a> Function<'a, '_> {
    /// A condition, and its opposite.
    pub fn test(&mut self, expr: &'a Expr<'a>) -> [Code; 2] {
        let operators: Vec<&str> = expr.operators().collect();
        let is_bool = operators
            .iter()
            .any(|operator| is_comparison(operator) || ["&&", "||"].contains(operator));
        let holds = match assignment_in_parentheses(expr) {
            Some((assignment, target)) => {
                let (assignment, target) =
                    (self.value(assignment), self.operand(target, Access::Read));
                let truth = self.truth(target);
                self.body.lints.allow("clippy::blocks_in_conditions");
                Code::loose(quote!({ #assignment; #truth }))
            }
            None if is_bool || is_literal(expr, "true") || is_literal(expr, "false") => {
                self.subject(expr, Access::Read)
            }
            None => {
                let value = self.expr(expr, Access::Read);
                self.truth(value)
            }
        };
        let fails = opposite(expr, &holds, self.cx.has_own_len)
            .unwrap_or_else(|| holds.clone().prefixed(quote!(!)));
        [holds, fails]
    }

    pub fn truth(&self, value: Code) -> Code {
        // rustc blames the whole argument, so the `&` must be at the script's token too.
        let first = value.to_token_stream().into_iter().next();
        let span = first.map_or_else(Span::call_site, |first| first.span());
        let (runtime, value) = (&self.cx.runtime, value.into_operand());
        let borrow = quote_spanned!(span=> &);
        Code::primary(quote!(#runtime::truth(#borrow #value)))
    }

    pub fn condition(&mut self, [holds, fails]: [Code; 2]) -> Condition {
        Condition::test(holds, fails, take(&mut self.uses))
    }
}

pub fn is_literal(expr: &Expr, word: &str) -> bool {
    matches!(expr.tokens, [only] if only.is(word))
}

/// `(x = value)` as a condition, and its `x`.
fn assignment_in_parentheses<'a>(expr: &'a Expr<'a>) -> Option<(&'a Expr<'a>, &'a Operand<'a>)> {
    let Operand { atom: Atom::List(List { group, items }), .. } =
        expr.as_operand().filter(|_| expr.tokens.len() == 1)?
    else {
        return None;
    };
    let [(inner, [])] = &items[..] else { return None };
    let Piece::Operand(target) = &inner.pieces[0] else { return None };
    (group.is_group(Delimiter::Parenthesis) && inner.assigns()).then_some((inner, target))
}

/// The opposite of a comparison, where one holds just if the other does not. Floats have no such order.
fn opposite(expr: &Expr, holds: &Code, has_own_len: bool) -> Option<Code> {
    let is_whole = |piece: &Piece| match piece {
        Piece::Operand(operand) => match (&operand.atom, &operand.suffixes[..]) {
            (Atom::Token(token), []) => {
                token.text.bytes().all(|byte| byte.is_ascii_digit()) && token.is_literal()
            }
            (_, [.., Suffix::Method([_, name], _)]) => name.is("len") && !has_own_len,
            _ => false,
        },
        _ => false,
    };
    let [left, Piece::Operator(operator, _), right] = &expr.pieces[..] else { return None };
    let flipped = match (operator.as_str(), is_whole(left) || is_whole(right)) {
        ("==", _) => quote!(!=),
        ("!=", _) => quote!(==),
        ("<", true) => quote!(>=),
        (">", true) => quote!(<=),
        ("<=", true) => quote!(>),
        (">=", true) => quote!(<),
        _ => return None,
    };
    let syn::Expr::Binary(syn::ExprBinary { left, right, .. }) =
        syn::parse2(holds.to_token_stream()).ok()?
    else {
        return None;
    };
    Some(Code::loose(quote!(#left #flipped #right)))
}

/// Whether the code has a `!` before parentheses, which clippy would have us multiply out.
pub fn has_negated_group(code: TokenStream) -> bool {
    use proc_macro2::TokenTree::*;
    let trees: Vec<_> = code.into_iter().collect();
    let is_macro = |before: usize| {
        before > 0 && matches!(&trees[before - 1], Ident(name) if name != "if" && name != "while")
    };
    trees.iter().enumerate().any(|(index, tree)| match (tree, trees.get(index + 1)) {
        (Punct(not), Some(Group(_))) => not.as_char() == '!' && !is_macro(index),
        (Group(group), _) => has_negated_group(group.stream()),
        _ => false,
    })
}
