//! Statements that stay within their own blocks.

use super::errors::can_fail;
use super::function::Lowerer;
use super::operators::{symbols, wrapping_method};
use crate::emit::Code as Rust;
use crate::flow::{self, Access, Branch, Condition, Jump, Leaf, LocalKind, Pattern};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::mir::{Operation, Sequencer};
use proc_macro2::{Literal as Token, TokenStream};
use quote::{ToTokens, quote};
use std::borrow::Cow;
use std::mem::take;

fn continues(stmts: &[Stmt], id: LoopId) -> bool {
    let mut found = false;
    walk(stmts, |node| {
        found |= matches!(node, Node::Stmt(Stmt::Continue(target)) if *target == id);
        !found
    });
    found
}

impl Lowerer<'_> {
    /// What cannot be reached is left out, so that nothing is emitted for its sake.
    pub fn block(&mut self, stmts: &[Stmt]) -> flow::Block {
        let reachable =
            stmts.iter().position(|stmt| !stmt.completes()).map_or(stmts.len(), |last| last + 1);
        let (reached, rest) = stmts.split_at(reachable);
        let trivia = rest.iter().filter(|stmt| matches!(stmt, Stmt::Comment(_)));
        let lower = |lowerer: &mut Self| {
            reached.iter().chain(trivia).for_each(|stmt| lowerer.statement(stmt));
        };
        self.detached(lower).0
    }

    pub fn statement(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Comment(comment) => self.out.push(flow::Stmt::Comment(comment.clone())),
            Stmt::Evaluate(value) => self.evaluate(value),
            Stmt::Assign(variable, value) => self.assign(*variable, value),
            Stmt::If(arms, otherwise) => self.branch(arms, |lowerer| lowerer.block(otherwise)),
            Stmt::Switch { subject, cases, default } => self.switch(subject, cases, default),
            Stmt::Loop { id, head, body, step } => self.repeat(*id, head, body, step),
            Stmt::Break(id) => self.out.push(flow::Stmt::Jump(Jump::Break(self.loops[id]))),
            Stmt::Continue(id) => self.out.push(flow::Stmt::Jump(Jump::Continue(self.loops[id]))),
            Stmt::Return(value) => self.return_statement(value.as_ref()),
            Stmt::Halt { halt, can_be_caught } => self.halt(halt, *can_be_caught),
            Stmt::Catch { body, caught, handlers } => self.catch(body, *caught, handlers),
            Stmt::Finally { body, exit, cleanup } => self.finally(body, *exit, cleanup),
            Stmt::Yield(value) => self.pause(quote!(Yield), value),
            Stmt::Await(value) => self.pause(quote!(Await), value),
        }
    }

    pub fn run(&mut self, code: TokenStream) {
        let leaf = self.leaf(code);
        self.push(flow::Stmt::Run(leaf));
    }

    fn evaluate(&mut self, value: &Expr) {
        let value = self.without_steps(value);
        let code = self.value(&value).code;
        let is_call = value.ty == NOTHING || can_fail(value.kind.effects());
        match value.kind {
            Kind::Variable(_) | Kind::Moved(_) => self.run(quote!(_ = &#code;)),
            _ if is_call => self.run(quote!(#code;)),
            _ => self.run(quote!(_ = #code;)),
        }
    }

    pub fn assign(&mut self, variable: VariableId, value: &Expr) {
        let is_field = self.cx.items.contains_key(&variable);
        let value = match Update::of(value, &|read| read.is(variable)) {
            Some(update) => match self.update(variable, &update, value) {
                Some(value) => Cow::Owned(value),
                None => return,
            },
            None => self.without_steps(value),
        };
        // No code may see the variable between its move and its new value.
        let is_seen_later = is_field || self.is_in_try;
        let is_hidden = !value.can_throw() || !is_seen_later;
        self.moving =
            (is_hidden && value.mentions(variable) == 1 && !value.is(variable)).then_some(variable);
        if let (&Kind::Arithmetic(operator), [first, second], false) =
            (&value.kind, &value.operands[..], is_field)
            && wrapping_method(operator, value.ty).is_none()
            && first.is(variable)
            && value.ty != MONEY
        {
            let (second, local) = (self.owned(second), self.local(variable));
            let name = Rust::primary(self.mention(local, Access::Update));
            self.moving = None;
            return self.run(name.updated(symbols(operator)[0], second));
        }
        let code = self.owned(&value);
        self.moving = None;
        match self.field(variable) {
            Some(field) => self.run(quote!(#field.set(#code);)),
            None => {
                let stmt = flow::Stmt::Assign(self.local(variable), self.leaf(code));
                self.push(stmt);
            }
        }
    }

    /// Prepares `variable := variable op more`. Gives the value to assign, unless it has changed the
    /// variable itself.
    fn update(&mut self, variable: VariableId, update: &Update, value: &Expr) -> Option<Expr> {
        let (old, is_field) = (update.old_value(value), self.cx.items.contains_key(&variable));
        let whole = old.unconverted().clone();
        // If no term can change the variable, it can be moved after them and needs no release.
        let can_move = old.inner_type() == whole.ty && !(is_field && value.has_calls());
        let is_append = can_move && update.is_append(value);
        let is_direct = can_move && value.mentions(variable) == 1 && !value.has_steps();
        if is_append && is_direct {
            let pieces = Expr::pieces(value.operands[0].operands[1..].to_vec(), value.span);
            self.evaluate(&whole.then(Routine::Append, NOTHING, [pieces]));
            return None;
        }
        let is_direct = is_direct && !value.can_throw();
        let mut value = update.rewrite(value.clone(), &mut |term| match term {
            Term::OldValue(old) if can_move => old,
            Term::OldValue(old) => self.held("old", &old),
            Term::Other(term) if is_direct => term,
            Term::Other(term) if term.mentions(variable) > 0 => self.held("operand", &term),
            Term::Other(mut term) => {
                self.spill(&mut term);
                term
            }
        });
        if is_append {
            self.evaluate(&whole.then(Routine::Append, NOTHING, value.operands.pop()));
            return None;
        }
        if !can_move {
            self.evaluate(&whole.then(Routine::ReleaseValue, NOTHING, []));
        }
        Some(value)
    }

    /// For a statement that has blocks: a value in which no call throws to a handler of this function.
    pub fn without_escapes(&mut self, name: &str, value: &Expr) -> Expr {
        let value = self.without_steps(value).into_owned();
        if self.is_in_try && self.throws(&value) { self.held(name, &value) } else { value }
    }

    fn throws(&self, value: &Expr) -> bool {
        value.any(&|part| match part.kind {
            Kind::Call(id) => self.cx.effects(id).has(Effects::THROWS),
            _ => part.kind.effects().has(Effects::THROWS),
        })
    }

    /// The statements that must run before a test, and the test.
    fn condition(&mut self, test: &Expr) -> (flow::Block, Condition) {
        self.detached(|lowerer| {
            let test = lowerer.without_escapes("holds", test);
            lowerer.test(&test)
        })
    }

    pub fn branch(
        &mut self,
        arms: &[(Expr, Block)],
        otherwise: impl FnOnce(&mut Self) -> flow::Block,
    ) {
        let branches = Vec::from_iter(arms.iter().map(|(test, then)| {
            let (before, test) = self.condition(test);
            Branch { before, test, then: self.block(then) }
        }));
        let otherwise = otherwise(self);
        self.out.extend(flow::branches(&mut self.body, branches, otherwise));
    }

    fn switch(&mut self, subject: &Expr, cases: &[(Vec<Literal>, Block)], default: &Block) {
        let mut subject = self.without_escapes("subject", subject);
        // A `match` would keep the subject's temporaries, and with them a share in an array.
        let is_brief = |value: &Expr| {
            matches!(value.kind, Kind::Variable(_) | Kind::Moved(_) | Kind::Literal(_))
        };
        if !(is_brief(&subject)
            || subject.ty.is_integer()
                && subject
                    .operands
                    .iter()
                    .all(|operand| operand.ty.is_integer() && is_brief(operand)))
        {
            subject = self.held("subject", &subject);
        }
        let code = if subject.ty == STRING {
            self.receiver(&subject).then(quote!(.as_bytes()))
        } else {
            self.owned(&subject)
        };
        let subject = self.leaf(code);
        let label = |literal: &Literal| match literal {
            Literal::String(bytes) => Token::byte_string(bytes).into_token_stream(),
            number => Rust::integer(number.whole_number().unwrap_or_default()).into_token_stream(),
        };
        let mut arms = Vec::new();
        for (labels, body) in cases {
            let labels = labels.iter().map(label);
            arms.push((Pattern::plain(quote!(#(#labels)|*)), self.block(body)));
        }
        arms.push((Pattern::plain(quote!(_)), self.block(default)));
        self.out.push(flow::Stmt::Switch { subject, cases: arms });
    }

    /// The name that a loop's pattern gives a variable, if it is used.
    fn bind(&mut self, id: VariableId, binds: &mut Vec<flow::LocalId>) -> Option<TokenStream> {
        let variable = &self.cx.program[id];
        let local =
            (variable.reads > 0).then(|| self.add_local(id, &variable.name, LocalKind::Given))?;
        self.bound.push(local);
        binds.push(local);
        Some(self.body.name(local).to_token_stream())
    }

    fn for_head(
        &mut self,
        pattern: Option<TokenStream>,
        binds: Vec<flow::LocalId>,
        items: Rust,
    ) -> flow::Head {
        flow::Head::For(Pattern { code: pattern.unwrap_or(quote!(_)), binds }, self.leaf(items))
    }

    fn repeat(&mut self, id: LoopId, head: &Head, body: &Block, step: &Block) {
        // A query for one value, with no WHERE, reads only the first row.
        let (body, only_first) = match (head, body.split_last()) {
            (Head::Each { .. }, Some((Stmt::Break(left), rest)))
                if *left == id && !continues(rest, id) =>
            {
                (rest, Some(quote!(.take(1))))
            }
            _ => (&body[..], None),
        };
        let (label, mut binds, mut first) = (self.body.add_label("repeat"), Vec::new(), Vec::new());
        let head = match head {
            Head::Forever => flow::Head::Forever,
            Head::While(test) => match self.condition(test) {
                (before, test) if before.is_empty() => flow::Head::While(test),
                (before, test) => {
                    first = before;
                    first
                        .push(flow::Stmt::unless(test, vec![flow::Stmt::Jump(Jump::Break(label))]));
                    flow::Head::Forever
                }
            },
            Head::Count { variable, from, to, inclusive } => {
                let (from, to) =
                    (self.without_escapes("first", from), self.without_escapes("last", to));
                let from = if to.is_literal() { self.receiver(&from) } else { self.owned(&from) }
                    .into_operand();
                let (to, dots) = (
                    self.owned(&to).into_operand(),
                    if *inclusive { quote!(..=) } else { quote!(..) },
                );
                let pattern = self.bind(*variable, &mut binds);
                self.for_head(pattern, binds, Rust::loose(quote!(#from #dots #to)))
            }
            Head::Each { item, counter, source } => {
                let source = self.without_escapes("items", source);
                let is_copy = source.ty.element().is_copy();
                let each = if source.ty == RECORD_ARRAY { quote!(rows) } else { quote!(iter) };
                // The loop has its own share of an array that its body may change.
                let fixed = match source.kind {
                    Kind::Variable(id) if self.cx.program[id].changes == 0 => Some(id),
                    _ => None,
                };
                self.iterated.extend(fixed);
                let source =
                    if fixed.is_some() { self.receiver(&source) } else { self.owned(&source) };
                self.by_reference.extend((!is_copy).then_some(*item));
                let by_value = is_copy.then(|| quote!(&));
                match (
                    self.bind(*counter, &mut binds),
                    self.bind(*item, &mut binds).map(|item| quote!(#by_value #item)),
                ) {
                    (None, item) => {
                        self.for_head(item, binds, source.then(quote!(.#each() #only_first)))
                    }
                    (Some(counter), item) => {
                        let item = item.unwrap_or(quote!(_));
                        self.for_head(
                            Some(quote!((#counter, #item))),
                            binds,
                            source.then(quote!(.numbered() #only_first)),
                        )
                    }
                }
            }
        };
        self.loops.insert(id, label);
        let was_cold = take(&mut self.is_cold);
        first.extend(self.block(body));
        let step = self.block(step);
        self.is_cold = was_cold;
        self.out.push(flow::Stmt::Loop { label, head, body: first, step });
    }

    /// An argument of `channel.pause`, which borrows the channel, cannot use that itself.
    pub fn for_channel(&mut self, value: Expr) -> Expr {
        let uses_channel = |part: &Expr| {
            part.routine()
                .is_some_and(|routine| routine.signature().passing.contains(&Passing::Channel))
        };
        if value.any(&uses_channel) { self.held("value", &value) } else { value }
    }

    pub fn pause(&mut self, why: TokenStream, value: &Expr) {
        let value = self.without_escapes("value", value);
        let value = self.for_channel(value);
        let value = self.owned(&value);
        let leaf: Leaf = self.leaf(Rust::primary(quote!(channel.pause(Pause::#why, #value))));
        self.out.push(flow::Stmt::Yield(leaf));
    }
}
