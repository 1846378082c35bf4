//! RECORD.

use super::cells::Cells;
use super::shape::Shape;
use super::{Text, Value, Variant};
use crate::harescript::halt::{Halt, Result, fatal, slow_path};
use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

/// A RECORD: named cells, in order. Names ignore ASCII case. The default record does not exist,
/// unlike one that merely has no cells. It is cheap to clone.
#[derive(Clone, Default)]
pub struct Record(Option<Cells>);

impl Drop for Record {
    #[inline(always)]
    fn drop(&mut self) {
        self.0 = None;
    }
}

#[cold]
#[inline(never)]
pub(super) fn missing(exists: bool, name: &[u8]) -> Halt {
    let reason = if exists { "" } else { ", since the record does not exist" };
    Halt::fatal(format!("there is no cell {}{reason}", Text::from(name)))
}

impl Record {
    /// A record that exists, and has no cells.
    pub fn empty() -> Record {
        Record::of(&[], [])
    }

    /// Whether it is not the default record.
    #[inline]
    pub fn exists(&self) -> bool {
        self.0.is_some()
    }

    /// The cell with this name.
    pub fn get(&self, name: &str) -> Option<&Variant> {
        self.find(&Text::upper_case(name.as_bytes()))
    }

    /// The record with this cell added, or replaced.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Variant>) -> Record {
        self.put(&Text::upper_case(name.as_bytes()), value.into());
        self
    }

    /// Its cells, with their names in upper case.
    pub fn cells(&self) -> impl Iterator<Item = (&[u8], &Variant)> {
        self.0.iter().flat_map(|cells| cells.iter())
    }

    fn position(&self, name: &[u8]) -> Option<usize> {
        self.0.as_ref()?.shape().position(name)
    }

    fn values(&self) -> &[Variant] {
        self.0.as_ref().map_or(&[], Cells::values)
    }

    fn count(&self) -> usize {
        self.0.as_ref().map_or(0, |cells| cells.shape().count())
    }

    pub(crate) fn find(&self, name: &[u8]) -> Option<&Variant> {
        self.values().get(self.position(name)?)
    }

    pub(crate) fn has_named(&self, name: &[u8]) -> bool {
        self.position(name).is_some()
    }

    pub(crate) fn cell_named(&self, name: &[u8]) -> Result<&Variant> {
        self.find(name).ok_or_else(|| missing(self.exists(), name))
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self) {
        if let Some(cells) = &self.0 {
            cells.0.prefetch();
        }
    }

    fn cells_mut(&mut self) -> &mut Cells {
        self.0.get_or_insert_with(|| Cells::of(&[], []))
    }

    pub(crate) fn put(&mut self, name: &[u8], value: Variant) {
        match self.position(name) {
            Some(position) => self.cells_mut().values_mut()[position].set(value),
            None => self.cells_mut().push(name, value),
        }
    }

    /// The cell keeps its type.
    pub(crate) fn set_cell_named(&mut self, name: &[u8], value: Variant) -> Result {
        let position = self.position(name).ok_or_else(|| missing(self.exists(), name))?;
        self.cells_mut().values_mut()[position].assign(value)
    }

    fn position_of_literal(&self, name: &'static str) -> Result<usize> {
        let position = self.0.as_ref().and_then(|cells| cells.shape().position_of_literal(name));
        position.ok_or_else(|| missing(self.exists(), name.as_bytes()))
    }

    #[cold]
    #[inline(never)]
    fn search(&self, name: &'static str) -> Result<&Variant> {
        Ok(&self.values()[self.position_of_literal(name)?])
    }

    #[cold]
    #[inline(never)]
    fn search_mut(&mut self, name: &'static str) -> Result<&mut Variant> {
        let position = self.position_of_literal(name)?;
        Ok(&mut self.cells_mut().values_mut()[position])
    }
}

/// The names are in upper case.
#[doc(hidden)]
impl Record {
    #[inline(always)]
    pub fn of<const N: usize>(names: &'static [&'static str; N], values: [Variant; N]) -> Record {
        Record(Some(Cells::of(names, values)))
    }

    pub fn has(&self, name: &'static str) -> bool {
        self.0.as_ref().is_some_and(|cells| cells.shape().position_of_literal(name).is_some())
    }

    #[inline(always)]
    pub fn cell(&self, name: &'static str) -> Result<&Variant> {
        match &self.0 {
            Some(cells) if let Some(at) = cells.cached_position(name) => Ok(&cells.0.values()[at]),
            _ => slow_path(self.search(name)),
        }
    }

    #[inline]
    pub fn cell_mut(&mut self, name: &'static str) -> Result<&mut Variant> {
        match (self.0.as_ref().and_then(|cells| cells.cached_position(name)), self) {
            (Some(at), Record(Some(cells))) => Ok(&mut cells.0.parts_mut().1[at]),
            (_, record) => slow_path(record.search_mut(name)),
        }
    }

    /// The cell keeps its type.
    #[inline]
    pub fn set_cell(&mut self, name: &'static str, value: Variant) -> Result {
        self.cell_mut(name)?.assign(value)
    }

    #[inline]
    pub fn release_cell(&mut self, name: &'static str) -> Result {
        self.cell_mut(name).map(Value::release)
    }

    /// For a cell that is about to be replaced. Its name may be in any case.
    pub fn with_released(mut self, name: impl AsRef<[u8]>) -> Record {
        if let Some(position) = self.position(&Text::upper_case(name.as_ref())) {
            self.cells_mut().values_mut()[position].release();
        }
        self
    }

    pub fn insert_cell(&mut self, name: impl AsRef<[u8]>, value: Variant) -> Result {
        self.insert(name.as_ref(), value)
    }

    fn insert(&mut self, name: &[u8], value: Variant) -> Result {
        if self.has_named(name) {
            return fatal(format!("the cell {} exists already", Text::from(name)));
        }
        self.cells_mut().push(name, value);
        Ok(())
    }

    pub fn delete_cell(&mut self, name: impl AsRef<[u8]>) {
        if let Some(position) = self.position(name.as_ref()) {
            self.cells_mut().remove(name.as_ref(), position);
        }
    }

    /// The parts of a long literal.
    pub fn of_parts(parts: &[Record]) -> Record {
        parts.iter().fold(Record::empty(), Record::spread)
    }

    pub fn without(mut self, name: &str) -> Record {
        self.delete_cell(name);
        self
    }

    pub fn existing(self) -> Record {
        if self.exists() { self } else { Record::empty() }
    }

    /// The other's cells replace its own.
    pub fn spread(mut self, other: &Record) -> Record {
        if other.exists() && self.count() == 0 {
            return other.clone();
        }
        other.cells().for_each(|(name, value)| self.put(name, value.clone()));
        self
    }

    /// The two may have no name in common.
    pub fn merge(mut self, other: &Record) -> Result<Record> {
        if self.count() == 0 {
            return Ok(self.spread(other));
        }
        other.cells().try_for_each(|(name, value)| self.insert_cell(name, value.clone()))?;
        Ok(self)
    }
}

/// Finds one cell in many records, most of which have one shape.
pub struct Column {
    name: Text,
    last: Cell<Option<(Rc<Shape>, usize)>>,
}

impl Column {
    pub fn new(name: &[u8]) -> Column {
        Column { name: Text::upper_case(name), last: Cell::new(None) }
    }

    #[inline]
    pub fn of<'a>(&self, record: &'a Record) -> Result<&'a Variant> {
        let Some(cells) = &record.0 else { return Err(missing(false, &self.name)) };
        let (shape, position) = match self.last.take() {
            Some(last) if Rc::ptr_eq(&last.0, cells.shape()) => last,
            _ => {
                let position = record.position(&self.name).ok_or_else(|| missing(true, &self.name));
                (Rc::clone(cells.shape()), position?)
            }
        };
        self.last.set(Some((shape, position)));
        Ok(&cells.values()[position])
    }
}

/// The order of the cells does not count.
impl PartialEq for Record {
    fn eq(&self, other: &Record) -> bool {
        self.exists() == other.exists()
            && self.count() == other.count()
            && self.cells().all(|(name, value)| other.find(name) == Some(value))
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if !self.exists() {
            return out.write_str("DEFAULT RECORD");
        }
        out.debug_map()
            .entries(self.cells().map(|(name, value)| (Text::from(name), value)))
            .finish()
    }
}
