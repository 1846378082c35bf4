//! A case's labels as the pattern of an arm. One that Rust can say as a pattern is one, and any other
//! is compared in a guard.

use super::binding::Binding;
use super::function::Function;
use super::patterns::is_binder;
use crate::emit::{Code, Operator};
use crate::flow::{Access, Pattern};
use crate::lang::hiko::ast::{Atom, Case, Expr, List, Operand, Piece, Suffix};
use crate::lang::hiko::parse::key;
use crate::lang::hiko::tokens::{self, Token, rust};
use crate::options::Target;
use crate::source::Diagnostic;
use proc_macro2::{Delimiter, TokenTree};
use quote::quote;
use std::collections::HashSet;

/// An integer, a character or a truth value.
fn is_exact(operand: &Operand) -> bool {
    let is_literal = |token: &Token| match &token.tree {
        TokenTree::Literal(literal) => matches!(
            syn::Lit::new(literal.clone()),
            syn::Lit::Int(_) | syn::Lit::Char(_) | syn::Lit::Byte(_)
        ),
        _ => false,
    };
    let is_alone = operand.suffixes.is_empty() && operand.markers.is_empty();
    is_alone
        && match (&operand.atom, operand.prefix) {
            (Atom::Token(token), []) => is_literal(token),
            (Atom::Token(token), [sign]) => sign.is("-") && is_literal(token),
            (Atom::Path([word]), []) => word.is("true") || word.is("false"),
            _ => false,
        }
}

/// In a `const fn`, which cannot call `contains`, the ends may be constants too.
fn is_exact_range(value: &Expr, in_const_fn: bool) -> bool {
    let fits = |piece: &Piece| match piece {
        Piece::Operator(operator, _) => operator.starts_with(".."),
        Piece::Operand(end) => match end.atom {
            Atom::Token(_) => is_exact(end),
            Atom::Path([.., name]) => in_const_fn && name.is_capitalised() && end.is_bare(),
            _ => false,
        },
        Piece::Cast(_) => false,
    };
    (2..4).contains(&value.pieces.len()) && value.pieces.iter().all(fits)
}

/// Whether it has a `_`, or a `..` that stands for the other fields.
fn has_wildcard(label: &[Token]) -> bool {
    label.iter().enumerate().any(|(index, token)| {
        let is_rest = |field: &[Token]| matches!(field, [a, b] if a.is(".") && b.is("."));
        let has_fields =
            token.delimiter().is_some_and(|kind| kind != Delimiter::Bracket || index == 0);
        let is_method = index > 0 && tokens::is_member(label, index - 1);
        token.is("_")
            || (has_fields && !is_method && token.inside.split(|it| it.is(",")).any(is_rest))
            || has_wildcard(&token.inside)
    })
}

/// Of one field of a variant's pattern.
fn is_irrefutable(field: &[Token]) -> bool {
    match field {
        [_, colon, rest @ ..] if colon.is(":") => is_irrefutable(rest),
        [first, second] => first.is("let") || (first.is(".") && second.is(".")),
        [only] => only.is("_"),
        _ => field.is_empty(),
    }
}

/// Whether it has a `|` that separates alternatives, and whether it has any other.
fn bars(label: &[Token]) -> (bool, bool) {
    let (mut separates, mut computes) = (false, false);
    tokens::visit(label, &mut |group, index| {
        let is_separator = tokens::separates_alternatives(group, index);
        separates |= is_separator;
        computes |= group[index].is("|") && !is_separator;
    });
    (separates, computes)
}

/// An expression whose `|` a pattern would take to separate alternatives.
fn bare_bar<'a>(value: &'a Expr<'a>) -> Option<&'a Expr<'a>> {
    if value.operators().any(|operator| operator == "|") {
        return bars(value.tokens).1.then_some(value);
    }
    let operand = value.as_operand().filter(|operand| operand.parenthesised().is_none())?;
    let in_list = |list: &'a List<'a>| list.items.iter().find_map(|item| bare_bar(&item.0));
    match (&operand.atom, &operand.suffixes[..]) {
        (Atom::Path([.., name]), [Suffix::Call(list)]) if name.is_capitalised() => in_list(list),
        (Atom::List(list), []) => in_list(list),
        (Atom::Struct { fields, .. }, []) => fields.iter().find_map(|field| bare_bar(&field.1)),
        _ => None,
    }
}

/// A variant, a struct, a tuple or a slice with a wildcard or alternatives in it, which no
/// expression can have.
fn is_open(value: &Expr) -> bool {
    let is_shape = |operand: &Operand| match (&operand.atom, &operand.suffixes[..]) {
        (Atom::Path([.., name]), [Suffix::Call(_)]) => name.is_capitalised(),
        (Atom::Path(_) | Atom::Struct { .. } | Atom::List(_), []) => true,
        _ => false,
    };
    let (has_alternatives, has_operator) = bars(value.tokens);
    let is_computed = has_operator || tokens::contains(value.tokens, |token| token.is("<"));
    value.as_operand().is_some_and(is_shape)
        && !is_computed
        && (has_alternatives || has_wildcard(value.tokens))
}

impl<'a> Function<'a, '_> {
    /// Whether matching the label as a pattern means the same as comparing with it.
    fn is_pattern(&self, value: &Expr) -> bool {
        let is_variant = |operand: &Operand| match (&operand.atom, value.tokens) {
            // A name that is no item's would bind, and so fit any value.
            (Atom::Path(_), [name]) if !self.may_be_item(name) => false,
            (Atom::Path(path @ [.., name]), whole) if path.len() == whole.len() => {
                name.is_camel_case()
            }
            _ => false,
        };
        is_exact_range(value, self.is_const())
            || is_open(value)
            || value.as_operand().is_some_and(is_variant)
            || self.is_built_of_constants(value)
    }

    fn may_be_item(&self, name: &Token) -> bool {
        let is_known =
            self.cx.setting.target == Target::Macro || self.cx.item_names.may_have(&name.text);
        is_known && self.variables.get(&name.text).is_none()
    }

    /// Such as `Some(3)` and `Key::Letter('q')`, where `==` can only compare the parts.
    fn is_built_of_constants(&self, value: &Expr) -> bool {
        let Some(operand) = value.as_operand() else { return false };
        let (Atom::Path(path), [], []) = (&operand.atom, operand.prefix, operand.markers) else {
            return is_exact(operand);
        };
        let is_derived = match path {
            [name] => ["Some", "None", "Ok", "Err"].contains(&name.text.as_str()),
            [ty, _, _, name] => {
                let own = self.callee.and_then(|callee| callee.owner).filter(|_| ty.is("Self"));
                self.cx
                    .item_names
                    .is_plain_variant(own.map_or(&ty.text, |own| &own.type_name), &name.text)
            }
            _ => false,
        };
        match &operand.suffixes[..] {
            [] => is_derived || is_exact(operand),
            [Suffix::Call(list)] => {
                is_derived && list.items.iter().all(|item| self.is_built_of_constants(&item.0))
            }
            _ => false,
        }
    }

    /// Whether the spelling shows that the cases leave no value out.
    pub fn covers_every_variant(&self, cases: &[Case]) -> bool {
        let labels =
            cases.iter().filter(|case| !self.needs_guard(case)).flat_map(|case| &case.labels);
        let own_type = self.callee.and_then(|callee| callee.owner).map_or("", |it| &it.type_name);
        let covered = labels.filter_map(|label| {
            let path = match label.tokens {
                [path @ .., fields] if fields.delimiter().is_some() => {
                    fields.inside.split(|it| it.is(",")).all(is_irrefutable).then_some(path)?
                }
                path => path,
            };
            match path {
                [name] if !self.cx.item_names.may_hide(&name.text) => {
                    Some(("", name.text.as_str()))
                }
                [ty, _, _, name] if ty.is("Self") => Some((own_type, name.text.as_str())),
                [ty, _, _, name] => Some((ty.text.as_str(), name.text.as_str())),
                _ => None,
            }
        });
        let covered: HashSet<(&str, &str)> = covered.collect();
        let has_all =
            |ty, variants: &[&str]| variants.iter().all(|name| covered.contains(&(ty, *name)));
        let types: HashSet<&str> = covered.iter().map(|variant| variant.0).collect();
        [["Some", "None"], ["Ok", "Err"], ["true", "false"]].iter().any(|pair| has_all("", pair))
            || types
                .iter()
                .any(|ty| self.cx.item_names.variants(ty).is_some_and(|all| has_all(ty, &all)))
    }

    pub fn needs_guard(&self, case: &Case) -> bool {
        let mut values = case.labels.iter().filter_map(|label| label.value.as_ref());
        !case.is_default() && values.any(|value| !self.is_pattern(value))
    }

    /// In a pattern, a variable's name would bind a new one.
    fn refuse_comparisons(&mut self, label: &[Token]) {
        tokens::visit(label, &mut |group, index| {
            let token = &group[index];
            let is_declared =
                index > 0 && (group[index - 1].is("let") || group[index - 1].is("var"));
            if token.is("var") {
                self.refuse(
                    token.span,
                    "a switch borrows its head, so a case can only bind with `let`",
                );
            } else if is_binder(group, index) && !is_declared {
                let what = match (has_wildcard(label), bars(label).0) {
                    (true, _) => "with a `_` or a `..`",
                    (_, true) => "with a `|` inside",
                    _ => "that binds",
                };
                self.refuse(
                    token.span,
                    format!("a case {what} cannot also compare with `{}`", token.text),
                );
            }
        });
    }

    pub fn case_pattern(&mut self, case: &'a Case<'a>) -> Pattern {
        if case.binds() {
            return self.binding_pattern(case);
        }
        let values = || case.labels.iter().filter_map(|label| label.value.as_ref());
        values()
            .filter(|value| is_open(value))
            .for_each(|value| self.refuse_comparisons(value.tokens));
        values().for_each(|value| self.warn_of_bare_bar(value));
        if !self.needs_guard(case) {
            let patterns = values().map(|value| rust(value.tokens));
            return Pattern::plain(quote!(#(#patterns)|*));
        }
        let subject = self.helper("subject");
        let tests: Vec<Code> = values()
            .map(|value| {
                let (code, pattern) = (self.expr(value, Access::Read), rust(value.tokens));
                if !std::mem::take(&mut self.escaping).is_empty() {
                    self.report(
                        Diagnostic::error(value.span(), "a case cannot pass an error to a `catch`")
                            .hint("work the value out above the switch"),
                    );
                }
                match value.operators().any(|operator| operator.starts_with("..")) {
                    _ if self.is_pattern(value) => {
                        Code::primary(quote!(matches!(#subject, #pattern)))
                    }
                    true => code.then(quote!(.contains(#subject))),
                    false => {
                        Code::primary(&subject).prefixed(quote!(*)).binary(Operator::Equal, code)
                    }
                }
            })
            .collect();
        let test = tests.into_iter().reduce(|all, next| all.binary(Operator::Or, next));
        Pattern::plain(quote!(#subject if #test))
    }

    fn warn_of_bare_bar(&mut self, label: &'a Expr<'a>) {
        let Some(bare) = bare_bar(label) else { return };
        let Some(bar) = bare.tokens.iter().find(|token| token.is("|")) else { return };
        let parts = Vec::from_iter(bare.tokens.split(|token| token.is("|")).map(key));
        let either = match std::ptr::eq(bare, label) {
            true => format!("write `case {}`", parts.join(", ")),
            false => "list the whole values, with commas".to_owned(),
        };
        let hint = format!(
            "to match any of them, {either}; to combine their bits, write `({})`",
            parts.join(" | ")
        );
        let message = "this `|` is the bitwise or, so the case matches only one value";
        self.report(Diagnostic::warning(bar.span, message).hint(hint));
    }

    fn binding_pattern(&mut self, case: &'a Case<'a>) -> Pattern {
        let mut alternatives: Vec<Token> = Vec::new();
        for label in &case.labels {
            self.refuse_comparisons(label.tokens);
            let bar = Token::new(
                proc_macro2::Punct::new('|', proc_macro2::Spacing::Alone).into(),
                Vec::new(),
                case.span,
            );
            alternatives.extend((!alternatives.is_empty()).then_some(bar));
            alternatives.extend_from_slice(label.tokens);
        }
        let binding = Binding { has_no_drop: true, ..Binding::default() };
        self.declare_parts(&alternatives, &binding, &|group, index| {
            index > 0 && group[index - 1].is("let") && group[index].is_name()
        })
    }
}
