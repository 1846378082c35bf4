//! Which variables threads share. Those live behind one lock, which a statement holds while it runs;
//! all else belongs to a single thread, and costs nothing extra.

use super::Variables;
use super::effects::{Summaries, call_graph};
use crate::lang::ldpl::tree::*;
use crate::source::{Diagnostic, Span};
use std::collections::HashSet;
use std::mem::take;

pub struct Threads {
    pub shared: Variables,
    /// The sub-procedures that may be running when STOP PARALLEL, or the end of a hosted program,
    /// stops their thread.
    pub stoppable: HashSet<SubId>,
}

fn each_stmt(program: &Program, mut visit: impl FnMut(&Stmt)) {
    program.subs.iter().for_each(|sub| walk(&sub.body, &mut visit));
}

/// The sub-procedures that threads start with.
pub fn started(program: &Program) -> Vec<SubId> {
    let mut started = Vec::new();
    each_stmt(program, |stmt| {
        if let Kind::Spawn { sub, .. } = stmt.kind {
            started.push(sub);
        }
    });
    started
}

pub fn stoppable_subs(program: &Program) -> HashSet<SubId> {
    // With a host, the process lives on, so whichever thread ends the program must stop the rest.
    if program.has_host() && !started(program).is_empty() {
        return program.sub_ids().collect();
    }
    let mut stops = false;
    each_stmt(program, |stmt| {
        stops |= matches!(&stmt.kind, Kind::Perform { function, .. } if function.name == "stop")
    });
    if stops { call_graph(program).reachable_from(started(program)) } else { HashSet::new() }
}

/// The globals that a started thread uses, and that anything changes. A host may change any.
pub fn shared_variables(program: &Program, summaries: &Summaries) -> Result<Variables, Diagnostic> {
    let (mut shared, mut written) = (Variables::default(), Variables::default());
    started(program).into_iter().for_each(|sub| shared.add_all(&summaries.of_sub(sub).touched));
    program.sub_ids().for_each(|sub| written.add_all(&summaries.of_sub(sub).written));
    if !program.has_host() {
        shared.keep_only(&written);
    }

    // An extension gets all the EXTERNAL variables as one value, so they are shared all or none.
    if program.variables_in(Scope::External).any(|id| shared.contains(id)) {
        shared.add_all(&program.variables_in(Scope::External).collect());
        let mut given_program = None;
        each_stmt(program, |stmt| {
            if let Kind::CallRust { takes: Takes::Program, .. } = stmt.kind {
                given_program.get_or_insert(stmt.span);
            }
        });
        if let Some(span) = given_program {
            let message = "a function that takes `&mut Program` is not supported \
                when threads share EXTERNAL variables";
            return Err(Diagnostic::error(span, message).hint("make it take `&mut Externals`"));
        }
    }
    Ok(shared)
}

/// A statement that calls or waits must not hold the lock, so its shared operands go through locals.
pub fn hoist_shared_operands(program: &mut Program, summaries: &Summaries, shared: &Variables) {
    if shared.is_empty() {
        return;
    }
    for sub in program.sub_ids() {
        let mut body = take(&mut program.subs[sub.0].body);
        Hoister { program, summaries, shared, sub }.block(&mut body);
        program.subs[sub.0].body = body;
    }
}

struct Hoister<'a> {
    program: &'a mut Program,
    summaries: &'a Summaries,
    shared: &'a Variables,
    sub: SubId,
}

impl Hoister<'_> {
    fn block(&mut self, block: &mut Block) {
        for mut stmt in take(block) {
            stmt.blocks_mut().into_iter().for_each(|inner| self.block(inner));
            let span = stmt.span;
            let mut result = None;
            match &mut stmt.kind {
                Kind::Perform { operands, target, .. } => {
                    operands.iter_mut().for_each(|operand| self.read_before(operand, span, block));
                    result = target.as_mut();
                }
                Kind::Spawn { id, .. } => result = id.as_mut(),
                Kind::Call { sub, arguments } => {
                    for (argument, parameter) in
                        arguments.iter_mut().zip(self.program.subs[sub.0].parameters.clone())
                    {
                        match argument {
                            Expr::Place(borrowed)
                                if !self.summaries.only_reads_scalar(
                                    self.program,
                                    *sub,
                                    parameter,
                                ) =>
                            {
                                borrowed
                                    .path
                                    .iter_mut()
                                    .for_each(|(_, index)| self.read_before(index, span, block));
                            }
                            copied => self.read_before(copied, span, block),
                        }
                    }
                }
                _ => {}
            }
            let stored_after = result
                .filter(|place| self.shared.any_in(&Expr::Place((**place).clone())))
                .map(|place| {
                    let local = self.program.add_local(self.sub, "result", place.ty.clone());
                    Stmt {
                        span,
                        kind: Kind::Assign(
                            std::mem::replace(place, local.clone()),
                            Expr::Place(local),
                        ),
                    }
                });
            block.push(stmt);
            block.extend(stored_after);
        }
    }

    fn read_before(&mut self, operand: &mut Expr, span: Span, block: &mut Block) {
        if self.shared.any_in(operand) {
            block.push(self.program.capture(self.sub, operand, span));
        }
    }
}
