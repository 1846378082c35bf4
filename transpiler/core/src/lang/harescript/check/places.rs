//! Statements that change a variable or a member, or a part of one.
//!
//! While Rust has a place borrowed, nothing may read it or call the script. So an operand that
//! might do either is evaluated into a variable first. So is one that might throw while a member is
//! taken out of its object.

use super::Checker;
use super::members::Access;
use crate::lang::harescript::ast::{self, ExprKind, Name};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::Span;
use std::collections::HashSet;

#[derive(Clone)]
enum Root {
    Variable(VariableId),
    Member(Box<Access>),
}

#[derive(Clone)]
enum Step {
    Cell(Name),
    Element(Expr),
}

#[derive(Clone)]
pub struct Place {
    root: Root,
    steps: Vec<Step>,
    pub ty: Type,
    span: Span,
    /// What must run before it can be reached.
    pub before: Block,
    /// Whether a call could change one of its indexes.
    has_shared_index: bool,
}

/// Whether a value seems to be read from a place. Objects and indexes are not compared.
fn is_read_from(value: &Expr, root: &Root, steps: &[Step]) -> bool {
    let is_named = |named: &Expr, key| matches!(&named.kind, Kind::Name(name) if name == key);
    let has_whole = |steps| is_read_from(value.operands[0].unconverted(), root, steps);
    match (steps.split_last(), root) {
        (Some((Step::Cell(name), steps)), _) => {
            value.is_routine(Routine::Cell)
                && is_named(&value.operands[1], &name.key)
                && has_whole(steps)
        }
        // An index with END has put the array in a variable.
        (Some(_), _) if let Kind::Steps(_) = value.kind => {
            value.operands[0].is_routine(Routine::IntoElement)
        }
        (Some((_, steps)), _) => {
            matches!(value.routine(), Some(Routine::Element | Routine::VariantElement))
                && has_whole(steps)
        }
        (None, &Root::Variable(variable)) => value.is(variable),
        (None, Root::Member(access)) => {
            value.is_routine(Routine::Get)
                && is_named(&value.operands[0].operands[1], &access.name.key)
        }
    }
}

impl Checker<'_, '_> {
    pub(super) fn changeable(&mut self, name: &Name) -> VariableId {
        let Ok(id) = self.variable_named(name) else { return self.variable(&name.text, FAULTY) };
        self.program[id].changes += 1;
        if self.program[id].mutability != Mutability::Variable {
            self.error(name.span, format!("`{}` is constant, so it cannot be changed", name.text));
        }
        id
    }

    pub(super) fn place(&mut self, written: &ast::Expr) -> Place {
        let (span, mut before) = (written.span, Vec::new());
        let (root, ty) = match &written.kind {
            ExprKind::Name(name) | ExprKind::Variable(name) => {
                let variable = self.changeable(name);
                (Root::Variable(variable), self.program[variable].ty)
            }
            ExprKind::Member(object, name) => {
                let mut access = self.access(object, name);
                self.check_use(&access, true);
                access.object = self.stable(access.object, &mut before);
                let ty = access.ty();
                (Root::Member(Box::new(access)), ty)
            }
            ExprKind::Cell(record, name) => {
                let mut place = self.place(record);
                place.ty = match place.ty {
                    OBJECT => {
                        self.error(name.span, "an object's member is reached with `->`, not `.`").ty
                    }
                    _ if self.expect_record(&place) => VARIANT,
                    _ => FAULTY,
                };
                place.steps.push(Step::Cell(name.clone()));
                return place;
            }
            ExprKind::Element(array, index) => {
                let mut place = self.place(array);
                let index = self.position_in(&mut place, index);
                place.ty = if self.expect_array(place.ty, array.span) {
                    place.ty.element()
                } else {
                    FAULTY
                };
                place.steps.push(Step::Element(index));
                return place;
            }
            _ => {
                self.error(
                    span,
                    "only a variable or a member, or a cell or an element of one, can be changed",
                );
                (Root::Variable(self.variable("faulty", FAULTY)), FAULTY)
            }
        };
        Place { root, steps: Vec::new(), ty, span, before, has_shared_index: false }
    }

    fn expect_record(&mut self, place: &Place) -> bool {
        if !matches!(place.ty, RECORD | VARIANT | FAULTY) {
            self.cannot_convert(place.span, place.ty, RECORD);
        }
        matches!(place.ty, RECORD | VARIANT)
    }

    /// Whether it can be evaluated while the place is borrowed.
    fn is_harmless(&self, value: &Expr, place: &Place) -> bool {
        match place.root {
            Root::Variable(root) => {
                value.mentions(root) == 0
                    && !value.has_steps()
                    && (!value.has_calls() || self.program[root].home.is_none())
            }
            Root::Member(_) => !value.can_throw(),
        }
    }

    fn position_in(&mut self, place: &mut Place, written: &ast::Expr) -> Expr {
        let array = self.place_value(place);
        let (mut array, index) = self.index(array, written);
        let Kind::Steps(steps) = &mut array.kind else {
            if self.is_harmless(&index, place) && !index.has_calls() {
                place.has_shared_index |= !self.is_private(&index);
                return index;
            }
            return self.spilled("index", index, &mut place.before);
        };
        // END needed the array in a variable, which must not still share it when it changes.
        let release = steps.iter().filter_map(|step| match step {
            Stmt::Assign(held, value) => {
                let held = Expr::leaf(Kind::Variable(*held), value.ty, value.span);
                Some(Stmt::Evaluate(held.then(Routine::ReleaseValue, NOTHING, [])))
            }
            _ => None,
        });
        let release: Block = release.collect();
        place.before.append(steps);
        let index = self.spilled("index", index, &mut place.before);
        place.before.extend(release);
        index
    }

    pub(super) fn place_value(&mut self, place: &Place) -> Expr {
        let root = match &place.root {
            &Root::Variable(variable) => {
                Expr::leaf(Kind::Variable(variable), self.program[variable].ty, place.span)
            }
            Root::Member(access) => access.clone().then(Routine::Get, VARIANT, []),
        };
        place.steps.iter().fold(root, |whole, step| match step {
            _ if place.ty == FAULTY => whole,
            Step::Cell(name) => self.cell_of(whole, name),
            Step::Element(index) => self.element_of(whole, index.clone()),
        })
    }

    /// Makes a value ready to be stored there. It is evaluated before the place's indexes.
    fn operand(&mut self, value: Expr, place: &Place, out: &mut Block) -> Expr {
        let can_wait = match place.before.is_empty() {
            true => !(value.has_calls() && place.has_shared_index),
            false => self.is_private(&value),
        };
        if can_wait && self.is_harmless(&value, place) {
            value
        } else {
            self.spilled("value", value, out)
        }
    }

    /// `act` is given what the place's steps reach, and says what to do with it.
    pub(super) fn change(
        &mut self,
        place: Place,
        out: &mut Block,
        act: impl FnOnce(&mut Self, Expr) -> Vec<Expr>,
    ) {
        let Place { root, steps, span, mut before, ty, .. } = place;
        out.append(&mut before);
        let variable = match &root {
            Root::Variable(variable) => *variable,
            Root::Member(access) => {
                self.check_use(access, false);
                let taken = access.clone().then(Routine::TakeValue, VARIANT, []);
                let taken = self.convert(taken, access.ty());
                self.hold("member", taken, out)
            }
        };
        let (mut steps, mut reached) = (steps.into_iter().peekable(), self.read(variable, span));
        while let Some(step) = steps.next() {
            let element = reached.ty.element();
            reached = match step {
                Step::Cell(name) => as_record(reached).then(
                    Routine::CellMut,
                    VARIANT,
                    [Expr::name(&name.key, span)],
                ),
                Step::Element(index)
                    if reached.ty == VARIANT
                        && steps.peek().is_none_or(|next| matches!(next, Step::Cell(_)))
                        && (ty == RECORD || steps.peek().is_some()) =>
                {
                    reached.then(Routine::RowMut, RECORD, [index])
                }
                Step::Element(index) => reached.then(Routine::ElementMut, element, [index]),
            };
        }
        out.extend(act(self, reached).into_iter().map(Stmt::Evaluate));
        if let Root::Member(access) = root {
            out.push(Stmt::Evaluate(access.then(
                Routine::Set,
                NOTHING,
                [self.moved(variable, span).wrapped()],
            )));
        }
    }

    pub(super) fn assign(&mut self, target: &ast::Expr, value: Expr, out: &mut Block) {
        let place = self.place(target);
        let value = self.convert(value, place.ty);
        self.store(place, value, out);
    }

    fn store(&mut self, mut place: Place, value: Expr, out: &mut Block) {
        let is_place = |read: &Expr| is_read_from(read, &place.root, &place.steps);
        let has_loops =
            place.before.iter().flat_map(|stmt| stmt.parts().0).any(|part| part.has_steps());
        if !has_loops && let Some((test, outcomes)) = split_choice(&value, &is_place) {
            let [then, otherwise] = outcomes.map(|value| {
                let mut block = Vec::new();
                if !matches!((&place.root, &place.steps[..]), (&Root::Variable(id), []) if value.is(id)) {
                    self.store(place.clone(), value, &mut block);
                }
                block
            });
            return out.push(Stmt::If(vec![(test, then)], otherwise));
        }
        if let (&Root::Variable(variable), []) = (&place.root, &place.steps[..]) {
            // `lower` knows whether other code can see the variable, and does the update.
            return out.push(Stmt::Assign(variable, value));
        }
        let update = Update::of(&value, &is_place);
        let value = match &update {
            Some(update) => update.rewrite(value, &mut |term| match term {
                Term::OldValue(old) => self.spilled("old", old, out),
                Term::Other(term) if self.is_fixed(&term, &place) => term,
                Term::Other(term) => self.spilled("operand", term, out),
            }),
            None if !place.steps.is_empty() => self.operand(value, &place, out),
            None if place.before.is_empty() || !value.has_calls() => value,
            None => self.spilled("value", value, out),
        };
        let Some(last) = place.steps.pop() else {
            let Root::Member(access) = place.root else { return };
            out.append(&mut place.before);
            out.extend(
                update.map(|_| {
                    Stmt::Evaluate(access.clone().then(Routine::ReleaseMember, NOTHING, []))
                }),
            );
            return out.push(Stmt::Evaluate(access.then(Routine::Set, NOTHING, [value.wrapped()])));
        };
        if let Step::Cell(_) = last {
            place.ty = RECORD;
        }
        self.change(place, out, |_, whole| {
            let (whole, key, value, [release, set]) = match last {
                Step::Cell(name) => {
                    let key = Expr::name(&name.key, name.span);
                    (as_record(whole), key, value, [Routine::ReleaseCell, Routine::SetCell])
                }
                Step::Element(index) => {
                    let value = stored_in(&whole, value);
                    (whole, index, value, [Routine::ReleaseElement, Routine::SetElement])
                }
            };
            let release = update.map(|_| whole.clone().then(release, NOTHING, [key.clone()]));
            release.into_iter().chain([whole.then(set, NOTHING, [key, value])]).collect()
        });
    }

    /// Whether it is a name, or a local that the update of the place leaves alone.
    fn is_fixed(&self, term: &Expr, place: &Place) -> bool {
        matches!(term.kind, Kind::Name(_) | Kind::Variable(_))
            && self.is_private(term)
            && self.is_harmless(term, place)
    }

    pub(super) fn insert_element(
        &mut self,
        value: &ast::Expr,
        into: &ast::Expr,
        at: Option<&ast::Expr>,
        out: &mut Block,
    ) {
        let (value, mut place) = (self.value(value), self.place(into));
        if !self.expect_array(place.ty, into.span) {
            return;
        }
        let index = match at {
            Some(ast::Expr { kind: ExprKind::End, .. }) => None,
            Some(at) => Some(self.position_in(&mut place, at)),
            None => Some(
                self.error(into.span, "INSERT into an array needs a position, such as `AT END`"),
            ),
        };
        let value = self.convert(value, place.ty.element());
        let value = self.operand(value, &place, out);
        self.change(place, out, |_, array| {
            let (value, push) = (
                stored_in(&array, value),
                if array.ty == VARIANT { Routine::VariantPush } else { Routine::Push },
            );
            vec![match index {
                Some(index) => array.then(Routine::Insert, NOTHING, [index, value]),
                None => array.then(push, NOTHING, [value]),
            }]
        });
    }

    pub(super) fn delete_elements(
        &mut self,
        from: &ast::Expr,
        at: Option<&ast::Expr>,
        out: &mut Block,
    ) {
        let mut place = self.place(from);
        self.expect_array(place.ty, from.span);
        let index = at.map(|at| self.position_in(&mut place, at));
        self.change(place, out, |_, array| {
            let clear = if array.ty == VARIANT { Routine::VariantClear } else { Routine::Clear };
            vec![array.then(if index.is_some() { Routine::Remove } else { clear }, NOTHING, index)]
        });
    }

    fn record_place(&mut self, written: &ast::Expr) -> Place {
        let place = self.place(written);
        if self.expect_record(&place) { Place { ty: RECORD, ..place } } else { place }
    }

    pub(super) fn insert_cells(
        &mut self,
        cells: &[(Name, ast::Expr)],
        into: &ast::Expr,
        out: &mut Block,
    ) {
        let (place, mut seen, mut operands) = (self.record_place(into), HashSet::new(), Vec::new());
        for (name, value) in cells {
            if !seen.insert(&name.key) {
                self.error(name.span, format!("there is a cell `{}` already", name.text));
            }
            let value = self.value_as(value, VARIANT);
            let value = if cells.len() > 1 && !self.is_private(&value) {
                self.spilled(&name.text, value, out)
            } else {
                self.operand(value, &place, out)
            };
            operands.push([Expr::name(&name.key, name.span), value]);
        }
        self.change(place, out, |_, record| {
            operands
                .into_iter()
                .map(|cell| as_record(record.clone()).then(Routine::InsertCell, NOTHING, cell))
                .collect()
        });
    }

    pub(super) fn delete_cells(&mut self, names: &[Name], from: &ast::Expr, out: &mut Block) {
        let place = self.record_place(from);
        self.change(place, out, |_, record| {
            let delete = |name: &Name| {
                as_record(record.clone()).then(
                    Routine::DeleteCell,
                    NOTHING,
                    [Expr::name(&name.key, name.span)],
                )
            };
            names.iter().map(delete).collect()
        });
    }
}

fn as_record(reached: Expr) -> Expr {
    if reached.ty == VARIANT { reached.then(Routine::RecordMut, RECORD, []) } else { reached }
}

/// Another object's array is reached as a VARIANT, whatever its declared type.
fn stored_in(array: &Expr, value: Expr) -> Expr {
    if array.ty == VARIANT { value.wrapped() } else { value }
}
