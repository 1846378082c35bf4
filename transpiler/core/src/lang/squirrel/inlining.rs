//! Chooses the functions and the loops whose operations are compiled inline.
//!
//! That makes code two or three times faster, and several times slower to compile. So code that runs
//! once never has it, and a large program has it only where it is likeliest to count.

use super::ast::*;
use crate::source::Span;
use std::collections::{HashMap, HashSet};

/// How many nodes of the tree may be inlined in a program. Each costs rustc about a millisecond.
const BUDGET: usize = 4000;
/// How many in one function, since rustc's time grows faster than a function's size.
const LARGEST: usize = 1200;
/// A `foreach` this small costs about as much as it did to make its items.
const SMALL_PASS: usize = 24;

pub enum Inlining {
    Everywhere,
    /// Only in these outermost loops.
    Loops(Vec<Span>),
}

#[derive(Default)]
struct Measure<'a> {
    nodes: usize,
    /// How many loops it has, and the outermost ones.
    loops: usize,
    outermost: Vec<Loop>,
    /// The last names of what it calls, each with whether that is inside a loop.
    calls: Vec<(&'a str, bool)>,
    /// The other names that it reads.
    mentions: Vec<&'a str>,
}

struct Loop {
    span: Span,
    nodes: usize,
    is_small_pass: bool,
}

impl<'a> Measure<'a> {
    fn block(&mut self, block: &'a Block, in_loop: bool, program: &'a Program) {
        for stmt in block {
            let is_foreach = matches!(stmt.kind, StmtKind::Foreach { .. });
            let is_loop = stmt.kind.is_loop();
            self.loops += usize::from(is_loop);
            let (nodes, loops) = (self.nodes, self.loops);
            for part in stmt.kind.parts() {
                match part {
                    Part::Expr(expr) | Part::Local(_, expr) => {
                        self.mentions.extend(expr.last_name(program));
                        self.expr(expr, in_loop || (is_loop && !is_foreach), program)
                    }
                    Part::Block(inner) => self.block(inner, in_loop || is_loop, program),
                }
            }
            if is_loop && !in_loop {
                let nodes = self.nodes - nodes;
                let is_small_pass = is_foreach && loops == self.loops && nodes <= SMALL_PASS;
                self.outermost.push(Loop { span: stmt.span, nodes, is_small_pass });
            }
        }
    }

    fn expr(&mut self, expr: &'a Expr, in_loop: bool, program: &'a Program) {
        self.nodes += usize::from(!expr.is_literal() && !matches!(expr.kind, Kind::Slot { .. }));
        let callee = expr.callee().and_then(|callee| callee.last_name(program));
        self.calls.extend(callee.map(|name| (name, in_loop)));
        let reads_first = expr.callee().is_none() && !matches!(expr.kind, Kind::Assign(_));
        for (index, operand) in expr.operands.iter().enumerate().filter(|_| expr.kind != Kind::Name)
        {
            if !operand.is_literal() && (index > 0 || reads_first) {
                self.mentions.extend(operand.last_name(program));
            }
            self.expr(operand, in_loop, program);
        }
    }
}

/// Whether each function runs only a few times: it is a top level, or all the uses of its name are
/// calls, outside loops, from such functions. A host may call any function as often as it likes.
fn find_cold(program: &Program, measures: &[Measure], has_host: bool) -> Vec<bool> {
    let (mut uses, mut named) = (HashMap::<&str, usize>::new(), HashMap::<&str, Vec<_>>::new());
    for (index, (function, measure)) in program.functions.iter().zip(measures).enumerate() {
        let names = measure.calls.iter().map(|call| &call.0).chain(&measure.mentions);
        names.for_each(|name| *uses.entry(name).or_default() += 1);
        // A constructor or a metamethod is called by no name.
        if !(has_host || function.name == "constructor" || function.name.starts_with('_')) {
            named.entry(&function.name).or_default().push(index);
        }
    }
    let mut is_cold = Vec::from_iter(program.functions.iter().map(|it| it.is_top_level));
    let mut pending = Vec::from_iter((0..is_cold.len()).filter(|&index| is_cold[index]));
    while let Some(caller) = pending.pop() {
        for (name, _) in measures[caller].calls.iter().filter(|call| !call.1) {
            let left = uses.entry(name).and_modify(|left| *left -= 1).or_default();
            if *left == 0 {
                let found = named.remove(name).into_iter().flatten();
                pending.extend(found.filter(|&at| !std::mem::replace(&mut is_cold[at], true)));
            }
        }
    }
    is_cold
}

/// For each function, where its operations are to be inline.
pub fn choose(program: &Program, has_host: bool) -> Vec<Inlining> {
    let mut measures = Vec::new();
    for function in &program.functions {
        let mut measure = Measure::default();
        measure.block(&function.body, false, program);
        measures.push(measure);
    }
    let is_cold = find_cold(program, &measures, has_host);
    let has_generators = program.has_generators();
    let calls = measures.iter().flat_map(|measure| &measure.calls);
    let called_in_loops: HashSet<&str> = calls.filter(|call| call.1).map(|call| call.0).collect();

    // A candidate is a rank, a size, a function, and a loop unless it is the whole function.
    let mut candidates = Vec::new();
    for (index, (function, measure)) in program.functions.iter().zip(&measures).enumerate() {
        let is_recursive = measure.calls.iter().any(|call| call.0 == function.name);
        let is_repeated = is_recursive || called_in_loops.contains(&*function.name);
        let weight = |has_loop| [64, 8, 1][usize::from(has_loop) + usize::from(is_repeated)];
        if !is_cold[index] && measure.nodes <= LARGEST {
            candidates.push((
                measure.nodes * weight(measure.loops > 0),
                measure.nodes,
                index,
                None,
            ));
            continue;
        }
        let counts = |it: &&Loop| !(it.is_small_pass && is_cold[index]) || has_generators;
        let loops = measure.outermost.iter().filter(counts);
        candidates
            .extend(loops.map(|it| (it.nodes * weight(true), it.nodes, index, Some(it.span))));
    }
    candidates.sort_by_key(|candidate| candidate.0);

    let mut chosen = Vec::from_iter(measures.iter().map(|_| Inlining::Loops(Vec::new())));
    let (mut left, mut left_in) = (BUDGET, vec![LARGEST; measures.len()]);
    for (_, nodes, index, span) in candidates {
        if nodes <= left.min(left_in[index]) {
            (left, left_in[index]) = (left - nodes, left_in[index] - nodes);
            match (&mut chosen[index], span) {
                (Inlining::Loops(loops), Some(span)) => loops.push(span),
                (whole, _) => *whole = Inlining::Everywhere,
            }
        }
    }
    chosen
}
