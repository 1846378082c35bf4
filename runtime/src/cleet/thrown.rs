//! An object on its way to a `catch`.

use super::{BoxedText, Class, NilException, Object, Ref, Text};
use crate::lines::{At, Site};
use std::fmt;
use std::panic::Location;

/// What a function that can throw returns.
pub type Result<T = ()> = std::result::Result<T, Thrown>;

/// The place in the script's Rust that throws.
pub(super) type Caller = &'static Location<'static>;

/// An object that a script has thrown. It is shown as its message, or else as its class's name.
pub struct Thrown(Ref<Object>);

impl Thrown {
    #[doc(hidden)]
    #[inline]
    #[track_caller]
    pub fn new<T: Class>(object: Ref<T>) -> Thrown {
        Thrown::from_caller(object, Location::caller())
    }

    #[inline]
    pub(super) fn from_caller<T: Class>(object: Ref<T>, caller: Caller) -> Thrown {
        let object = object.upcast::<Object>();
        object.thrown_at.set(Site::of(caller).line);
        Thrown(object)
    }

    /// The line at which the object was last thrown.
    pub fn line(&self) -> u32 {
        self.0.thrown_at.get()
    }

    /// The object.
    pub fn object(&self) -> &Object {
        &self.0
    }

    /// Whether a `catch` for the class `T` would take it.
    #[inline]
    pub fn is<T: Class>(&self) -> bool {
        self.0.downcast::<T>().is_some()
    }

    /// The object, once `is` has said what it is.
    #[doc(hidden)]
    #[inline]
    pub fn into_object<T: Class>(self) -> Ref<T> {
        self.0.upcast()
    }

    #[doc(hidden)]
    pub fn into_text(self) -> Text {
        self.0.cast::<BoxedText>().text.clone()
    }

    /// What went wrong in the library, which the script's own `message` does not say.
    pub(super) fn detail(&self) -> Option<Text> {
        self.0.downcast::<super::Exception>()?.detail.get()
    }
}

impl At for Thrown {
    #[inline]
    fn at(self, site: impl Into<Site>) -> Thrown {
        self.0.thrown_at.set(site.into().line);
        self
    }
}

impl fmt::Display for Thrown {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0.message_of_class() {
            Some(Ok(Some(message))) => formatter.write_str(&message)?,
            _ => formatter.write_str(self.0.class_name())?,
        }
        self.detail().map_or(Ok(()), |detail| write!(formatter, ": {detail}"))
    }
}

impl fmt::Debug for Thrown {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let line = self.line();
        write!(formatter, "{self} (line {line})")
    }
}

impl std::error::Error for Thrown {}

/// The check before a value that may be `nil` is used.
pub trait OrThrow<T> {
    fn or_throw(self) -> Result<T>;

    /// For the value of this field.
    fn or_throw_for(self, field: &str) -> Result<T>;

    /// For a variable that the script has just tested.
    fn not_nil(self) -> T;
}

impl<T> OrThrow<T> for Option<T> {
    #[inline]
    #[track_caller]
    fn or_throw(self) -> Result<T> {
        let caller = Location::caller();
        self.ok_or_else(|| NilException::raise(caller, format_args!("this value is nil")))
    }

    #[inline]
    #[track_caller]
    fn or_throw_for(self, field: &str) -> Result<T> {
        let caller = Location::caller();
        self.ok_or_else(|| nil_field(field, caller))
    }

    #[inline]
    fn not_nil(self) -> T {
        self.expect("the script has tested this for nil")
    }
}

#[cold]
#[inline(never)]
fn nil_field(field: &str, caller: Caller) -> Thrown {
    NilException::raise(caller, format_args!("the field `{field}` is nil"))
}
