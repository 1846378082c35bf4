//! Ways through a body, and the questions that several passes ask of one.

use super::*;
use std::collections::HashSet;

/// Defines the ways to a node's children, both to read and to change them.
macro_rules! children {
    ($parts:ident $exprs:ident $blocks:ident $($mut:ident)?) => {
        impl Expr {
            /// In the order of their evaluation.
            pub fn $parts(&$($mut)? self) -> Vec<&$($mut)? Expr> {
                let mut parts: Vec<&$($mut)? Expr> = Vec::new();
                match &$($mut)? self.kind {
                    ExprKind::Field(inner, _) | ExprKind::Unary(_, inner) => parts.push(inner),
                    ExprKind::Call { object, arguments, .. } => {
                        if let Some(object) = object {
                            parts.push(object);
                        }
                        parts.extend(arguments);
                    }
                    ExprKind::Chain(first, links) => {
                        parts.push(first);
                        parts.extend(links.into_iter().map(|link| &$($mut)? link.operand));
                    }
                    ExprKind::Compare(_, left, right) => parts = vec![left, right],
                    ExprKind::Join(pieces) => parts.extend(pieces),
                    ExprKind::Choice(arms, last) => {
                        parts.extend(arms.into_iter().flat_map(|(test, value)| [test, value]));
                        parts.push(last);
                    }
                    _ => {}
                }
                parts
            }
        }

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

children!(parts exprs blocks);
children!(parts_mut exprs_mut blocks_mut mut);

impl Expr {
    /// Visits the expression, and then all that is inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.walk(visit));
    }

    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }
}

/// Without the remarks.
pub fn code_in(block: &[Stmt]) -> impl Iterator<Item = &Stmt> {
    block.iter().filter(|stmt| !matches!(stmt, Stmt::Remark(_)))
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

    pub fn only_completes(self) -> bool {
        self.completes && !self.breaks && !self.continues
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
