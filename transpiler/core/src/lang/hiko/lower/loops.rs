//! `while`, `do` and both kinds of `for`. Each stands in a block with its `else`, so that `break`
//! skips that.

use super::binding::Binding;
use super::branches::Choice;
use super::calls::Treatment;
use super::catches::Clauses;
use super::conditions::is_literal;
use super::function::Function;
use super::statements::{Enclosing, scope};
use crate::emit::Code;
use crate::flow::{self, Access, Condition, Head, Jump, LabelId, Leaf, Pattern, Stmt};
use crate::lang::hiko::ast::{self, Expr, Loop, LoopForm};
use crate::lang::hiko::tokens::Token;
use quote::quote;

/// One loop, while it is lowered.
struct Looping<'a> {
    ast: &'a Loop<'a>,
    labels: &'a [&'a Token],
    clauses: Option<Clauses>,
    repeat: LabelId,
    end: LabelId,
}

fn repeating(label: LabelId, head: Head, body: flow::Block) -> Stmt {
    Stmt::Loop { label, head, body, step: Vec::new() }
}

impl<'a> Function<'a, '_> {
    pub fn repetition(&mut self, ast: &'a Loop<'a>, labels: &'a [&'a Token]) -> flow::Block {
        let name = labels.first().map(|label| label.text.as_str());
        let (repeat, end) = (
            self.body.add_label(name.unwrap_or("repeat")),
            self.body.add_label(name.unwrap_or("search")),
        );
        let mut looping =
            Looping { ast, labels, clauses: self.clauses(&ast.catches, false), repeat, end };
        let body = scope(self.scoped(|this| match &ast.form {
            LoopForm::While { first: None, head } => this.while_loop(&mut looping, head),
            LoopForm::While { first: Some(first), head } => this.do_loop(&mut looping, first, head),
            LoopForm::Each { mutable, pattern, items } => {
                this.each_loop(&mut looping, *mutable, pattern, items)
            }
            LoopForm::Counting { start, test, step } => {
                this.counting_loop(&mut looping, start, test.as_ref(), step)
            }
        }));
        self.with_handlers(looping.clauses, &ast.catches, vec![Stmt::Block { label: end, body }])
    }

    /// Lowers a block of a loop or a switch, and says whether a `continue` in it goes `again`.
    pub fn inside(
        &mut self,
        enclosing: Enclosing<'a>,
        lower: impl FnOnce(&mut Self) -> flow::Block,
    ) -> (flow::Block, bool) {
        self.enclosing.push(enclosing);
        self.variables.repeats += 1;
        let block = lower(self);
        self.variables.repeats -= 1;
        (block, self.enclosing.pop().is_some_and(|enclosing| enclosing.is_continued))
    }

    fn pass(
        &mut self,
        looping: &Looping<'a>,
        again: Jump,
        stmts: &'a [ast::Stmt<'a>],
    ) -> (flow::Block, bool) {
        let enclosing = Enclosing {
            labels: looping.labels,
            is_loop: true,
            end: looping.end,
            again,
            is_continued: false,
        };
        self.inside(enclosing, |this| this.block(stmts))
    }

    fn ending(&mut self, looping: &Looping<'a>) -> flow::Block {
        [self.block(&looping.ast.otherwise), vec![Stmt::Jump(Jump::Break(looping.end))]].concat()
    }

    /// One pass: the head's statements, its test, and the body.
    fn tested_pass(
        &mut self,
        looping: &mut Looping<'a>,
        head: &'a ast::Head<'a>,
    ) -> (flow::Block, Option<Condition>, bool) {
        let (mut stmts, again) = (Vec::new(), Jump::Continue(looping.repeat));
        let choice = self.protected(&mut looping.clauses, |this| this.head(head, &mut stmts));
        let (mut is_continued, mut plain_test) = (false, None);
        let mut body = |this: &mut Self| {
            let (body, continued) = this.pass(looping, again, &looping.ast.body);
            is_continued = continued;
            body
        };
        match choice {
            Choice::Test(_) if head.test.as_ref().is_some_and(|test| is_literal(test, "true")) => {
                stmts.extend(body(self));
                // Only a goto can reach the `else`.
                if !looping.ast.otherwise.is_empty() {
                    let label = self.body.add_label("holds");
                    let body =
                        [vec![Stmt::Jump(Jump::Break(label))], self.ending(looping)].concat();
                    stmts.push(Stmt::Block { label, body });
                }
            }
            Choice::Test(test) if stmts.is_empty() => {
                (stmts, plain_test) = (body(self), Some(test))
            }
            Choice::Test(test) => {
                let body = body(self);
                stmts.push(Stmt::unless(test, self.ending(looping)));
                stmts.extend(body);
            }
            Choice::Pattern(subject, binding) => {
                let matched = self.matching(binding, body);
                stmts.push(Stmt::Switch {
                    subject,
                    cases: vec![matched, (Pattern::plain(quote!(_)), self.ending(looping))],
                });
            }
        }
        (scope(stmts), plain_test, is_continued)
    }

    fn while_loop(&mut self, looping: &mut Looping<'a>, head: &'a ast::Head<'a>) -> flow::Block {
        let (body, test, _) = self.tested_pass(looping, head);
        let otherwise =
            if test.is_some() { self.block(&looping.ast.otherwise) } else { Vec::new() };
        [vec![repeating(looping.repeat, test.map_or(Head::Forever, Head::While), body)], otherwise]
            .concat()
    }

    /// A `continue` in either block goes to the head, so one in the second repeats only from there.
    fn do_loop(
        &mut self,
        looping: &mut Looping<'a>,
        first: &'a [ast::Stmt<'a>],
        head: &'a ast::Head<'a>,
    ) -> flow::Block {
        let (outer, skip) = (self.body.add_label("do"), self.body.add_label("first"));
        let first =
            Stmt::Block { label: skip, body: self.pass(looping, Jump::Break(skip), first).0 };
        let (mut rest, test, is_continued) = self.tested_pass(looping, head);
        rest.splice(0..0, test.map(|test| Stmt::unless(test, self.ending(looping))));
        if is_continued {
            rest.push(Stmt::Jump(Jump::Break(looping.repeat)));
            rest = vec![repeating(looping.repeat, Head::Forever, rest)];
        }
        rest.insert(0, first);
        vec![repeating(outer, Head::Forever, rest)]
    }

    fn counting_loop(
        &mut self,
        looping: &mut Looping<'a>,
        start: &'a [ast::Stmt<'a>],
        test: Option<&'a Expr<'a>>,
        step: &'a [ast::Stmt<'a>],
    ) -> flow::Block {
        let mut before = Vec::new();
        let (mut stmts, test, step) = self.protected(&mut looping.clauses, |this| {
            let (start, test) = (this.stmts(start), test.filter(|test| !is_literal(test, "true")));
            (start, test.map(|test| this.checked_condition(test, &mut before)), this.stmts(step))
        });
        let mut head = test.map_or(Head::Forever, Head::While);
        if let (false, Head::While(test)) = (before.is_empty(), &head) {
            before.push(Stmt::unless(test.clone(), vec![Stmt::Jump(Jump::Break(looping.repeat))]));
            head = Head::Forever;
        }
        before.extend(self.pass(looping, Jump::Continue(looping.repeat), &looping.ast.body).0);
        stmts.push(Stmt::Loop { label: looping.repeat, head, body: before, step });
        stmts.extend(self.block(&looping.ast.otherwise));
        stmts
    }

    fn each_loop(
        &mut self,
        looping: &mut Looping<'a>,
        mutable: bool,
        pattern: &[Token],
        items: &'a Expr<'a>,
    ) -> flow::Block {
        let mut stmts = Vec::new();
        let source = self.protected(&mut looping.clauses, |this| {
            let source = this.leaf(|this| this.subject(items, Access::Move));
            if this.escaping.is_empty() {
                source
            } else {
                this.stored("source", None, source, &mut stmts)
            }
        });
        let errors = self
            .plain_call(items)
            .filter(|callee| callee.ast.body.yields)
            .map(|callee| callee.errors.clone())
            .unwrap_or_default();
        let binding = Binding {
            has_no_drop: items.operators().any(|operator| operator.starts_with("..")),
            ..Binding::untyped(mutable)
        };
        let (pattern, body) = self.scoped(|this| {
            let mut first = Vec::new();
            let pattern = match (items.as_operand(), errors.is_empty()) {
                (Some(call), false) => {
                    let (local, name) = this.temporary("step", true);
                    let treatment = Some(this.treatment(call))
                        .filter(|asked| !matches!(asked, Treatment::Fallback(_)))
                        .unwrap_or(Treatment::Bare);
                    first.push(this.protected(&mut looping.clauses, |this| {
                        let code =
                            this.unwrapped(Code::primary(&name), &errors, treatment, items.span());
                        let (pattern, value) = (
                            this.declare(pattern, binding),
                            Some(Leaf { code, uses: vec![(local, Access::Move)] }),
                        );
                        this.escaping(Stmt::Declare { pattern, ty: None, value })
                    }));
                    Pattern { code: quote!(#name), binds: vec![local] }
                }
                _ => this.declare(pattern, binding),
            };
            first.extend(this.pass(looping, Jump::Continue(looping.repeat), &looping.ast.body).0);
            (pattern, scope(first))
        });
        stmts.push(repeating(looping.repeat, Head::For(pattern, source), body));
        stmts.extend(self.block(&looping.ast.otherwise));
        stmts
    }
}
