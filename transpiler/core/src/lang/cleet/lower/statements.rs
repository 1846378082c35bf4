//! Statements, as `flow`'s.

use super::expressions::infix;
use super::function::Builder;
use super::values::{Form, Value};
use crate::emit::Code;
use crate::flow::{self, Access, Branch, Head, Jump, Pattern};
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::tree::*;
use quote::quote;

impl Builder<'_> {
    pub fn block(&mut self, block: &[Stmt]) -> flow::Block {
        let (mut rest, mut lowered) = (block, Vec::new());
        while let [stmt, ..] = rest {
            let table = self.table(rest);
            rest = &rest[table.as_ref().map_or(1, |table| table.0)..];
            match table {
                Some((_, table)) => lowered.push(self.escaping(table)),
                None => self.statement(stmt, &mut lowered),
            }
        }
        for stmt in block {
            if let Stmt::Declare(local, _) = stmt {
                self.release(self.lowered(*local));
            }
        }
        lowered
    }

    pub fn statement(&mut self, stmt: &Stmt, into: &mut flow::Block) {
        if self.append(stmt, into) {
            return;
        }
        let lowered = match stmt {
            Stmt::Comment(comment) => flow::Stmt::Comment(comment.clone()),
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
            Stmt::If { arms, otherwise } => return into.extend(self.branches(arms, otherwise)),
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
            ExprKind::Call { callee: Callee::Library(member), .. } => !member.only_reads(),
            _ => matches!(expr.kind, ExprKind::Call { .. } | ExprKind::Sort(_)),
        };
        self.discarded(value, is_for_effect)
    }

    fn discarded(&mut self, value: Value, is_for_effect: bool) -> flow::Stmt {
        if let Some(guard) = self.attempt_alone(&value) {
            return guard;
        }
        let (discard, code) =
            ((!is_for_effect).then(|| quote!(let _ =)), self.cx.typed(value).code);
        flow::Stmt::Run(self.leaf(quote!(#discard #code;)))
    }

    fn assignment(&mut self, local: LocalId, value: &Expr) -> flow::Stmt {
        let lowered = self.lowered(local);
        if let (ExprKind::Chain(links), [first, operand]) = (&value.kind, &value.operands[..])
            && first.local() == Some(local)
            && !value.is_logic()
            && let Some(operator) = infix(&links[0], operand, value.ty)
        {
            let operand = self.value(operand).code;
            let update = self.mention(lowered, Access::Update).updated(operator, operand);
            return flow::Stmt::Run(self.leaf(update));
        }
        let value = self.value(value);
        let code = self.cx.owned(value, self.is_optional(local));
        flow::Stmt::Assign(lowered, self.leaf(code))
    }

    fn field_assignment(&mut self, object: &Expr, field: FieldId, value: &Expr) -> flow::Stmt {
        let (name, object, value) =
            (&self.cx.names.fields[&field], self.receiver(object), self.value(value));
        let value = self.cx.owned(value, self.cx.is_optional(Slot::Field(field)));
        let call = object.then(quote!(.#name.set(#value)));
        flow::Stmt::Run(self.leaf(quote!(#call;)))
    }

    fn return_value(&mut self, value: &Expr) -> flow::Stmt {
        let mut value = self.value(value);
        // In a `try`, a failure must not be returned.
        value.attempt = value.attempt.filter(|_| self.needs_thrown.is_none());
        let is_optional = self.cx.is_optional(Slot::Result(self.function));
        let code = self.cx.returned(value, is_optional, self.body.fallible);
        flow::Stmt::Return(self.leaf(code))
    }

    fn branches(&mut self, arms: &[(Expr, Block)], otherwise: &Block) -> flow::Block {
        let arms = Vec::from_iter(arms.iter().map(|(test, then)| {
            let mut before = Vec::new();
            Branch { test: self.condition_after(test, &mut before), before, then: self.block(then) }
        }));
        let otherwise = self.block(otherwise);
        flow::branches(&mut self.body, arms, otherwise)
    }

    fn repetition(&mut self, test: Option<&Expr>, body: &Block, step: &Block) -> flow::Stmt {
        let (label, mut top) = (self.body.add_label("repeat"), Vec::new());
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
