//! Pairs the lines that open IFs and loops with those that close them.

use crate::lang::ldpl::ast::{Condition, LoopHead, Stmt};
use crate::source::{Diagnostic, Span};
use crate::syntax::{MAX_NESTING, too_deep};
use std::mem::take;

enum Opener {
    /// The last arm is waiting for its body, unless ELSE has been seen.
    If {
        arms: Vec<(Span, Option<Condition>, Vec<Stmt>)>,
        in_else: bool,
    },
    Loop(LoopHead),
}

struct Open {
    span: Span,
    opener: Opener,
    /// The statements before the opening line.
    outer: Vec<Stmt>,
}

impl Open {
    fn unclosed(&self) -> Diagnostic {
        match self.opener {
            Opener::If { .. } => Diagnostic::error(self.span, "this IF has no END IF"),
            Opener::Loop(_) => Diagnostic::error(self.span, "this loop has no REPEAT"),
        }
    }
}

/// One body, while it is being read.
#[derive(Default)]
pub struct Blocks {
    open: Vec<Open>,
    current: Vec<Stmt>,
}

impl Blocks {
    pub fn push(&mut self, stmt: Stmt) {
        self.current.push(stmt);
    }

    pub fn is_at_top(&self) -> bool {
        self.open.is_empty()
    }

    /// Refuses a block that would nest too deep, after which the file cannot be read on.
    fn open(&mut self, span: Span, opener: Opener) -> Result<(), Diagnostic> {
        if self.open.len() == MAX_NESTING {
            return Err(too_deep(span, "IFs and loops"));
        }
        self.open.push(Open { span, opener, outer: take(&mut self.current) });
        Ok(())
    }

    pub fn open_if(&mut self, span: Span, condition: Option<Condition>) -> Result<(), Diagnostic> {
        self.open(span, Opener::If { arms: vec![(span, condition, Vec::new())], in_else: false })
    }

    pub fn open_loop(&mut self, span: Span, head: LoopHead) -> Result<(), Diagnostic> {
        self.open(span, Opener::Loop(head))
    }

    /// ELSE IF with an arm's condition, or ELSE without.
    pub fn next_arm(
        &mut self,
        span: Span,
        arm: Option<Option<Condition>>,
    ) -> Result<(), Diagnostic> {
        let word = if arm.is_some() { "ELSE IF" } else { "ELSE" };
        match self.open.last_mut().map(|open| &mut open.opener) {
            Some(Opener::If { in_else: true, .. }) => {
                Err(Diagnostic::error(span, format!("{word} cannot follow ELSE")))
            }
            Some(Opener::If { arms, in_else }) => {
                if let Some(last) = arms.last_mut() {
                    last.2 = take(&mut self.current);
                }
                *in_else = arm.is_none();
                arms.extend(arm.map(|condition| (span, condition, Vec::new())));
                Ok(())
            }
            Some(Opener::Loop(_)) => Err(Diagnostic::error(
                span,
                format!("{word} cannot stand here: a loop is still open"),
            )
            .hint("end the loop with REPEAT first")),
            None => Err(Diagnostic::error(span, format!("{word} has no IF"))),
        }
    }

    /// END IF or REPEAT. Blocks of the other kind that are still open inside are reported and closed.
    pub fn close(&mut self, span: Span, closes_if: bool) -> Vec<Diagnostic> {
        let matches = |open: &Open| matches!(open.opener, Opener::If { .. }) == closes_if;
        let Some(index) = self.open.iter().rposition(matches) else {
            let message = if closes_if { "END IF has no IF" } else { "REPEAT has no loop to end" };
            return vec![Diagnostic::error(span, message)];
        };
        let faults = self.open[index + 1..].iter().map(Open::unclosed).collect();
        self.close_down_to(index);
        faults
    }

    pub fn close_innermost(&mut self) {
        self.close_down_to(self.open.len().saturating_sub(1));
    }

    /// Takes the statements so far, reporting any blocks that are still open.
    pub fn finish(&mut self) -> (Vec<Stmt>, Vec<Diagnostic>) {
        let faults = self.open.iter().map(Open::unclosed).collect();
        self.close_down_to(0);
        (take(&mut self.current), faults)
    }

    fn close_down_to(&mut self, depth: usize) {
        for Open { span, opener, outer } in self.open.split_off(depth).into_iter().rev() {
            let mut body = std::mem::replace(&mut self.current, outer);
            self.current.push(match opener {
                Opener::Loop(head) => Stmt::Loop { span, head, body },
                Opener::If { mut arms, in_else } => {
                    if let (false, Some(last)) = (in_else, arms.last_mut()) {
                        last.2 = take(&mut body);
                    }
                    Stmt::If { arms, otherwise: body }
                }
            });
        }
    }
}
