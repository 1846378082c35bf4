//! Follows the whole program again and again, until what it knows of the numbers stops growing, and
//! notes in each place what may be read from it.
//!
//! Comparisons bound their operands, and so does serving as an index. All the elements of a class
//! of containers are one cell.

use super::classes::Classes;
use super::facts::{Facts, Growth};
use super::results;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::analyse::{Summaries, Variables, threads};
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::{LENGTH, Values};
use std::collections::{HashMap, HashSet};
use std::mem::take;

/// In these first passes bounds grow exactly, and afterwards by leaps.
const EXACT_PASSES: usize = 4;
/// A program that needs more keeps its edition's own numbers.
const MAX_PASSES: usize = 60;

/// Gives all that is ever stored in each variable.
pub fn bounds(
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
    let mut survey = Survey::new(program, summaries, shared, classes, has_threads);
    let is_settled = (0..MAX_PASSES).any(|pass| {
        // Arguments pass down the calls, and results up.
        bodies.reverse();
        survey.begin_pass(pass);
        bodies.iter_mut().for_each(|(sub, body)| survey.body(*sub, body));
        !survey.growth.has_grown
    });
    let (mut stored, any) = (survey.stored, Values::any(program.edition));
    for (sub, mut body) in bodies {
        if !is_settled {
            walk_mut(&mut body, &mut |stmt| stmt.places_mut(&mut |place, _| place.values = any));
        }
        program.subs[sub.0].body = body;
    }
    if !is_settled {
        stored.fill(any);
    }
    stored
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    Label(usize),
    /// By the order of the body's loops.
    Head(usize),
}

/// The ways out of a pass of a loop.
#[derive(Default)]
struct Jumps {
    breaks: Facts,
    continues: Facts,
}

struct Survey<'a> {
    program: &'a Program,
    edition: Edition,
    summaries: &'a Summaries,
    shared: &'a Variables,
    classes: &'a Classes,
    has_threads: bool,
    growth: Growth,
    points: HashMap<(SubId, Point), Facts>,
    stored: Vec<Values>,
    sub: SubId,
    facts: Facts,
    loops_seen: usize,
    loops: Vec<Jumps>,
}

impl<'a> Survey<'a> {
    fn new(
        program: &'a Program,
        summaries: &'a Summaries,
        shared: &'a Variables,
        classes: &'a Classes,
        has_threads: bool,
    ) -> Survey<'a> {
        let count = program.variables.len();
        Survey {
            program,
            edition: program.edition,
            summaries,
            shared,
            classes,
            has_threads,
            growth: Growth {
                resting: vec![Values::NONE; 2 * count],
                widens: false,
                has_grown: false,
            },
            points: HashMap::new(),
            stored: vec![Values::NONE; count],
            sub: SubId::MAIN,
            facts: Facts::default(),
            loops_seen: 0,
            loops: Vec::new(),
        }
    }

    /// Where a variable's resting values are. Those of the classes of containers follow the rest.
    fn cell(&self, variable: VarId) -> usize {
        match self.program.variable(variable).ty.is_scalar() {
            true => variable.0,
            false => self.stored.len() + self.classes.leader(variable),
        }
    }

    fn has_facts(&self, variable: VarId) -> bool {
        self.program.variable(variable).ty == Type::NUMBER && !self.shared.contains(variable)
    }

    fn zero(&self) -> Values {
        Values::whole(0.0, 0.0, self.edition)
    }

    /// Adds the values that come from outside the program's statements.
    fn begin_pass(&mut self, pass: usize) {
        (self.growth.widens, self.growth.has_grown) = (pass >= EXACT_PASSES, false);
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
        (self.sub, self.facts, self.loops_seen) = (sub, Facts::at_entry(), 0);
        let program = self.program;
        let starts = sub == SubId::MAIN && !program.has_host();
        let globals = starts.then(|| program.variables_in(Scope::Global)).into_iter().flatten();
        for variable in globals.chain(program.subs[sub.0].locals.iter().copied()) {
            if self.has_facts(variable) {
                self.store(variable, self.zero());
            }
        }
        self.block(body);
        self.leave();
    }

    fn leave(&mut self) {
        take(&mut self.facts).settle(|_| true, &mut self.growth);
    }

    /// Adds to what a variable may hold at any time.
    fn add(&mut self, variable: VarId, values: Values) {
        self.stored[variable.0] = self.stored[variable.0].or(values);
        self.growth.settle(self.cell(variable), values);
    }

    fn store(&mut self, variable: VarId, values: Values) {
        if self.has_facts(variable) {
            self.stored[variable.0] = self.stored[variable.0].or(values);
            self.facts.set(variable, values, &mut self.growth);
        } else if self.program.variable(variable).ty.scalar == Scalar::Number {
            self.add(variable, values);
        }
    }

    fn note(&self, place: &mut Place) {
        place.values = match self.has_facts(place.variable) {
            true => self.facts.get(place.variable, &self.growth),
            false => self.growth.resting[self.cell(place.variable)],
        };
    }

    fn note_all(&self, place: &mut Place) {
        place.places_mut(false, &mut |place, _| self.note(place));
    }

    fn narrow(&mut self, operand: &Expr, narrow: impl Fn(Values) -> Values) {
        if let Expr::Place(Place { variable, .. }) = *operand
            && self.has_facts(variable)
        {
            let values = narrow(self.facts.get(variable, &self.growth));
            self.facts.set(variable, values, &mut self.growth);
        }
    }

    /// The program goes on only if the place's indexes were in range.
    fn reached(&mut self, place: &Place) {
        for (_, index) in place.path.iter().filter(|step| step.0 == Container::List) {
            self.narrow(index, |values| values.within(0.0, LENGTH));
        }
    }

    fn block(&mut self, block: &mut Block) {
        block.iter_mut().for_each(|stmt| self.stmt(stmt));
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        if !matches!(stmt.kind, Kind::If { .. } | Kind::Loop { .. }) {
            stmt.places_mut(&mut |place, _| self.note(place));
        }
        if let Kind::Assign(..) | Kind::Change { .. } | Kind::Call { .. } | Kind::Display(_) =
            stmt.kind
        {
            stmt.places(&mut |place, _| self.reached(place));
        }
        let (edition, any) = (self.edition, Values::any(self.edition));
        match &mut stmt.kind {
            Kind::Assign(target, value)
            | Kind::Change { target, method: "push", operand: Some(value) } => {
                if let Expr::Apply(function, operands, _) = value
                    && function.name == "character_at"
                {
                    self.narrow(&operands[0], |values| values.within(-1.0, LENGTH));
                }
                self.store(target.variable, results::of(value, edition));
            }
            Kind::Perform { function, operands, target, reports } => {
                reports.iter().for_each(|(_, place)| self.store(place.variable, any));
                if let Some(target) = target {
                    self.note_all(target);
                    self.store(
                        target.variable,
                        results::of_function(function.name, operands, edition),
                    );
                }
            }
            Kind::Call { sub, arguments } => self.call(*sub, arguments),
            Kind::CallRust { .. } => {
                let is_global = |variable| self.program.variable(variable).is_global();
                self.facts.settle(is_global, &mut self.growth);
                self.facts.forget(is_global);
            }
            Kind::Spawn { id, .. } => id.iter().for_each(|id| self.store(id.variable, any)),
            Kind::If { arms, otherwise } => {
                let mut after = Facts::default();
                for (_, condition, then) in arms {
                    let fails = self.test(condition);
                    self.block(then);
                    after.merge(std::mem::replace(&mut self.facts, fails), &mut self.growth);
                }
                self.block(otherwise);
                self.facts.merge(after, &mut self.growth);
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
                    let ended = this.facts.clone();
                    this.store(variable, results::of_counter(range, edition));
                    ended
                });
            }
            Kind::Each { item, source, body, .. } => self.repeat(body, &mut Vec::new(), |this| {
                let ended = this.facts.clone();
                this.note_all(item);
                this.store(item.variable, source.values);
                ended
            }),
            Kind::Break | Kind::Continue => {
                if let Some(Jumps { breaks, continues }) = self.loops.last_mut() {
                    let jumps = if matches!(stmt.kind, Kind::Break) { breaks } else { continues };
                    jumps.merge(take(&mut self.facts), &mut self.growth);
                }
            }
            Kind::Return | Kind::Exit => self.leave(),
            Kind::Label(label) => self.pass_through(Point::Label(*label)),
            Kind::Goto(label) => _ = self.go_to(Point::Label(*label)),
            Kind::Remark(_) | Kind::Touch(_) | Kind::Display(_) | Kind::Change { .. } => {}
        }
    }

    fn go_to(&mut self, point: Point) -> &Facts {
        let known = self.points.entry((self.sub, point)).or_default();
        known.accumulate(take(&mut self.facts), &mut self.growth);
        known
    }

    fn pass_through(&mut self, point: Point) {
        self.facts = self.go_to(point).clone();
    }

    /// `begin` starts a pass, and gives the facts for when there is none.
    fn repeat(
        &mut self,
        body: &mut Block,
        step: &mut Block,
        begin: impl FnOnce(&mut Self) -> Facts,
    ) {
        let head = Point::Head(self.loops_seen);
        self.loops_seen += 1;
        self.pass_through(head);
        let ended = begin(self);
        self.loops.push(Jumps { breaks: ended, continues: Facts::default() });
        self.block(body);
        let Jumps { breaks, continues } = self.loops.pop().unwrap_or_default();
        self.facts.merge(continues, &mut self.growth);
        self.block(step);
        self.go_to(head);
        self.facts = breaks;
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
        self.facts.settle(|variable| effects.touched.contains(variable), &mut self.growth);
        self.facts.forget(|variable| effects.written.contains(variable));
        for (argument, &parameter) in numbers() {
            if let Expr::Place(lent) = argument
                && self.summaries.writes_parameter(sub, parameter)
            {
                self.store(lent.variable, self.growth.resting[parameter.0]);
            }
        }
    }

    /// Goes on where the condition holds, and gives the facts for where it fails.
    fn test(&mut self, condition: &mut Condition) -> Facts {
        let is_any = matches!(condition, Condition::Any(_));
        if let Condition::All(parts) | Condition::Any(parts) = condition {
            let mut decided = Facts::default();
            for part in parts {
                let mut leaving = self.test(part);
                if is_any {
                    std::mem::swap(&mut leaving, &mut self.facts);
                }
                decided.merge(leaving, &mut self.growth);
            }
            return if is_any { std::mem::replace(&mut self.facts, decided) } else { decided };
        }
        condition.places_mut(&mut |place, _| self.note(place));
        condition.places(&mut |place, _| self.reached(place));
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
        let Some((left, comparison, right)) = compared else { return self.facts.clone() };
        let [a, b] = [left, right].map(|operand| results::of(operand, self.edition));
        let assume = |this: &mut Self, comparison: Comparison| {
            this.narrow(left, |values| values.such_that(comparison, b));
            this.narrow(right, |values| values.such_that(comparison.mirrored(), a));
        };
        let before = self.facts.clone();
        // With a NaN, a comparison and its opposite may both fail.
        if (a.is_finite() && b.is_finite()) || comparison == Comparison::NotEqual {
            assume(self, comparison.opposite());
        }
        let fails = std::mem::replace(&mut self.facts, before);
        assume(self, comparison);
        fails
    }
}
