//! Array and record literals.

use super::Checker;
use crate::lang::harescript::ast::{self, Item, Name};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, Span};
use std::collections::HashSet;

/// A part of a record, checked.
pub enum Part {
    Cell(Name, Expr),
    Spread(Expr),
    /// The cells of a query's row, which may replace none.
    Row(Expr),
    Delete(Name),
}

impl Checker<'_, '_> {
    pub(super) fn array(
        &mut self,
        written: Option<Type>,
        elements: &[(ast::Expr, bool)],
        span: Span,
    ) -> Expr {
        let values: Vec<_> =
            elements.iter().map(|(value, spread)| (self.value(value), *spread)).collect();
        let first = values.iter().find(|value| !value.1).map(|first| (first.0.ty, first.0.span));
        let ty = match (written, first) {
            (Some(ty), _) => ty,
            (None, Some((VARIANT, span))) => {
                let fault = Diagnostic::error(
                    span,
                    "the type of this element is not known, so neither is the array's",
                );
                return self.report(fault.hint("write the type first, as in `STRING[...]`"));
            }
            (None, Some((ty, span))) if ty.is_array => {
                return self.error(span, "an array cannot hold arrays");
            }
            (None, first) => first.map_or(FAULTY, |first| first.0),
        };
        let (mut whole, mut plain, mut steps) = (None, Vec::new(), Vec::new());
        let last = values.len();
        for (position, (value, is_spread)) in values.into_iter().enumerate() {
            let value = self.convert(value, if is_spread { ty.array() } else { ty });
            let spread = if is_spread {
                Some(value)
            } else {
                plain.push(value);
                None
            };
            let run = (!plain.is_empty() && (is_spread || position + 1 == last))
                .then(|| array_of(std::mem::take(&mut plain), ty, span));
            for part in run.into_iter().chain(spread) {
                whole = Some(match whole {
                    Some(whole) => self.shortened(position, whole, &mut steps).then(
                        Routine::Concatenate,
                        ty.array(),
                        [part],
                    ),
                    None => part,
                });
            }
        }
        whole.unwrap_or_else(|| Expr::default(ty.array(), span)).after(steps)
    }

    pub(super) fn record(&mut self, items: &[Item], span: Span) -> Expr {
        let parts = items.iter().map(|item| self.part(item)).collect();
        self.record_of(parts, span)
    }

    pub(super) fn part(&mut self, item: &Item) -> Part {
        match item {
            Item::Cell(name, value) => Part::Cell(name.clone(), self.value_as(value, VARIANT)),
            Item::Spread(value) => Part::Spread(self.value_as(value, RECORD)),
            Item::Delete(name) => Part::Delete(name.clone()),
            Item::Star(source, span) => Part::Row(self.whole_row(source.as_ref(), *span)),
            Item::Unnamed(value) => match self.column_name(value) {
                Some(name) => Part::Cell(name, self.value_as(value, VARIANT)),
                None => {
                    Part::Spread(self.error(value.span, "this needs a name, with `AS` or `:=`"))
                }
            },
        }
    }

    fn check_names(&mut self, parts: &[Part]) {
        let (mut named, mut deleted, mut is_open) = (HashSet::new(), HashSet::new(), false);
        for part in parts {
            match part {
                Part::Cell(name, _) if !named.insert(&name.key) => {
                    _ = self.error(name.span, format!("there is a cell `{}` already", name.text))
                }
                Part::Delete(name)
                    if !deleted.insert(&name.key) || !named.remove(&name.key) && !is_open =>
                {
                    self.error(name.span, format!("there is no cell `{}` to delete", name.text));
                }
                Part::Spread(_) | Part::Row(_) => {
                    is_open = true;
                    deleted.clear();
                    named.retain(|_| matches!(part, Part::Row(_)));
                }
                _ => {}
            }
        }
    }

    pub(super) fn record_of(&mut self, parts: Vec<Part>, span: Span) -> Expr {
        self.check_names(&parts);
        let (mut parts, mut keys, mut values) =
            (parts.into_iter().peekable(), Vec::new(), Vec::new());
        while let Some(Part::Cell(name, value)) =
            parts.next_if(|part| matches!(part, Part::Cell(..)))
        {
            keys.push(name.key);
            values.push(value);
        }
        let mut record = match keys.is_empty() {
            true => Expr::runtime(Routine::EmptyRecord, RECORD, span, Vec::new()),
            false => Expr::new(Kind::Record(keys), RECORD, span, values),
        };
        let (mut steps, mut has_spread) = (Vec::new(), false);
        for (position, part) in parts.enumerate() {
            has_spread |= matches!(part, Part::Spread(_));
            let so_far = self.shortened(position, record, &mut steps);
            record = match part {
                Part::Cell(name, value) => {
                    so_far.then(Routine::With, RECORD, [Expr::name(&name.key, span), value])
                }
                Part::Delete(name) => {
                    so_far.then(Routine::Without, RECORD, [Expr::name(&name.key, span)])
                }
                Part::Row(row) | Part::Spread(row) if so_far.is_routine(Routine::EmptyRecord) => {
                    row.then(Routine::Existing, RECORD, [])
                }
                Part::Row(row) if !has_spread => so_far.then(Routine::Merge, RECORD, [row]),
                Part::Row(other) | Part::Spread(other) => {
                    so_far.then(Routine::Spread, RECORD, [other])
                }
            };
        }
        record.after(steps)
    }
}

pub fn array_of(elements: Vec<Expr>, ty: Type, span: Span) -> Expr {
    if elements.is_empty() {
        Expr::default(ty.array(), span)
    } else {
        Expr::list(elements, span).then(Routine::ArrayFrom, ty.array(), [])
    }
}
