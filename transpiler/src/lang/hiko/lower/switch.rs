//! `switch` as a `match`. A case that Rust can say as a pattern is one, and any other is a guard.

use super::binding::Binding;
use super::function::Function;
use super::patterns::is_binder;
use super::statements::{Enclosing, scope};
use crate::emit::{Code, Operator};
use crate::flow::{self, Access, Jump, Leaf, Pattern, Stmt};
use crate::lang::hiko::ast::{self, Atom, Case, Expr, Piece, Switch};
use crate::lang::hiko::jumps::falls_through;
use crate::lang::hiko::tokens::{self, Token, rust};
use crate::source::Diagnostic;
use crate::transpile::Target;
use proc_macro2::TokenTree;
use quote::quote;

fn looks_like_pattern(value: &Expr) -> bool {
    let is_exact = |token: &Token| match &token.tree {
        TokenTree::Literal(literal) => matches!(
            syn::Lit::new(literal.clone()),
            syn::Lit::Int(_) | syn::Lit::Char(_) | syn::Lit::Byte(_)
        ),
        _ => false,
    };
    let is_variant = |name: &Token| {
        name.is("true")
            || name.is("false")
            || (name.is_capitalised() && name.text.contains(char::is_lowercase))
    };
    value.pieces.len() < 4
        && value.pieces.iter().all(|piece| match piece {
            Piece::Operator(operator, _) => operator.starts_with("..") && value.pieces.len() > 1,
            Piece::Operand(operand)
                if operand.suffixes.is_empty() && operand.markers.is_empty() =>
            {
                match (&operand.atom, operand.prefix) {
                    (Atom::Token(token), []) => is_exact(token),
                    (Atom::Token(token), [sign]) => sign.is("-") && is_exact(token),
                    (Atom::Path([.., name]), []) => is_variant(name) && value.pieces.len() == 1,
                    _ => false,
                }
            }
            _ => false,
        })
}

impl<'a> Function<'a, '_> {
    /// Whether matching the expression as a pattern means the same as comparing with it. A name
    /// that is no item's would bind, and so fit any value.
    fn is_pattern(&self, value: &Expr) -> bool {
        let would_bind = |name: &Token| {
            let is_known =
                self.cx.setting.target == Target::Macro || self.cx.item_names.may_have(&name.text);
            name.is_capitalised() && (!is_known || self.variables.get(&name.text).is_some())
        };
        looks_like_pattern(value) && !matches!(value.tokens, [name] if would_bind(name))
    }

    fn needs_guard(&self, case: &Case) -> bool {
        let mut values = case.labels.iter().filter_map(|label| label.value.as_ref());
        !case.is_default() && values.any(|value| !self.is_pattern(value))
    }

    pub fn switch(&mut self, switch: &'a Switch<'a>, labels: &'a [&'a Token]) -> flow::Block {
        let name = labels.first().map_or("switch", |label| &label.text);
        let (repeat, end) = (self.body.add_label(name), self.body.add_label(name));
        let mut clauses = self.clauses(&switch.catches, false);
        let enclosing = Enclosing {
            labels,
            is_loop: false,
            end,
            again: Jump::Continue(repeat),
            is_continued: false,
        };
        let (mut body, is_continued) = self.inside(enclosing, |this| {
            scope(this.scoped(|this| {
                let mut stmts = Vec::new();
                let mut subject =
                    this.watched(&mut clauses, |this| this.switch_head(switch, &mut stmts));
                let cases = this.cases(&switch.cases, &mut subject);
                stmts.push(Stmt::Switch { subject, cases });
                stmts
            }))
        });
        if is_continued {
            body.push(Stmt::Jump(Jump::Break(end)));
            body = vec![Stmt::forever(repeat, body)];
        }
        self.with_handlers(clauses, &switch.catches, vec![Stmt::Block { label: end, body }])
    }

    fn switch_head(
        &mut self,
        Switch { head, cases, .. }: &'a Switch<'a>,
        out: &mut flow::Block,
    ) -> Leaf {
        out.extend(head.binding.as_ref().map(|binding| self.declaration(binding)));
        let mut subject =
            self.leaf(|this| match (&head.test, head.own_variable(), &head.binding) {
                (Some(test), ..) => this.subject(test, Access::Read),
                (None, name, binding) => name
                    .and_then(|name| this.variable(&name.text, name, Access::Read, false))
                    .unwrap_or_else(|| {
                        binding.iter().for_each(|binding| {
                            this.refuse(
                                binding.pattern[0].span,
                                "the head of a `switch` cannot be a pattern",
                            )
                        });
                        Code::primary(true)
                    }),
            });
        if !self.escaping.is_empty() {
            subject = self.stored("subject", None, subject, out);
            subject.uses.iter_mut().for_each(|used| used.1 = Access::Read);
        }
        if cases.iter().any(|case| case.binds() || self.needs_guard(case)) {
            let is_dereferenced = head.test.as_ref().is_some_and(|test| test.tokens[0].is("*"));
            self.body.lints.allow_if(is_dereferenced, "clippy::borrow_deref_ref");
            subject.code = subject.code.borrowed();
        }
        subject
    }

    fn cases(&mut self, cases: &'a [Case<'a>], subject: &mut Leaf) -> Vec<(Pattern, flow::Block)> {
        let (mut lowered, mut default) = (Vec::new(), Vec::new());
        for (index, case) in cases.iter().enumerate() {
            let (pattern, mut body) = self.scoped(|this| {
                let pattern = this.case_pattern(case);
                subject.uses.append(&mut this.uses);
                (pattern, this.block(&case.body))
            });
            match (falls_through(case), cases.get(index + 1)) {
                (Some(last), Some(next)) => body.push(self.goto(next.span, last.span)),
                (None, Some(_)) if flow::can_complete(&body) => {
                    let fault = Diagnostic::error(case.span, "this case can run on into the next");
                    self.report(
                        fault.hint("end it with `break`, or with `fallthrough` if that is meant"),
                    );
                }
                _ => {}
            }
            let name = if case.is_default() {
                "default".to_owned()
            } else {
                format!("case {}", case.labels.first().map_or("", |label| &label.key))
            };
            body.insert(0, Stmt::Label(self.label(case.span, &name)));
            if case.is_default() { default = body } else { lowered.push((pattern, body)) }
        }
        // The cases may overlap, or leave nothing for the default.
        let is_number = |label: &ast::CaseLabel| matches!(label.tokens, [only] | [_, only] if only.is_literal());
        let may_overlap = !cases
            .iter()
            .filter(|case| !case.is_default() && !self.needs_guard(case))
            .flat_map(|case| &case.labels)
            .all(is_number);
        self.body.lints.allow_if(may_overlap, "unreachable_patterns");
        lowered.push((Pattern::plain(quote!(_)), default));
        lowered
    }

    fn case_pattern(&mut self, case: &'a Case<'a>) -> Pattern {
        if case.binds() {
            return self.binding_pattern(case);
        }
        let values = || case.labels.iter().filter_map(|label| label.value.as_ref());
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

    fn binding_pattern(&mut self, case: &'a Case<'a>) -> Pattern {
        let mut alternatives: Vec<Token> = Vec::new();
        for label in &case.labels {
            tokens::visit(label.tokens, &mut |group, index| {
                let (token, after_let) = (
                    &group[index],
                    index > 0 && (group[index - 1].is("let") || group[index - 1].is("var")),
                );
                if token.is("var") {
                    self.refuse(
                        token.span,
                        "a switch borrows its head, so a case can only bind with `let`",
                    );
                } else if is_binder(group, index) && !after_let {
                    self.refuse(
                        token.span,
                        format!("a case that binds cannot also compare with `{}`", token.text),
                    );
                }
            });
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

    /// Takes the empty default from the `match` that ends a function, if that leaves no way to its
    /// end. rustc then sees to it that the cases cover every value.
    pub fn close_last_switch(&self, stmts: &mut flow::Block) -> bool {
        fn close(block: &mut flow::Block) -> bool {
            match block.iter_mut().rfind(|stmt| !matches!(stmt, Stmt::Remark(_))) {
                Some(Stmt::Scope(inner) | Stmt::Block { body: inner, .. }) => close(inner),
                Some(Stmt::Switch { cases, .. }) => cases
                    .pop_if(|(pattern, body)| body.is_empty() && pattern.code.to_string() == "_")
                    .is_some(),
                _ => false,
            }
        }
        close(stmts) && !flow::can_complete(stmts)
    }
}
