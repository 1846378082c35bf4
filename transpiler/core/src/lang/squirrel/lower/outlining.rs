//! Moves parts of long blocks and expressions into closures, which rustc compiles one by one.

use super::function::Lowering;
use super::operand::{Form, Operand};
use crate::emit::Code;
use crate::flow;
use crate::lang::squirrel::inlining::Inlining;
use crate::mir::Outliner;
use proc_macro2::TokenStream;
use quote::quote;

/// The weight from which a block is cut.
const HEAVY_BLOCK: usize = 400;
/// How many parts of a statement's long expressions stay in its function.
const INLINE_PARTS: usize = 8;

impl Lowering<'_, '_> {
    /// Whether operations here are inlined.
    pub fn is_hot(&self) -> bool {
        match &self.cx.inlining[self.id.0] {
            Inlining::Everywhere => true,
            Inlining::Loops(hot) => !hot.is_empty() && !self.is_outlined,
        }
    }

    /// `block` is all of the function's statements, or all of a closure's, which returns `result`.
    pub fn outline(&mut self, block: &mut flow::Block, result: TokenStream) {
        if self.function.is_generator || self.is_hot() {
            return;
        }
        let outliner = Outliner {
            function: quote!(outlined),
            result,
            limit: HEAVY_BLOCK,
            cuts_chains: false,
            hot_loops: self.hot_loops.clone(),
            mode: self.cx.job.options.goto,
        };
        outliner.run(&mut self.body, block, &mut self.cx.comments);
    }

    /// Evaluates the start of a long expression now, into a temporary.
    pub fn split_off(&mut self, name: &str, operand: Operand) -> Operand {
        self.parts += 1;
        if self.parts <= INLINE_PARTS || operand.form != Form::Owned {
            return self.temporary(name, operand);
        }
        let code = &operand.code;
        let call = Code::primary(quote!(outlined(|| -> Result<_> { Ok(#code) })));
        self.temporary(
            name,
            Operand { failures: 0, ..Operand::of(call, operand.ty, [&operand]) }.tried(),
        )
    }
}
