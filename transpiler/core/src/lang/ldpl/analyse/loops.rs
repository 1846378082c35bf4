//! Chooses each FOR loop's form.
//!
//! LDPL's counter is an ordinary variable: the body may change it or the loop's end, and it keeps
//! its value afterwards. Where nothing takes advantage of that, the loop gets a variable of its own
//! and becomes a Rust `for`. Any other FOR becomes the `while` loop that it stands for. The variable
//! of a FOR EACH is treated alike.

use super::Variables;
use super::effects::{Effects, Summaries};
use crate::lang::ldpl::tree::*;
use crate::source::Span;
use std::collections::{HashMap, HashSet};
use std::mem::take;

/// Returns the variables that have been replaced by loop bindings.
pub fn choose_forms(program: &mut Program, summaries: &Summaries, shared: &Variables) -> Variables {
    let mut finder =
        Finder { program, summaries, shared, candidates: HashMap::new(), observed: HashSet::new() };
    program.sub_ids().for_each(|sub| finder.find_candidates(sub));
    let globals: HashSet<VarId> = finder
        .candidates
        .values()
        .copied()
        .filter(|&id| program.variable(id).is_global())
        .collect();
    program.sub_ids().for_each(|sub| finder.find_observed(sub, &globals));
    let Finder { mut candidates, observed, .. } = finder;
    candidates.retain(|_, variable| !observed.contains(variable));
    for sub in program.sub_ids() {
        let mut body = take(&mut program.subs[sub.0].body);
        Rewrite { program, summaries, shared, chosen: &candidates, sub }.block(&mut body);
        program.subs[sub.0].body = body;
    }
    candidates.into_values().collect()
}

/// The loops that could have their own variable, each with the one that it has now.
type Candidates = HashMap<(SubId, Span), VarId>;

struct Finder<'a> {
    program: &'a Program,
    summaries: &'a Summaries,
    shared: &'a Variables,
    candidates: Candidates,
    /// Variables that may be read for the value that such a loop left in them.
    observed: HashSet<VarId>,
}

impl Finder<'_> {
    fn find_candidates(&mut self, sub: SubId) {
        let body = &self.program.subs[sub.0].body;
        let gotos = count_gotos(body);
        walk(body, &mut |stmt| {
            if let Some(variable) = self.own_variable(stmt, &gotos) {
                self.candidates.insert((sub, stmt.span), variable);
            }
        });
    }

    fn own_variable(&self, stmt: &Stmt, gotos: &HashMap<usize, usize>) -> Option<VarId> {
        let (Kind::For { counter: place, body, .. } | Kind::Each { item: place, body, .. }) =
            &stmt.kind
        else {
            return None;
        };
        let variable = place.whole()?;
        let mut changed = self.summaries.of_block(self.program, body).written;
        let mut called = Effects::default();
        walk(body, &mut |inner| self.summaries.add_called(self.program, inner, &mut called));
        // A host may look at a global after any call, even one that an error has cut short.
        let is_unseen = match self.program.variable(variable).scope {
            Scope::Global => !self.program.has_host(),
            scope => scope == Scope::Local,
        };
        let is_private = is_unseen
            && !self.shared.contains(variable)
            && !changed.contains(variable)
            && !called.touched.contains(variable);
        let Kind::For { range, .. } = &stmt.kind else { return is_private.then_some(variable) };
        changed.insert(variable);
        changed.add_all(self.shared);
        let is_fixed = !changed.any_in(&range.to)
            && !changed.any_in(&range.step)
            && !self.shared.any_in(&range.from);
        (is_private && is_fixed && !is_entered(body, gotos)).then_some(variable)
    }

    fn find_observed(&mut self, sub: SubId, globals: &HashSet<VarId>) {
        let body = &self.program.subs[sub.0].body;
        let mut watched = Variables::default();
        walk(body, &mut |stmt| {
            watched.extend(self.candidates.get(&(sub, stmt.span)).copied());
            stmt.places(&mut |place, _| watched.extend(globals.get(&place.variable).copied()));
        });
        let at_entry = watched.iter().filter(|id| sub != SubId::MAIN && globals.contains(id));
        let mut stale = at_entry.collect();
        StaleReads { finder: self, sub, watched: &watched, bound: Vec::new() }
            .block(body, &mut stale);
    }
}

fn count_gotos(block: &[Stmt]) -> HashMap<usize, usize> {
    let mut gotos = HashMap::new();
    walk(block, &mut |stmt| {
        if let Kind::Goto(label) = stmt.kind {
            *gotos.entry(label).or_default() += 1;
        }
    });
    gotos
}

fn is_entered(body: &[Stmt], all_gotos: &HashMap<usize, usize>) -> bool {
    let inside = count_gotos(body);
    let mut entered = false;
    walk(body, &mut |stmt| {
        entered |=
            matches!(stmt.kind, Kind::Label(label) if inside.get(&label) != all_gotos.get(&label))
    });
    entered
}

/// Finds the reads of stale variables in one body. A variable is stale where a candidate loop may
/// have been the last to set it.
struct StaleReads<'a, 'finder> {
    finder: &'a mut Finder<'finder>,
    sub: SubId,
    watched: &'a Variables,
    /// The variables of the candidate loops around this point.
    bound: Vec<VarId>,
}

impl StaleReads<'_, '_> {
    fn block(&mut self, block: &[Stmt], stale: &mut Variables) {
        block.iter().for_each(|stmt| self.stmt(stmt, stale));
    }

    fn stmt(&mut self, stmt: &Stmt, stale: &mut Variables) {
        let own = self.finder.candidates.get(&(self.sub, stmt.span)).copied();
        match &stmt.kind {
            Kind::If { .. } => {
                self.own_places(stmt, stale);
                let before = take(stale);
                for inner in stmt.blocks() {
                    let mut after = before.clone();
                    self.block(inner, &mut after);
                    stale.add_all(&after);
                }
            }
            Kind::Loop { body, .. } | Kind::For { body, .. } | Kind::Each { body, .. } => {
                walk(body, &mut |inner| self.invalidate(inner, stale));
                let mut inside = stale.clone();
                self.own_places(stmt, &mut inside);
                if let (Kind::For { counter, .. }, None) = (&stmt.kind, own) {
                    // The step reads the counter, whatever the body has done to it.
                    if stale.contains(counter.variable) && self.invalidates(body, counter.variable)
                    {
                        self.finder.observed.insert(counter.variable);
                    }
                }
                self.bound.extend(own);
                self.block(body, &mut inside);
                self.bound.pop_if(|_| own.is_some());
            }
            _ => self.own_places(stmt, stale),
        }
        self.invalidate(stmt, stale);
    }

    fn invalidates(&self, body: &[Stmt], variable: VarId) -> bool {
        let mut invalidated = Variables::default();
        walk(body, &mut |inner| self.invalidate(inner, &mut invalidated));
        invalidated.contains(variable)
    }

    fn own_places(&mut self, stmt: &Stmt, stale: &mut Variables) {
        let replaces = !matches!(stmt.kind, Kind::Change { .. });
        stmt.places(&mut |place, stored| {
            if stored && replaces && place.path.is_empty() {
                stale.remove(place.variable);
            } else if stale.contains(place.variable) && !self.bound.contains(&place.variable) {
                self.finder.observed.insert(place.variable);
            }
        });
    }

    fn invalidate(&self, stmt: &Stmt, stale: &mut Variables) {
        match stmt.kind {
            Kind::Label(_) => stale.add_all(self.watched),
            Kind::For { .. } | Kind::Each { .. } => {
                stale.extend(self.finder.candidates.get(&(self.sub, stmt.span)).copied())
            }
            Kind::Call { .. } | Kind::CallRust { .. } if !self.watched.is_empty() => {
                let mut called = Effects::default();
                self.finder.summaries.add_called(self.finder.program, stmt, &mut called);
                called.written.keep_only(self.watched);
                stale.add_all(&called.written);
            }
            _ => {}
        }
    }
}

struct Rewrite<'a> {
    program: &'a mut Program,
    summaries: &'a Summaries,
    shared: &'a Variables,
    chosen: &'a Candidates,
    sub: SubId,
}

impl Rewrite<'_> {
    fn block(&mut self, block: &mut Block) {
        for mut stmt in take(block) {
            let span = stmt.span;
            if let Kind::Each { item, source, body, .. } = &mut stmt.kind {
                // The container is found once, whatever becomes of its indexes.
                let mut changed = self.summaries.of_block(self.program, body).written;
                changed.insert(item.variable);
                changed.add_all(self.shared);
                let beside = block.pop_if(|last| matches!(last.kind, Kind::Comment(_)));
                for (_, index) in source.path.iter_mut().filter(|(_, index)| changed.any_in(index))
                {
                    block.push(self.program.capture(self.sub, index, span));
                }
                block.extend(beside);
            }
            let chosen = self.chosen.contains_key(&(self.sub, span));
            if let (
                Kind::For { counter: place, body, .. } | Kind::Each { item: place, body, .. },
                true,
            ) = (&mut stmt.kind, chosen)
            {
                self.bind(place, body);
            }
            stmt.blocks_mut().into_iter().for_each(|inner| self.block(inner));
            match stmt.kind {
                Kind::For { counter, range, body } if !chosen => block.extend(
                    desugar_for(span, counter, *range, body).map(|kind| Stmt { span, kind }),
                ),
                kind => block.push(Stmt { span, kind }),
            }
        }
    }

    fn bind(&mut self, place: &mut Place, body: &mut Block) {
        let old = place.variable;
        let name = self.program.variable(old).name.clone();
        place.variable = self.program.add_variable(name, place.ty.clone(), Scope::Binding);
        walk_mut(body, &mut |stmt| {
            stmt.places_mut(&mut |inner, _| {
                if inner.variable == old {
                    inner.variable = place.variable;
                }
            });
        });
    }
}

fn desugar_for(
    span: Span,
    counter: Place,
    Range { from, to, step, inclusive }: Range,
    body: Block,
) -> [Kind; 2] {
    let current = Expr::Place(counter.clone());
    let condition = match (step.literal().map(|step| step >= 0.0), inclusive) {
        (None, _) => Condition::InRange {
            operands: Box::new([current.clone(), to, step.clone()]),
            inclusive,
        },
        (Some(true), false) => Condition::Compare(current.clone(), Comparison::Less, to),
        (Some(true), true) => Condition::Compare(current.clone(), Comparison::AtMost, to),
        (Some(false), false) => Condition::Compare(current.clone(), Comparison::Greater, to),
        (Some(false), true) => Condition::Compare(current.clone(), Comparison::AtLeast, to),
    };
    let next = current.binary(Arithmetic::Add, step);
    [
        Kind::Assign(counter.clone(), from),
        Kind::Loop {
            condition: Some(condition),
            body,
            step: vec![Stmt { span, kind: Kind::Assign(counter, next) }],
        },
    ]
}
