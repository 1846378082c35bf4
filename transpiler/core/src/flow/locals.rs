//! Declares each variable as late and as deep as it can be, with `mut` and a starting value only
//! where rustc's own analysis would want them.

use super::graph::Graph;
use super::ir::*;
use super::liveness::{Mentions, Search};
use super::print;
use crate::emit::{Code, Comment};
use quote::quote;
use std::collections::{HashMap, HashSet};

/// How many `let`s are searched for the one that an assignment completes.
const MAX_JOIN_DISTANCE: usize = 16;

struct Declaration {
    local: LocalId,
    mutable: bool,
    /// The variable's starting value, if that can be read.
    start: Option<Code>,
}

/// Gives the locals that the body uses other than by assigning to them.
pub fn declare(body: &mut Body) -> HashSet<LocalId> {
    let graph = Graph::of(&body.stmts);
    let mentions = graph.mentions();
    let mut search = Search::new(&graph);
    let mut declarations: HashMap<usize, Vec<Declaration>> = HashMap::new();
    for (&local, mentions) in &mentions {
        let LocalKind::Variable { start, .. } = &body.locals[local.0].kind else { continue };
        search.find_live(mentions, |_| true);
        let stmt = search.home(mentions);
        let entry = graph.sites[stmt].entry;
        let starts = search.live.contains(entry);
        let mutable = search.needs_mut(mentions, entry, starts);
        let start = start.clone().filter(|_| starts);
        declarations.entry(stmt).or_default().push(Declaration { local, mutable, start });
    }
    insert(&mut body.stmts, &mut 0, &mut declarations);
    let mut stmts = std::mem::take(&mut body.stmts);
    join_declarations(&mut stmts, body);
    body.stmts = stmts;
    let is_used =
        |mentions: &Mentions| mentions.iter().any(|(_, access)| *access != Access::Assign);
    mentions.into_iter().filter(|(_, mentions)| is_used(mentions)).map(|(local, _)| local).collect()
}

impl Search<'_> {
    /// The statement to declare the variable before: all mentions are in its block, from it on, and
    /// no value has to come round a loop into it.
    fn home(&self, mentions: &Mentions) -> usize {
        let stmts = mentions.iter().map(|&(node, _)| self.graph.nodes[node].stmt);
        let (mut home, last) = (stmts.clone().min().unwrap_or(0), stmts.max().unwrap_or(0));
        loop {
            let site = &self.graph.sites[home];
            let fits = last < site.block_end && !(site.in_loop && self.live.contains(site.entry));
            match site.parent {
                Some(parent) if !fits => home = parent,
                _ => return home,
            }
        }
    }

    fn needs_mut(&mut self, mentions: &Mentions, declared: usize, starts: bool) -> bool {
        if mentions.iter().any(|(_, access)| matches!(access, Access::Mutate | Access::Update)) {
            return true;
        }
        let assignments = mentions.iter().filter(|(_, access)| *access == Access::Assign);
        let mut pending: Vec<usize> = assignments.map(|&(node, _)| node).collect();
        if starts {
            return !pending.is_empty();
        }
        let site = &self.graph.sites[self.graph.nodes[declared].stmt];
        let scope = self.graph.nodes[declared].stmt..site.block_end;
        // No path comes back from a later statement of the same block, but by the declaration.
        let last = pending.iter().map(|&node| self.graph.nodes[node].stmt).max().unwrap_or(0);
        let is_past = |stmt: usize| stmt > last && self.graph.sites[stmt].parent == site.parent;
        self.seen.clear();
        while let Some(node) = pending.pop() {
            for &next in &self.graph.nodes[node].next {
                let stmt = self.graph.nodes[next].stmt;
                if next != declared && scope.contains(&stmt) && !is_past(stmt) {
                    if self.assigns.contains(next) {
                        return true;
                    }
                    pending.extend(self.seen.insert(next).then_some(next));
                }
            }
        }
        false
    }
}

fn insert(block: &mut Block, count: &mut usize, all: &mut HashMap<usize, Vec<Declaration>>) {
    for mut stmt in std::mem::take(block) {
        let here = all.remove(count).unwrap_or_default();
        *count += 1;
        stmt.blocks_mut().into_iter().for_each(|inner| insert(inner, count, all));
        // A comment beside the statement must stay next to it.
        let beside = block.pop_if(|last| matches!(last, Stmt::Comment(Comment::Beside(_))));
        for Declaration { local, mutable, start } in here {
            if start.is_none()
                && let assigning =
                    if let Stmt::Escaping { inner, .. } = &mut stmt { inner } else { &mut stmt }
                && let Some(value) = value_given(assigning, local)
            {
                *assigning = Stmt::Let { local, mutable, value: Some(value) };
                continue;
            }
            block.push(Stmt::Let { local, mutable, value: start });
        }
        block.extend(beside);
        block.push(stmt);
    }
}

/// `let x; x = value;` becomes `let x = value;`, also past other such `let`s if no drop can tell.
fn join_declarations(block: &mut Block, body: &Body) {
    for mut stmt in std::mem::take(block) {
        stmt.blocks_mut().into_iter().for_each(|inner| join_declarations(inner, body));
        let bare =
            block.iter().rev().take_while(|it| matches!(it, Stmt::Declare { value: None, .. }));
        if let Stmt::Assign(local, assigned) = &stmt
            && let Some(distance) =
                bare.take(MAX_JOIN_DISTANCE).position(|it| it.declares() == [*local])
            && (distance == 0 || !body.is_droppable(*local))
        {
            let mut declaration = block.remove(block.len() - 1 - distance);
            if let Stmt::Declare { value, .. } = &mut declaration {
                *value = Some(assigned.clone());
            }
            stmt = declaration;
        }
        block.push(stmt);
    }
}

/// The value of a statement that does nothing but assign to `local`, whichever way it branches.
fn value_given(stmt: &Stmt, local: LocalId) -> Option<Code> {
    let of_block = |block: &Block| match block.as_slice() {
        [Stmt::Assign(target, value)] if *target == local => Some(value.code.clone()),
        _ => None,
    };
    match stmt {
        Stmt::Assign(target, value) if *target == local => Some(value.code.clone()),
        Stmt::If { arms, otherwise } if arms.len() < 4 => {
            let tests = arms.iter().map(|arm| print::condition(&arm.0));
            let values = arms.iter().map(|arm| of_block(&arm.1)).collect::<Option<Vec<_>>>()?;
            let last = of_block(otherwise)?;
            Some(Code::loose(quote!(#(if #tests { #values } else)* { #last })))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::flow::testing::check;

    #[test]
    fn a_variable_is_declared_in_the_innermost_block_that_holds_its_mentions() {
        check("if c { x = 1; f(x); }", "if c { let x = 1; f(x); }");
        check("if c { x = 1; } f(x);", "let mut x = 0; if c { x = 1; } f(x);");
    }

    #[test]
    fn a_value_that_comes_round_a_loop_is_declared_before_it() {
        check("loop { f(x); y = 1; x = y; }", "let mut x = 0; loop { f(x); let y = 1; x = y; }");
    }
}
