//! Ways through a body, and the questions that several passes ask of one.

use super::*;
use std::collections::HashSet;

/// Defines the ways to a statement's children, both to read and to change them.
macro_rules! children {
    ($exprs:ident $blocks:ident $($mut:ident)?) => {
        impl Stmt {
            /// Its own, without those in its blocks.
            pub fn $exprs(&$($mut)? self) -> Vec<&$($mut)? Expr> {
                match self {
                    Stmt::Run(expr)
                    | Stmt::Declare(_, expr)
                    | Stmt::Assign(_, expr)
                    | Stmt::Loop { test: Some(expr), .. }
                    | Stmt::For { collection: expr, .. }
                    | Stmt::Return(Some(expr))
                    | Stmt::Throw(expr, _) => vec![expr],
                    Stmt::SetField { object, value, .. } => vec![object, value],
                    Stmt::If { arms, .. } => arms.into_iter().map(|(test, _)| test).collect(),
                    _ => Vec::new(),
                }
            }

            pub fn $blocks(&$($mut)? self) -> Vec<&$($mut)? Block> {
                match self {
                    Stmt::Block(body) | Stmt::For { body, .. } => vec![body],
                    Stmt::If { arms, otherwise } => {
                        arms.into_iter().map(|(_, then)| then).chain([otherwise]).collect()
                    }
                    Stmt::Loop { body, step, .. } => vec![body, step],
                    Stmt::Try(body, catches) => {
                        let handlers = catches.into_iter().map(|catch| &$($mut)? catch.body);
                        [body].into_iter().chain(handlers).collect()
                    }
                    _ => Vec::new(),
                }
            }
        }
    };
}

children!(exprs blocks);
children!(exprs_mut blocks_mut mut);

/// Without the comments.
pub fn code_in(block: &[Stmt]) -> impl Iterator<Item = &Stmt> {
    block.iter().filter(|stmt| !matches!(stmt, Stmt::Comment(_)))
}

pub fn each_stmt<'a>(block: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for stmt in block {
        visit(stmt);
        stmt.blocks().into_iter().for_each(|inner| each_stmt(inner, visit));
    }
}

pub fn each_expr<'a>(block: &'a [Stmt], visit: &mut impl FnMut(&'a Expr)) {
    each_stmt(block, &mut |stmt| stmt.exprs().into_iter().for_each(|expr| expr.walk(visit)));
}

pub fn callees(block: &[Stmt]) -> Vec<Callee> {
    let mut callees = Vec::new();
    each_expr(block, &mut |expr| {
        if let ExprKind::Call { callee, .. } = expr.kind {
            callees.push(callee);
        }
    });
    callees
}

/// The locals that get a new value after their first.
pub fn reassigned(block: &[Stmt]) -> HashSet<LocalId> {
    let mut locals = HashSet::new();
    each_stmt(block, &mut |stmt| {
        if let Stmt::Assign(local, _) = stmt {
            locals.insert(*local);
        }
    });
    locals
}

/// The ways in which control may leave some statements and stay in their function.
#[derive(Clone, Copy, Default)]
pub struct Exits {
    pub completes: bool,
    breaks: bool,
    continues: bool,
}

impl Exits {
    const NONE: Exits = Exits { completes: false, breaks: false, continues: false };
    const ONWARD: Exits = Exits { completes: true, ..Exits::NONE };

    fn or(self, other: Exits) -> Exits {
        Exits {
            completes: self.completes || other.completes,
            breaks: self.breaks || other.breaks,
            continues: self.continues || other.continues,
        }
    }

    pub fn repeats(self) -> bool {
        self.completes || self.continues
    }

    pub fn of(block: &[Stmt]) -> Exits {
        let mut exits = Exits::ONWARD;
        for stmt in block {
            if exits.completes {
                exits = Exits { completes: false, ..exits }.or(Exits::of_stmt(stmt));
            }
        }
        exits
    }

    pub fn of_stmt(stmt: &Stmt) -> Exits {
        match stmt {
            Stmt::Break => Exits { breaks: true, ..Exits::NONE },
            Stmt::Continue => Exits { continues: true, ..Exits::NONE },
            Stmt::Return(_) | Stmt::Throw(..) => Exits::NONE,
            Stmt::Loop { test: None, body, step } => {
                let body = Exits::of(body);
                let completes = body.breaks || (body.repeats() && Exits::of(step).breaks);
                Exits { completes, ..Exits::NONE }
            }
            Stmt::Block(_) | Stmt::If { .. } | Stmt::Try(..) => {
                stmt.blocks().into_iter().map(|block| Exits::of(block)).fold(Exits::NONE, Exits::or)
            }
            _ => Exits::ONWARD,
        }
    }
}
