//! Frees cycles. It needs no roots: an object with more references than the heap's objects hold is
//! in use from outside, and so is all that it leads to.

use super::heap::Heap;
use super::value::Value;
use std::cell::Cell;

/// The objects that only cycles keep alive.
pub(super) fn unreachable(heap: &Heap) -> Vec<Value> {
    let mut objects = heap.objects();
    let count = |object: &Value| object.count().map_or(0, Cell::get);
    let counts = Vec::from_iter(objects.iter().map(count));
    // Each reference from inside is counted a second time, for as long as it takes to see how many.
    for object in &objects {
        object.trace(&mut |child| std::mem::forget(child.mark().map(|_| child.clone())));
    }
    let mut roots = Vec::new();
    for (object, before) in objects.iter().zip(counts) {
        let inside = object.count().map_or(0, |count| count.replace(before) - before);
        // One count is that of `objects`.
        roots.extend((before > inside + 1).then_some(object));
    }
    let is_new = |object: &Value| object.mark().is_some_and(|mark| !mark.replace(true));
    let mut pending: Vec<Value> = roots.into_iter().filter(|root| is_new(root)).cloned().collect();
    while let Some(object) = pending.pop() {
        object.trace(&mut |child| pending.extend(is_new(child).then(|| child.clone())));
    }
    objects.retain(|object| object.mark().is_some_and(|mark| !mark.replace(false)));
    objects
}

/// Gives how many objects were freed.
pub(super) fn collect(heap: &Heap) -> usize {
    let garbage = unreachable(heap);
    garbage.iter().for_each(Value::clear);
    garbage.len()
}
