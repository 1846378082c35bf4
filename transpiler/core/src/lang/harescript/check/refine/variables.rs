//! Reads and writes of members that are known to be variables of one type.

use super::{Refiner, is_passable, name_in};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;

#[derive(Clone, Copy)]
enum Action {
    Read,
    Take,
    Write,
}

/// What is known of the variable's place.
enum Place {
    /// `this` is sure to have it in this slot.
    Own(Kind),
    /// If the object has it, it is in this slot.
    Likely(Kind),
    Unknown,
}

impl Place {
    /// `access` is the object and the name.
    fn act(self, action: Action, mut access: Expr, ty: Type, mut values: Vec<Expr>) -> Expr {
        let (routine, slot) = match (self, action) {
            (Place::Own(slot), _) => {
                access = access.operands.remove(0);
                let routine = match action {
                    Action::Read => Routine::Load,
                    Action::Take => Routine::Unload,
                    Action::Write => Routine::Store,
                };
                (routine, Some(slot))
            }
            (Place::Likely(slot), Action::Read) => (Routine::ReadAt, Some(slot)),
            (Place::Likely(slot), Action::Write) => (Routine::WriteAt, Some(slot)),
            (_, Action::Read) => (Routine::Read, None),
            (_, Action::Take) => (Routine::Take, None),
            (_, Action::Write) => (Routine::Write, None),
        };
        values.splice(0..0, slot.map(|slot| Expr::leaf(slot, NOTHING, access.span)));
        access.then(
            routine,
            if let Action::Read | Action::Take = action { ty } else { NOTHING },
            values,
        )
    }
}

impl Refiner<'_, '_, '_> {
    pub(super) fn variable(&mut self, routine: &Routine, operands: &mut Vec<Expr>) -> Option<Expr> {
        let ((key, is_own), program) = (name_in(&operands[0])?, &self.checker.program);
        let class = self.class.filter(|_| is_own);
        let ty = match self.checker.member_of(class, &key) {
            Some(&Member { kind: MemberKind::Variable(ty), .. }) => ty,
            _ => self.known.variable(&key)?,
        };
        let own = class.and_then(|class| self.known.own_slot(class, &key, program)).map(Place::Own);
        let place = own
            .or_else(|| self.known.slot(&key, program).map(Place::Likely))
            .unwrap_or(Place::Unknown);
        if *routine != Routine::Set {
            let action = if *routine == Routine::Get { Action::Read } else { Action::Take };
            return Some(place.act(action, operands.remove(0), ty, Vec::new()).wrapped());
        }
        // A member that was taken as a VARIANT goes back as one: converting it would leave a copy
        // that shares its contents.
        let was_taken = |value: &Expr| matches!(value.kind, Kind::Moved(_)) && ty != VARIANT;
        let value = operands.pop_if(|value| is_passable(value, ty) && !was_taken(value))?;
        let (value, access) = (self.argument(value, ty), operands.remove(0));
        Some(place.act(Action::Write, access, ty, vec![value]))
    }
}
