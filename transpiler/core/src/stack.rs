//! A stack that is large enough for a script.
//!
//! Our passes recurse only on nesting, which is limited. syn also recurses on a chain of the user's
//! own Rust, whose only bound is the script's length. So the stack has a part for each.

use std::hint::black_box;

const FOR_NESTING: usize = 48 << 20;
/// An unoptimised syn takes about this much for each `&` of a type.
const FOR_EACH_BYTE: usize = 40 << 10;
const LARGEST: usize = 512 << 20;
/// The stack that a thread starts with is as good as one of this size.
const SMALLEST: usize = 1 << 20;

/// The stack's pages are touched only as they are needed. Where address space is short, the stack
/// is smaller, and leaves most of it to the heap.
pub fn with_stack_for<T>(script_bytes: usize, work: impl FnOnce() -> T) -> T {
    let wanted = FOR_EACH_BYTE.saturating_mul(script_bytes).saturating_add(FOR_NESTING);
    let sizes = std::iter::successors(Some(wanted.min(LARGEST)), |size| Some(size / 4 * 3));
    match sizes.take_while(|&size| size > SMALLEST).find(|&size| can_reserve(3 * size)) {
        Some(size) => stacker::grow(size, work),
        None => work(),
    }
}

/// stacker panics where the system refuses it, so this asks first.
fn can_reserve(bytes: usize) -> bool {
    black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}
