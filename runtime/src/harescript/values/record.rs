//! RECORD.

use super::cells::Cells;
use super::{Text, Variant};
use crate::harescript::halt::{Result, fatal};

use std::fmt;
use std::rc::Rc;

/// A RECORD: named cells, in order. Names ignore ASCII case. The default record does not exist,
/// unlike one that merely has no cells. It is cheap to clone.
#[derive(Clone, Default)]
pub struct Record(Option<Rc<Cells>>);

impl Drop for Record {
    #[inline]
    fn drop(&mut self) {
        if let Some(cells) = self.0.take_if(|cells| Rc::strong_count(cells) == 1) {
            cells.recycle();
        }
    }
}

#[cold]
pub(super) fn missing<T>(exists: bool, name: &[u8]) -> Result<T> {
    let reason = if exists { "" } else { ", since the record does not exist" };
    fatal(format!("there is no cell {}{reason}", Text::from(name)))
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
        self.find(name.to_ascii_uppercase().as_bytes())
    }

    /// The record with this cell added, or replaced.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Variant>) -> Record {
        self.put(name.to_ascii_uppercase().as_bytes(), value.into());
        self
    }

    /// Its cells, with their names in upper case.
    pub fn cells(&self) -> impl Iterator<Item = (&[u8], &Variant)> {
        self.0.iter().flat_map(|cells| cells.iter())
    }

    #[inline(always)]
    pub(crate) fn find(&self, name: &[u8]) -> Option<&Variant> {
        let cells = self.0.as_ref()?;
        cells.values().get(cells.position(name)?)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self) {
        self.0.iter().for_each(|cells| cells.prefetch());
    }

    fn cells_mut(&mut self) -> &mut Cells {
        Rc::make_mut(self.0.get_or_insert_with(|| Cells::of(&[], [])))
    }

    pub(crate) fn put(&mut self, name: &[u8], value: Variant) {
        let cells = self.cells_mut();
        match cells.position(name) {
            Some(position) => cells.values_mut()[position].set(value),
            None => cells.push(name, value),
        }
    }
}

/// The names are in upper case.
#[doc(hidden)]
impl Record {
    #[inline]
    pub fn of<const N: usize>(names: &'static [&'static str; N], values: [Variant; N]) -> Record {
        Record(Some(Cells::of(names, values)))
    }

    #[inline]
    pub fn has(&self, name: impl AsRef<[u8]>) -> bool {
        self.find(name.as_ref()).is_some()
    }

    #[inline(always)]
    pub fn cell(&self, name: impl AsRef<[u8]>) -> Result<&Variant> {
        self.find(name.as_ref()).map_or_else(|| missing(self.exists(), name.as_ref()), Ok)
    }

    pub fn cell_mut(&mut self, name: impl AsRef<[u8]>) -> Result<&mut Variant> {
        match self.0.as_ref().and_then(|cells| cells.position(name.as_ref())) {
            Some(position) => Ok(&mut self.cells_mut().values_mut()[position]),
            None => missing(self.exists(), name.as_ref()),
        }
    }

    /// The cell keeps its type.
    pub fn set_cell(&mut self, name: impl AsRef<[u8]>, value: Variant) -> Result {
        let cell = self.cell_mut(name)?;
        *cell = value.cast_to(cell.ty())?;
        Ok(())
    }

    pub fn insert_cell(&mut self, name: impl AsRef<[u8]>, value: Variant) -> Result {
        if self.has(&name) {
            return fatal(format!("the cell {} exists already", Text::from(name.as_ref())));
        }
        self.put(name.as_ref(), value);
        Ok(())
    }

    pub fn delete_cell(&mut self, name: impl AsRef<[u8]>) {
        if let Some(position) = self.0.as_ref().and_then(|cells| cells.position(name.as_ref())) {
            self.cells_mut().remove(position);
        }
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
        if other.exists() && self.0.as_ref().is_none_or(|cells| cells.count() == 0) {
            return other.clone();
        }
        other.cells().for_each(|(name, value)| self.put(name, value.clone()));
        self
    }

    /// The two may have no name in common.
    pub fn merge(mut self, other: &Record) -> Result<Record> {
        if self.cells().next().is_none() {
            return Ok(self.spread(other));
        }
        other.cells().try_for_each(|(name, value)| self.insert_cell(name, value.clone()))?;
        Ok(self)
    }
}

/// The order of the cells does not count.
impl PartialEq for Record {
    fn eq(&self, other: &Record) -> bool {
        self.exists() == other.exists()
            && self.cells().count() == other.cells().count()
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
