//! A `finally` that is finished explicitly, so that its block can throw, jump or yield.
//!
//! Each way out of the protected statements stores itself in a variable, and leaves a labelled
//! block. The cleanup stands after that block, once, and then a `match` goes on as was meant.

use super::ir::*;
use crate::emit::Code;
use quote::quote;

#[derive(Clone)]
pub struct Cleanup {
    exit: LocalId,
    label: LabelId,
}

impl Cleanup {
    /// `exit` is of the front end's enum of ways out.
    pub fn new(body: &mut Body, exit: LocalId) -> Cleanup {
        Cleanup { exit, label: body.add_label("protected") }
    }

    /// What stands for a jump, a return or a throw that leaves the protected statements.
    pub fn leave(&self, exit: Leaf) -> Block {
        vec![Stmt::Assign(self.exit, exit), Stmt::Jump(Jump::Break(self.label))]
    }

    /// `end` is the exit of running off the end. Each of `onward` goes on with one other exit.
    pub fn around(
        self,
        mut protected: Block,
        end: Leaf,
        cleanup: Block,
        taken: Leaf,
        mut onward: Vec<(Pattern, Block)>,
    ) -> Block {
        let ends = super::can_complete(&protected);
        protected.push(Stmt::Assign(self.exit, end));
        let mut stmts = vec![Stmt::Block { label: self.label, body: protected }];
        stmts.extend(cleanup);
        let otherwise =
            (!ends).then(|| Stmt::Diverge(Leaf::plain(Code::primary(quote!(unreachable!())))));
        if !onward.is_empty() {
            onward.push((Pattern::plain(quote!(_)), Vec::from_iter(otherwise)));
            stmts.push(Stmt::Switch { subject: taken, cases: onward });
        }
        stmts
    }
}
