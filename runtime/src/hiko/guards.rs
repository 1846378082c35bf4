//! What runs a `finally` block.

use super::traps::{ANY_TRAP, catch_trap};
use std::ops::{Deref, DerefMut};
use std::thread;

/// Runs a block when it is dropped. It holds what the block shares with the code that it guards, and
/// lends that back, so that both may change it.
pub struct Finally<S, F: FnOnce(S)>(Option<(S, F)>);

const ARMED: &str = "a guard holds its shares until it ends";

impl<S, F: FnOnce(S)> Finally<S, F> {
    #[inline]
    pub fn new(shares: S, block: F) -> Self {
        Finally(Some((shares, block)))
    }

    /// For a generator that pauses. It makes the guard anew when it goes on.
    #[inline]
    pub fn dismiss(mut self) -> S {
        self.0.take().expect(ARMED).0
    }
}

impl<S, F: FnOnce(S)> Deref for Finally<S, F> {
    type Target = S;

    #[inline]
    fn deref(&self) -> &S {
        &self.0.as_ref().expect(ARMED).0
    }
}

impl<S, F: FnOnce(S)> DerefMut for Finally<S, F> {
    #[inline]
    fn deref_mut(&mut self) -> &mut S {
        &mut self.0.as_mut().expect(ARMED).0
    }
}

impl<S, F: FnOnce(S)> Drop for Finally<S, F> {
    #[inline]
    fn drop(&mut self) {
        if let Some((shares, block)) = self.0.take() {
            run_finally(thread::panicking(), || block(shares));
        }
    }
}

/// If the block traps during another trap, the first goes on.
#[inline]
pub fn run_finally(during_trap: bool, block: impl FnOnce()) {
    #[cold]
    fn quietly(block: impl FnOnce()) {
        let mut block = Some(block);
        ignore_trap(&mut || block.take().map_or((), |block| block()));
    }
    if during_trap { quietly(block) } else { block() }
}

fn ignore_trap(block: &mut dyn FnMut()) {
    let _ = catch_trap(ANY_TRAP, block);
}
