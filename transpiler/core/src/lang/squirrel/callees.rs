//! Guesses from a call's name whether it starts a generator, and whether it suspends its thread.
//!
//! Both only decide how long objects live. A call that is wrongly included is a little slower.

use super::ast::*;
use std::collections::{HashMap, HashSet};

/// The library's functions that suspend, or through which a thread can.
const SUSPENDING: [&str; 5] = ["suspend", "call", "pcall", "acall", "pacall"];
const COLLECTING: [&str; 2] = ["collectgarbage", "resurrectunreachable"];

#[derive(Default)]
pub struct Callees<'a> {
    /// The names of members that hold a generator function.
    generators: HashSet<&'a str>,
    /// The names of members that may hold a function which suspends.
    suspending_names: HashSet<&'a str>,
    /// Empty in a program that never collects cycles, where suspending needs no preparation.
    suspending: HashSet<FunctionId>,
    has_suspending_generator: bool,
}

/// Visits each name of a member with each value that the program gives to it.
fn for_each_definition<'a>(program: &'a Program, mut visit: impl FnMut(&'a str, &'a Expr)) {
    for function in &program.functions {
        walk_block(&function.body, &mut |expr| match expr.split() {
            (Kind::Slot { .. }, [.., key, value]) if let Some(name) = key.text() => {
                visit(name, value)
            }
            (Kind::Assign(_), [target, value]) if let Some(name) = target.member_name() => {
                visit(name, value)
            }
            _ => {}
        });
    }
}

impl<'a> Callees<'a> {
    pub fn of(program: &'a Program, has_host: bool) -> Callees<'a> {
        let mut callees = Callees::default();
        let mut names_of = HashMap::<FunctionId, Vec<&str>>::new();
        let mut pending = Vec::from(SUSPENDING);
        for_each_definition(program, |name, value| match &value.kind {
            Kind::Function { id, .. } => {
                callees.generators.extend(program.functions[id.0].is_generator.then_some(name));
                names_of.entry(*id).or_default().push(name);
            }
            Kind::Null | Kind::Scalar(_) | Kind::Class { .. } => {}
            _ => pending.push(name),
        });
        let mentions = |name: &str| program.words.contains(name.as_bytes());
        if !(mentions("suspend") && (has_host || COLLECTING.into_iter().any(mentions))) {
            return callees;
        }

        // The script's own top level is never in a thread. A callee with no name may be anything.
        let mut callers = HashMap::<Option<&str>, Vec<FunctionId>>::new();
        for (index, function) in program.functions.iter().enumerate().skip(1) {
            walk_block(&function.body, &mut |expr| {
                if let Some(callee) = expr.callee() {
                    callers.entry(callee.member_name()).or_default().push(FunctionId(index));
                }
            });
        }
        let mut found = callers.remove(&None).unwrap_or_default();
        loop {
            for id in found.drain(..).filter(|&id| callees.suspending.insert(id)) {
                callees.has_suspending_generator |= program.functions[id.0].is_generator;
                pending.extend(names_of.remove(&id).unwrap_or_default());
            }
            let Some(name) = pending.pop() else { break };
            callees.suspending_names.insert(name);
            found = callers.remove(&Some(name)).unwrap_or_default();
        }
        // Then any loop may suspend, and so may any call that leads to one.
        if callees.has_suspending_generator {
            callees.suspending.extend((1..program.functions.len()).map(FunctionId));
            callees.suspending_names.extend(names_of.into_values().flatten());
        }
        callees
    }

    pub fn may_start_generator(&self, callee: &Expr) -> bool {
        callee.member_name().is_some_and(|name| self.generators.contains(name))
    }

    /// Whether the function may be on the stack of a suspended thread when cycles are collected.
    pub fn may_be_suspended(&self, function: FunctionId) -> bool {
        self.suspending.contains(&function)
    }

    pub fn call_may_suspend(&self, caller: FunctionId, callee: &Expr) -> bool {
        self.may_be_suspended(caller)
            && callee.member_name().is_none_or(|name| self.suspending_names.contains(name))
    }

    pub fn resume_may_suspend(&self, caller: FunctionId) -> bool {
        self.may_be_suspended(caller) && self.has_suspending_generator
    }
}
