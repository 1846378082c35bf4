//! `switch` as a `match`.

use super::function::Function;
use super::statements::{Enclosing, scope};
use crate::emit::Code;
use crate::flow::{self, Access, Jump, Leaf, Pattern, Stmt};
use crate::lang::hiko::ast::{Case, Switch};
use crate::lang::hiko::jumps::falls_through;
use crate::lang::hiko::tokens::Token;
use crate::source::Diagnostic;
use quote::quote;

impl<'a> Function<'a, '_> {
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
                    this.protected(&mut clauses, |this| this.switch_head(switch, &mut stmts));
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
        if cases.iter().any(Case::is_default) || !self.covers_every_variant(cases) {
            lowered.push((Pattern::plain(quote!(_)), default));
        }
        lowered
    }

    /// Takes the empty default from the `match` that ends a function, if that leaves no way to its
    /// end. rustc then sees to it that the cases cover every value.
    pub fn close_last_switch(&self, stmts: &mut flow::Block) -> bool {
        fn close(block: &mut flow::Block) -> bool {
            match block.iter_mut().rfind(|stmt| !matches!(stmt, Stmt::Comment(_))) {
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
