//! Groups the variables whose numbers must be of one Rust type, since they pass from one to another
//! by reference or inside a container.

use crate::lang::ldpl::analyse::Summaries;
use crate::lang::ldpl::tree::*;
use petgraph::unionfind::UnionFind;

pub struct Classes(Vec<usize>);

impl Classes {
    pub fn of(program: &Program, subs: &[SubId], summaries: &Summaries) -> Classes {
        let mut sets = UnionFind::new(program.variables.len());
        let mut join = |a: VarId, b: VarId| _ = sets.union(a.0, b.0);
        each_stmt(program, subs, |stmt| {
            match &stmt.kind {
                Kind::Assign(target, Expr::Place(source)) if !target.ty.is_scalar() => {
                    join(target.variable, source.variable)
                }
                Kind::Each { item, source, keys: false, .. } => {
                    join(item.variable, source.variable)
                }
                Kind::Call { sub, arguments } => {
                    for (argument, &parameter) in
                        arguments.iter().zip(&program.subs[sub.0].parameters)
                    {
                        if let Expr::Place(lent) = argument
                            && !summaries.only_reads_scalar(program, *sub, parameter)
                        {
                            join(lent.variable, parameter);
                        }
                    }
                }
                _ => {}
            }
            stmt.tests(&mut |test| {
                if let Condition::Compare(Expr::Place(a), _, Expr::Place(b)) = test
                    && !a.ty.is_scalar()
                {
                    join(a.variable, b.variable);
                }
            });
        });
        Classes(sets.into_labeling())
    }

    /// The index of the variable that stands for its whole class.
    pub fn representative(&self, variable: VarId) -> usize {
        self.0[variable.0]
    }
}

pub fn each_stmt(program: &Program, subs: &[SubId], mut visit: impl FnMut(&Stmt)) {
    subs.iter().for_each(|sub| walk(&program.subs[sub.0].body, &mut visit));
}
