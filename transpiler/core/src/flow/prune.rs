//! Removes code that cannot run, and labels that nothing jumps to. Their comments stay.

use super::graph::Graph;
use super::ir::*;
use std::collections::HashSet;

pub fn unreachable(stmts: &mut Block) {
    let graph = Graph::of(stmts);
    let reached = graph.reachable();
    let mut live: Vec<bool> = graph.sites.iter().map(|site| reached[site.entry]).collect();
    // A statement that is only ever jumped into must stay too.
    for (id, site) in graph.sites.iter().enumerate().rev() {
        if let (true, Some(parent)) = (live[id], site.parent) {
            live[parent] = true;
        }
    }
    let live_nodes = graph.nodes.iter().zip(&reached).filter(|(_, reached)| **reached);
    let mentioned =
        live_nodes.flat_map(|(node, _)| node.uses.iter().map(|(local, _)| *local)).collect();
    keep_live(stmts, &mut live.into_iter(), &mentioned);

    let mut targets = HashSet::new();
    walk(stmts, &mut |stmt| {
        if let Stmt::Jump(Jump::Goto(label)) = stmt {
            targets.insert(*label);
        }
    });
    keep_targets(stmts, &targets);
}

fn keep_live(
    block: &mut Block,
    live: &mut impl Iterator<Item = bool>,
    mentioned: &HashSet<LocalId>,
) {
    for mut stmt in std::mem::take(block) {
        let is_live = live.next() == Some(true);
        for inner in stmt.blocks_mut() {
            keep_live(inner, live, mentioned);
            if !is_live {
                block.append(inner);
            }
        }
        if is_live || !stmt.is_code() {
            block.push(stmt);
        } else if stmt.declares().iter().any(|local| mentioned.contains(local)) {
            // A goto skips the value, but the variable is assigned and used further on.
            let inner = if let Stmt::Escaping { inner, .. } = stmt { *inner } else { stmt };
            if let Stmt::Declare { pattern, ty, .. } = inner {
                block.push(Stmt::Declare { pattern, ty, value: None });
            }
        }
    }
}

fn keep_targets(block: &mut Block, targets: &HashSet<LabelId>) {
    block.retain(|stmt| !matches!(stmt, Stmt::Label(label) if !targets.contains(label)));
    block.iter_mut().flat_map(Stmt::blocks_mut).for_each(|inner| keep_targets(inner, targets));
}

#[cfg(test)]
mod tests {
    use crate::flow::testing::check;

    #[test]
    fn code_is_kept_only_if_a_path_leads_to_it() {
        check("a(); return; unused: b();", "a();");
        check("goto inside; if c { a(); inside: b(); }", "b();");
    }
}
