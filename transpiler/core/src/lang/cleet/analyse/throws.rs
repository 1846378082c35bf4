//! Finds the classes that each function may throw. One that throws none returns no `Result`.

use super::{Nil, Slot};
use crate::lang::cleet::library::Builtin;
use crate::lang::cleet::tree::*;
use std::collections::BTreeSet;

/// Each stands for its descendants too.
pub type Classes = BTreeSet<ClassId>;

/// For each function.
pub struct Throws(Vec<Classes>);

impl Throws {
    /// `groups` has the functions that call one another together, and callees first.
    pub fn find(program: &Program, nil: &Nil, groups: &[Vec<FunctionId>]) -> Throws {
        let mut throws = Throws(vec![Classes::new(); program.functions.len()]);
        for group in groups {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                // Both ways round, so that a long cycle settles in a few passes.
                for &function in group.iter().chain(group.iter().rev()) {
                    let thrown = throws.of_block(program, nil, &program[function].body);
                    has_grown |= thrown != throws.0[function.0];
                    throws.0[function.0] = thrown;
                }
            }
        }
        throws
    }

    pub fn can_fail(&self, program: &Program, nil: &Nil, callee: Callee) -> bool {
        !self.of_call(program, nil, callee).is_empty()
    }

    fn of_call(&self, program: &Program, nil: &Nil, callee: Callee) -> Classes {
        let targets = program.targets(callee);
        let mut thrown: Classes =
            targets.iter().flat_map(|target| &self.0[target.0]).copied().collect();
        let own = match callee {
            Callee::Library(member) => member.throws,
            // The runtime's only `message` that can give nil is the one that returns a `Result`.
            Callee::Message(_)
                if targets.iter().any(|&target| nil.reaches(Slot::Result(target))) =>
            {
                Some(Builtin::NilException)
            }
            _ => None,
        };
        thrown.extend(own.map(ClassId::of));
        thrown
    }

    pub fn of_expr(&self, program: &Program, nil: &Nil, expr: &Expr) -> Classes {
        let mut thrown = Classes::new();
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Call { callee, .. } => thrown.extend(self.of_call(program, nil, *callee)),
            ExprKind::Unary(Unary::Require, value) if nil.may_be(program, value) => {
                thrown.insert(ClassId::of(Builtin::NilException));
            }
            ExprKind::Chain(_, links) if links.iter().any(Link::may_divide_by_zero) => {
                thrown.insert(ClassId::of(Builtin::ArithmeticException));
            }
            _ => {}
        });
        thrown
    }

    pub fn of_block(&self, program: &Program, nil: &Nil, block: &[Stmt]) -> Classes {
        let mut thrown = Classes::new();
        for stmt in block {
            thrown
                .extend(stmt.exprs().into_iter().flat_map(|expr| self.of_expr(program, nil, expr)));
            let mut inner =
                stmt.blocks().into_iter().map(|inner| self.of_block(program, nil, inner));
            match stmt {
                Stmt::Throw(value, _) => thrown.extend(value.ty.class()),
                Stmt::Try(_, catches) => {
                    let Some(tried) = inner.next().filter(|tried| !tried.is_empty()) else {
                        continue;
                    };
                    thrown.extend(uncaught(program, tried, catches));
                }
                _ => {}
            }
            thrown.extend(inner.flatten());
        }
        thrown
    }

    /// Whether the catches take all that the body may throw.
    pub fn catches_all(
        &self,
        program: &Program,
        nil: &Nil,
        body: &[Stmt],
        catches: &[Catch],
    ) -> bool {
        uncaught(program, self.of_block(program, nil, body), catches).is_empty()
    }
}

fn uncaught(program: &Program, mut thrown: Classes, catches: &[Catch]) -> Classes {
    thrown.retain(|&class| !catches.iter().any(|catch| program.descends(class, catch.class)));
    thrown
}
