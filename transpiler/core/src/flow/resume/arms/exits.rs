//! How an arm ends: it stores the next state, and yields or goes round.

use super::{Arms, State};
use crate::emit::Code;
use crate::flow::ir::*;
use quote::{ToTokens, quote};
use std::mem::take;

impl Arms<'_> {
    /// Running on into a resume point is a goto to it.
    pub(super) fn cut_at_points(&self, block: &mut [Stmt]) {
        for stmt in block {
            match stmt {
                Stmt::Label(label) if self.points.labels.contains(label) => {
                    *stmt = Stmt::Jump(Jump::Goto(*label))
                }
                Stmt::Loop { head: Head::Forever, body, .. }
                    if self.is_resume_point(body.first()) =>
                {
                    *stmt = body.remove(0);
                    self.cut_at_points(std::slice::from_mut(stmt));
                }
                _ => stmt.blocks_mut().into_iter().for_each(|inner| self.cut_at_points(inner)),
            }
        }
    }

    pub(super) fn end_at_points(
        &mut self,
        block: &mut Block,
        visible: &mut Vec<LocalId>,
        reached: &mut Vec<LabelId>,
    ) {
        let outer = visible.len();
        for mut stmt in take(block) {
            stmt.blocks_mut()
                .into_iter()
                .for_each(|inner| self.end_at_points(inner, visible, reached));
            visible.extend(stmt.declares());
            match (stmt, self.generator) {
                (Stmt::Jump(Jump::Goto(label)), _) if self.points.labels.contains(&label) => {
                    let label = self.stored_as(label);
                    reached.push(label);
                    self.enter(label, visible, block);
                }
                (Stmt::Jump(Jump::Return), Some(generator)) => block.push(generator.finished()),
                (Stmt::Throw(Leaf { code, uses }), Some(generator)) => {
                    block.push(Stmt::Return(Leaf { code: generator.thrown(code), uses }))
                }
                (Stmt::Run(leaf), _) if leaf.code.is_empty() => {}
                (stmt, _) => block.push(stmt),
            }
        }
        visible.truncate(outer);
    }

    /// Stores the state of a resume point, and leaves the arm.
    fn enter(&mut self, point: LabelId, visible: &[LocalId], block: &mut Block) {
        let mut stmts = Vec::new();
        let mut leave = Stmt::Jump(Jump::Continue(self.repeat));
        if let Some(generator) = self.generator
            && let Some(Stmt::Yield(value)) = block.pop_if(|last| matches!(last, Stmt::Yield(_)))
        {
            let (item, name) = self
                .item
                .get_or_insert_with(|| self.body.add_named("item", LocalKind::Given))
                .clone();
            let ty = generator.item.clone();
            stmts.push(Stmt::Declare { pattern: self.body.binding(item), ty, value: Some(value) });
            leave = Stmt::Return(Leaf::plain(generator.yielded(Code::primary(name), self.throws)));
        }
        let State { variant, fields, guards, .. } = &self.states[&point];
        for Guard { name, shares, .. } in guards.iter().rev() {
            let owned = |share: &Share| {
                share.owned.map_or(quote!(_), |local| self.body.name(local).to_token_stream())
            };
            let taken_back = shares
                .iter()
                .any(|share| share.owned.is_some())
                .then(|| Guard::tuple(shares.iter().map(owned)))
                .into_iter();
            stmts.push(Stmt::Run(Leaf::plain(quote!(#(let #taken_back =)* #name.dismiss();))));
        }
        for &iterator in fields.iter().filter(|&&local| self.frame.slot(local).is_some()) {
            let (name, uses) = (self.body.name(iterator), vec![(iterator, Access::Move)]);
            stmts.push(Stmt::Run(Leaf { code: quote!(#name.keep();), uses }));
        }
        let value = self.value(variant, &self.own(fields), |local| {
            !self.storage.is_holder(local) || visible.contains(&local)
        });
        stmts.extend([self.frame.store(value), leave]);
        block.push(Stmt::Scope(stmts));
    }

    /// The state that a resume point is stored as. A `yield` that ends a pass of its loop needs none of its own.
    fn stored_as(&self, point: LabelId) -> LabelId {
        let is_alike = |head: &&LabelId| self.states[head].fields == self.states[&point].fields;
        let head = self.states[&point].next_head.as_ref().filter(is_alike);
        head.filter(|_| self.closing.is_none()).copied().unwrap_or(point)
    }
}
