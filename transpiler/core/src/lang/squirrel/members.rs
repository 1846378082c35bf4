//! Finds how the program declares the name of each member. The runtime looks there first, and
//! compiles only that search inline.

use super::ast::*;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Member {
    Field,
    /// Or a static member.
    Method,
    /// Or a global.
    Slot,
    Several,
}

pub fn declared<'a>(program: &'a Program) -> HashMap<&'a str, Member> {
    let mut members = HashMap::new();
    let mut note = |name, member| {
        let Some(name) = name else { return };
        let known = members.entry(name).or_insert(member);
        *known = if *known == member { member } else { Member::Several };
    };
    let is_function = |value: &Expr| matches!(value, Expr::Function { .. });
    let mut visit = |expr: &'a Expr| match expr {
        Expr::Table(slots) => {
            slots.iter().for_each(|slot| note(slot.key.text(), Member::Slot));
        }
        Expr::Class { members, .. } => {
            for Slot { key, value, is_static, .. } in members {
                let is_shared = *is_static || is_function(value);
                note(key.text(), if is_shared { Member::Method } else { Member::Field });
            }
        }
        Expr::Assign { target, how: Assignment::NewSlot, value } => {
            let may_be_class = match &**target {
                Expr::Member(object, _) => !matches!(**object, Expr::Root | Expr::This),
                _ => false,
            };
            let may_be_method = may_be_class && is_function(value);
            note(
                target.last_name(program),
                if may_be_method { Member::Several } else { Member::Slot },
            );
        }
        _ => {}
    };
    program.functions.iter().for_each(|function| walk_block(&function.body, &mut visit));
    members
}
