//! The unavailable things that a program can reach.

use super::needs::{Lowered, Need, Piece};
use crate::lang::harescript::tree::*;
use crate::mir::CallGraph;
use crate::source::Diagnostic;
use std::collections::{BTreeSet, HashSet};

/// How many names the warning lists.
const MAX_NAMES: usize = 8;

impl Lowered {
    /// The functions that can lead to something unavailable. Its error lists their calls.
    pub fn leading_to_unavailable(&self, program: &Program) -> HashSet<FunctionId> {
        let functions = || (0..program.functions.len()).map(FunctionId);
        let piece = |id| self.pieces.get(&Need::Function(id));
        let callees = |id| Vec::from_iter(piece(id).into_iter().flat_map(Piece::callees));
        let calls = CallGraph::new(functions().map(callees));
        let having =
            |test: fn(&Piece) -> bool| functions().filter(move |&id| piece(id).is_some_and(test));
        let mut leading = calls.leading_to(having(|piece| {
            piece.needs.iter().any(|need| matches!(need, Need::Unavailable(_)))
        }));
        let is_called_by_runtime = |&id: &FunctionId| {
            program[id].style != Style::Plain
                || [Need::Method(id), Need::Pointer(id)]
                    .iter()
                    .any(|need| self.pieces.contains_key(need))
        };
        if leading.iter().any(is_called_by_runtime) {
            leading.extend(calls.leading_to(having(|piece| piece.has_dynamic_calls)));
        }
        leading
    }

    /// One warning for them all, at the first.
    pub fn summary_of_unavailable(&self, program: &Program) -> Option<Diagnostic> {
        let faults = Vec::from_iter(self.pieces.keys().filter_map(|need| match *need {
            Need::Unavailable(number) => Some(&program.unavailable[number]),
            _ => None,
        }));
        let span = faults.first()?.span;
        let names =
            BTreeSet::from_iter(faults.iter().filter_map(|fault| fault.message.split('`').nth(1)));
        let mut listed =
            Vec::from_iter(names.iter().take(MAX_NAMES).map(|name| format!("`{name}`")));
        listed.extend(
            (names.len() > MAX_NAMES).then(|| format!("and {} more", names.len() - MAX_NAMES)),
        );
        let message = format!(
            "the libraries use what rustward lacks{}{}",
            if listed.is_empty() { "" } else { ": " },
            listed.join(", ")
        );
        Some(Diagnostic::warning(span, message).hint("each is an error only if it runs"))
    }
}
