//! Heads, and `if` chains.

use super::function::Function;
use super::statements::scope;
use super::variables::Binding;
use crate::emit::Code;
use crate::flow::{self, Access, Condition, Leaf, LocalKind, Pattern, Stmt};
use crate::lang::hiko::ast::{self, Arm, Expr, Head, Let};
use crate::lang::hiko::tokens::Token;
use quote::quote;

/// What a head comes down to, after its statements.
pub enum Choice<'a> {
    Test(Condition),
    Pattern(Leaf, &'a Let<'a>),
}

impl<'a> Head<'a> {
    /// The variable of `(let x = value)`, which is then what the head means.
    pub fn own_variable(&self) -> Option<&'a Token> {
        let [name] = self.binding.as_ref()?.pattern else { return None };
        (name.is_name() && !name.is("_") && !name.is("None")).then_some(name)
    }
}

impl<'a> Function<'a, '_> {
    /// A condition that can throw is evaluated by a statement ahead of it.
    pub fn checked_condition(&mut self, test: &'a Expr<'a>, out: &mut flow::Block) -> Condition {
        let codes = self.test(test);
        if self.escaping.is_empty() {
            return self.condition(codes);
        }
        let (name, [holds, _]) = (self.body.names.claim("holds"), codes);
        let local =
            self.body.add_local(name.clone(), LocalKind::Variable { ty: None, start: None });
        let value = self.leaf(|_| holds);
        out.push(self.escaping(Stmt::Assign(local, value)));
        Condition::test(
            Code::primary(&name),
            Code::primary(&name).prefixed(quote!(!)),
            vec![(local, Access::Read)],
        )
    }

    pub fn head(&mut self, head: &'a Head<'a>, out: &mut flow::Block) -> Choice<'a> {
        if let (Some(binding @ Let { value: Some(value), .. }), None, None) =
            (&head.binding, &head.test, head.own_variable())
        {
            let mut subject = self.leaf(|this| this.subject(value, Access::Move));
            if !self.escaping.is_empty() {
                subject = self.stored("subject", None, subject, out);
            }
            return Choice::Pattern(subject, binding);
        }
        out.extend(head.binding.as_ref().map(|binding| self.declaration(binding)));
        Choice::Test(match (&head.test, head.own_variable()) {
            (Some(test), _) => self.checked_condition(test, out),
            (None, name) => {
                let variable =
                    name.and_then(|name| self.variable(&name.text, name, Access::Read, false));
                let holds = self.truth(variable.unwrap_or_else(|| Code::primary(true)));
                self.condition([holds.clone(), holds.prefixed(quote!(!))])
            }
        })
    }

    /// A pattern's variables are seen only in the block that it leads to.
    pub fn matching(
        &mut self,
        binding: &'a Let<'a>,
        then: impl FnOnce(&mut Self) -> flow::Block,
    ) -> (Pattern, flow::Block) {
        self.scoped(|this| {
            (
                this.declare_parts(
                    binding.pattern,
                    &Binding::untyped(binding.mutable),
                    &super::variables::is_binder,
                ),
                then(this),
            )
        })
    }

    pub fn branches(&mut self, arms: &'a [Arm<'a>], otherwise: &'a [ast::Stmt<'a>]) -> flow::Block {
        let Some((first, mut rest)) = arms.split_first() else { return self.block(otherwise) };
        let mut clauses = self.clauses(&first.catches, true);
        let stmts = self.scoped(|this| {
            let mut stmts = Vec::new();
            match this.watched(&mut clauses, |this| this.head(&first.head, &mut stmts)) {
                Choice::Pattern(subject, binding) => {
                    let matched = this.matching(binding, |this| this.block(&first.then));
                    let unmatched = (Pattern::plain(quote!(_)), this.branches(rest, otherwise));
                    stmts.push(Stmt::Switch { subject, cases: vec![matched, unmatched] });
                }
                Choice::Test(test) => {
                    let (mut chain, mut last) = (vec![(test, this.block(&first.then))], None);
                    // Plain arms join one chain, so that its length is not depth.
                    while let [
                        Arm { head: Head { binding: None, test: Some(test) }, then, catches },
                        after @ ..,
                    ] = rest
                        && catches.is_empty()
                        && last.is_none()
                    {
                        let mut before = Vec::new();
                        let arm = (this.checked_condition(test, &mut before), this.block(then));
                        rest = after;
                        if before.is_empty() { chain.push(arm) } else { last = Some((before, arm)) }
                    }
                    let mut otherwise = this.branches(rest, otherwise);
                    if let Some((before, arm)) = last {
                        otherwise =
                            [before, vec![Stmt::If { arms: vec![arm], otherwise }]].concat();
                    }
                    stmts.push(Stmt::If { arms: chain, otherwise });
                }
            }
            scope(stmts)
        });
        self.with_handlers(clauses, &first.catches, stmts)
    }
}
