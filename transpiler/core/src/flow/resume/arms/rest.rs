//! What is left of a function from a resume point on.

use super::Arms;
use crate::emit::Code;
use crate::flow::ir::*;
use quote::quote;
use std::collections::HashMap;

impl Arms<'_> {
    pub(super) fn until_point(&self, block: &[Stmt]) -> Block {
        let point = block.iter().position(|stmt| self.is_resume_point(Some(stmt)));
        block[..point.map_or(block.len(), |point| point + 1)].to_vec()
    }

    /// What is left of a block when control resumes at the end of `path`.
    pub(super) fn rest_of(
        &mut self,
        block: &[Stmt],
        path: &[(usize, usize)],
        bound: &[LocalId],
        point: LabelId,
        is_outermost: bool,
    ) -> Block {
        let [(index, branch), deeper @ ..] = path else { return Vec::new() };
        let declared: Vec<LocalId> =
            bound.iter().chain(block[..*index].iter().flat_map(Stmt::declares)).copied().collect();
        let mut rest = self.declare_again(&declared, point, is_outermost);
        let stmt = &block[*index];
        if let (Stmt::Loop { .. }, [(head, _)]) = (stmt, deeper)
            && self.points.heads.contains(&point)
        {
            let mut whole = stmt.clone();
            whole.blocks_mut()[0].remove(*head);
            rest.push(whole);
            rest.extend(self.until_point(&block[index + 1..]));
            return rest;
        }
        let mut inner = match stmt.blocks().get(*branch) {
            Some(inner) => self.rest_of(inner, deeper, stmt.binds_in(*branch), point, false),
            None => Vec::new(),
        };
        match stmt {
            Stmt::Label(_) => {
                rest.extend(self.leave_if_closing().filter(|_| self.points.yields.contains(&point)))
            }
            Stmt::Loop { label, .. } => {
                let (pass, whole) = (self.body.add_label("pass"), self.body.add_label("repeat"));
                let renamed = [(Jump::Continue(*label), pass), (Jump::Break(*label), whole)];
                replace_jumps(&mut inner, &mut |jump| {
                    renamed
                        .iter()
                        .find(|pair| pair.0 == jump)
                        .map(|pair| vec![Stmt::Jump(Jump::Break(pair.1))])
                });
                let mut again = vec![stmt.clone()];
                self.relabel(&mut again);
                again.insert(0, Stmt::Block { label: pass, body: vec![Stmt::Scope(inner)] });
                rest.push(Stmt::Block { label: whole, body: again });
            }
            Stmt::Block { label, .. } => {
                rest.push(Stmt::Block { label: *label, body: vec![Stmt::Scope(inner)] })
            }
            Stmt::Finally { guard, .. } => {
                rest.push(Stmt::Finally { guard: guard.clone(), body: inner })
            }
            _ if inner.iter().all(|stmt| stmt.declares().is_empty()) => rest.extend(inner),
            _ => rest.push(Stmt::Scope(inner)),
        }
        rest.extend(self.until_point(&block[index + 1..]));
        rest
    }

    /// Moves kept variables from the arm's pattern into their own block, so that they end with it,
    /// and declares the others with no value.
    fn declare_again(&self, declared: &[LocalId], point: LabelId, is_outermost: bool) -> Block {
        let is_kept = |local: &LocalId| self.states[&point].fields.contains(local);
        let in_order = is_outermost
            && declared.iter().all(|local| {
                (is_kept(local) && !self.storage.is_holder(*local))
                    || !self.body.is_droppable(*local)
            });
        let needed = declared
            .iter()
            .filter(|local| !is_kept(local) || (!in_order && self.body.is_droppable(**local)));
        let declare = |&local: &LocalId| {
            let value = is_kept(&local).then(|| match self.frame.slot(local) {
                Some(slot) => Leaf::plain(Code::primary(quote!(#slot.resume()))),
                None => Leaf {
                    code: Code::primary(self.body.name(local)),
                    uses: vec![(local, Access::Move)],
                },
            });
            let ty = self.types.get(&local).filter(|_| value.is_none()).cloned();
            Stmt::Declare { pattern: self.body.binding(local), ty, value }
        };
        needed.map(declare).collect()
    }

    /// Gives a copy of some statements labels of its own.
    pub(super) fn relabel(&mut self, block: &mut Block) {
        fn rename(block: &mut Block, new: &HashMap<LabelId, LabelId>) {
            for stmt in block {
                if let Stmt::Label(label)
                | Stmt::Loop { label, .. }
                | Stmt::Block { label, .. }
                | Stmt::Jump(Jump::Goto(label) | Jump::Break(label) | Jump::Continue(label)) =
                    stmt
                {
                    *label = new.get(label).copied().unwrap_or(*label);
                }
                stmt.blocks_mut().into_iter().for_each(|inner| rename(inner, new));
            }
        }
        let mut new = HashMap::new();
        walk(block, &mut |stmt| {
            if let Stmt::Label(label) | Stmt::Loop { label, .. } | Stmt::Block { label, .. } = stmt
                && !self.points.labels.contains(label)
            {
                let name = self.body.labels[label.0].clone();
                new.insert(*label, self.body.add_label(&name));
            }
        });
        rename(block, &new);
    }
}
