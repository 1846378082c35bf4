//! Declares each variable as late and as deep as it can be, with `mut` and a starting value only
//! where rustc's own analysis would want them.

use super::graph::Graph;
use super::ir::*;
use super::print;
use crate::emit::{Code, Lints, Remark};
use quote::quote;
use std::collections::{HashMap, HashSet};

struct Declaration {
    local: LocalId,
    mutable: bool,
    /// The variable's starting value, if that can be read.
    start: Option<Code>,
}

/// Gives the locals that the body uses other than by assigning to them.
pub fn declare(body: &mut Body, lints: &mut Lints) -> HashSet<LocalId> {
    let graph = Graph::of(&body.stmts);
    let mut mentions = vec![Vec::new(); body.locals.len()];
    for (index, node) in graph.nodes.iter().enumerate() {
        node.uses.iter().for_each(|&(local, access)| mentions[local.0].push((index, access)));
    }
    let mut search = Search::new(&graph);
    let mut declarations: HashMap<usize, Vec<Declaration>> = HashMap::new();
    for (index, mentions) in
        mentions.iter().enumerate().filter(|(_, mentions)| !mentions.is_empty())
    {
        let LocalKind::Variable { start, .. } = &body.locals[index].kind else { continue };
        let local = LocalId(index);
        search.find_live(mentions, |_| true);
        let stmt = search.home(mentions);
        let entry = graph.sites[stmt].entry;
        let starts = search.live.contains(entry);
        let reads =
            mentions.iter().any(|(_, access)| matches!(access, Access::Read | Access::Mutate));
        lints.allow_if(!reads, "unused_variables");
        lints.allow_if(!reads || search.has_dead_store(mentions), "unused_assignments");
        let mutable = search.needs_mut(mentions, entry, starts);
        let start = start.clone().filter(|_| starts);
        declarations.entry(stmt).or_default().push(Declaration { local, mutable, start });
    }
    insert(&mut body.stmts, &mut 0, &mut declarations, lints);
    let is_used =
        |index: &usize| mentions[*index].iter().any(|(_, access)| *access != Access::Assign);
    (0..mentions.len()).filter(is_used).map(LocalId).collect()
}

/// A set of nodes that is emptied in constant time.
struct Marks {
    stamps: Vec<usize>,
    current: usize,
}

impl Marks {
    fn clear(&mut self) {
        self.current += 1;
    }

    fn contains(&self, node: usize) -> bool {
        self.stamps[node] == self.current
    }

    fn insert(&mut self, node: usize) -> bool {
        std::mem::replace(&mut self.stamps[node], self.current) != self.current
    }
}

type Mentions = [(usize, Access)];

/// Answers questions about one variable at a time.
struct Search<'a> {
    graph: &'a Graph,
    before: Vec<Vec<usize>>,
    /// The nodes at whose start the variable holds a value that may be read.
    live: Marks,
    assigns: Marks,
    seen: Marks,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph) -> Search<'a> {
        let mut before = vec![Vec::new(); graph.nodes.len()];
        for (index, node) in graph.nodes.iter().enumerate() {
            node.next.iter().for_each(|&next| before[next].push(index));
        }
        let marks = || Marks { stamps: vec![0; graph.nodes.len()], current: 1 };
        Search { graph, before, live: marks(), assigns: marks(), seen: marks() }
    }

    fn find_live(&mut self, mentions: &Mentions, reads: fn(Access) -> bool) {
        self.live.clear();
        self.assigns.clear();
        let mut pending = Vec::new();
        for &(node, access) in mentions {
            match access {
                Access::Assign => _ = self.assigns.insert(node),
                _ => pending.extend(reads(access).then_some(node)),
            }
        }
        while let Some(node) = pending.pop() {
            if self.live.insert(node) {
                pending
                    .extend(self.before[node].iter().filter(|&&from| !self.assigns.contains(from)));
            }
        }
    }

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

    /// To rustc, an update that feeds only further updates is no use of a value.
    fn has_dead_store(&mut self, mentions: &Mentions) -> bool {
        self.find_live(mentions, |access| access != Access::Update);
        let is_read_after =
            |node: usize| self.graph.nodes[node].next.iter().any(|&next| self.live.contains(next));
        mentions.iter().any(|&(node, access)| {
            matches!(access, Access::Assign | Access::Update) && !is_read_after(node)
        })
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
        self.seen.clear();
        while let Some(node) = pending.pop() {
            for &next in &self.graph.nodes[node].next {
                if next != declared && scope.contains(&self.graph.nodes[next].stmt) {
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

fn insert(
    block: &mut Block,
    count: &mut usize,
    all: &mut HashMap<usize, Vec<Declaration>>,
    lints: &mut Lints,
) {
    for mut stmt in std::mem::take(block) {
        let here = all.remove(count).unwrap_or_default();
        *count += 1;
        stmt.blocks_mut().into_iter().for_each(|inner| insert(inner, count, all, lints));
        // A remark beside the statement must stay next to it.
        let beside = block.pop_if(|last| matches!(last, Stmt::Remark(Remark::Beside(_))));
        for Declaration { local, mutable, start } in here {
            if start.is_none()
                && let Some(value) = value_given(&stmt, local)
            {
                stmt = Stmt::Let { local, mutable, value: Some(value) };
                continue;
            }
            let late = start.is_none() && matches!(stmt, Stmt::If { .. } | Stmt::Switch { .. });
            lints.allow_if(late && !mutable, "clippy::needless_late_init");
            block.push(Stmt::Let { local, mutable, value: start });
        }
        block.extend(beside);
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
