//! Long functions and expressions. rustc's time on one function grows with the square of the
//! operations in it that can fail, so parts of those go into closures.

use super::expressions::Value;
use super::function::Lowerer;
use super::rust_type;
use crate::emit::{Code as Rust, Comments};
use crate::flow;
use crate::lang::harescript::tree::*;
use crate::mir::Outliner;
use quote::quote;
use std::mem::{replace, take};

/// The number of calls from which a function is long.
const LONG: usize = 600;
/// About the same size, as `Outliner` weighs it.
const OUTLINED_WEIGHT: usize = 1000;

pub fn is_long(stmts: &[Stmt]) -> bool {
    stmts.iter().map(|stmt| Node::Stmt(stmt).weight()).sum::<usize>() >= LONG
}

impl Lowerer<'_> {
    pub fn outline(&mut self, block: &mut flow::Block, comments: &mut Comments) {
        let outliner = Outliner {
            function: quote!(outlined),
            result: quote!(Result),
            limit: OUTLINED_WEIGHT,
            cuts_chains: true,
            mode: self.cx.job.options.goto,
            ..Outliner::default()
        };
        if self.is_long {
            outliner.run(&mut self.body, block, comments);
        }
    }

    pub fn outlined_value(&mut self, value: &Expr) -> Value {
        let (was_in_try, escapes) = (take(&mut self.is_in_try), take(&mut self.escapes));
        let was_cold = replace(&mut self.is_cold, true);
        let Value { code, result, .. } = self.owned_value(value);
        (self.is_in_try, self.escapes, self.is_cold) = (was_in_try, escapes, was_cold);
        let (ty, body) = (
            rust_type(value.ty),
            result.map_or_else(|| quote!(Ok(#code)), |result| quote!(#result)),
        );
        self.piece.effects = self.piece.effects | Effects::FAILS;
        let error = self.sites.error_type();
        self.propagate(
            Rust::primary(quote!(outlined(|| -> Result<#ty #error> { #body }))),
            Effects::THROWS,
        )
    }
}
