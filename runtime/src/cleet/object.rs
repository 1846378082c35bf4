//! Objects and their classes.
//!
//! A class is a struct whose first field is its base class, so every object starts with an
//! [`Object`], which holds the count and says what the object's class is. That makes a reference
//! one word, a cast free, and a field of a base class as near as any other. With `Rc<dyn Trait>`
//! each of those costs a virtual call, in the inner loops of the `calls` and `trees`
//! benchmarks. That is why this module and `reference` have `unsafe`.
//!
//! `Class` is a safe trait, so the `unsafe` here trusts no implementation of it. [`header`] checks
//! where each base is, and for a `#[repr(C)]` struct the optimiser removes that check.
#![allow(unsafe_code)]

use super::{Ref, Result, Text, pool};
use crate::memory::Count;
use std::any::TypeId;
use std::cell::Cell;
use std::ptr::{self, NonNull};

/// What every class of a script or of the library implements. Only rustward should implement it.
pub trait Class: Sized + 'static {
    #[doc(hidden)]
    type Base: Class;
    #[doc(hidden)]
    const NAME: &'static str;
    /// What virtual calls match on. It is 0 for the library's classes.
    #[doc(hidden)]
    const ID: u32;

    #[doc(hidden)]
    fn base_of(object: &Self) -> &Self::Base;

    /// The `message` that this class defines or inherits, if it has one.
    #[doc(hidden)]
    fn defined_message(&self) -> Option<Result<Option<Text>>>;

    /// Another reference to this object.
    #[inline]
    fn share(&self) -> Ref<Self> {
        let object = header(self);
        assert!(object.class.get().is_some(), "a Cleet object is made by its `new`");
        object.retain();
        // SAFETY: only `Ref::new` sets the class, so `self` starts a live allocation that it has exposed.
        Ref(unsafe { NonNull::new_unchecked(whole(self)) })
    }

    /// This object as a `T`, if it is one.
    #[inline]
    fn downcast<T: Class>(&self) -> Option<&T> {
        // SAFETY: the object starts with a `T`, and lives at least as long as this part of it.
        starts_with::<Self, T>(self).then(|| unsafe { &*whole(self) })
    }

    /// This object as a class that it is known to have.
    #[doc(hidden)]
    #[inline]
    fn cast<T: Class>(&self) -> &T {
        self.downcast().expect(WRONG_CLASS)
    }
}

pub(super) const WRONG_CLASS: &str = "an object of another script";

/// Makes a `#[repr(C)]` struct a class. Its field `base` must come first.
#[doc(hidden)]
#[macro_export]
macro_rules! __cleet_class {
    (
        $class:ident $(<$element:ident>)? extends $base:ty, name = $name:literal
        $(, id = $id:literal)? $(, message = $message:expr)?
    ) => {
        impl $(<$element: 'static>)? $crate::cleet::Class for $class $(<$element>)? {
            type Base = $base;
            const NAME: &'static str = $name;
            const ID: u32 = 0 $(+ $id)?;

            #[inline]
            fn base_of(object: &Self) -> &$base {
                &object.base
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
                &self.base
            }
        }
    };
}

/// What an object knows of its class at run time.
pub(super) struct Description {
    name: &'static str,
    id: u32,
    /// The class's size if dropping it does nothing, and otherwise 0.
    pub plain_size: u32,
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
                plain_size: plain_size::<T>(),
                exactly: TypeId::of::<T>(),
                descends_from: descends_from::<T>,
                message: |object| object.cast::<T>().defined_message(),
                // SAFETY: `release` passes the last pointer to what `Ref::new` made of a `T`.
                free: |object| unsafe { pool::discard(object.cast::<T>()) },
            }
        }
    }
}

pub(super) const fn plain_size<T>() -> u32 {
    let is_plain = !std::mem::needs_drop::<T>() && size_of::<T>() <= u32::MAX as usize;
    if is_plain { size_of::<T>() as u32 } else { 0 }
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

impl Class for Object {
    type Base = Object;
    const NAME: &'static str = "Object";
    const ID: u32 = 0;

    #[inline]
    fn base_of(object: &Object) -> &Object {
        object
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
        self.references.increment();
    }
}

#[inline]
fn is_root<T: Class>() -> bool {
    TypeId::of::<T>() == TypeId::of::<Object>()
}

#[inline]
fn descends_from<T: Class>(class: TypeId) -> bool {
    class == TypeId::of::<T>() || (!is_root::<T>() && descends_from::<T::Base>(class))
}

/// The `Object` that `object` starts with. It panics unless `object` starts with each of its bases.
///
/// That stays true until the object is moved or borrowed mutably, since `base_of` has lent each base
/// for as long as the caller likes.
#[inline]
pub(super) fn header<T: Class>(object: &T) -> &Object {
    if is_root::<T>() {
        // SAFETY: `T` is `Object`.
        return unsafe { &*ptr::from_ref(object).cast() };
    }
    let base = T::base_of(object);
    let is_first = ptr::addr_eq(base, object) && size_of::<T::Base>() <= size_of::<T>();
    assert!(is_first, "a Cleet class starts with its base");
    header(base)
}

/// Whether there is a `Wanted` at the address of `part`.
#[inline]
pub(super) fn starts_with<Part: Class, Wanted: Class>(part: &Part) -> bool {
    let (object, wanted) = (header(part), TypeId::of::<Wanted>());
    // `Ref::new` has checked the bases of the whole object, as `header` has those of this part.
    let is_one = |class: &Description| class.exactly == wanted || (class.descends_from)(wanted);
    descends_from::<Part>(wanted) || object.class.get().is_some_and(is_one)
}

/// A pointer that may reach past `part`, to the rest of the object that starts with it.
#[inline]
fn whole<Part, Whole>(part: &Part) -> *mut Whole {
    ptr::with_exposed_provenance_mut(ptr::from_ref(part).expose_provenance())
}
