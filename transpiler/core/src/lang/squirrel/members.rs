//! Finds how the program declares the name of each member. The runtime looks there first, and
//! compiles only that search inline.

use super::ast::*;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Member {
    Field,
    /// A method or a static member.
    Method,
    /// A table's slot or a global.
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
    let is_function = |value: &Expr| matches!(value.kind, Kind::Function { .. });
    let mut visit = |expr: &'a Expr| match expr.split() {
        (Kind::Table, _) => expr.slots().for_each(|(key, ..)| note(key.text(), Member::Slot)),
        (Kind::Class { .. }, _) => {
            for (key, value, is_static) in expr.slots() {
                let is_shared = is_static || is_function(value);
                note(key.text(), if is_shared { Member::Method } else { Member::Field });
            }
        }
        (Kind::Assign(Assignment::NewSlot), [target, value]) => {
            let may_be_class = !matches!(target.operands[0].kind, Kind::Root | Kind::This);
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
