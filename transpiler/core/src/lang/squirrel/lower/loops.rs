//! Loops.

use super::function::{Breakable, Lowering};
use super::operand::{Form, Operand, Timing};
use crate::emit::Code;
use crate::flow::{self, Access, Head, Jump, LabelId, Leaf, Pattern};
use crate::lang::squirrel::ast::*;

use crate::lang::squirrel::types::Type;
use crate::mir::Sequencer;
use crate::source::Span;
use quote::{format_ident, quote};

impl Lowering<'_, '_> {
    fn loop_body(
        &mut self,
        label: LabelId,
        start: impl FnOnce(&mut Self),
        body: &Block,
    ) -> flow::Block {
        self.hot_loops.extend(self.is_hot().then_some(label));
        self.breakables.push(Breakable { label, is_loop: true });
        let block = self.scope(|it| {
            start(it);
            it.lower_block(body);
        });
        self.breakables.pop();
        block
    }

    /// Statements that leave the loop unless the test holds.
    fn leave_unless(&mut self, label: LabelId, test: &Expr) {
        if let Kind::Scalar(Scalar::Bool(false) | Scalar::Integer(0)) = test.kind {
            return self.block.push(flow::Stmt::Jump(Jump::Break(label)));
        }
        let test = self.truth(test);
        let test = self.condition(test);
        self.block.push(flow::Stmt::unless(test, vec![flow::Stmt::Jump(Jump::Break(label))]));
    }

    pub fn for_loop(
        &mut self,
        start: &Block,
        test: Option<&Expr>,
        step: Option<&Expr>,
        body: &Block,
    ) {
        let (label, span) = (self.body.add_label("repeat"), self.span);
        let block = self.scope(|it| {
            if let Some(head) = it.counted(start, test, step) {
                let body = it.loop_body(label, |_| {}, body);
                return it.block.push(flow::Stmt::Loop { label, head, body, step: Vec::new() });
            }
            it.lower_block(start);
            let (mut before, mut head) = (Vec::new(), Head::Forever);
            let is_endless = |test: &&Expr| {
                matches!(test.kind, Kind::Scalar(Scalar::Bool(true) | Scalar::Integer(1)))
            };
            if let Some(test) = test.filter(|test| !is_endless(test)) {
                let condition;
                (before, condition) = it.detached(|it| {
                    let test = it.truth(test);
                    it.condition(test)
                });
                match before.is_empty() {
                    true => head = Head::While(condition),
                    false => before.push(flow::Stmt::unless(
                        condition,
                        vec![flow::Stmt::Jump(Jump::Break(label))],
                    )),
                }
            }
            let body = [flow::scoped(before), it.loop_body(label, |_| {}, body)].concat();
            it.span = span;
            let step = it.scope(|it| step.into_iter().for_each(|step| it.effect(step)));
            it.block.push(flow::Stmt::Loop { label, head, body, step });
        });
        self.block.extend(block);
    }

    /// The head of a loop that counts an integer up to a bound which cannot change.
    fn counted(&mut self, start: &Block, test: Option<&Expr>, step: Option<&Expr>) -> Option<Head> {
        let [Stmt { kind: StmtKind::Local(locals), .. }] = &start[..] else { return None };
        let ([(id, first)], (Kind::Chain(ops), [tested, bound])) = (&locals[..], test?.split())
        else {
            return None;
        };
        let [op @ (Binary::Less | Binary::AtMost)] = &ops[..] else { return None };
        let is_counter = |expr: &Expr| expr.kind == Kind::Variable(*id);
        let counts = match step?.split() {
            (Kind::Step { by: 1, .. }, [target]) => is_counter(target),
            (Kind::Assign(Assignment::Compound(Binary::Add)), [target, value]) => {
                is_counter(target) && value.kind == Kind::Scalar(Scalar::Integer(1))
            }
            _ => false,
        };
        // With `<=` and the greatest integer the loop never ends, so there the bound must be known.
        let is_fixed = match &bound.kind {
            Kind::Scalar(_) | Kind::Constant(_) => {
                self.expression(bound).known_integer() != Some(i64::MAX)
            }
            Kind::Variable(bound) => self.variable(*bound).assignments == 0 && *op == Binary::Less,
            _ => false,
        };
        let is_integer =
            self.types.of_variable(*id) == Type::Integer && self.types.of(bound) == Type::Integer;
        if !(counts && is_fixed && is_integer && is_counter(tested))
            || self.variable(*id).assignments > 1
            || self.function.is_generator
        {
            return None;
        }
        let first = self.expression(first);
        let (first, bound) = (self.as_head("first", first), self.expression(bound));
        let (from, mut to) = (first.code.into_operand(), bound.code.clone().into_operand());
        if let Some(known) = bound.known_integer().filter(|_| first.is_untyped && bound.is_untyped)
        {
            to = format!("{known}_i64").parse().unwrap_or_default();
        }
        let range = if *op == Binary::Less { quote!(#from..#to) } else { quote!(#from..=#to) };
        Some(Head::For(
            self.binding_with(*id, false),
            Leaf { code: Code::loose(range), uses: [first.uses, bound.uses].concat() },
        ))
    }

    pub fn do_while(&mut self, body: &Block, test: &Expr, test_span: Span) {
        let label = self.body.add_label("repeat");
        let body = self.loop_body(label, |_| {}, body);
        self.span = test_span;
        let step = self.scope(|it| it.leave_unless(label, test));
        self.block.push(flow::Stmt::Loop { label, head: Head::Forever, body, step });
    }

    pub fn foreach(&mut self, key: Option<VarId>, value: VarId, items: &Expr, body: &Block) {
        let label = self.body.add_label("each");
        let block = self.scope(|it| {
            let mut items = it.loop_items(items);
            if items.form == Form::Plain {
                items = items.owned();
            }
            let cursor = it.hold("cursor", true, Type::Any, Operand::null());
            // The step borrows it mutably, so it cannot be listed with the locals.
            it.owners.pop();
            let ids = [key, Some(value)].map(|id| id.filter(|&id| it.needs_name(id)));
            for id in ids
                .into_iter()
                .flatten()
                .filter(|&id| it.variable(id).is_shared())
                .collect::<Vec<_>>()
            {
                it.declare(id, Operand::null());
            }
            let pass = it.scope(|it| {
                let next = it.next_item(items, &cursor, ids[0].is_some());
                let subject = it.as_head("next", next).leaf();
                let [(key, first), (value, second)] = ids.map(|id| it.item_pattern(id));
                let start = |it: &mut Self| {
                    for (id, item) in first.into_iter().chain(second) {
                        if it.variable(id).is_shared() {
                            it.assign_variable(id, item)
                        } else {
                            it.declare(id, item)
                        }
                    }
                };
                let (key_code, value_code) = (key.code, value.code);
                let item = Pattern {
                    code: match ids {
                        [Some(_), _] => quote!(Some((#key_code, #value_code))),
                        [None, Some(_)] => quote!(Some(#value_code)),
                        // Clippy would have `is_some` for a bare `_`.
                        [None, None] => quote!(Some(_item)),
                    },
                    binds: [key.binds, value.binds].concat(),
                };
                let end = (Pattern::plain(quote!(_)), vec![flow::Stmt::Jump(Jump::Break(label))]);
                let cases = vec![(item, it.loop_body(label, start, body)), end];
                it.block.push(flow::Stmt::Switch { subject, cases });
            });
            it.block.push(flow::Stmt::forever(label, pass));
        });
        self.block.extend(block);
    }

    fn next_item(&mut self, items: Operand, cursor: &Operand, has_key: bool) -> Operand {
        let borrowed =
            if items.form == Form::Owned { items.code.clone().borrowed() } else { items.passed() };
        let (vm, name) = (self.tracking_vm(), &cursor.code);
        let borrowed_cursor =
            if cursor.form == Form::Slot { quote!(#name) } else { quote!(&mut #name) };
        let (pair, resuming) =
            (has_key.then_some("_pair"), self.cx.has_generators.then_some("_resuming"));
        let next =
            format_ident!("next{}{}", pair.unwrap_or_default(), resuming.unwrap_or_default());
        let mut next = Operand::of(
            Code::primary(quote!(#vm.#next(#borrowed, #borrowed_cursor))),
            Type::Any,
            [&items],
        );
        next.uses.extend([Access::Mutate, Access::Update].map(|access| (cursor.uses[0].0, access)));
        self.resuming(next)
    }

    /// The pattern for a key or a value; and what it binds, if the variable lives elsewhere.
    fn item_pattern(&mut self, id: Option<VarId>) -> (Pattern, Option<(VarId, Operand)>) {
        match id {
            None => (Pattern::plain(quote!(_)), None),
            Some(id) if !self.function.is_generator && !self.variable(id).is_shared() => {
                (self.binding(id), None)
            }
            Some(id) => {
                let (pattern, item) =
                    self.new_binding(&format!("next {}", self.variable(id).name), false, Type::Any);
                (pattern, Some((id, Operand { form: Form::Owned, timing: Timing::Any, ..item })))
            }
        }
    }
}
