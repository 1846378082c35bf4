//! Chooses the Rust type of each variable's numbers.

use super::classes::{Classes, each_stmt};
use super::results;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::{EXACT, Values};
use std::collections::{HashMap, HashSet};

/// Generalising one variable may force another, and each round rewrites the program. After this
/// many rounds, all floats are generalised at once.
const PRECISE_ROUNDS: usize = 4;

/// LLVM's time on a loop is cubic in the number of literals that an integer counter is compared
/// with.
const MAX_COMPARISONS: usize = 80;

/// What determines the type of one class.
#[derive(Clone)]
struct Class {
    values: Values,
    /// Whether every element is reached by value, so that it can be narrower than an `i64`.
    may_be_narrow: bool,
    /// Whether no use needs to tell an integer from an equal float.
    may_be_float: bool,
    has_map: bool,
}

pub struct Storage<'a> {
    classes: &'a Classes,
    /// The type of each class, indexed by its representative, and whether it ever holds a float.
    chosen: Vec<(Scalar, bool)>,
    rounds: usize,
}

impl<'a> Storage<'a> {
    pub fn choose(
        program: &Program,
        subs: &[SubId],
        classes: &'a Classes,
        stored: &[Values],
    ) -> Storage<'a> {
        let edition = program.edition;
        let blank =
            Class { values: Values::NONE, may_be_narrow: true, may_be_float: true, has_map: false };
        let mut all = vec![blank; stored.len()];
        for ((id, variable), &values) in (0..).map(VarId).zip(&program.variables).zip(stored) {
            let class = &mut all[classes.representative(id)];
            class.values = class.values.or(values);
            class.has_map |= variable.ty.containers.contains(&Container::Map);
            class.may_be_narrow &= !variable.ty.is_scalar() && !class.has_map;
        }
        each_stmt(program, subs, |stmt| {
            match &stmt.kind {
                Kind::Perform { target: Some(target), .. } => {
                    all[classes.representative(target.variable)].may_be_narrow = false
                }
                Kind::For { counter, .. } => {
                    all[classes.representative(counter.variable)].may_be_float = false
                }
                _ => {}
            }
            stmt.tests(&mut |test| match test {
                Condition::Member { item, container, .. }
                    if container.ty.outermost() == Some(Container::List) =>
                {
                    let class = &mut all[classes.representative(container.variable)];
                    (class.values, class.may_be_float) =
                        (class.values.or(results::of(item, edition)), false);
                }
                Condition::Compare(Expr::Place(container), ..) if !container.ty.is_scalar() => {
                    all[classes.representative(container.variable)].may_be_float = false;
                }
                _ => {}
            });
        });
        for sub in subs {
            often_compared(&program.subs[sub.0].body)
                .for_each(|id| all[classes.representative(id)].values = Values::any(edition));
        }
        let wanted = wanted_as_integers(program, subs, classes);
        let choose = |(representative, class): (usize, &Class)| {
            let scalar = match program.variables[representative].ty.scalar {
                Scalar::Number => class.scalar(wanted.contains(&representative), edition),
                text => text,
            };
            (scalar, !class.values.floats.is_empty())
        };
        Storage { classes, chosen: all.iter().enumerate().map(choose).collect(), rounds: 0 }
    }

    pub fn of(&self, variable: VarId) -> Scalar {
        self.chosen[self.classes.representative(variable)].0
    }

    /// Gives these variables edition 5's general type, and returns whether there were any.
    pub fn generalise(&mut self, variables: &[VarId]) -> bool {
        self.rounds += 1;
        for &variable in variables {
            self.chosen[self.classes.representative(variable)].0 = Scalar::Number;
        }
        if self.rounds == PRECISE_ROUNDS && !variables.is_empty() {
            let floats = self
                .chosen
                .iter_mut()
                .filter(|(scalar, is_float)| *is_float && *scalar != Scalar::Text);
            floats.for_each(|(scalar, _)| *scalar = Scalar::Number);
        }
        !variables.is_empty()
    }
}

impl Class {
    fn scalar(&self, is_wanted: bool, edition: Edition) -> Scalar {
        let (values, all) = (self.values, self.values.all());
        // Arithmetic on such large floats has to round its integers, which is worth it only if it
        // saves conversions.
        let may_round = edition == Edition::Four && is_wanted && !self.has_map;
        if values.fits_i64() && (values.floats.size() < EXACT || may_round) {
            return Scalar::Machine(match self.may_be_narrow {
                true if all.low >= 0.0 && all.high <= u8::MAX.into() => Machine::U8,
                true if all.size() <= i32::MAX.into() => Machine::I32,
                _ => Machine::I64,
            });
        }
        let is_float =
            edition == Edition::Five && self.may_be_float && values.integers.size() < EXACT;
        if is_float { Scalar::Machine(Machine::F64) } else { Scalar::Number }
    }
}

fn often_compared(body: &[Stmt]) -> impl Iterator<Item = VarId> {
    let mut matches: HashMap<VarId, usize> = HashMap::new();
    walk(body, &mut |stmt| {
        stmt.tests(&mut |test| {
            if let Condition::Compare(left, Comparison::Equal | Comparison::NotEqual, right) = test
                && let (Expr::Place(place), Expr::Number(_))
                | (Expr::Number(_), Expr::Place(place)) = (left, right)
                && let Some(variable) = place.whole()
            {
                *matches.entry(variable).or_default() += 1;
            }
        });
    });
    matches.into_iter().filter(|&(_, count)| count > MAX_COMPARISONS).map(|(variable, _)| variable)
}

/// The classes from which a number flows to an index, a position or a division of whole numbers.
fn wanted_as_integers(program: &Program, subs: &[SubId], classes: &Classes) -> HashSet<usize> {
    let mut pending = Vec::new();
    let mut sources: HashMap<usize, Vec<usize>> = HashMap::new();
    let add = |expr: &Expr, to: &mut Vec<usize>| {
        expr.places(&mut |place, _| to.push(classes.representative(place.variable)))
    };
    each_stmt(program, subs, |stmt| {
        stmt.places(&mut |place, _| {
            place.path.iter().for_each(|(_, index)| add(index, &mut pending))
        });
        let mut flows =
            |value, target| add(value, sources.entry(classes.representative(target)).or_default());
        match &stmt.kind {
            Kind::Assign(_, value) if wants_integers(value) => add(value, &mut pending),
            Kind::Assign(target, value) | Kind::Change { target, operand: Some(value), .. } => {
                flows(value, target.variable)
            }
            Kind::Call { sub, arguments } => {
                let pairs = arguments.iter().zip(&program.subs[sub.0].parameters);
                pairs.for_each(|(argument, &parameter)| flows(argument, parameter));
            }
            _ => {}
        }
    });
    let mut wanted = HashSet::new();
    while let Some(class) = pending.pop() {
        wanted.insert(class);
        pending.extend(sources.remove(&class).unwrap_or_default());
    }
    wanted
}

fn wants_integers(value: &Expr) -> bool {
    match value {
        Expr::Modulo(_) => true,
        Expr::Apply(function, ..) => {
            matches!(function.name, "floor" | "character_at" | "substring")
        }
        Expr::Chain(_, rest) => rest.iter().any(|step| step.0 == Arithmetic::Remainder),
        _ => false,
    }
}
