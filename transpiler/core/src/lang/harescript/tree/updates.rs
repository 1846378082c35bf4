//! Assignments of the form `place := place op more`.
//!
//! Strings, arrays and records are copied on write, so such an update would copy the whole value for
//! as long as the place shares it. It is therefore done in three steps: evaluate the old value and
//! the other terms, in order; make the place release its value; apply the operations and store the
//! result. No script code runs after the first step and nothing throws, so a term may read or change
//! any place, and a wrong guess at which operand is the place costs only a copy.

use super::{Expr, Kind, Routine};
use crate::lang::harescript::types::*;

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

fn is_conversion(value: &Expr) -> bool {
    matches!(&value.kind, Kind::Runtime(routine) if routine.name().starts_with("cast::"))
        || matches!(value.kind, Kind::Wrap)
}

/// The value before it is converted.
pub fn unconverted(value: &Expr) -> &Expr {
    match is_conversion(value) || value.is_routine("piece") {
        true => unconverted(&value.operands[0]),
        false => value,
    }
}

/// Its operands, or a join's pieces.
fn terms(value: &Expr) -> &[Expr] {
    if value.is_routine("join") { &value.operands[0].operands } else { &value.operands }
}

/// How many of its first terms the operation can build its result in.
fn reusable(value: &Expr) -> usize {
    match &value.kind {
        _ if is_conversion(value) => 1,
        Kind::Runtime(routine) => match routine.name() {
            "join" | "concatenate" => terms(value).len(),
            name if CUTS.contains(&name) => 1,
            _ => usize::from(
                routine.passing().starts_with(['v', 'o'])
                    && !routine.passing().contains('s')
                    && routine.effect() != super::Effect::Throws
                    && matches!(value.ty, STRING | RECORD)
                    && value.operands[0].ty == value.ty,
            ),
        },
        _ => 0,
    }
}

impl Update {
    /// `is_place` is asked about values that are `unconverted`.
    pub fn of(value: &Expr, is_place: &dyn Fn(&Expr) -> bool) -> Option<Update> {
        Update::down_to(value, is_place).filter(|update| !update.0.is_empty())
    }

    fn down_to(value: &Expr, is_place: &dyn Fn(&Expr) -> bool) -> Option<Update> {
        if is_place(unconverted(value)) {
            return (!value.ty.is_copy()).then(|| Update(Vec::new()));
        }
        terms(value)[..reusable(value)].iter().enumerate().find_map(|(position, term)| {
            let mut update = Update::down_to(term, is_place)?;
            // ArraySlice is checked against the old value, so it must be what is sliced.
            if value.is_routine("wh::array_slice") && !update.0.is_empty() {
                return None;
            }
            update.0.insert(0, position);
            Some(update)
        })
    }

    /// Whether the value is a join that starts with the place.
    pub fn is_append(&self, value: &Expr) -> bool {
        self.0 == [0] && value.is_routine("join")
    }

    pub fn old_value<'a>(&self, value: &'a Expr) -> &'a Expr {
        self.0.iter().fold(value, |value, &position| &terms(value)[position])
    }

    /// The operations, in the forms that reuse the old value. `early` is given each term in the
    /// order of evaluation, and returns what stands for it.
    pub fn rewrite(&self, value: Expr, early: &mut dyn FnMut(Term) -> Expr) -> Expr {
        rewrite(value, &self.0, early)
    }
}

fn rewrite(value: Expr, path: &[usize], early: &mut dyn FnMut(Term) -> Expr) -> Expr {
    let Some((&position, path)) = path.split_first() else { return early(Term::OldValue(value)) };
    let Expr { kind, mut operands, ty, span, .. } = value;
    let Kind::Runtime(routine) = kind else {
        return rewrite(operands.remove(0), path, early).under(kind, ty);
    };
    let name = routine.name();
    if name == "join" {
        return rewrite_join(operands.remove(0), position, path, early);
    }
    let mut done: Vec<Expr> = Vec::new();
    for (at, mut operand) in operands.into_iter().enumerate() {
        let is_cell = |value: &Expr| value.is_routine("cell") || value.is_routine("wh::get_cell");
        operand = match (name, at) {
            _ if at == position => rewrite(operand, path, early),
            // The new value of a cell may be an update in its turn.
            ("with" | "wh::cell_update", 2) if let Some(inner) = Update::of(&operand, &is_cell) => {
                let key = done[1].clone();
                let is_name = matches!(key.kind, Kind::Name(_));
                let release = if is_name { "with_released(ov)" } else { "with_released(ob)" };
                let record = done.remove(0).then(release, RECORD, [key]);
                done.insert(0, record);
                let mut early =
                    |(Term::OldValue(term) | Term::Other(term))| early(Term::Other(term));
                inner.rewrite(operand, &mut early)
            }
            ("wh::array_slice", 2) => {
                let is_valid = done[0].inner_type().is_array
                    && matches!(operand.kind, Kind::Literal(Literal::Integer64(0..)));
                if !is_valid {
                    let check = "wh::checked_slice_count(bv)!";
                    operand = borrowed(&done[0]).then(check, INTEGER64, [operand]).at(span);
                }
                early(Term::Other(operand))
            }
            _ => early(Term::Other(operand)),
        };
        done.push(operand);
    }
    let fails = if routine.effect() == super::Effect::Succeeds { "" } else { "?" };
    let routine = match name {
        _ if position == 1 => {
            done.reverse();
            Routine::new(&format!("prepended(ob){fails}"))
        }
        _ if name.starts_with("cast::") => Routine::new(&format!("into_{name}(o)?")),
        _ if CUTS.contains(&name) => {
            Routine::new(&format!("wh::into_{}({}){fails}", &name[4..], "v".repeat(done.len())))
        }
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
    early: &mut dyn FnMut(Term) -> Expr,
) -> Expr {
    let (span, after) = (pieces.span, pieces.operands.split_off(position + 1));
    let old = pieces.operands.remove(position);
    let side = |mut pieces: Vec<Expr>, early: &mut dyn FnMut(Term) -> Expr| {
        if pieces.len() > MAX_PIECES {
            pieces = vec![Expr::pieces(pieces, span).then("join(b)", STRING, [])];
        }
        Vec::from_iter(pieces.into_iter().map(|piece| early(Term::Other(piece))))
    };
    let before = side(pieces.operands, early);
    let text = rewrite(old, path, early);
    let sides = [("prepended(ob)", before), ("appended(ob)", side(after, early))];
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
        let (test, outcomes) = split(first).filter(|_| !rest.iter().any(|term| term.has_steps))?;
        let whole = |first| {
            let mut terms = Vec::from_iter([first].into_iter().chain(rest.iter().cloned()));
            if value.is_routine("join") {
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
