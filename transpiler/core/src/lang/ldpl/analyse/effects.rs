//! What each sub-procedure reads and changes, through everything that it calls.

use super::Variables;
use crate::lang::ldpl::forms::FunctionKind;
use crate::lang::ldpl::tree::*;
use crate::mir::CallGraph;
use std::collections::HashSet;

/// What a function is given besides its parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Receiver {
    #[default]
    Nothing,
    Io,
    Program,
}

#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    pub touched: Variables,
    pub written: Variables,
    /// The widest receiver that the block or sub-procedure needs, its calls included.
    pub receiver: Receiver,
}

impl Effects {
    fn add_all(&mut self, more: &Effects) {
        self.touched.add_all(&more.touched);
        self.written.add_all(&more.written);
        self.receiver = self.receiver.max(more.receiver);
    }
}

pub struct Summaries {
    /// Each sub-procedure's effects on globals.
    effects: Vec<Effects>,
    written_parameters: Vec<HashSet<VarId>>,
    /// Each sub-procedure comes after those that it calls, unless they call it too.
    pub callees_first: Vec<SubId>,
    pub recursive: HashSet<SubId>,
    /// Those that are recursive, or that lead to one which is.
    pub may_recurse: HashSet<SubId>,
    externals: Variables,
    external_subs: Vec<SubId>,
}

impl Summaries {
    /// The `stoppable` sub-procedures need the `Io` to see whether they have been stopped.
    pub fn of(program: &Program, stoppable: &HashSet<SubId>) -> Summaries {
        let globals = program
            .variables_in(Scope::Global)
            .chain(program.variables_in(Scope::External))
            .collect();
        let mut summaries = Summaries {
            effects: vec![Effects::default(); program.subs.len()],
            written_parameters: vec![HashSet::new(); program.subs.len()],
            callees_first: Vec::new(),
            recursive: HashSet::new(),
            may_recurse: HashSet::new(),
            externals: program.variables_in(Scope::External).collect(),
            external_subs: external_subs(program),
        };
        let calls = call_graph(program);
        for group in calls.components() {
            let recursive = calls.is_recursive(group[0]);
            while summaries.refine(program, group, &globals, stoppable) && recursive {}
            summaries.recursive.extend(group.iter().filter(|_| recursive));
            summaries.callees_first.extend(group);
        }
        summaries.may_recurse = calls.leading_to(summaries.recursive.iter().copied());
        summaries
    }

    /// Goes once over sub-procedures that all call each other, and says whether it learned anything.
    fn refine(
        &mut self,
        program: &Program,
        group: &[SubId],
        globals: &Variables,
        stoppable: &HashSet<SubId>,
    ) -> bool {
        let mut common = Effects::default();
        let mut changed = false;
        for &id in group {
            let sub = &program.subs[id.0];
            let own = self.of_block(program, &sub.body);
            for &parameter in
                sub.parameters.iter().filter(|&&parameter| own.written.contains(parameter))
            {
                changed |= self.written_parameters[id.0].insert(parameter);
            }
            common.add_all(&own);
            if id == SubId::MAIN || sub.kind == SubKind::External {
                common.receiver = Receiver::Program;
            } else if stoppable.contains(&id) {
                common.receiver = common.receiver.max(Receiver::Io);
            }
        }
        common.touched.keep_only(globals);
        common.written.keep_only(globals);
        if !common.touched.is_empty() {
            common.receiver = Receiver::Program;
        }
        group.iter().for_each(|id| self.effects[id.0].clone_from(&common));
        changed
    }

    pub fn of_sub(&self, sub: SubId) -> &Effects {
        &self.effects[sub.0]
    }

    pub fn writes_parameter(&self, sub: SubId, parameter: VarId) -> bool {
        self.written_parameters[sub.0].contains(&parameter)
    }

    /// Whether an argument can be passed by value, provided that nothing changes its variable
    /// during the call.
    pub fn only_reads_scalar(&self, program: &Program, sub: SubId, parameter: VarId) -> bool {
        program.variable(parameter).ty.is_scalar() && !self.writes_parameter(sub, parameter)
    }

    pub fn of_block(&self, program: &Program, block: &[Stmt]) -> Effects {
        let mut effects = Effects::default();
        walk(block, &mut |stmt| {
            stmt.places(&mut |place, stored| {
                effects.touched.insert(place.variable);
                if stored || place.creates_keys() {
                    effects.written.insert(place.variable);
                }
            });
            self.add_called(program, stmt, &mut effects);
        });
        effects
    }

    /// Adds what a statement does through whatever it calls.
    pub fn add_called(&self, program: &Program, stmt: &Stmt, effects: &mut Effects) {
        let needs = match &stmt.kind {
            Kind::Call { sub, arguments } => {
                effects.add_all(self.of_sub(*sub));
                for (argument, &parameter) in arguments.iter().zip(&program.subs[sub.0].parameters)
                {
                    if let (Expr::Place(place), true) =
                        (argument, self.writes_parameter(*sub, parameter))
                    {
                        effects.written.insert(place.variable);
                    }
                }
                Receiver::Nothing
            }
            Kind::CallRust { takes: Takes::Nothing, .. } | Kind::Display(_) => Receiver::Io,
            Kind::CallRust { takes, .. } => {
                effects.touched.add_all(&self.externals);
                effects.written.add_all(&self.externals);
                let callable = self.external_subs.iter().filter(|_| *takes == Takes::Program);
                callable.for_each(|&sub| effects.add_all(self.of_sub(sub)));
                Receiver::Program
            }
            Kind::Spawn { .. } => Receiver::Program,
            Kind::Perform { function, .. }
                if matches!(function.kind, FunctionKind::Command | FunctionKind::Io) =>
            {
                Receiver::Io
            }
            _ => Receiver::Nothing,
        };
        effects.receiver = effects.receiver.max(needs);
    }
}

fn external_subs(program: &Program) -> Vec<SubId> {
    program.sub_ids().filter(|id| program.subs[id.0].kind == SubKind::External).collect()
}

/// Who calls whom on one thread. An extension that has the program may call any EXTERNAL SUB.
pub fn call_graph(program: &Program) -> CallGraph<SubId> {
    let external = external_subs(program);
    CallGraph::new(program.subs.iter().map(|sub| {
        let mut callees = Vec::new();
        walk(&sub.body, &mut |stmt| match stmt.kind {
            Kind::Call { sub, .. } => callees.push(sub),
            Kind::CallRust { takes: Takes::Program, .. } => callees.extend(&external),
            _ => {}
        });
        callees
    }))
}
