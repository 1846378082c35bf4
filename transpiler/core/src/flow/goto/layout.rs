//! Orders a region's pieces and nests them in loops, so that each jump goes forward or to the top
//! of a loop around it.

use super::region::Region;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

pub enum Item {
    Piece(usize),
    /// The body starts with the loop's only entry.
    Loop {
        entry: usize,
        body: Vec<Item>,
    },
    /// A loop around a `match` on its entries. What several entries lead to follows the `match`.
    Machine {
        states: Vec<(usize, Vec<Item>)>,
        common: Vec<Item>,
    },
}

impl Item {
    /// The pieces at which control can come in.
    pub fn entries(&self) -> Vec<usize> {
        match self {
            Item::Piece(entry) | Item::Loop { entry, .. } => vec![*entry],
            Item::Machine { states, .. } => states.iter().map(|state| state.0).collect(),
        }
    }
}

/// The pieces before the first label run once, so they stay outside the machine.
pub fn one_machine(region: &Region) -> Vec<Item> {
    let mut items = Vec::new();
    let mut states: Vec<(usize, Vec<Item>)> = Vec::new();
    for (index, piece) in region.pieces[..region.exit()].iter().enumerate() {
        if piece.labelled {
            states.push((index, Vec::new()));
        }
        states.last_mut().map_or(&mut items, |state| &mut state.1).push(Item::Piece(index));
    }
    items.extend([Item::Machine { states, common: Vec::new() }, Item::Piece(region.exit())]);
    items
}

/// Gives up when loops nest more than `room` deep.
pub fn structured(region: &Region, room: usize) -> Option<Vec<Item>> {
    let mut before = vec![Vec::new(); region.pieces.len()];
    for (index, piece) in region.pieces.iter().enumerate() {
        piece.next.iter().for_each(|&next| before[next].push(index));
    }
    let mut layout = Layout { region, before, is_top: vec![false; region.pieces.len()] };
    let all: Vec<usize> = (0..region.exit()).collect();
    let mut items: Vec<Item> =
        layout.arrange(&all, room)?.into_iter().map(|(_, item)| item).collect();
    items.push(Item::Piece(region.exit()));
    Some(items)
}

struct Layout<'a> {
    region: &'a Region,
    before: Vec<Vec<usize>>,
    /// The entries of the loops found so far. Inside its loop, a jump to one is not an edge.
    is_top: Vec<bool>,
}

impl Layout<'_> {
    /// The items that some pieces make, each with its own pieces.
    fn arrange(&mut self, pieces: &[usize], room: usize) -> Option<Vec<(Vec<usize>, Item)>> {
        let cycles = self.cycles_in_order(pieces);
        cycles.into_iter().map(|cycle| self.item(&cycle, room).map(|item| (cycle, item))).collect()
    }

    fn item(&mut self, cycle: &[usize], room: usize) -> Option<Item> {
        if let [only] = *cycle
            && (self.is_top[only] || !self.region.pieces[only].next.contains(&only))
        {
            return Some(Item::Piece(only));
        }
        let members: HashSet<usize> = cycle.iter().copied().collect();
        let is_entry =
            |piece: &usize| self.before[*piece].iter().any(|from| !members.contains(from));
        let entries: Vec<usize> = cycle.iter().copied().filter(is_entry).collect();
        entries.iter().for_each(|&entry| self.is_top[entry] = true);
        let inner = self.arrange(cycle, room.checked_sub(1)?)?;
        Some(match *entries {
            [entry] => {
                Item::Loop { entry, body: inner.into_iter().map(|(_, item)| item).collect() }
            }
            _ => self.machine(&entries, inner),
        })
    }

    /// Puts each item in the state of the only entry that leads to it, if there is just one.
    fn machine(&self, entries: &[usize], inner: Vec<(Vec<usize>, Item)>) -> Item {
        let mut states: Vec<_> = entries.iter().map(|&entry| (entry, Vec::new())).collect();
        let mut common = Vec::new();
        let mut owners: HashMap<usize, Option<usize>> = HashMap::new();
        for (pieces, item) in inner {
            let owner = entries.binary_search(&pieces[0]).ok().or_else(|| {
                let sources = pieces.iter().flat_map(|&piece| &self.before[piece]);
                let mut sources = sources.filter_map(|source| owners.get(source).copied());
                let first = sources.next()?;
                first.filter(|_| sources.all(|other| other == first))
            });
            owners.extend(pieces.iter().map(|&piece| (piece, owner)));
            owner.map_or(&mut common, |state| &mut states[state].1).push(item);
        }
        Item::Machine { states, common }
    }

    /// The strongly connected components, each before those that it leads to, and otherwise in the
    /// script's order.
    fn cycles_in_order(&self, pieces: &[usize]) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::with_capacity(pieces.len(), pieces.len());
        pieces.iter().for_each(|_| _ = graph.add_node(()));
        for (from, &piece) in pieces.iter().enumerate() {
            let next = self.region.pieces[piece].next.iter().filter(|&&next| !self.is_top[next]);
            for to in next.filter_map(|next| pieces.binary_search(next).ok()) {
                graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        let mut cycles = kosaraju_scc(&graph);
        cycles.iter_mut().for_each(|cycle| cycle.sort_unstable());
        cycles.sort_unstable_by_key(|cycle| cycle[0]);
        let mut cycle_of = vec![0; pieces.len()];
        for (index, cycle) in cycles.iter().enumerate() {
            cycle.iter().for_each(|node| cycle_of[node.index()] = index);
        }
        let leads_to = |from: usize| {
            let next = cycles[from].iter().flat_map(|&node| graph.neighbors(node));
            next.map(|node| cycle_of[node.index()]).filter(move |&to| to != from)
        };
        let mut waits_for = vec![0usize; cycles.len()];
        (0..cycles.len()).flat_map(leads_to).for_each(|to| waits_for[to] += 1);
        let mut ready: BinaryHeap<_> =
            (0..cycles.len()).filter(|&cycle| waits_for[cycle] == 0).map(Reverse).collect();
        let mut ordered = Vec::new();
        while let Some(Reverse(cycle)) = ready.pop() {
            ordered.push(cycles[cycle].iter().map(|node| pieces[node.index()]).collect());
            for to in leads_to(cycle) {
                waits_for[to] -= 1;
                ready.extend((waits_for[to] == 0).then_some(Reverse(to)));
            }
        }
        ordered
    }
}
