//! Writes a layout down as statements.

use super::MAX_UNTIDY_DEPTH;
use super::layout::Item;
use super::region::Region;
use super::states::StateEnums;
use crate::flow::ir::*;
use std::collections::HashMap;

/// Gives up when the blocks nest too deep even to tidy.
pub fn region(
    region: &Region,
    items: &[Item],
    body: &mut Body,
    enums: &mut StateEnums,
) -> Option<Block> {
    let mut build = Build {
        region,
        body,
        enums,
        routes: HashMap::new(),
        subjects: HashMap::new(),
        first_use: HashMap::new(),
        clock: 0,
    };
    build.sequence(None, items).map(|built| built.stmts)
}

/// How a goto reaches a piece from the code that is being built.
struct Route {
    set_state: Option<Stmt>,
    jump: Jump,
}

struct Build<'a> {
    region: &'a Region,
    body: &'a mut Body,
    enums: &'a mut StateEnums,
    routes: HashMap<usize, Route>,
    /// What each machine matches on, and its patterns, by its first entry.
    subjects: HashMap<usize, (Leaf, Vec<Pattern>)>,
    /// When each block was first broken out of, which is as late as it can start.
    first_use: HashMap<LabelId, usize>,
    /// Counts the pieces built.
    clock: usize,
}

struct Built {
    stmts: Block,
    /// The clock after the last piece in these.
    end: usize,
    depth: usize,
}

fn concatenate(parts: impl IntoIterator<Item = Built>) -> Built {
    parts.into_iter().fold(Built { stmts: Vec::new(), end: 0, depth: 0 }, |mut all, part| {
        all.stmts.extend(part.stmts);
        Built { stmts: all.stmts, end: part.end, depth: all.depth.max(part.depth) }
    })
}

type States = [(usize, Vec<Item>)];

impl Build<'_> {
    /// Builds items one after another, after a `match` on `states` if they are given.
    fn sequence(&mut self, states: Option<&States>, items: &[Item]) -> Option<Built> {
        // The first item is entered from above, and any jump to it is its loop's business.
        let jumped_to = &items[usize::from(states.is_none())..];
        let blocks: Vec<LabelId> = jumped_to.iter().map(|item| self.route_forward(item)).collect();
        let mut parts = vec![match states {
            Some(states) => self.dispatch(states)?,
            None => self.item(&items[0], jumped_to.first())?,
        }];
        for (index, (item, label)) in jumped_to.iter().zip(blocks).enumerate() {
            if let Some(&since) = self.first_use.get(&label) {
                let inside = parts.partition_point(|part| part.end <= since);
                let Built { stmts, end, depth } = concatenate(parts.split_off(inside));
                let stmts = vec![Stmt::Block { label, body: stmts }];
                parts.push(Built {
                    stmts,
                    end,
                    depth: (depth < MAX_UNTIDY_DEPTH).then_some(depth + 1)?,
                });
            }
            parts.push(self.item(item, jumped_to.get(index + 1))?);
        }
        Some(concatenate(parts))
    }

    /// Sends jumps to an item out of a block that ends just before it, and gives that block.
    fn route_forward(&mut self, item: &Item) -> LabelId {
        let entries = item.entries();
        let labels: Vec<LabelId> =
            entries.iter().map(|&entry| self.region.pieces[entry].label).collect();
        let (block, mut setters) = match item {
            Item::Machine { .. } => {
                let machine = self.enums.add(&labels, self.body);
                self.subjects.insert(entries[0], (machine.subject, machine.patterns));
                (self.body.add_label("enter"), machine.setters.into_iter())
            }
            _ => (self.label_like(entries[0]), Vec::new().into_iter()),
        };
        for entry in entries {
            self.routes
                .insert(entry, Route { set_state: setters.next(), jump: Jump::Break(block) });
        }
        block
    }

    fn label_like(&mut self, piece: usize) -> LabelId {
        let name = self.body.labels[self.region.pieces[piece].label.0].clone();
        self.body.add_label(&name)
    }

    fn item(&mut self, item: &Item, following: Option<&Item>) -> Option<Built> {
        let (label, states, items) = match item {
            Item::Piece(piece) => return Some(self.piece(*piece, following)),
            Item::Loop { entry, body } => (self.label_like(*entry), None, body),
            Item::Machine { states, common } => {
                (self.body.add_label("machine"), Some(&states[..]), common)
            }
        };
        for entry in item.entries() {
            let set_state = self.routes.remove(&entry).and_then(|route| route.set_state);
            self.routes.insert(entry, Route { set_state, jump: Jump::Continue(label) });
        }
        let Built { stmts, end, depth } = self.sequence(states, items)?;
        Some(Built { stmts: vec![Stmt::forever(label, stmts)], end, depth: depth + 1 })
    }

    fn dispatch(&mut self, states: &States) -> Option<Built> {
        let (subject, patterns) = self.subjects.remove(&states[0].0)?;
        let (mut cases, mut depth) = (Vec::new(), 0);
        for (pattern, (_, items)) in patterns.into_iter().zip(states) {
            let built = self.sequence(None, items)?;
            depth = depth.max(built.depth + 1);
            cases.push((pattern, built.stmts));
        }
        Some(Built { stmts: vec![Stmt::Switch { subject, cases }], end: self.clock, depth })
    }

    fn piece(&mut self, piece: usize, following: Option<&Item>) -> Built {
        let mut stmts = self.region.pieces[piece].stmts.clone();
        let mut running_on = None;
        if let Some(last) = last_code(&stmts)
            && let Stmt::Jump(Jump::Goto(label)) = stmts[last]
            && let Some(target) = self.region.piece_of.get(&label)
            && following.is_some_and(|item| item.entries().contains(target))
        {
            stmts.remove(last);
            running_on = self.routes[target].set_state.clone();
        }
        replace_jumps(&mut stmts, &mut |jump| {
            let Jump::Goto(label) = jump else { return None };
            let route = &self.routes[self.region.piece_of.get(&label)?];
            if let Jump::Break(block) = route.jump {
                self.first_use.entry(block).or_insert(self.clock);
            }
            Some(route.set_state.iter().cloned().chain([Stmt::Jump(route.jump)]).collect())
        });
        stmts.extend(running_on);
        self.clock += 1;
        Built { stmts, end: self.clock, depth: 0 }
    }
}
