//! Value range analysis: interprets the whole program over intervals until a fixed point, and
//! annotates each place with the values that may be read from it.
//!
//! A comparison narrows its operands, and a list access narrows its index. All the elements of a
//! class of containers share one range.

use super::classes::Classes;
use super::results;
use super::state::{Fixpoint, State};
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::analyse::{Summaries, Variables, threads};
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::{MAX_LENGTH, Values};
use std::collections::{HashMap, HashSet};
use std::mem::take;

/// Widening starts after this many passes.
const EXACT_PASSES: usize = 4;
/// If the analysis has not converged by then, every NUMBER keeps the edition's general type.
const MAX_PASSES: usize = 60;

/// Returns the values that are ever stored in each variable.
pub fn analyse(
    program: &mut Program,
    subs: &[SubId],
    summaries: &Summaries,
    shared: &Variables,
    classes: &Classes,
) -> Vec<Values> {
    let has_threads = !threads::started(program).is_empty();
    let kept: HashSet<&SubId> = subs.iter().collect();
    let order = summaries.callees_first.iter().filter(|sub| kept.contains(sub));
    let mut bodies = Vec::from_iter(order.map(|&sub| (sub, take(&mut program.subs[sub.0].body))));
    let mut analysis = Analysis::new(program, summaries, shared, classes, has_threads);
    let converged = (0..MAX_PASSES).any(|pass| {
        // Arguments flow down the call graph and results flow up, so the direction alternates.
        bodies.reverse();
        analysis.begin_pass(pass);
        bodies.iter_mut().for_each(|(sub, body)| analysis.body(*sub, body));
        !analysis.fixpoint.changed
    });
    let (mut stored, any) = (analysis.stored, Values::any(program.edition));
    for (sub, mut body) in bodies {
        if !converged {
            walk_mut(&mut body, &mut |stmt| stmt.places_mut(&mut |place, _| place.values = any));
        }
        program.subs[sub.0].body = body;
    }
    if !converged {
        stored.fill(any);
    }
    stored
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    Label(usize),
    /// A loop's head, numbered in source order.
    Head(usize),
}

/// The states at a loop's BREAKs and CONTINUEs.
#[derive(Default)]
struct Jumps {
    breaks: State,
    continues: State,
}

struct Analysis<'a> {
    program: &'a Program,
    edition: Edition,
    summaries: &'a Summaries,
    shared: &'a Variables,
    classes: &'a Classes,
    has_threads: bool,
    fixpoint: Fixpoint,
    points: HashMap<(SubId, Point), State>,
    stored: Vec<Values>,
    sub: SubId,
    state: State,
    loops_seen: usize,
    loops: Vec<Jumps>,
}

impl<'a> Analysis<'a> {
    fn new(
        program: &'a Program,
        summaries: &'a Summaries,
        shared: &'a Variables,
        classes: &'a Classes,
        has_threads: bool,
    ) -> Analysis<'a> {
        let count = program.variables.len();
        Analysis {
            program,
            edition: program.edition,
            summaries,
            shared,
            classes,
            has_threads,
            fixpoint: Fixpoint {
                invariants: vec![Values::NONE; 2 * count],
                widens: false,
                changed: false,
            },
            points: HashMap::new(),
            stored: vec![Values::NONE; count],
            sub: SubId::MAIN,
            state: State::default(),
            loops_seen: 0,
            loops: Vec::new(),
        }
    }

    /// A variable's index in `Fixpoint::invariants`. Classes of containers come after the scalars.
    fn cell(&self, variable: VarId) -> usize {
        match self.program.variable(variable).ty.is_scalar() {
            true => variable.0,
            false => self.stored.len() + self.classes.representative(variable),
        }
    }

    fn is_tracked(&self, variable: VarId) -> bool {
        self.program.variable(variable).ty == Type::NUMBER && !self.shared.contains(variable)
    }

    fn zero(&self) -> Values {
        Values::whole(0.0, 0.0, self.edition)
    }

    /// Adds the values that come from outside the program's statements.
    fn begin_pass(&mut self, pass: usize) {
        (self.fixpoint.widens, self.fixpoint.changed) = (pass >= EXACT_PASSES, false);
        self.stored.fill(Values::NONE);
        let (program, any) = (self.program, Values::any(self.edition));
        for (id, variable) in (0..).map(VarId).zip(&program.variables) {
            let is_open =
                variable.scope == Scope::External || (variable.is_global() && program.has_host());
            if is_open || self.shared.contains(id) {
                self.add(id, any);
            } else if variable.ty.containers.contains(&Container::Map)
                || (self.has_threads && variable.is_global())
            {
                // A missing key is 0, and so is each global that a thread does not share.
                self.add(id, self.zero());
            }
        }
        let started = program.sub_ids().filter(|sub| program.subs[sub.0].kind == SubKind::Parallel);
        for sub in program.entries().chain(started) {
            program.subs[sub.0].parameters.iter().for_each(|&parameter| self.add(parameter, any));
        }
    }

    fn body(&mut self, sub: SubId, body: &mut Block) {
        (self.sub, self.state, self.loops_seen) = (sub, State::at_entry(), 0);
        let program = self.program;
        let starts = sub == SubId::MAIN && !program.has_host();
        let globals = starts.then(|| program.variables_in(Scope::Global)).into_iter().flatten();
        for variable in globals.chain(program.subs[sub.0].locals.iter().copied()) {
            if self.is_tracked(variable) {
                self.store(variable, self.zero());
            }
        }
        self.block(body);
        self.leave();
    }

    fn leave(&mut self) {
        take(&mut self.state).spill(|_| true, &mut self.fixpoint);
    }

    /// Adds to what a variable may hold at any time.
    fn add(&mut self, variable: VarId, values: Values) {
        self.stored[variable.0] = self.stored[variable.0].or(values);
        self.fixpoint.spill(self.cell(variable), values);
    }

    fn store(&mut self, variable: VarId, values: Values) {
        if self.is_tracked(variable) {
            self.stored[variable.0] = self.stored[variable.0].or(values);
            self.state.set(variable, values, &mut self.fixpoint);
        } else if self.program.variable(variable).ty.scalar == Scalar::Number {
            self.add(variable, values);
        }
    }

    fn annotate(&self, place: &mut Place) {
        place.values = match self.is_tracked(place.variable) {
            true => self.state.get(place.variable, &self.fixpoint),
            false => self.fixpoint.invariants[self.cell(place.variable)],
        };
    }

    fn annotate_all(&self, place: &mut Place) {
        place.places_mut(false, &mut |place, _| self.annotate(place));
    }

    fn narrow(&mut self, operand: &Expr, narrow: impl Fn(Values) -> Values) {
        if let Expr::Place(Place { variable, .. }) = *operand
            && self.is_tracked(variable)
        {
            let values = narrow(self.state.get(variable, &self.fixpoint));
            self.state.set(variable, values, &mut self.fixpoint);
        }
    }

    /// The program goes on only if the place's indexes were in range.
    fn assume_in_range(&mut self, place: &Place) {
        for (_, index) in place.path.iter().filter(|step| step.0 == Container::List) {
            self.narrow(index, |values| values.within(0.0, MAX_LENGTH));
        }
    }

    fn block(&mut self, block: &mut Block) {
        block.iter_mut().for_each(|stmt| self.stmt(stmt));
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        if !matches!(stmt.kind, Kind::If { .. } | Kind::Loop { .. }) {
            stmt.places_mut(&mut |place, _| self.annotate(place));
        }
        if let Kind::Assign(..) | Kind::Change { .. } | Kind::Call { .. } | Kind::Display(_) =
            stmt.kind
        {
            stmt.places(&mut |place, _| self.assume_in_range(place));
        }
        let (edition, any) = (self.edition, Values::any(self.edition));
        match &mut stmt.kind {
            Kind::Assign(target, value)
            | Kind::Change { target, method: "push", operand: Some(value) } => {
                if let Expr::Apply(function, operands, _) = value
                    && function.name == "character_at"
                {
                    self.narrow(&operands[0], |values| values.within(-1.0, MAX_LENGTH));
                }
                self.store(target.variable, results::of(value, edition));
            }
            Kind::Perform { function, operands, target, reports } => {
                reports.iter().for_each(|(_, place)| self.store(place.variable, any));
                if let Some(target) = target {
                    self.annotate_all(target);
                    self.store(
                        target.variable,
                        results::of_function(function.name, operands, edition),
                    );
                }
            }
            Kind::Call { sub, arguments } => self.call(*sub, arguments),
            Kind::CallRust { .. } => {
                let is_global = |variable| self.program.variable(variable).is_global();
                self.state.spill(is_global, &mut self.fixpoint);
                self.state.forget(is_global);
            }
            Kind::Spawn { id, .. } => id.iter().for_each(|id| self.store(id.variable, any)),
            Kind::If { arms, otherwise } => {
                let mut after = State::default();
                for (_, condition, then) in arms {
                    let fails = self.test(condition);
                    self.block(then);
                    after.merge(std::mem::replace(&mut self.state, fails), &mut self.fixpoint);
                }
                self.block(otherwise);
                self.state.merge(after, &mut self.fixpoint);
            }
            Kind::Loop { condition, body, step } => self.repeat(body, step, |this| {
                condition.as_mut().map(|condition| this.test(condition)).unwrap_or_default()
            }),
            Kind::For { counter, range, body } => {
                let variable = counter.variable;
                if !results::counts_in_integers(range, edition) {
                    self.stored[variable.0] = any;
                }
                self.repeat(body, &mut Vec::new(), |this| {
                    let ended = this.state.clone();
                    this.store(variable, results::of_counter(range, edition));
                    ended
                });
            }
            Kind::Each { item, source, body, .. } => self.repeat(body, &mut Vec::new(), |this| {
                let ended = this.state.clone();
                this.annotate_all(item);
                this.store(item.variable, source.values);
                ended
            }),
            Kind::Break | Kind::Continue => {
                if let Some(Jumps { breaks, continues }) = self.loops.last_mut() {
                    let jumps = if matches!(stmt.kind, Kind::Break) { breaks } else { continues };
                    jumps.merge(take(&mut self.state), &mut self.fixpoint);
                }
            }
            Kind::Return | Kind::Exit => self.leave(),
            Kind::Label(label) => self.pass_through(Point::Label(*label)),
            Kind::Goto(label) => _ = self.go_to(Point::Label(*label)),
            Kind::Comment(_) | Kind::Touch(_) | Kind::Display(_) | Kind::Change { .. } => {}
        }
    }

    fn go_to(&mut self, point: Point) -> &State {
        let known = self.points.entry((self.sub, point)).or_default();
        known.accumulate(take(&mut self.state), &mut self.fixpoint);
        known
    }

    fn pass_through(&mut self, point: Point) {
        self.state = self.go_to(point).clone();
    }

    /// `begin` enters an iteration, and returns the state in which the loop exits instead.
    fn repeat(
        &mut self,
        body: &mut Block,
        step: &mut Block,
        begin: impl FnOnce(&mut Self) -> State,
    ) {
        let head = Point::Head(self.loops_seen);
        self.loops_seen += 1;
        self.pass_through(head);
        let ended = begin(self);
        self.loops.push(Jumps { breaks: ended, continues: State::default() });
        self.block(body);
        let Jumps { breaks, continues } = self.loops.pop().unwrap_or_default();
        self.state.merge(continues, &mut self.fixpoint);
        self.block(step);
        self.go_to(head);
        self.state = breaks;
    }

    fn call(&mut self, sub: SubId, arguments: &[Expr]) {
        let (parameters, effects) =
            (&self.program.subs[sub.0].parameters, self.summaries.of_sub(sub));
        let numbers = || {
            arguments.iter().zip(parameters).filter(|(argument, _)| argument.ty() == Type::NUMBER)
        };
        for (argument, &parameter) in numbers() {
            self.add(parameter, results::of(argument, self.edition));
        }
        self.state.spill(|variable| effects.touched.contains(variable), &mut self.fixpoint);
        self.state.forget(|variable| effects.written.contains(variable));
        for (argument, &parameter) in numbers() {
            if let Expr::Place(lent) = argument
                && self.summaries.writes_parameter(sub, parameter)
            {
                self.store(lent.variable, self.fixpoint.invariants[parameter.0]);
            }
        }
    }

    /// Narrows the state to where the condition holds, and returns the state where it fails.
    fn test(&mut self, condition: &mut Condition) -> State {
        let is_any = matches!(condition, Condition::Any(_));
        if let Condition::All(parts) | Condition::Any(parts) = condition {
            let mut decided = State::default();
            for part in parts {
                let mut leaving = self.test(part);
                if is_any {
                    std::mem::swap(&mut leaving, &mut self.state);
                }
                decided.merge(leaving, &mut self.fixpoint);
            }
            return if is_any { std::mem::replace(&mut self.state, decided) } else { decided };
        }
        condition.places_mut(&mut |place, _| self.annotate(place));
        condition.places(&mut |place, _| self.assume_in_range(place));
        let compared = match &*condition {
            Condition::Compare(left, comparison, right) if left.ty() == Type::NUMBER => {
                Some((left, *comparison, right))
            }
            Condition::InRange { operands, inclusive } => {
                let comparison = results::test_of_range(&operands[2], *inclusive, self.edition);
                comparison.map(|comparison| (&operands[0], comparison, &operands[1]))
            }
            _ => None,
        };
        let Some((left, comparison, right)) = compared else { return self.state.clone() };
        let [a, b] = [left, right].map(|operand| results::of(operand, self.edition));
        let assume = |this: &mut Self, comparison: Comparison| {
            this.narrow(left, |values| values.constrained(comparison, b));
            this.narrow(right, |values| values.constrained(comparison.mirrored(), a));
        };
        let before = self.state.clone();
        // With a NaN, a comparison and its opposite may both fail.
        if (a.is_finite() && b.is_finite()) || comparison == Comparison::NotEqual {
            assume(self, comparison.opposite());
        }
        let fails = std::mem::replace(&mut self.state, before);
        assume(self, comparison);
        fails
    }
}
