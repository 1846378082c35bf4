//! Objects and their classes.
//!
//! A class is a struct whose first field is its base class, so every object starts with an
//! [`Object`], which holds the count and says what the object's class is. That makes a reference
//! one word, a cast free, and a field of a base class as near as any other. With `Rc<dyn Trait>`
//! each of those costs a virtual call, in the inner loops of the `calls` and `trees`
//! benchmarks. That is why this module and `reference` have `unsafe`.

use super::{Ref, Result, Text, pool};
use std::any::TypeId;
use std::cell::Cell;
use std::ptr::{self, NonNull};

/// What every class of a script or of the library implements.
///
/// # Safety
///
/// Only rustward implements it. A `Self` must start with each class for which `descends_from` holds.
pub unsafe trait Class: Sized + 'static {
    #[doc(hidden)]
    const NAME: &'static str;
    /// What virtual calls match on. It is 0 for the library's classes.
    #[doc(hidden)]
    const ID: u32;

    #[doc(hidden)]
    fn descends_from(class: TypeId) -> bool;

    /// The `message` that this class defines or inherits, if it has one.
    #[doc(hidden)]
    fn defined_message(&self) -> Option<Result<Option<Text>>>;

    /// Another reference to this object.
    #[inline]
    fn share(&self) -> Ref<Self> {
        let object = header(self);
        assert!(object.class.get().is_some(), "a Cleet object is made by its `new`");
        object.retain();
        // SAFETY: only `Ref::new` sets the class, so this is a live allocation that it has exposed.
        Ref(unsafe { NonNull::new_unchecked(whole(self)) })
    }

    /// This object as a `T`, if it is one.
    #[inline]
    fn downcast<T: Class>(&self) -> Option<&T> {
        let wanted = TypeId::of::<T>();
        let is_one = |class: &Description| class.exactly == wanted || (class.descends_from)(wanted);
        let fits = Self::descends_from(wanted) || header(self).class.get().is_some_and(is_one);
        // SAFETY: the object starts with a `T`, and lives at least as long as this part of it.
        fits.then(|| unsafe { &*whole(self) })
    }

    /// This object as a class that it is known to have.
    #[doc(hidden)]
    #[inline]
    fn cast<T: Class>(&self) -> &T {
        self.downcast().expect("an object of another script")
    }
}

/// Makes a struct a class. Its field `base` must come first.
#[doc(hidden)]
#[macro_export]
macro_rules! __cleet_class {
    (
        $class:ident $(<$element:ident>)? extends $base:ty, name = $name:literal
        $(, id = $id:literal)? $(, message = $message:expr)?
    ) => {
        // SAFETY: `deref` proves that `base` is a `$base`, and that it is at the start.
        unsafe impl $(<$element: 'static>)? $crate::cleet::Class for $class $(<$element>)? {
            const NAME: &'static str = $name;
            const ID: u32 = 0 $(+ $id)?;

            #[inline]
            fn descends_from(class: ::core::any::TypeId) -> bool {
                class == ::core::any::TypeId::of::<Self>()
                    || <$base as $crate::cleet::Class>::descends_from(class)
            }

            fn defined_message(
                &self,
            ) -> ::core::option::Option<
                $crate::cleet::Result<::core::option::Option<$crate::cleet::Text>>,
            > {
                let own: &[fn(&Self) -> _] = &[$($message)?];
                let own = own.first().map(|message| message(self));
                own.or_else(|| <$base as $crate::cleet::Class>::defined_message(&self.base))
            }
        }

        impl $(<$element: 'static>)? ::core::ops::Deref for $class $(<$element>)? {
            type Target = $base;

            #[inline]
            fn deref(&self) -> &$base {
                const { ::core::assert!(::core::mem::offset_of!(Self, base) == 0) };
                let _: *const $base = &raw const self.base;
                &self.base
            }
        }
    };
}

/// What an object knows of its class at run time.
pub(super) struct Description {
    name: &'static str,
    id: u32,
    exactly: TypeId,
    descends_from: fn(TypeId) -> bool,
    message: fn(&Object) -> Option<Result<Option<Text>>>,
    pub free: unsafe fn(NonNull<Object>),
}

impl Description {
    #[inline]
    pub fn of<T: Class>() -> &'static Description {
        const {
            &Description {
                name: T::NAME,
                id: T::ID,
                exactly: TypeId::of::<T>(),
                descends_from: T::descends_from,
                message: |object| object.cast::<T>().defined_message(),
                // SAFETY: `release` passes the last pointer to what `Ref::new` made of a `T`.
                free: |object| unsafe { pool::discard(object.cast::<T>()) },
            }
        }
    }
}

/// The class from which all others descend.
#[derive(Default)]
pub struct Object {
    pub(super) references: Cell<u32>,
    /// Kept here so that a `Thrown` is one word, and a `Result` fits in registers.
    pub(super) thrown_at: Cell<u32>,
    /// Set just while the object is in the allocation that `Ref::new` gave it.
    pub(super) class: Cell<Option<&'static Description>>,
}

// SAFETY: it descends only from itself.
unsafe impl Class for Object {
    const NAME: &'static str = "Object";
    const ID: u32 = 0;

    #[inline]
    fn descends_from(class: TypeId) -> bool {
        class == TypeId::of::<Object>()
    }

    fn defined_message(&self) -> Option<Result<Option<Text>>> {
        None
    }
}

impl Object {
    /// An object that has nothing but its identity.
    pub fn new() -> Ref<Object> {
        Ref::default()
    }

    /// The name that the script gives to this object's class.
    pub fn class_name(&self) -> &'static str {
        self.class.get().map_or(Object::NAME, |class| class.name)
    }

    #[doc(hidden)]
    #[inline]
    pub fn class_id(&self) -> u32 {
        self.class.get().map_or(0, |class| class.id)
    }

    pub(super) fn message_of_class(&self) -> Option<Result<Option<Text>>> {
        (self.class.get()?.message)(self)
    }

    #[inline]
    pub(super) fn retain(&self) {
        // SAFETY: the caller has a reference. Saying so lets the optimiser cancel this against a drop.
        unsafe { std::hint::assert_unchecked(self.references.get() != 0) };
        let more = self.references.get().checked_add(1);
        self.references.set(more.unwrap_or_else(|| std::process::abort()));
    }
}

#[inline]
pub(super) fn header<T: Class>(object: &T) -> &Object {
    // SAFETY: every class starts with an `Object`.
    unsafe { &*ptr::from_ref(object).cast() }
}

/// A pointer that may reach past `part`, to the rest of the object that starts with it.
#[inline]
fn whole<Part, Whole>(part: &Part) -> *mut Whole {
    ptr::with_exposed_provenance_mut(ptr::from_ref(part).expose_provenance())
}
