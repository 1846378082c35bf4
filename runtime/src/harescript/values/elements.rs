//! Arrays whose type is known only at run time.

use super::{Array, Record, Type, Value, Variant};
use crate::harescript::halt::{Result, fatal};
use std::ops::Range;

pub trait Elements {
    fn count(&self) -> usize;
    fn read(&self, index: i32) -> Result<Variant>;
    fn write(&mut self, index: i32, element: &Variant) -> Result;
    fn add(&mut self, index: i32, element: &Variant) -> Result;
    fn delete(&mut self, index: i32) -> Result;
    fn slice(&self, range: Range<usize>) -> Variant;
    /// So many of its first element.
    fn repeated(&self, count: usize) -> Variant;
}

impl<T: Value> Elements for Array<T>
where
    Array<T>: Into<Variant>,
{
    fn slice(&self, range: Range<usize>) -> Variant {
        Array::from(&self[range]).into()
    }

    fn repeated(&self, count: usize) -> Variant {
        Array::from(vec![self.first_or_default(); count]).into()
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn read(&self, index: i32) -> Result<Variant> {
        Ok(self.element(index)?.clone().into())
    }

    fn write(&mut self, index: i32, element: &Variant) -> Result {
        self.set_element(index, element.cast()?)
    }

    fn add(&mut self, index: i32, element: &Variant) -> Result {
        self.insert(index, element.cast()?)
    }

    fn delete(&mut self, index: i32) -> Result {
        self.remove(index)
    }
}

#[cold]
fn no_array<T>(ty: Type) -> Result<T> {
    fatal(format!("expected an array, but found {ty}"))
}

#[doc(hidden)]
impl Variant {
    pub(crate) fn array(&self) -> Result<&dyn Elements> {
        self.as_array().map_or_else(|| no_array(self.ty()), Ok)
    }

    fn array_mut(&mut self) -> Result<&mut dyn Elements> {
        let ty = self.ty();
        self.as_array_mut().map_or_else(|| no_array(ty), Ok)
    }

    pub(crate) fn elements(&self) -> Result<impl DoubleEndedIterator<Item = Variant>> {
        let array = self.array()?;
        Ok((0..array.count() as i32).filter_map(|index| array.read(index).ok()))
    }

    /// An array of this one's type, with other elements.
    pub(crate) fn refilled(&self, elements: impl IntoIterator<Item = Variant>) -> Result<Variant> {
        let mut all = Variant::default_of(self.ty()).unwrap_or_default();
        elements.into_iter().try_for_each(|element| all.push(element))?;
        Ok(all)
    }

    /// An empty array that could hold this value.
    pub(crate) fn blank_array(&self) -> Variant {
        let element = if self.ty().is_array() { Type::VARIANT } else { self.ty() };
        Variant::default_of(element.array()).unwrap_or_default()
    }

    pub fn length(&self) -> Result<i32> {
        match self {
            Variant::String(text) => Ok(text.length()),
            Variant::Blob(blob) => Ok(blob.length()),
            _ => Ok(self.array()?.count() as i32),
        }
    }

    pub fn element(&self, index: i32) -> Result<Variant> {
        self.array()?.read(index)
    }

    pub fn set_element(&mut self, index: i32, element: Variant) -> Result {
        self.array_mut()?.write(index, &element)
    }

    /// For an element that is an array in its turn.
    pub fn element_mut(&mut self, index: i32) -> Result<&mut Variant> {
        match self {
            Variant::VariantArray(all) => all.element_mut(index),
            _ => no_array(self.ty().element()),
        }
    }

    pub fn row_mut(&mut self, index: i32) -> Result<&mut Record> {
        match self {
            Variant::VariantArray(all) => all.element_mut(index)?.record_mut(),
            _ => self.rows_mut()?.element_mut(index),
        }
    }

    pub fn insert(&mut self, index: i32, element: Variant) -> Result {
        self.array_mut()?.add(index, &element)
    }

    pub fn push(&mut self, element: Variant) -> Result {
        let array = self.array_mut()?;
        array.add(array.count() as i32, &element)
    }

    pub fn remove(&mut self, index: i32) -> Result {
        self.array_mut()?.delete(index)
    }

    pub fn clear(&mut self) -> Result {
        self.array()?;
        *self = self.refilled([])?;
        Ok(())
    }

    pub fn concatenate(mut self, more: &Variant) -> Result<Variant> {
        self.array()?;
        if self.ty() != more.ty() {
            return more.ty().refuse(self.ty());
        }
        more.elements()?.try_for_each(|element| self.push(element))?;
        Ok(self)
    }

    /// A VARIANT ARRAY may have elements that cannot be compared with what is wanted.
    pub(crate) fn has_as_element(&self, element: &Variant, wanted: &Variant) -> Result<bool> {
        element
            .equals(wanted)
            .or_else(|halt| if let Variant::VariantArray(_) = self { Ok(false) } else { Err(halt) })
    }

    pub fn contains(&self, wanted: &Variant) -> Result<bool> {
        for element in self.elements()? {
            if self.has_as_element(&element, wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
