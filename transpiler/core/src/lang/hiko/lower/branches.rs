//! Heads, and `if` chains.

use super::binding::Binding;
use super::catches::Clauses;
use super::function::Function;
use super::patterns::is_binder;
use super::statements::scope;
use crate::emit::Code;
use crate::flow::{self, Access, Condition, Jump, Leaf, LocalKind, Pattern, Stmt};
use crate::lang::hiko::ast::{self, Arm, Expr, Head, Let};
use crate::lang::hiko::tokens::{Token, rust};
use quote::quote;

/// Of the heads that are more than a test. Each nests the rest of its chain.
const MAX_NESTED_HEADS: usize = 32;
/// Of those with a `catch` and a variable for the rest. A flat chain has to move such a variable, so
/// its test cannot consume it, nor can it borrow a temporary.
const MAX_NESTED_PROTECTED: usize = 2000;

/// How much deeper a chain may go.
#[derive(Clone, Copy)]
struct Nesting {
    heads: usize,
    /// Whether heads with a variable and a `catch` nest even when the others do not.
    protected: bool,
}

impl Nesting {
    fn keeps_flat(self, arm: &Arm) -> bool {
        self.heads == 0 && !(self.protected && arm.has_protected_variables())
    }
}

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

impl Arm<'_> {
    fn is_plain(&self) -> bool {
        self.head.binding.is_none() && self.catches.is_empty()
    }

    /// Whether it declares variables that later arms see, and its own `catch` does not.
    fn has_protected_variables(&self) -> bool {
        let declares = self.head.binding.is_some() && self.head.test.is_some();
        !self.catches.is_empty() && (declares || self.head.own_variable().is_some())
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
            if !self.escaping.is_empty() || !binding.ty.is_empty() {
                let ty = (!binding.ty.is_empty()).then(|| rust(binding.ty));
                subject = self.stored("subject", ty, subject, out);
            }
            return Choice::Pattern(subject, binding);
        }
        out.extend(head.binding.as_ref().map(|binding| self.declaration(binding)));
        Choice::Test(match (&head.test, head.own_variable()) {
            (Some(test), _) => self.checked_condition(test, out),
            (None, name) => {
                let variable =
                    name.and_then(|name| self.variable(&name.text, name, Access::Read, false));
                let mut holds = variable.unwrap_or_else(|| Code::primary(true));
                let known = name.and_then(|name| self.variables.get(&name.text));
                if !known.is_some_and(|known| known.binding.is_bool) {
                    holds = self.truth(holds);
                }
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
                this.declare_parts(binding.pattern, &Binding::untyped(binding.mutable), &is_binder),
                then(this),
            )
        })
    }

    pub fn branches(&mut self, arms: &'a [Arm<'a>], otherwise: &'a [ast::Stmt<'a>]) -> flow::Block {
        let is_long = arms.iter().filter(|arm| !arm.is_plain()).count() > MAX_NESTED_HEADS;
        let protected =
            arms.iter().filter(|arm| arm.has_protected_variables()).count() <= MAX_NESTED_PROTECTED;
        let heads = if is_long { 0 } else { MAX_NESTED_HEADS };
        self.chain(arms, otherwise, Nesting { heads, protected })
    }

    fn chain(
        &mut self,
        arms: &'a [Arm<'a>],
        otherwise: &'a [ast::Stmt<'a>],
        may_nest: Nesting,
    ) -> flow::Block {
        let Some((first, mut rest)) = arms.split_first() else { return self.block(otherwise) };
        if may_nest.keeps_flat(first) {
            return self.flat_chain(arms, otherwise, may_nest);
        }
        let may_nest = Nesting { heads: may_nest.heads.saturating_sub(1), ..may_nest };
        let mut clauses = self.clauses(&first.catches, true);
        let stmts = self.scoped(|this| {
            let mut stmts = Vec::new();
            match this.protected(&mut clauses, |this| this.head(&first.head, &mut stmts)) {
                Choice::Pattern(subject, binding) => {
                    let matched = this.matching(binding, |this| this.block(&first.then));
                    let unmatched =
                        (Pattern::plain(quote!(_)), this.chain(rest, otherwise, may_nest));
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
                    let mut otherwise = this.chain(rest, otherwise, may_nest);
                    if let Some((mut before, arm)) = last {
                        before.push(Stmt::If { arms: vec![arm], otherwise });
                        otherwise = before;
                    }
                    stmts.push(Stmt::If { arms: chain, otherwise });
                }
            }
            scope(stmts)
        });
        self.with_handlers(clauses, &first.catches, stmts)
    }

    /// A row of `if`s in a block, each of which leaves it.
    fn flat_chain(
        &mut self,
        arms: &'a [Arm<'a>],
        otherwise: &'a [ast::Stmt<'a>],
        may_nest: Nesting,
    ) -> flow::Block {
        let label = self.body.add_label("choice");
        let flat = arms.iter().take_while(|arm| may_nest.keeps_flat(arm)).count();
        let body = self.scoped(|this| {
            let mut stmts: flow::Block = arms[..flat]
                .iter()
                .flat_map(|arm| this.flat_arm(arm, Jump::Break(label)))
                .collect();
            stmts.extend(this.chain(&arms[flat..], otherwise, may_nest));
            scope(stmts)
        });
        vec![Stmt::Block { label, body }]
    }

    fn flat_arm(&mut self, arm: &'a Arm<'a>, leave: Jump) -> flow::Block {
        let Some(clauses) = self.clauses(&arm.catches, true) else {
            return self.attempted_arm(arm, &mut None, leave);
        };
        let (mut clauses, mut ahead) = (Some(clauses), Vec::new());
        let (mut stmts, kept) = self.scoped(|this| {
            let mut stmts = this.attempted_arm(arm, &mut clauses, leave);
            let kept = if arm.has_protected_variables() {
                this.move_out(&mut stmts, &mut ahead)
            } else {
                Vec::new()
            };
            (stmts, kept)
        });
        let label = self.body.add_label("unmatched");
        stmts.push(Stmt::Jump(Jump::Break(label)));
        let mut body = self.with_handlers(clauses, &arm.catches, scope(stmts));
        body.push(Stmt::Jump(leave));
        for (name, local, binding) in kept {
            self.alias(&name, local, false, binding);
        }
        ahead.push(Stmt::Block { label, body });
        ahead
    }

    fn attempted_arm(
        &mut self,
        arm: &'a Arm<'a>,
        clauses: &mut Option<Clauses>,
        leave: Jump,
    ) -> flow::Block {
        let mut stmts = Vec::new();
        let then = |this: &mut Self| [this.block(&arm.then), vec![Stmt::Jump(leave)]].concat();
        let choice = match self.protected(clauses, |this| this.head(&arm.head, &mut stmts)) {
            Choice::Test(test) => Stmt::when(test, then(self)),
            Choice::Pattern(subject, binding) => {
                let unmatched = (Pattern::plain(quote!(_)), Vec::new());
                Stmt::Switch { subject, cases: vec![self.matching(binding, then), unmatched] }
            }
        };
        stmts.push(choice);
        stmts
    }
}
