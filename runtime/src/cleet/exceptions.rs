//! The library's exceptions.

use super::{Caller, NilField, Object, Ref, Result, Text, Thrown, class, join};
use std::fmt::Arguments;

/// The base of the library's exceptions, and of most of a script's.
#[derive(Default)]
#[repr(C)]
pub struct Exception {
    base: Object,
    pub(super) detail: NilField<Text>,
}

class!(Exception extends Object, name = "Exception");

impl Exception {
    /// `new Exception()`
    pub fn new() -> Ref<Exception> {
        Ref::default()
    }

    /// Its `message`, or its class's name if that is `nil` or throws.
    pub fn message(&self) -> Text {
        self.try_message().ok().flatten().unwrap_or_else(|| self.own_message())
    }

    /// For a script with a `message` that can throw or give `nil`.
    #[doc(hidden)]
    pub fn try_message(&self) -> Result<Option<Text>> {
        self.message_of_class().unwrap_or_else(|| Ok(Some(self.own_message())))
    }

    /// `super.message`
    #[doc(hidden)]
    pub fn own_message(&self) -> Text {
        Text::new(self.class_name())
    }
}

/// An exception whose message is given to it.
#[derive(Default)]
#[repr(C)]
pub struct MessageException {
    base: Exception,
    text: NilField<Text>,
}

class!(MessageException extends Exception, name = "MessageException",
    message = |this| Ok(Some(this.own_message())));

impl MessageException {
    /// `new MessageException(text)`
    pub fn new(text: &str) -> Ref<MessageException> {
        let this = Ref::<MessageException>::default();
        this.create(text);
        this
    }

    #[doc(hidden)]
    pub fn create(&self, text: &str) {
        self.text.set(Some(Text::from(text)));
    }

    #[doc(hidden)]
    pub fn own_message(&self) -> Text {
        self.text.get().unwrap_or_else(|| self.base.own_message())
    }
}

macro_rules! exceptions {
    ($($(#[$doc:meta])* $class:ident $name:literal $($raise:ident)?;)*) => {$(
        $(#[$doc])*
        #[derive(Default)]
        #[repr(C)]
        pub struct $class {
            base: Exception,
        }

        class!($class extends Exception, name = $name);

        impl $class {
            /// One that has not been thrown.
            pub fn new() -> Ref<$class> {
                Ref::default()
            }

            $(
                #[cold]
                #[inline(never)]
                pub(super) fn $raise(caller: Caller, detail: Arguments) -> Thrown {
                    let this = Self::new();
                    this.detail.set(Some(detail.as_str().map_or_else(|| join(detail), Text::new)));
                    Thrown::from_caller(this, caller)
                }
            )?
        }
    )*};
}

exceptions! {
    /// Only a script throws it.
    ContinueException "ContinueException";
    /// A use of `nil`.
    NilException "NilException" raise;
    /// A bad index or `substring`, a missing key, or nothing left to take.
    IndexException "IndexException" raise;
    /// `/` or `%` by zero.
    ArithmeticException "ArithmeticException" raise;
    /// `int` of a string that is no `Int`.
    FormatException "FormatException" raise;
    /// A file that cannot be read or written.
    FileException "FileException" raise;
}
