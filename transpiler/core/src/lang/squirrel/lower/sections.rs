//! Statements as a Rust closure, and cutting long blocks and expressions into such closures for rustc's sake.

use super::function::Lowering;
use super::operand::{Form, Operand};
use crate::emit::Code;
use crate::flow::{self, Leaf};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::inlining::Inlining;
use quote::{format_ident, quote};

/// rustc limits how deep instances of one generic function may nest.
const MAX_CLOSURES: usize = 16;
/// In statements.
const LONG_BLOCK: usize = 100;
const SECTION: std::ops::Range<usize> = 8..32;
const FEW_PIECES: usize = 8;

/// Whether it may return, or jump to a loop or a switch that is outside it.
fn may_jump_out(stmt: &Stmt, in_loop: bool) -> bool {
    match &stmt.kind {
        StmtKind::Return(_) => true,
        StmtKind::Break | StmtKind::Continue => !in_loop,
        kind => kind.parts().into_iter().any(|part| {
            let Part::Block(inner) = part else { return false };
            inner.iter().any(|stmt| may_jump_out(stmt, in_loop || kind.is_loop()))
        }),
    }
}

impl Lowering<'_, '_> {
    pub fn can_nest_closure(&self) -> bool {
        self.closures < MAX_CLOSURES
    }

    /// A call of the runtime's `function` with a closure of these statements.
    pub fn in_closure(&mut self, function: &str, mut block: flow::Block) -> Leaf {
        block.push(flow::Stmt::Return(Leaf::plain(Code::primary(quote!(Ok(()))))));
        let (function, mode) = (format_ident!("{function}"), self.cx.job.options.goto);
        let Leaf { code, uses } = flow::closure(&mut self.body, block, mode, &mut self.cx.comments);
        Leaf { code: Code::primary(quote!(#function(|| -> Result { #code }))), uses }
    }

    /// Evaluates the start of a long expression now. After a few such pieces, each is a section.
    pub fn piece(&mut self, name: &str, operand: Operand) -> Operand {
        self.pieces += 1;
        if self.pieces <= FEW_PIECES || operand.form != Form::Owned {
            return self.spill(name, operand);
        }
        let code = &operand.code;
        let result = operand.result.clone().unwrap_or_else(|| Code::primary(quote!(Ok(#code))));
        let call = Code::primary(quote!(section(|| #result)));
        let section = Operand { failures: 0, ..Operand::of(call, operand.ty, [&operand]) };
        self.spill(name, section.tried())
    }

    /// Lowers the start of the `rest` of a block as a section, if that is wise. Gives how much.
    pub fn section(&mut self, rest: &[Stmt], block_length: usize) -> Option<usize> {
        let Inlining::Loops(hot) = &self.cx.inlining[self.id.0] else { return None };
        let is_outlined = self.is_outlined || hot.is_empty();
        let is_plain = self.catcher.is_none() && !self.function.is_generator;
        if block_length < LONG_BLOCK || !(is_outlined && is_plain && self.can_nest_closure()) {
            return None;
        }
        let fits = |stmt: &&Stmt| {
            !(matches!(stmt.kind, StmtKind::Local(_) | StmtKind::Throw(_) | StmtKind::Block(_))
                || hot.contains(&stmt.span)
                || may_jump_out(stmt, false))
        };
        let length = rest.iter().take(SECTION.end).take_while(fits).count();
        if length < SECTION.start {
            return None;
        }
        self.closures += 1;
        let block = self.scope(|it| it.statements(&rest[..length]));
        self.closures -= 1;
        let Leaf { code, uses } = self.in_closure("section", block);
        self.block.push(flow::Stmt::Run(Leaf { code: quote!(#code?;), uses }));
        Some(length)
    }
}
