//! The names of a record's cells, which records share.

use super::Text;
use super::block::MAX_VALUES;
use super::inline_cache::{CacheKey, InlineCache};
use crate::memory::slabs;
use foldhash::HashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// With more names than this, they are looked up in a table.
const FEW: usize = 12;
/// So many transitions from one shape to another are cached at most.
const MAX_TRANSITIONS: usize = 1024;

/// The names are in upper case.
#[derive(Default)]
pub struct Shape {
    /// Empty if it is wide.
    pub cache: InlineCache,
    /// In a wide shape a deleted name leaves a hole, so that the others keep their positions.
    names: Vec<Option<Text>>,
    /// Empty while there are few.
    positions: HashMap<Text, usize>,
}

#[derive(Default)]
struct ShapeTable {
    /// By the address and the length of the literal's names.
    literals: HashMap<(usize, usize), Rc<Shape>>,
    /// By the address of a shape and a name that it gains or loses: that shape, and the new one.
    transitions: HashMap<(usize, Text), [Rc<Shape>; 2]>,
}

impl Drop for ShapeTable {
    fn drop(&mut self) {
        slabs::trim();
    }
}

thread_local! {
    static SHAPES: RefCell<ShapeTable> = RefCell::default();
}

impl Shape {
    pub fn of(names: impl Iterator<Item = Text>) -> Rc<Shape> {
        let mut shape = Shape::default();
        names.for_each(|name| shape.toggle(name));
        Rc::new(shape)
    }

    #[inline]
    pub fn of_literal(names: &'static [&'static str]) -> Rc<Shape> {
        let key = (names.as_ptr().addr(), names.len());
        let known = SHAPES.try_with(|known| known.borrow().literals.get(&key).cloned());
        known.ok().flatten().unwrap_or_else(|| {
            let shape = Shape::of(names.iter().map(|&name| name.into()));
            let _ = SHAPES.try_with(|known| known.borrow_mut().literals.insert(key, shape.clone()));
            shape
        })
    }

    #[inline]
    pub fn names(&self) -> &[Option<Text>] {
        &self.names
    }

    /// How many names it has.
    pub fn count(&self) -> usize {
        if self.is_wide() { self.positions.len() } else { self.names.len() }
    }

    /// Whether its values are too many for a block.
    #[inline]
    pub fn is_wide(&self) -> bool {
        self.names.len() > MAX_VALUES
    }

    pub fn position(&self, name: &[u8]) -> Option<usize> {
        if self.names.len() > FEW {
            return self.positions.get(name).copied();
        }
        self.names.iter().position(|known| known.as_ref().is_some_and(|known| known == name))
    }

    pub fn position_of_literal(&self, name: &'static str) -> Option<usize> {
        let search = || self.position(name.as_bytes());
        if self.is_wide() { search() } else { self.cache.find(CacheKey(name, 0), search) }
    }

    /// Removes the name if it has it, and else adds it at the end.
    pub fn change(shape: &mut Rc<Shape>, name: &[u8]) {
        if let Some(own) = Rc::get_mut(shape).filter(|own| own.is_wide()) {
            return own.toggle(name.into());
        }
        let key = (Rc::as_ptr(shape).addr(), Text::from(name));
        let known = SHAPES.try_with(|known| Some(known.borrow().transitions.get(&key)?[1].clone()));
        *shape = known.ok().flatten().unwrap_or_else(|| {
            let (names, positions) = (shape.names.clone(), shape.positions.clone());
            let mut changed = Shape { names, positions, cache: InlineCache::default() };
            changed.toggle(name.into());
            let changed = Rc::new(changed);
            let _ = SHAPES.try_with(|known| {
                let transitions = &mut known.borrow_mut().transitions;
                if transitions.len() >= MAX_TRANSITIONS {
                    transitions.clear();
                }
                transitions
                    .extend((!changed.is_wide()).then(|| (key, [shape.clone(), changed.clone()])));
            });
            changed
        });
    }

    fn toggle(&mut self, name: Text) {
        let Some(position) = self.position(&name) else {
            if self.names.len() == FEW {
                self.positions.extend(self.names.iter().flatten().cloned().zip(0..));
            }
            if self.names.len() >= FEW {
                self.positions.insert(name.clone(), self.names.len());
            }
            return self.names.push(Some(name));
        };
        self.positions.remove(&name);
        if self.is_wide() {
            return self.names[position] = None;
        }
        self.names.remove(position);
        if self.names.len() <= FEW {
            self.positions.clear();
        } else if position < self.names.len() {
            self.positions.values_mut().for_each(|at| *at -= usize::from(*at > position));
        }
    }
}
