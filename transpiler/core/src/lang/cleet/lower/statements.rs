//! Statements, as `flow`'s.

use super::expressions::infix;
use super::function::Builder;
use super::parts::Stretch;
use super::values::{Form, Value};
use crate::emit::{Code, Operator};
use crate::flow::{self, Access, Head, Jump, Pattern};
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::tree::*;
use quote::{format_ident, quote};

impl Builder<'_> {
    pub fn block(&mut self, block: &[Stmt]) -> flow::Block {
        let (stretches, mut lowered) = (self.stretches(block), Vec::new());
        for stretch in &stretches {
            let whole = match *stretch {
                Stretch::Plain(stmt) => {
                    self.statement(stmt, &mut lowered);
                    continue;
                }
                Stretch::Part(stmts) => self.statements_apart(stmts),
                Stretch::Table(array, stmts) => self.append_all(array, stmts),
            };
            lowered.push(self.escaping(whole));
        }
        for stretch in stretches {
            if let Stretch::Plain(Stmt::Declare(local, _)) = stretch {
                self.release(self.lowered(*local));
            }
        }
        lowered
    }

    fn statement(&mut self, stmt: &Stmt, into: &mut flow::Block) {
        let lowered = match stmt {
            Stmt::Remark(remark) => flow::Stmt::Remark(remark.clone()),
            Stmt::Block(body) if body.iter().any(|stmt| matches!(stmt, Stmt::Declare(..))) => {
                flow::Stmt::Scope(self.block(body))
            }
            Stmt::Block(body) => return into.extend(self.block(body)),
            // The `create` of `Object` does nothing.
            Stmt::Run(Expr { kind: ExprKind::This | ExprKind::Super, .. }) => return,
            Stmt::Run(expr) => self.run(expr),
            Stmt::Declare(local, value) => {
                let value = self.value(value);
                self.declare(*local, value)
            }
            Stmt::Assign(local, value) => self.assignment(*local, value),
            Stmt::SetField { object, field, value } => self.field_assignment(object, *field, value),
            Stmt::If { arms, otherwise } => self.branches(arms, otherwise, into),
            Stmt::Loop { test, body, step } => self.repetition(test.as_ref(), body, step),
            Stmt::For { item, collection, body } => self.for_loop(*item, collection, body, into),
            Stmt::Break => flow::Stmt::Jump(Jump::Break(self.loops[self.loops.len() - 1])),
            Stmt::Continue => flow::Stmt::Jump(Jump::Continue(self.loops[self.loops.len() - 1])),
            Stmt::Return(None) => flow::Stmt::Jump(Jump::Return),
            Stmt::Return(Some(value)) => self.return_value(value),
            Stmt::Throw(value, span) => return into.extend(self.throw(value, *span)),
            Stmt::Try(body, catches) => self.try_and_catches(body, catches),
        };
        into.push(self.escaping(lowered));
    }

    pub fn run(&mut self, expr: &Expr) -> flow::Stmt {
        let value = self.value(expr);
        let is_for_effect = match expr.kind {
            ExprKind::Call { callee: Callee::Library(member), .. } => {
                expr.ty == Type::Nothing || ["pop", "read-line"].contains(&member.name)
            }
            _ => matches!(expr.kind, ExprKind::Call { .. }),
        };
        self.discarded(value, is_for_effect)
    }

    pub fn discarded(&mut self, value: Value, is_for_effect: bool) -> flow::Stmt {
        if let Some(guard) = self.attempt_alone(&value) {
            return guard;
        }
        let (discard, code) =
            ((!is_for_effect).then(|| quote!(let _ =)), self.cx.typed(value).code);
        flow::Stmt::Run(self.leaf(quote!(#discard #code;)))
    }

    fn assignment(&mut self, local: LocalId, value: &Expr) -> flow::Stmt {
        let is_target = |expr: &Expr| expr.unrequired().local() == Some(local);
        let lowered = self.lowered(local);
        let code = match &value.kind {
            ExprKind::Chain(first, links)
                if is_target(first)
                    && let [link] = links.as_slice()
                    && let Some(operator) = infix(link, value.ty)
                    && !matches!(operator, Operator::And | Operator::Or) =>
            {
                let operand = self.value(&link.operand).code;
                self.mention(lowered, Access::Update).updated(operator, operand)
            }
            ExprKind::Join(pieces)
                if is_target(&pieces[0])
                    && !pieces[1..].iter().any(|piece| piece.any(&is_target)) =>
            {
                let (text, more) =
                    (self.text_to_extend(local, &pieces[0]), self.pieces(&pieces[1..]));
                quote!(#text.push(#more);)
            }
            _ => {
                let value = self.value(value);
                let code = self.cx.owned(value, self.is_optional(local));
                return flow::Stmt::Assign(lowered, self.leaf(code));
            }
        };
        flow::Stmt::Run(self.leaf(code))
    }

    fn text_to_extend(&mut self, local: LocalId, read: &Expr) -> proc_macro2::TokenStream {
        let text = self.mention(self.lowered(local), Access::Mutate);
        let text = match read.unrequired().kind {
            _ if !self.is_optional(local) => text,
            ExprKind::Tested(_) => text.then(quote!(.as_mut().not_nil())),
            _ => {
                let line = self.cx.line(read.span);
                self.checked(text.then(quote!(.as_mut().or_throw(#line))))
            }
        };
        text.into_operand()
    }

    fn field_assignment(&mut self, object: &Expr, field: FieldId, value: &Expr) -> flow::Stmt {
        let name = &self.cx.names.fields[&field];
        let place = self.receiver(object).then(quote!(.#name));
        let code = match &value.kind {
            ExprKind::Join(pieces)
                if let ExprKind::Field(_, read) = pieces[0].unrequired().kind
                    && read == field =>
            {
                let (start, more) = (self.value(&pieces[0]).code, self.pieces(&pieces[1..]));
                quote!(#place.set_joined(#start, #more);)
            }
            _ => {
                let value = self.value(value);
                let value = self.cx.owned(value, self.cx.is_optional(Slot::Field(field)));
                quote!(#place.set(#value);)
            }
        };
        flow::Stmt::Run(self.leaf(code))
    }

    fn return_value(&mut self, value: &Expr) -> flow::Stmt {
        let mut value = self.value(value);
        // In a `try`, a failure must not be returned.
        value.attempt = value.attempt.filter(|_| self.tries.is_empty());
        let is_optional = self.cx.is_optional(Slot::Result(self.function));
        let code = self.cx.returned(value, is_optional, self.body.fallible);
        flow::Stmt::Return(self.leaf(code))
    }

    fn branches(
        &mut self,
        arms: &[(Expr, Block)],
        otherwise: &Block,
        before: &mut flow::Block,
    ) -> flow::Stmt {
        if !arms[1..].iter().any(|arm| self.can_escape(&arm.0)) {
            let arms = arms
                .iter()
                .map(|(test, then)| (self.condition_after(test, before), self.block(then)));
            let (arms, otherwise) = (Vec::from_iter(arms), self.block(otherwise));
            self.note_lone_attempt(&arms[arms.len() - 1].1);
            return flow::Stmt::If { arms, otherwise };
        }
        // A later test needs a statement before it, so the arms stand one after another.
        let (label, mut body) = (self.body.add_label("choice"), Vec::new());
        for (test, then) in arms {
            let (condition, mut then) = (self.condition_after(test, &mut body), self.block(then));
            self.note_lone_attempt(&then);
            then.push(flow::Stmt::Jump(Jump::Break(label)));
            body.push(flow::Stmt::when(condition, then));
        }
        body.extend(self.block(otherwise));
        flow::Stmt::Block { label, body }
    }

    fn repetition(&mut self, test: Option<&Expr>, body: &Block, step: &Block) -> flow::Stmt {
        let (label, mut top) = (self.body.add_label("repeat"), Vec::new());
        if test.is_some_and(|test| {
            test.any(&|part| matches!(part.kind, ExprKind::Call { .. } | ExprKind::Field(..)))
        }) {
            // To `flow`, a test of variables that the loop leaves alone is a test that never changes.
            let objects = self.body.add_local(format_ident!("objects"), flow::LocalKind::Given);
            self.mention(objects, Access::Mutate);
        }
        let head = match test.map(|test| self.condition_after(test, &mut top)) {
            None => Head::Forever,
            Some(condition) if top.is_empty() => Head::While(condition),
            Some(condition) => {
                top.push(flow::Stmt::unless(condition, vec![flow::Stmt::Jump(Jump::Break(label))]));
                Head::Forever
            }
        };
        self.loops.push(label);
        top.extend(self.block(body));
        let step = self.block(step);
        self.loops.pop();
        flow::Stmt::Loop { label, head, body: top, step }
    }

    fn for_loop(
        &mut self,
        item: LocalId,
        collection: &Expr,
        body: &Block,
        before: &mut flow::Block,
    ) -> flow::Stmt {
        let mut items = self.receiver(collection).then(quote!(.items()));
        let element = self.cx.program.element_of(collection.ty);
        if self.is_optional(item)
            && !element.is_some_and(|ty| self.cx.is_optional(Slot::Elements(ty)))
        {
            items = items.then(quote!(.map(Some)));
        }
        let items: Code =
            if self.escapes > 0 { self.kept_before("items", items, before) } else { items };
        let items = self.leaf(items);

        let name = self.body.names.claim(&self.cx.program[item].name);
        let is_reassigned = self.reassigned.contains(&item);
        let (lowered, mutable) = (
            self.bind(item, name.clone(), is_reassigned, Form::Variable),
            is_reassigned.then(|| quote!(mut)),
        );
        let pattern = Pattern { code: quote!(#mutable #name), binds: vec![lowered] };
        let label = self.body.add_label("each");
        self.loops.push(label);
        let body = self.block(body);
        self.loops.pop();
        self.release(lowered);
        flow::Stmt::Loop { label, head: Head::For(pattern, items), body, step: Vec::new() }
    }
}
