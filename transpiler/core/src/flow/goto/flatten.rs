//! Rewrites each statement that a goto enters as labels and gotos in the block around it.

use crate::flow::ir::*;
use std::collections::HashMap;
use std::mem::take;

/// The first and last of some statements, by their numbers in the order of `walk`.
type Extent = (usize, usize);

fn widen(extent: &mut Option<Extent>, more: Option<Extent>) {
    *extent = match (*extent, more) {
        (Some(a), Some(b)) => Some((a.0.min(b.0), a.1.max(b.1))),
        (a, b) => a.or(b),
    };
}

pub fn entered_statements(stmts: &mut Block, body: &mut Body) {
    let mut pass = Flatten { body, gotos: HashMap::new(), count: 0, exits: HashMap::new() };
    let mut number = 0;
    walk(stmts, &mut |stmt| {
        if let Stmt::Jump(Jump::Goto(label)) = stmt {
            widen(pass.gotos.entry(*label).or_default(), Some((number, number)));
        }
        number += 1;
    });
    pass.block(stmts);
    replace_jumps(stmts, &mut |jump| pass.exits.get(&jump).map(|&label| vec![goto(label)]));
}

struct Flatten<'a> {
    body: &'a mut Body,
    gotos: HashMap<LabelId, Option<Extent>>,
    count: usize,
    /// Where the breaks and continues of flattened statements now go.
    exits: HashMap<Jump, LabelId>,
}

fn goto(label: LabelId) -> Stmt {
    Stmt::Jump(Jump::Goto(label))
}

impl Flatten<'_> {
    /// Gives the extent of the gotos to the block's labels.
    fn block(&mut self, block: &mut Block) -> Option<Extent> {
        let mut sources = None;
        for mut stmt in take(block) {
            self.count += 1;
            if let Stmt::Label(label) = &stmt {
                widen(&mut sources, self.gotos.get(label).copied().flatten());
            }
            let mut entered = Vec::new();
            for inner in stmt.blocks_mut() {
                let start = self.count;
                let extent = self.block(inner);
                entered
                    .push(extent.is_some_and(|(first, last)| first < start || last >= self.count));
                widen(&mut sources, extent);
            }
            if entered.contains(&true) {
                self.take_apart(stmt, &entered, block);
            } else {
                block.push(stmt);
            }
        }
        sources
    }

    fn take_apart(&mut self, stmt: Stmt, entered: &[bool], out: &mut Block) {
        match stmt {
            Stmt::If { arms, otherwise } => {
                let end = self.body.add_label("after if");
                for ((condition, mut then), &entered) in arms.into_iter().zip(entered) {
                    then.push(goto(end));
                    if entered {
                        let next = self.body.add_label("otherwise");
                        out.push(Stmt::when(condition.negated(), vec![goto(next)]));
                        out.append(&mut then);
                        out.push(Stmt::Label(next));
                    } else {
                        out.push(Stmt::when(condition, then));
                    }
                }
                out.extend(otherwise);
                out.push(Stmt::Label(end));
            }
            Stmt::Switch { subject, mut cases } => {
                let end = self.body.add_label("after switch");
                let mut moved = Vec::new();
                for ((_, body), &entered) in cases.iter_mut().zip(entered) {
                    body.push(goto(end));
                    if entered {
                        let case = self.body.add_label("case");
                        moved.push(Stmt::Label(case));
                        moved.append(body);
                        body.push(goto(case));
                    }
                }
                out.push(Stmt::Switch { subject, cases });
                out.extend(moved);
                out.push(Stmt::Label(end));
            }
            Stmt::Loop { label, head, body, .. } => {
                let end = self.end_of(label);
                self.exits.insert(Jump::Continue(label), label);
                out.push(Stmt::Label(label));
                match head {
                    Head::Forever => {}
                    Head::While(test) => out.push(Stmt::when(test.negated(), vec![goto(end)])),
                    Head::For(..) => unreachable!("front ends refuse a goto into a `for`"),
                }
                out.extend(body);
                out.extend([goto(label), Stmt::Label(end)]);
            }
            Stmt::Block { label, body } => {
                out.extend(body);
                out.push(Stmt::Label(self.end_of(label)));
            }
            Stmt::Scope(body) => out.extend(body),
            other => out.push(other),
        }
    }

    fn end_of(&mut self, label: LabelId) -> LabelId {
        let end = self.body.add_label(&format!("after {}", self.body.labels[label.0]));
        self.exits.insert(Jump::Break(label), end);
        end
    }
}
