//! Visits all that is inside a statement or an expression.

use super::{Block, Expr, Head, Kind, Stmt, VariableId};

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
}

/// A statement's own expressions, and its blocks.
macro_rules! parts {
    ($stmt:expr, $iter:ident $(, $mut:tt)?) => {
        match $stmt {
            Stmt::Comment(_) | Stmt::Break(_) | Stmt::Continue(_) | Stmt::Return(None) => (vec![], vec![]),
            Stmt::Evaluate(value)
            | Stmt::Assign(_, value)
            | Stmt::Return(Some(value))
            | Stmt::Halt { halt: value, .. }
            | Stmt::Yield(value)
            | Stmt::Await(value) => (vec![value], vec![]),
            Stmt::If(arms, last) | Stmt::Catch { handlers: arms, body: last, .. } => {
                let (tests, mut blocks): (_, Vec<_>) = arms.$iter().map(|(test, then)| (test, then)).unzip();
                blocks.push(last);
                (tests, blocks)
            }
            Stmt::Switch { subject, cases, default } => {
                (vec![subject], cases.$iter().map(|(_, block)| block).chain([default]).collect())
            }
            Stmt::Loop { head, body, step, .. } => {
                let values = match head {
                    Head::Forever => vec![],
                    Head::While(value) | Head::Each { source: value, .. } => vec![value],
                    Head::Count { from, to, .. } => vec![from, &$($mut)? **to],
                };
                (values, vec![body, step])
            }
            Stmt::Finally { body, cleanup, .. } => (vec![], vec![body, cleanup]),
        }
    };
}

impl Stmt {
    pub fn parts(&self) -> (Vec<&Expr>, Vec<&Block>) {
        parts!(self, iter)
    }

    pub fn parts_mut(&mut self) -> (Vec<&mut Expr>, Vec<&mut Block>) {
        parts!(self, iter_mut, mut)
    }
}

pub fn walk<'a>(stmts: &'a [Stmt], mut visit: impl FnMut(Node<'a>) -> bool) {
    stmts.iter().for_each(|stmt| Node::Stmt(stmt).walk(&mut visit));
}

impl<'a> Node<'a> {
    /// Goes inside each node for which `visit` says so.
    pub fn walk(self, visit: &mut impl FnMut(Node<'a>) -> bool) {
        match self {
            _ if !visit(self) => {}
            Node::Stmt(stmt) => {
                let (values, blocks) = stmt.parts();
                values.into_iter().for_each(|value| Node::Expr(value).walk(visit));
                blocks.into_iter().flatten().for_each(|stmt| Node::Stmt(stmt).walk(visit));
            }
            Node::Expr(value) => {
                if let Kind::Steps(steps) = &value.kind {
                    steps.iter().for_each(|step| Node::Stmt(step).walk(visit));
                }
                value.operands.iter().for_each(|operand| Node::Expr(operand).walk(visit));
            }
        }
    }

    /// About how much code it adds to its function.
    pub fn weight(self) -> usize {
        let mut weight = 0;
        self.walk(&mut |node| {
            let kind = if let Node::Expr(value) = node { Some(&value.kind) } else { None };
            weight += usize::from(matches!(
                kind,
                Some(Kind::Call(_) | Kind::Runtime(_) | Kind::Record(_) | Kind::Outlined)
            ));
            !matches!(kind, Some(Kind::Outlined))
        });
        weight
    }

    /// The variable that it reads, or gives a value.
    pub fn variable(self) -> Option<VariableId> {
        match self {
            Node::Expr(Expr { kind: Kind::Variable(id) | Kind::Moved(id), .. })
            | Node::Stmt(
                Stmt::Assign(id, _)
                | Stmt::Catch { caught: id, .. }
                | Stmt::Finally { exit: id, .. },
            ) => Some(*id),
            _ => None,
        }
    }
}
