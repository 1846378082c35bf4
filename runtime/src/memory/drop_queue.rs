//! Frees a long chain of values without a deep stack. A value that is reached too deep within the
//! freeing of others is postponed, until the outermost one has been freed.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::{ManuallyDrop, take};

const MAX_DEPTH: u32 = 64;

/// It has no destructor, so in a thread-local it is quick to reach and outlasts a host's own.
pub struct DropQueue<T> {
    depth: Cell<u32>,
    has_postponed: Cell<bool>,
    /// It owns no memory while the depth is 0.
    postponed: RefCell<ManuallyDrop<Vec<T>>>,
}

/// How many values were being freed when one more began.
#[must_use]
pub struct Depth(u32);

impl<T> DropQueue<T> {
    pub const fn new() -> DropQueue<T> {
        let postponed = RefCell::new(ManuallyDrop::new(Vec::new()));
        DropQueue { depth: Cell::new(0), has_postponed: Cell::new(false), postponed }
    }

    pub fn is_idle(&self) -> bool {
        self.depth.get() == 0
    }

    /// Begins to free a value. If it returns `None`, the caller must `postpone` the value instead.
    #[inline(always)]
    pub fn enter(&self) -> Option<Depth> {
        let depth = self.depth.get();
        if depth >= MAX_DEPTH {
            return None;
        }
        self.depth.set(depth + 1);
        Some(Depth(depth))
    }

    #[cold]
    #[inline(never)]
    pub fn postpone(&self, value: T) {
        self.postponed.borrow_mut().push(value);
        self.has_postponed.set(true);
    }

    /// Ends what `enter` began. The outermost call passes each postponed value to `free`.
    #[inline(always)]
    pub fn leave(&self, Depth(depth): Depth, free: impl Fn(T)) {
        if self.has_postponed.get() && depth == 0 {
            self.drain(free);
        }
        self.depth.set(depth);
    }

    #[cold]
    #[inline(never)]
    fn drain(&self, free: impl Fn(T)) {
        let next = || self.postponed.borrow_mut().pop();
        while let Some(value) = next() {
            free(value);
        }
        drop(take(&mut **self.postponed.borrow_mut()));
        self.has_postponed.set(false);
    }
}

thread_local! {
    static OWNED: DropQueue<Box<dyn Any>> = const { DropQueue::new() };
}

/// Drops the contents of a container, now or once the outermost container is done.
pub fn release(contents: impl Any) {
    match OWNED.with(DropQueue::enter) {
        Some(depth) => {
            drop(contents);
            OWNED.with(|queue| queue.leave(depth, drop));
        }
        None => OWNED.with(|queue| queue.postpone(Box::new(contents))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    struct Link {
        next: Option<Box<Link>>,
        _counted: Rc<()>,
    }

    impl Drop for Link {
        fn drop(&mut self) {
            release(self.next.take());
        }
    }

    #[test]
    fn a_chain_far_longer_than_the_stack_is_freed_whole() {
        let counted = Rc::new(());
        let link = |next, _| Some(Box::new(Link { next, _counted: Rc::clone(&counted) }));
        drop((0..200_000).fold(None, link));
        assert_eq!(Rc::strong_count(&counted), 1);
        assert!(OWNED.with(DropQueue::is_idle));
    }
}
