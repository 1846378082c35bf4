//! Reference counts. Safe code can forget clones until a count wraps, and the next drop would free a
//! live value. So a full count aborts, as `Rc`'s does.

use std::cell::Cell;
use std::process::abort;

pub trait Count {
    fn increment(&self);
}

impl Count for Cell<u32> {
    /// The test comes first, so that the optimiser can cancel the store against a later decrement.
    #[inline(always)]
    fn increment(&self) {
        self.set(self.get().checked_add(1).unwrap_or_else(|| abort()));
    }
}

impl Count for Cell<usize> {
    /// The store comes first, so that this is one instruction and a branch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn increment(&self) {
        self.set(self.get().wrapping_add(1));
        if self.get() == 0 {
            abort();
        }
    }
}
