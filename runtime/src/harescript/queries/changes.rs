//! UPDATE.

use crate::harescript::halt::Result;
use crate::harescript::values::{Array, PREFETCH_DISTANCE, Record};
use std::mem::take;

/// What an UPDATE will do, once it has read all the old values.
#[derive(Default)]
pub struct Changes(Vec<(i32, Record)>);

impl Changes {
    #[inline(never)]
    pub fn add(&mut self, position: i32, cells: Record) {
        self.0.push((position, cells));
    }
}

#[doc(hidden)]
impl Array<Record> {
    pub fn update_rows(&mut self, changes: Changes) -> Result {
        changes.0.iter().enumerate().try_for_each(|(number, (position, cells))| {
            if let Some(soon) = changes.0.get(number + PREFETCH_DISTANCE) {
                self.element(soon.0)?.prefetch();
            }
            self.element_mut(*position).map(|row| *row = take(row).spread(cells))
        })
    }
}
