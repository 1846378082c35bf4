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
    fn release_at(&mut self, index: i32) -> Result;
    fn keep(&mut self, range: Range<usize>);
    /// So many of this value, which has the type of its elements.
    fn repeated(&self, element: &Variant, count: usize) -> Result<Variant>;
    fn reversed(&self) -> Variant;
    /// The other has the same type.
    fn extend(&mut self, other: &Variant) -> Result;
    /// The other has the same type.
    fn prepend(&mut self, other: &Variant) -> Result;
    /// The first position from `start` on. Gives nothing if the types differ, or are not known.
    fn search(&self, wanted: &Variant, start: usize) -> Option<Option<usize>>;
}

impl<T: Value> Elements for Array<T>
where
    Array<T>: Value,
{
    fn release_at(&mut self, index: i32) -> Result {
        self.release_element(index)
    }

    fn keep(&mut self, range: Range<usize>) {
        Array::keep(self, range);
    }

    fn repeated(&self, element: &Variant, count: usize) -> Result<Variant> {
        Ok(match count {
            1 => Array::<T>::from([element.cast()?]),
            _ => Array::from(vec![element.cast::<T>()?; count]),
        }
        .into())
    }

    fn reversed(&self) -> Variant {
        self.iter().rev().cloned().collect::<Array<T>>().into()
    }

    fn extend(&mut self, other: &Variant) -> Result {
        *self = std::mem::take(self).concatenate(&other.cast()?);
        Ok(())
    }

    fn prepend(&mut self, other: &Variant) -> Result {
        *self = std::mem::take(self).prepended(&other.cast()?);
        Ok(())
    }

    fn search(&self, wanted: &Variant, start: usize) -> Option<Option<usize>> {
        let is_simple = matches!(T::TYPE, Type::INTEGER | Type::INTEGER64 | Type::STRING);
        let (wanted, rest) = (T::within(wanted).filter(|_| is_simple)?, self.get(start..)?);
        Some(rest.iter().position(|element| element == wanted).map(|at| start + at))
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

    pub(crate) fn array_mut(&mut self) -> Result<&mut dyn Elements> {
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
        match self {
            Variant::IntegerArray(all) => all.read(index),
            Variant::RecordArray(all) => all.read(index),
            _ => self.array()?.read(index),
        }
    }

    pub fn into_element(self, index: i32) -> Result<Variant> {
        self.element(index)
    }

    pub fn release_element(&mut self, index: i32) -> Result {
        self.array_mut()?.release_at(index)
    }

    pub fn set_element(&mut self, index: i32, element: Variant) -> Result {
        if let (Variant::IntegerArray(all), &Variant::Integer(value)) = (&mut *self, &element) {
            std::mem::forget(element);
            return all.set_element(index, value);
        }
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

    fn check_concatenation(&self, more: &Variant) -> Result {
        self.array()?;
        if self.ty() == more.ty() { Ok(()) } else { more.ty().refuse(self.ty()) }
    }

    pub fn concatenate(mut self, more: &Variant) -> Result<Variant> {
        self.check_concatenation(more)?;
        self.array_mut()?.extend(more).map(|()| self)
    }

    /// `front CONCAT self`
    pub fn prepended(mut self, front: &Variant) -> Result<Variant> {
        front.check_concatenation(&self)?;
        self.array_mut()?.prepend(front).map(|()| self)
    }

    /// A VARIANT ARRAY may have elements that cannot be compared with what is wanted.
    pub(crate) fn has_as_element(&self, element: &Variant, wanted: &Variant) -> Result<bool> {
        element
            .equals(wanted)
            .or_else(|halt| if let Variant::VariantArray(_) = self { Ok(false) } else { Err(halt) })
    }

    pub fn contains(&self, wanted: &Variant) -> Result<bool> {
        if let Some(found) = self.array()?.search(wanted, 0) {
            return Ok(found.is_some());
        }
        for element in self.elements()? {
            if self.has_as_element(&element, wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
