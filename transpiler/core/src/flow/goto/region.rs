//! A block with labels, cut into pieces that control enters only at the top.

use crate::flow::ir::*;
use std::collections::HashMap;

pub struct Piece {
    pub label: LabelId,
    /// Whether the piece starts at a `Label`, and not just after a goto.
    pub labelled: bool,
    /// These never complete, unless the piece is the last: running on is an explicit goto.
    pub stmts: Block,
    /// The pieces that it can jump to.
    pub next: Vec<usize>,
}

/// The first piece is the entry, and nothing jumps to it. The last is the exit, and is empty.
pub struct Region {
    pub pieces: Vec<Piece>,
    pub piece_of: HashMap<LabelId, usize>,
}

impl Region {
    pub fn cut(block: Block, body: &mut Body) -> Region {
        let mut region = Region { pieces: Vec::new(), piece_of: HashMap::new() };
        let is_label = |stmt: &Stmt| matches!(stmt, Stmt::Label(_));
        for stmt in &block {
            if let Stmt::Label(label) = stmt {
                region.piece_of.insert(*label, 0);
            }
        }
        region.begin(body.add_label("start"), false);
        let mut stmts = block.into_iter().peekable();
        while let Some(stmt) = stmts.next() {
            if let Stmt::Label(label) = stmt {
                region.begin(label, true);
                continue;
            }
            let jumps = !region.targets(std::slice::from_ref(&stmt)).is_empty();
            let branches = jumps && stmt.completes();
            // The declarations that start the block must stay out of the blocks that jumps need.
            if jumps
                && region.pieces.len() == 1
                && region.current().iter().any(|stmt| !stmt.declares().is_empty())
            {
                region.begin(body.add_label("next"), false);
            }
            region.current().push(stmt);
            if branches && !stmts.peek().is_some_and(is_label) {
                region.begin(body.add_label("next"), false);
            }
        }
        region.begin(body.add_label("done"), false);
        region.link();
        region
    }

    fn link(&mut self) {
        for index in 0..self.pieces.len() {
            self.pieces[index].next = self.targets(&self.pieces[index].stmts);
        }
    }

    /// Removes the pieces that only jump on. Left in a loop, one could be a second entry to it.
    pub fn skip_empty_pieces(&mut self) {
        let ends = self.ends_of_jumps();
        let mut trivia = vec![Vec::new(); ends.len()];
        for (index, piece) in
            self.pieces.iter_mut().enumerate().filter(|(index, _)| ends[*index] != *index)
        {
            trivia[ends[index]].extend(piece.stmts.drain(..).filter(|stmt| !stmt.is_code()));
        }
        let mut positions = vec![0; ends.len()];
        for (index, (mut piece, trivia)) in
            std::mem::take(&mut self.pieces).into_iter().zip(trivia).enumerate()
        {
            if ends[index] == index {
                positions[index] = self.pieces.len();
                piece.stmts.splice(0..0, trivia);
                self.pieces.push(piece);
            }
        }
        self.piece_of.values_mut().for_each(|piece| *piece = positions[ends[*piece]]);
        self.link();
    }

    /// For each piece, the first one with work in it that it leads to. An endless cycle of jumps
    /// keeps one of its pieces.
    fn ends_of_jumps(&self) -> Vec<usize> {
        let mut ends: Vec<Option<usize>> = vec![None; self.pieces.len()];
        for start in 0..ends.len() {
            let (mut path, mut piece) = (Vec::new(), start);
            while ends[piece].is_none() {
                ends[piece] = Some(piece);
                path.push(piece);
                let Piece { stmts, next, .. } = &self.pieces[piece];
                if let (Some(Stmt::Jump(_)), [next], 1..) = (only_code(stmts), &next[..], piece) {
                    piece = *next;
                }
            }
            let end = ends[piece];
            path.into_iter().for_each(|passed| ends[passed] = end);
        }
        ends.into_iter().flatten().collect()
    }

    pub fn exit(&self) -> usize {
        self.pieces.len() - 1
    }

    fn current(&mut self) -> &mut Block {
        let last = self.exit();
        &mut self.pieces[last].stmts
    }

    fn begin(&mut self, label: LabelId, labelled: bool) {
        let mut stmts = Vec::new();
        if let Some(previous) = self.pieces.last_mut() {
            // The comments just above a label are about what follows it.
            if labelled {
                stmts =
                    previous.stmts.split_off(last_code(&previous.stmts).map_or(0, |last| last + 1));
            }
            if completes(&previous.stmts) {
                previous.stmts.push(Stmt::Jump(Jump::Goto(label)));
            }
        }
        self.piece_of.insert(label, self.pieces.len());
        self.pieces.push(Piece { label, labelled, stmts, next: Vec::new() });
    }

    fn targets(&self, stmts: &[Stmt]) -> Vec<usize> {
        let mut targets = Vec::new();
        walk(stmts, &mut |stmt| {
            if let Stmt::Jump(Jump::Goto(label)) = stmt {
                targets.extend(self.piece_of.get(label));
            }
        });
        targets.sort_unstable();
        targets.dedup();
        targets
    }
}
