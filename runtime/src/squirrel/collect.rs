//! The cycle collector. It needs no list of roots: an object with more references than the heap's
//! objects hold is a root.

use super::heap::Heap;
use super::value::Value;

/// The objects that only cycles keep alive.
pub(super) fn unreachable(heap: &Heap) -> Vec<Value> {
    let (mut objects, mut pending) = heap.objects_and_roots();
    let is_new = |object: &Value| object.mark().is_some_and(|mark| !mark.replace(true));
    pending.retain(is_new);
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
