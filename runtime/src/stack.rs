//! Keeps a script's recursion within the stack, so that endless recursion is an error of the script's.

use std::cell::Cell;
use std::hint;

pub const MEGABYTE: usize = 1 << 20;
/// Address space only: the pages are touched as the recursion reaches them. The second size is for
/// a system that refuses the first.
pub const MAIN_STACKS: [usize; 2] = [256 * MEGABYTE, 16 * MEGABYTE];
/// Room for the frames between two checks.
const RESERVE: usize = 2 * MEGABYTE;

thread_local! {
    static FLOOR: Cell<usize> = const { Cell::new(0) };
}

/// Says that the caller is at the top of a stack of this size.
pub fn note(size: usize) {
    FLOOR.set(position().saturating_sub(size - RESERVE));
}

/// The lowest address that a call may start from. It is 0 on a stack of unknown size.
#[inline(always)]
pub fn floor() -> usize {
    FLOOR.get()
}

/// For code that switches stacks.
pub fn set_floor(floor: usize) {
    FLOOR.set(floor);
}

#[inline(always)]
pub fn position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

/// Held by a recursive function while it runs.
pub struct Frame(());

impl Drop for Frame {
    /// Keeps the optimiser from turning endless recursion into an endless loop.
    #[inline(always)]
    fn drop(&mut self) {
        hint::black_box(());
    }
}

/// Gives nothing when the stack has no room for one more call.
#[inline(always)]
pub fn enter() -> Option<Frame> {
    (position() >= floor()).then(|| Frame(()))
}

/// Runs `body` on this thread, but on a large stack whose size `enter` knows. It is cheap enough for
/// each call from a host: the stack is kept, and a call from within `body` stays where it is.
#[cfg(any(feature = "squirrel", feature = "harescript", feature = "cleet"))]
pub fn on_large_stack<T>(body: impl FnOnce() -> T) -> T {
    use corosensei::stack::DefaultStack;
    thread_local! {
        static CACHED: Cell<Option<(DefaultStack, usize)>> = const { Cell::new(None) };
    }
    struct Leave;
    impl Drop for Leave {
        fn drop(&mut self) {
            set_floor(0);
        }
    }
    if floor() != 0 {
        return body();
    }
    let new =
        || MAIN_STACKS.into_iter().find_map(|size| Some((DefaultStack::new(size).ok()?, size)));
    let Some((mut stack, size)) = CACHED.try_with(Cell::take).ok().flatten().or_else(new) else {
        return body();
    };
    let result = corosensei::on_stack(&mut stack, || {
        let _leave = Leave;
        note(size);
        body()
    });
    let _ = CACHED.try_with(|cached| cached.set(Some((stack, size))));
    result
}
