//! Expressions as conditions. Under `!`, `&&`, `||` and parentheses, each operand is one too.

use super::expressions::before_block;
use super::function::Function;
use crate::emit::Code;
use crate::flow::{Access, Condition};
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::rust;
use crate::options::Target;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::mem::take;

/// Common methods of the standard library that return `bool`.
const PREDICATES: &str = "contains contains_key ends_with is_alphabetic is_alphanumeric is_digit \
    is_empty is_err is_none is_ok is_some is_whitespace starts_with";

fn is_logical(piece: &Piece) -> bool {
    matches!(piece.operator(), Some("&&" | "||"))
}

fn with_opposite(holds: Code) -> [Code; 2] {
    [holds.clone(), holds.prefixed(quote!(!))]
}

impl<'a> Function<'a, '_> {
    /// A condition, and its opposite.
    pub fn test(&mut self, expr: &'a Expr<'a>) -> [Code; 2] {
        if !expr.pieces.iter().any(is_logical) {
            return self.term(&expr.pieces, false);
        }
        let mut code = TokenStream::new();
        for pieces in expr.pieces.split_inclusive(is_logical) {
            let (term, operator) = match pieces {
                [term @ .., last @ Piece::Operator(_, tokens)] if is_logical(last) => {
                    (term, *tokens)
                }
                _ => (pieces, &[][..]),
            };
            let [holds, _] = self.term(term, true);
            code.extend(if term.len() == 1 {
                holds.into_operand()
            } else {
                holds.into_token_stream()
            });
            code.extend(rust(operator));
        }
        with_opposite(Code::loose(code))
    }

    /// A condition with no `&&` or `||`. `is_joined` says that it is an operand of one.
    fn term(&mut self, pieces: &'a [Piece<'a>], is_joined: bool) -> [Code; 2] {
        let [Piece::Operand(operand)] = pieces else {
            let value = Code::loose(self.pieces(pieces, 0, Access::Update));
            if !self.is_bool(pieces) {
                return with_opposite(self.truth(value));
            }
            let holds = before_block(value, pieces);
            return match opposite(pieces, &holds, self.cx.methods.contains_key("len")) {
                Some(fails) => [holds, fails],
                None => with_opposite(holds),
            };
        };
        let negations = operand.prefix.iter().take_while(|token| token.is("!")).count();
        let prefix = &operand.prefix[negations..];
        let mut codes = match operand.parenthesised().filter(|_| prefix.is_empty()) {
            Some(inner) if inner.assigns() => self.assignment_test(inner),
            Some(inner) => self.test(inner),
            None => {
                let is_bool = (prefix.is_empty() && self.is_bool_operand(operand))
                    || (is_joined && negations == 0 && self.may_infer_its_type(operand));
                let value = self.operand_after(prefix, operand, Access::Read);
                with_opposite(if is_bool { before_block(value, pieces) } else { self.truth(value) })
            }
        };
        codes.rotate_left(negations % 2);
        codes
    }

    /// `(x = value)` tests the new `x`.
    fn assignment_test(&mut self, assignment: &'a Expr<'a>) -> [Code; 2] {
        let (code, [holds, _]) =
            (self.value(assignment), self.term(&assignment.pieces[..1], false));
        with_opposite(Code::loose(quote!({ #code; #holds })))
    }

    /// Whether the spelling shows that an expression is a `bool`.
    pub fn is_bool(&mut self, pieces: &'a [Piece<'a>]) -> bool {
        let [Piece::Operand(operand)] = pieces else {
            let gives_bool =
                |it: &Piece| is_logical(it) || it.operator().is_some_and(is_comparison);
            return pieces.iter().any(gives_bool);
        };
        operand.prefix.iter().all(|token| token.is("!")) && self.is_bool_operand(operand)
    }

    /// Its prefix aside.
    fn is_bool_operand(&mut self, operand: &'a Operand<'a>) -> bool {
        if let (Some(callee), [_]) = (self.tracked(operand), &operand.suffixes[..]) {
            return callee.returns_bool();
        }
        match (&operand.atom, operand.suffixes.last()) {
            (_, Some(Suffix::Method([_, name], _))) => {
                let is_standard = name.text.starts_with("is_ascii")
                    || PREDICATES.split(' ').any(|known| name.is(known));
                is_standard && self.cx.methods.get(name.text.as_str()) != Some(&false)
            }
            // Outside a program, the receiver may be of a type that the script does not declare.
            (Atom::Path([receiver]), Some(Suffix::Field([_, name]))) => {
                let is_own = self.cx.setting.target == Target::Program
                    || (receiver.is("self") && operand.suffixes.len() == 1);
                is_own && self.cx.item_names.is_bool_field(&name.text)
            }
            _ if !operand.is_bare() => false,
            (Atom::Path([name]), _) => match self.variables.get(&name.text) {
                Some(variable) => variable.binding.is_bool,
                None => name.is("true") || name.is("false"),
            },
            (Atom::Macro { path: [.., name, _], .. }, _) => name.is("matches") || name.is("cfg"),
            _ => {
                operand.parenthesised().is_some_and(|it| !it.assigns() && self.is_bool(&it.pieces))
            }
        }
    }

    /// Whether an operand ends in a call of Rust's, such as `parse()?` or `panic!()`, that may take
    /// its type from the `&&` beside it. A conversion would hide that.
    fn may_infer_its_type(&mut self, operand: &'a Operand<'a>) -> bool {
        let last = operand.suffixes.iter().rfind(|suffix| !matches!(suffix, Suffix::Question(_)));
        match (&operand.atom, last) {
            (_, Some(Suffix::Method(name, _))) => {
                let name = name[1].text.as_str();
                !["len", "count"].contains(&name) && self.cx.methods.get(name) != Some(&false)
            }
            (_, Some(Suffix::Call(_))) => self.tracked(operand).is_none(),
            (Atom::Path(_), _) | (_, Some(_)) => false,
            (Atom::Token(token), None) => !token.is_literal(),
            _ => true,
        }
    }

    pub fn truth(&self, value: Code) -> Code {
        let runtime = &self.cx.runtime;
        if self.is_const() {
            return Code::primary(quote!(#runtime::const_truth!(#value)));
        }
        // rustc blames the whole argument, so the `&` must be at the script's token too.
        let first = value.to_token_stream().into_iter().next();
        let span = first.map_or_else(Span::call_site, |first| first.span());
        let (borrow, value) = (quote_spanned!(span=> &), value.into_operand());
        Code::primary(quote!(#runtime::truth(#borrow #value)))
    }

    pub fn condition(&mut self, [holds, fails]: [Code; 2]) -> Condition {
        Condition::test(holds, fails, take(&mut self.uses))
    }
}

pub fn is_literal(expr: &Expr, word: &str) -> bool {
    matches!(expr.tokens, [only] if only.is(word))
}

/// The opposite of a comparison, where one holds just if the other does not. Floats have no such order.
fn opposite(pieces: &[Piece], holds: &Code, has_own_len: bool) -> Option<Code> {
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
    let [left, Piece::Operator(operator, _), right] = pieces else { return None };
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
