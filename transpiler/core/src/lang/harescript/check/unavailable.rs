//! What only WebHare has: its server's functions, its database, and the like.
//!
//! The user's own script is refused if it uses any of that. In a library, the smallest condition,
//! argument, assigned value or statement around the use becomes an error at run time.

use super::Checker;
use super::statements::HALT;
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::Diagnostic;
use std::mem::replace;

/// The public names that WebHare's versions of the built-in libraries have, and ours may lack.
const WEBHARE_NAMES: &str = include_str!("webhare_names.txt");

pub fn is_webhares(name: &str) -> bool {
    WEBHARE_NAMES.split_whitespace().any(|known| known.eq_ignore_ascii_case(name))
}

impl Checker<'_, '_> {
    /// Gives a stand-in for the expression.
    pub(super) fn unavailable(&mut self, fault: Diagnostic) -> Expr {
        let span = fault.span;
        if self.is_in_library() {
            self.frame.unavailable.get_or_insert_with(|| fault.clone());
        }
        self.program[self.frame.function].faults.push(fault);
        Expr::leaf(Kind::Default, FAULTY, span)
    }

    /// Also gives the first unavailable thing that `check` met, unless an inner call took that.
    pub(super) fn isolated<T>(
        &mut self,
        check: impl FnOnce(&mut Self) -> T,
    ) -> (T, Option<Diagnostic>) {
        let outer = self.frame.unavailable.take();
        let checked = check(self);
        (checked, replace(&mut self.frame.unavailable, outer))
    }

    /// A value of any type, which ends the script when it is evaluated.
    pub(super) fn failing_value(&mut self, fault: Diagnostic, ty: Type) -> Expr {
        let (span, number) = (fault.span, self.program.unavailable.len());
        self.program.unavailable.push(fault);
        let message = Expr::leaf(Kind::Unavailable(number), Type::internal("&str"), span);
        message.then(
            if ty == HALT { Routine::UnavailableHalt } else { Routine::Unavailable },
            ty,
            [],
        )
    }

    /// The statements that `check` builds, or one that ends the script.
    pub(super) fn statements_or_failure(
        &mut self,
        check: impl FnOnce(&mut Self) -> Block,
    ) -> Block {
        match self.isolated(check) {
            (block, None) => block,
            (_, Some(fault)) => {
                vec![Stmt::Halt { halt: self.failing_value(fault, HALT), can_be_caught: false }]
            }
        }
    }

    /// Says why a function cannot be called, if it is EXTERNAL and no host can supply it.
    pub(super) fn unsupplied(
        &self,
        id: FunctionId,
        span: crate::source::Span,
    ) -> Option<Diagnostic> {
        let Function { name, is_unsupplied, .. } = &self.program[id];
        is_unsupplied.then(|| {
            Diagnostic::error(span, format!("`{name}` is EXTERNAL, and nothing here supplies it"))
                .hint(
                    "WebHare's server functions are not supported; a Rust host can supply its own",
                )
        })
    }
}
