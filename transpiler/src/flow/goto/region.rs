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
            let branches =
                stmt.completes() && !region.targets(std::slice::from_ref(&stmt)).is_empty();
            region.current().push(stmt);
            if branches && !stmts.peek().is_some_and(is_label) {
                region.begin(body.add_label("next"), false);
            }
        }
        region.begin(body.add_label("done"), false);
        for index in 0..region.pieces.len() {
            region.pieces[index].next = region.targets(&region.pieces[index].stmts);
        }
        region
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
            // The remarks just above a label are about what follows it.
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
