//! Frees cycles. It needs no roots: an object with more references than the heap's objects hold is
//! in use from outside, and so is all that it leads to.

use super::heap::Heap;
use super::value::Value;
use foldhash::{HashMap, HashMapExt};

/// The objects that only cycles keep alive.
pub(super) fn unreachable(heap: &Heap) -> Vec<Value> {
    let mut objects = heap.objects();
    let mut held_inside = HashMap::<u64, usize>::with_capacity(objects.len());
    for object in &objects {
        object.trace(&mut |child| {
            if child.mark().is_some() {
                *held_inside.entry(child.bits()).or_default() += 1;
            }
        });
    }
    let is_held_outside = |object: &&Value| {
        // One count is that of `objects`.
        let inside = 1 + held_inside.get(&object.bits()).unwrap_or(&0);
        object.count().is_some_and(|count| count.get() > inside)
    };
    let is_new = |object: &Value| object.mark().is_some_and(|mark| !mark.replace(true));
    let roots = objects.iter().filter(is_held_outside);
    let mut pending: Vec<Value> = roots.filter(|root| is_new(root)).cloned().collect();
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
