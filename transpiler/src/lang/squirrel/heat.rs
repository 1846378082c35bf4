//! Chooses the functions whose operations are compiled in line.
//!
//! That makes a function two or three times faster, and several times slower to compile. So a small
//! program has it throughout, and a large one where it is likeliest to count.

use super::ast::*;
use std::collections::HashSet;

/// In nodes of the tree. Each costs rustc a few milliseconds.
const BUDGET: usize = 4000;
/// rustc's time on one function grows faster than the function does.
const LARGEST: usize = 1200;
/// Below this, a choice would save nothing.
const TRIFLING: usize = 150;

#[derive(Default)]
struct Measure<'a> {
    nodes: usize,
    has_loop: bool,
    /// The last names of what it calls, each with whether that is inside a loop.
    calls: Vec<(&'a str, bool)>,
}

impl<'a> Measure<'a> {
    fn block(&mut self, block: &'a Block, in_loop: bool, program: &'a Program) {
        for stmt in block {
            let is_loop = matches!(
                stmt.kind,
                StmtKind::Loop { .. } | StmtKind::DoWhile { .. } | StmtKind::Foreach { .. }
            );
            self.has_loop |= is_loop;
            for part in stmt.kind.parts() {
                match part {
                    Part::Expr(expr) | Part::Local(_, expr) => {
                        self.expr(expr, in_loop || is_loop, program)
                    }
                    Part::Block(inner) => self.block(inner, in_loop || is_loop, program),
                }
            }
        }
    }

    fn expr(&mut self, expr: &'a Expr, in_loop: bool, program: &'a Program) {
        self.nodes +=
            usize::from(!matches!(expr, Expr::Null | Expr::Scalar(_) | Expr::Constant(_)));
        if let Expr::Call { callee, .. } = expr {
            self.calls.extend(callee.last_name(program).map(|name| (name, in_loop)));
        }
        expr.for_each_part(&mut |part| self.expr(part, in_loop, program));
    }
}

/// For each function, whether its operations are to be in line.
pub fn hot_functions(program: &Program) -> Vec<bool> {
    let mut measures = Vec::new();
    for function in &program.functions {
        let mut measure = Measure::default();
        measure.block(&function.body, false, program);
        measures.push(measure);
    }
    let calls = measures.iter().flat_map(|measure| &measure.calls);
    let called_in_loops: HashSet<&str> = calls.filter(|call| call.1).map(|call| call.0).collect();
    let cost = |&index: &usize| {
        let (function, measure) = (&program.functions[index], &measures[index]);
        let is_recursive = measure.calls.iter().any(|call| call.0 == function.name);
        let signs = [measure.has_loop, is_recursive || called_in_loops.contains(&*function.name)];
        measure.nodes * [64, 8, 1][signs.into_iter().filter(|&sign| sign).count()]
    };
    let mut order = Vec::from_iter(0..measures.len());
    order.sort_by_cached_key(cost);
    let (mut is_hot, mut left) = (vec![false; measures.len()], BUDGET);
    for index in order {
        let Measure { nodes, has_loop, .. } = measures[index];
        let runs_once = program.functions[index].is_top_level && !has_loop && nodes > TRIFLING;
        is_hot[index] = nodes <= left.min(LARGEST) && !runs_once;
        left -= if is_hot[index] { nodes } else { 0 };
    }
    is_hot
}
