//! Turns the numbers that only the main procedure's loops work on into its locals.
//!
//! LLVM must suppose that any store into a list, and any call, may change a field of the program.
//! A local can stay in a register.

use super::Variables;
use crate::lang::ldpl::tree::*;

/// Beyond this many they would not fit in registers, and rustc is slow on a function full of locals.
const MAX_LOCALS: usize = 64;

pub fn promote(program: &mut Program) {
    // A host sees every global.
    if program.has_host() {
        return;
    }
    let mut elsewhere = Variables::default();
    for sub in program.sub_ids().filter(|&sub| sub != SubId::MAIN) {
        walk(&program.subs[sub.0].body, &mut |stmt| {
            stmt.places(&mut |place, _| elsewhere.insert(place.variable));
        });
    }
    let mut repeated = Variables::default();
    find_repeated_stores(&program.subs[SubId::MAIN.0].body, &mut false, &mut repeated);
    let is_wanted = |&id: &VarId| {
        let variable = program.variable(id);
        variable.scope == Scope::Global && variable.ty == Type::NUMBER && !elsewhere.contains(id)
    };
    let promoted: Vec<VarId> = repeated.iter().filter(is_wanted).take(MAX_LOCALS).collect();
    promoted.iter().for_each(|id| program.variables[id.0].scope = Scope::Local);
    program.subs[SubId::MAIN.0].locals.extend(promoted);
}

/// Code after a label counts as a loop, since a GOTO may repeat it.
fn find_repeated_stores(block: &[Stmt], repeats: &mut bool, stores: &mut Variables) {
    for stmt in block {
        *repeats |= matches!(stmt.kind, Kind::Label(_));
        if *repeats {
            stmt.places(&mut |place, stored| {
                if stored {
                    stores.insert(place.variable);
                }
            });
        }
        for inner in stmt.blocks() {
            match stmt.kind {
                Kind::If { .. } => find_repeated_stores(inner, repeats, stores),
                _ => find_repeated_stores(inner, &mut true, stores),
            }
        }
    }
}
