//! How a record that exists keeps its cells: in its block, or if they are many in an array that is
//! the block's only value.

use super::Variant;
use super::block::{Block, MAX_VALUES};
use super::inline_cache::CacheKey;
use super::shape::Shape;
use std::mem::take;
use std::rc::Rc;

#[derive(Clone)]
pub struct Cells(pub Block);

impl Cells {
    #[inline(always)]
    pub fn of<const N: usize>(names: &'static [&'static str; N], values: [Variant; N]) -> Cells {
        if const { N <= MAX_VALUES } {
            Cells(Block::of(names, values))
        } else {
            Cells::of_many(names, values.into())
        }
    }

    #[inline(never)]
    fn of_many(names: &'static [&'static str], values: Vec<Variant>) -> Cells {
        Cells::new(Shape::of_literal(names), values)
    }

    fn new(shape: Rc<Shape>, mut values: Vec<Variant>) -> Cells {
        Cells(match shape.is_wide() {
            true => Block::new(shape, 1, |_| Variant::VariantArray(take(&mut values).into())),
            false => Block::new(shape, values.len(), |at| take(&mut values[at])),
        })
    }

    #[inline(always)]
    pub fn shape(&self) -> &Rc<Shape> {
        self.0.shape()
    }

    /// The cell's position in the block, if the shape's inline cache has it.
    #[inline(always)]
    pub fn cached_position(&self, name: &'static str) -> Option<usize> {
        self.shape().cache.position(CacheKey(name, 0), self.0.values().len())
    }

    #[inline]
    pub fn values(&self) -> &[Variant] {
        match self.0.values() {
            [Variant::VariantArray(all)] if self.shape().is_wide() => all,
            values => values,
        }
    }

    pub fn values_mut(&mut self) -> &mut [Variant] {
        let (shape, values) = self.0.parts_mut();
        match (shape.is_wide(), values) {
            (true, [Variant::VariantArray(all)]) => all.elements_mut(),
            (_, values) => values,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &Variant)> {
        let cells = self.shape().names().iter().zip(self.values());
        cells.filter_map(|(name, value)| Some((name.as_ref()?.as_bytes(), value)))
    }

    /// It has no cell of this name.
    pub fn push(&mut self, name: &[u8], mut value: Variant) {
        let (shape, values) = self.0.parts_mut();
        let was_wide = shape.is_wide();
        Shape::change(shape, name);
        let (shape, length) = (Rc::clone(shape), values.len() + 1);
        match values {
            [Variant::VariantArray(all)] if was_wide => all.push(value),
            _ if shape.is_wide() => {
                *self = Cells::new(shape, values.iter_mut().map(take).chain([value]).collect())
            }
            _ => {
                self.0 =
                    Block::new(shape, length, |at| take(values.get_mut(at).unwrap_or(&mut value)))
            }
        }
    }

    /// The name is at this position.
    pub fn remove(&mut self, name: &[u8], position: usize) {
        let (shape, values) = self.0.parts_mut();
        Shape::change(shape, name);
        match values {
            [Variant::VariantArray(all)] if shape.is_wide() => {
                all.elements_mut()[position] = Variant::default();
                if shape.count() < all.len() / 2 {
                    self.close_holes();
                }
            }
            _ => {
                self.0 = Block::new(Rc::clone(shape), values.len() - 1, |at| {
                    take(&mut values[at + usize::from(at >= position)])
                })
            }
        }
    }

    fn close_holes(&mut self) {
        let shape = Rc::clone(self.shape());
        let cells = shape.names().iter().zip(self.values_mut());
        let values = cells.filter(|cell| cell.0.is_some()).map(|cell| take(cell.1)).collect();
        *self = Cells::new(Shape::of(shape.names().iter().flatten().cloned()), values);
    }
}
