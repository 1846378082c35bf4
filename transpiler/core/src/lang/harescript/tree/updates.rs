//! Assignments of the form `place := place op more`.
//!
//! These follow the sequence in `mir::update`, which is right whatever the terms do. So a wrong guess
//! at which operand is the place costs only a copy, and this search can be bolder than `mir`'s: the
//! place may stand on either side of a join, have any index, or be cut and not added to.

use super::{Effects, Expr, Kind, Native, Passing, Routine};
use crate::lang::harescript::types::*;
use std::rc::Rc;

/// More pieces than this are joined into one term.
const MAX_PIECES: usize = 8;
/// Each of these has an `into_` form, which takes its first argument by value.
const CUTS: [&str; 5] =
    ["wh::array_slice", "wh::left", "wh::right", "wh::substring", "wh::trim_whitespace"];

/// The way from an assigned value down to its read of the place, as positions among `terms`.
pub struct Update(Vec<usize>);

/// An operand that is evaluated before the place releases its value.
pub enum Term {
    OldValue(Expr),
    Other(Expr),
}

/// Its operands, or a join's pieces.
fn terms(value: &Expr) -> &[Expr] {
    if value.is_routine(Routine::Join) { &value.operands[0].operands } else { &value.operands }
}

/// How many of its first terms the operation can build its result in.
fn reusable(value: &Expr) -> usize {
    let Some(routine) = value.routine() else { return matches!(value.kind, Kind::Wrap).into() };
    match routine {
        Routine::Join | Routine::Concatenate | Routine::VariantConcatenate => terms(value).len(),
        Routine::Cast => 1,
        _ if CUTS.contains(&routine.name()) => 1,
        _ => usize::from(
            matches!(routine.signature().passing, [Passing::Value | Passing::SelfValue, ..])
                && !routine.signature().passing.contains(&Passing::Script)
                && !routine.signature().effects.has(Effects::THROWS)
                && matches!(value.ty, STRING | RECORD)
                && value.operands[0].ty == value.ty,
        ),
    }
}

impl Update {
    /// `is_place` is asked about values that are `unconverted`.
    pub fn of(value: &Expr, is_place: &dyn Fn(&Expr) -> bool) -> Option<Update> {
        Update::down_to(value, is_place).filter(|update| !update.0.is_empty())
    }

    fn down_to(value: &Expr, is_place: &dyn Fn(&Expr) -> bool) -> Option<Update> {
        if is_place(value.unconverted()) {
            return (!value.ty.is_copy()).then(|| Update(Vec::new()));
        }
        terms(value)[..reusable(value)].iter().enumerate().find_map(|(position, term)| {
            let mut update = Update::down_to(term, is_place)?;
            // ArraySlice is checked against the old value, so it must be what is sliced.
            if value.is_native("wh::array_slice") && !update.0.is_empty() {
                return None;
            }
            update.0.insert(0, position);
            Some(update)
        })
    }

    /// Whether the value is a join that starts with the place.
    pub fn is_append(&self, value: &Expr) -> bool {
        self.0 == [0] && value.is_routine(Routine::Join)
    }

    pub fn old_value<'a>(&self, value: &'a Expr) -> &'a Expr {
        self.0.iter().fold(value, |value, &position| &terms(value)[position])
    }

    /// The operations, in the forms that reuse the old value. `spill` is given each term in the
    /// order of evaluation, and returns what stands for it.
    pub fn rewrite(&self, value: Expr, spill: &mut dyn FnMut(Term) -> Expr) -> Expr {
        rewrite(value, &self.0, spill)
    }
}

fn rewrite(value: Expr, path: &[usize], spill: &mut dyn FnMut(Term) -> Expr) -> Expr {
    let Some((&position, path)) = path.split_first() else { return spill(Term::OldValue(value)) };
    let Expr { kind, mut operands, ty, span, .. } = value;
    let Kind::Runtime(routine) = kind else {
        return rewrite(operands.remove(0), path, spill).under(kind, ty);
    };
    let name = routine.name();
    if routine == Routine::Join {
        return rewrite_join(operands.remove(0), position, path, spill);
    }
    let mut done: Vec<Expr> = Vec::new();
    for (at, mut operand) in operands.into_iter().enumerate() {
        let is_cell =
            |value: &Expr| value.is_routine(Routine::Cell) || value.is_native("wh::get_cell");
        operand = match (name, at) {
            _ if at == position => rewrite(operand, path, spill),
            // The new value of a cell may be an update in its turn.
            ("with" | "wh::cell_update", 2) if let Some(inner) = Update::of(&operand, &is_cell) => {
                let key = done[1].clone();
                let record = done.remove(0).then(Routine::WithReleased, RECORD, [key]);
                done.insert(0, record);
                let mut spill =
                    |(Term::OldValue(term) | Term::Other(term))| spill(Term::Other(term));
                inner.rewrite(operand, &mut spill)
            }
            ("wh::array_slice", 2) => {
                let is_valid = done[0].inner_type().is_array
                    && matches!(operand.kind, Kind::Literal(Literal::Integer64(0..)));
                if !is_valid {
                    let check = Routine::CheckedSliceCount;
                    operand = borrowed(&done[0]).then(check, INTEGER64, [operand]).at(span);
                }
                spill(Term::Other(operand))
            }
            _ => spill(Term::Other(operand)),
        };
        done.push(operand);
    }
    if position == 1 {
        done.reverse();
    }
    let routine = match routine {
        Routine::Concatenate if position == 1 => Routine::Prepended,
        Routine::VariantConcatenate if position == 1 => Routine::VariantPrepended,
        Routine::Cast => Routine::IntoCast,
        _ if CUTS.contains(&name) => Routine::Native(Rc::new(Native {
            name: name.replace("wh::", "wh::into_"),
            passing: vec![Passing::Value; done.len()],
            effects: if name == "wh::array_slice" { Effects::FAILS } else { Effects::NONE },
        })),
        _ => routine.clone(),
    };
    Expr::new(Kind::Runtime(routine), ty, span, done)
}

/// Another use of the old value, which does not move it.
fn borrowed(value: &Expr) -> Expr {
    match value.kind {
        Kind::Moved(id) => Expr::leaf(Kind::Variable(id), value.ty, value.span),
        _ => value.clone(),
    }
}

fn rewrite_join(
    mut pieces: Expr,
    position: usize,
    path: &[usize],
    spill: &mut dyn FnMut(Term) -> Expr,
) -> Expr {
    let (span, after) = (pieces.span, pieces.operands.split_off(position + 1));
    let old = pieces.operands.remove(position);
    let side = |mut pieces: Vec<Expr>, spill: &mut dyn FnMut(Term) -> Expr| {
        if pieces.len() > MAX_PIECES {
            pieces = vec![Expr::pieces(pieces, span).then(Routine::Join, STRING, [])];
        }
        Vec::from_iter(pieces.into_iter().map(|piece| spill(Term::Other(piece))))
    };
    let before = side(pieces.operands, spill);
    let text = rewrite(old, path, spill);
    let sides = [(Routine::Prepended, before), (Routine::Appended, side(after, spill))];
    sides.into_iter().filter(|side| !side.1.is_empty()).fold(text, |text, (routine, pieces)| {
        text.then(routine, STRING, [Expr::pieces(pieces, span)])
    })
}

/// If the value starts with a `?:` on whose choice an update depends: its test, and the whole value
/// for either outcome.
pub fn split_choice(value: &Expr, is_place: &dyn Fn(&Expr) -> bool) -> Option<(Expr, [Expr; 2])> {
    fn split(value: &Expr) -> Option<(Expr, [Expr; 2])> {
        if let (Kind::Choose, [test, then, otherwise]) = (&value.kind, &value.operands[..]) {
            return Some((test.clone(), [then.clone(), otherwise.clone()]));
        }
        let (first, rest) = terms(value).split_first().filter(|_| reusable(value) > 0)?;
        // The other terms are written twice, which their statements cannot be.
        let (test, outcomes) =
            split(first).filter(|_| !rest.iter().any(|term| term.has_steps()))?;
        let whole = |first| {
            let mut terms = Vec::from_iter([first].into_iter().chain(rest.iter().cloned()));
            if value.is_routine(Routine::Join) {
                terms = vec![Expr::pieces(terms, value.span)];
            }
            Expr::new(value.kind.clone(), value.ty, value.span, terms)
        };
        Some((test, outcomes.map(whole)))
    }
    let is_update = |outcome: &Expr| {
        Update::of(outcome, is_place).is_some() || split_choice(outcome, is_place).is_some()
    };
    if value.ty.is_copy() {
        return None;
    }
    split(value).filter(|(_, outcomes)| outcomes.iter().any(is_update))
}
