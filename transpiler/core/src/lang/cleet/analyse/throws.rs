//! Finds the classes that each function may throw. One that throws none returns no `Result`.

use super::{Nil, Slot};
use crate::lang::cleet::library::Builtin;
use crate::lang::cleet::tree::*;
use crate::mir::CallGraph;
use std::collections::BTreeSet;
use std::ops::Deref;

/// Each stands for its descendants too.
pub type Classes = BTreeSet<ClassId>;

/// For each function.
pub struct Throws<T = Vec<Classes>>(T);

impl Throws {
    pub fn find(program: &Program, nil: &Nil, calls: &CallGraph<FunctionId>) -> Throws {
        Throws(
            calls.solve(|function, known| {
                Throws(known).of_block(program, nil, &program[function].body)
            }),
        )
    }
}

impl<T: Deref<Target = [Classes]>> Throws<T> {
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
            ExprKind::Unary(Unary::Require) if nil.may_be(program, &part.operands[0]) => {
                thrown.insert(ClassId::of(Builtin::NilException));
            }
            ExprKind::Chain(links)
                if links
                    .iter()
                    .zip(&part.operands[1..])
                    .any(|(link, operand)| link.may_divide_by_zero(operand)) =>
            {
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
