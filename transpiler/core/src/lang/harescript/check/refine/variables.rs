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
        let (span, rust) = (access.span, ty.rust());
        let mut with_slot = |slot, routine: &str| {
            values.insert(0, Expr::leaf(slot, NOTHING, span));
            routine.to_owned()
        };
        let routine = match (self, action) {
            (Place::Own(slot), _) => {
                access = access.operands.remove(0);
                with_slot(slot, ["load(rv)", "unload(rv)", "store(rvv)"][action as usize])
            }
            (Place::Likely(slot), Action::Read) => with_slot(slot, "read_at(rv)?"),
            (Place::Likely(slot), Action::Write) => with_slot(slot, "write_at(rvv)?"),
            (_, Action::Read) => format!("read::<{rust}>(r)?"),
            (_, Action::Take) => format!("take::<{rust}>(r)?"),
            (_, Action::Write) => "write(rv)?".to_owned(),
        };
        access.then(
            &routine,
            if let Action::Read | Action::Take = action { ty } else { NOTHING },
            values,
        )
    }
}

impl Refiner<'_, '_, '_> {
    pub(super) fn variable(&mut self, routine: &str, operands: &mut Vec<Expr>) -> Option<Expr> {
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
        if routine != "set" {
            let action = if routine == "get" { Action::Read } else { Action::Take };
            return Some(place.act(action, operands.remove(0), ty, Vec::new()).wrapped());
        }
        // Converting what was lent would leave a share of it behind.
        let is_lent = |value: &Expr| matches!(value.kind, Kind::Moved(_)) && ty != VARIANT;
        let value = operands.pop_if(|value| is_passable(value, ty) && !is_lent(value))?;
        let (value, access) = (self.argument(value, ty), operands.remove(0));
        Some(place.act(Action::Write, access, ty, vec![value]))
    }
}
