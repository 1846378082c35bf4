//! Weak references. An object's header points to its own, and the link is cleared when either is
//! freed.

use super::{Boxed, Header, Heap, Object};
use crate::squirrel::value::{NULL, Raw, Tag, Value, View};
use std::cell::Cell;

/// Its target is a live object, or null. Strings are held strongly, since they have no header.
pub(super) struct Weak {
    target: Cell<Raw>,
    string: Value,
}

impl Object for Weak {
    const TAG: Tag = Tag::Weak;
    fn trace(&self, _: &mut dyn FnMut(&Value)) {}
    fn clear(&self) {}
}

impl Heap {
    /// Gives the object's one weak reference, making it if need be. A scalar is returned unchanged.
    pub fn weak(&self, target: &Value) -> Value {
        let null = Cell::new(NULL.raw());
        let header = match target.header() {
            Some(header) => header,
            None if !target.is_string() => return target.clone(),
            None => return self.add(Weak { target: null, string: target.clone() }),
        };
        if !header.weak.get().is_null() {
            let known = Raw::new(Tag::Weak, header.weak.get().expose_provenance() as u64);
            // SAFETY: `detach_weak` takes a weak reference that dies out of its target's header.
            return unsafe { Value::share(known) };
        }
        let weak = self.add(Weak { target: Cell::new(target.raw()), string: NULL });
        header.weak.set(weak.raw().pointer());
        weak
    }
}

/// The target of a weak reference. Any other value is cloned.
#[inline(never)]
pub(in crate::squirrel) fn target_of(weak: View) -> Value {
    match weak.object::<Weak>() {
        Some(weak) if !weak.string.is_null() => weak.string.clone(),
        // SAFETY: `release` empties the reference before its target dies.
        Some(weak) => unsafe { Value::share(weak.target.get()) },
        None => Value::clone(&weak),
    }
}

/// Clears the link between a dying object and its weak reference, or a dying one and its target.
///
/// # Safety
/// As for `release`.
#[cold]
pub(super) unsafe fn detach_weak(dying: Raw) {
    let part = |target: Raw| unsafe {
        let weak = (*target.pointer::<Header>()).weak.take();
        weak.as_ref().inspect(|weak| weak.object.target.set(NULL.raw()));
    };
    part(dying);
    if dying.tag == Tag::Weak {
        let target = unsafe { (*dying.pointer::<Boxed<Weak>>()).object.target.get() };
        if target.tag != Tag::Null {
            part(target);
        }
    }
}
