//! Frees long chains of values without deep recursion.

use std::any::Any;
use std::cell::{Cell, RefCell};

const MAX_DEPTH: u32 = 64;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drops the contents of a container, now or once the outermost container is done.
pub fn release(contents: impl Any) {
    let depth = DEPTH.get();
    if depth >= MAX_DEPTH {
        // A thread that is ending has no list, and drops them here.
        let _ = POSTPONED.try_with(|all| all.borrow_mut().push(Box::new(contents)));
        return;
    }
    DEPTH.set(depth + 1);
    drop(contents);
    while depth == 0
        && let Ok(Some(next)) = POSTPONED.try_with(|all| all.borrow_mut().pop())
    {
        drop(next);
    }
    DEPTH.set(depth);
}
