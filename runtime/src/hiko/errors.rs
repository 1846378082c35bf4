//! What every variant of a script's error enum holds.

use std::fmt;

/// An error's message, and the place in the script that threw it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thrown(Repr);

/// Two words, so that a `Result` with one stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    Fixed(&'static (&'static str, &'static str)),
    Made(Box<(String, &'static str)>),
}

impl Thrown {
    #[doc(hidden)]
    #[inline]
    pub fn new(message_and_place: &'static (&'static str, &'static str)) -> Thrown {
        Thrown(Repr::Fixed(message_and_place))
    }

    /// The message, which is empty if the `throw` gave none.
    pub fn message(&self) -> &str {
        match &self.0 {
            Repr::Fixed((message, _)) => message,
            Repr::Made(made) => &made.0,
        }
    }

    /// `FILE:LINE:COLUMN`
    pub fn place(&self) -> &'static str {
        match &self.0 {
            Repr::Fixed((_, place)) => place,
            Repr::Made(made) => made.1,
        }
    }

    #[doc(hidden)]
    pub fn show(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show(name, self.message(), f)
    }
}

pub(super) fn show(name: &str, message: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if message.is_empty() { f.pad(name) } else { f.pad(&format!("{name}: {message}")) }
}

#[diagnostic::on_unimplemented(
    message = "`?` needs an `Option`, or a `Result` whose error is `Display`, but this is `{Self}`"
)]
pub trait Fallible {
    type Value;

    fn value_or_message(self) -> Result<Self::Value, String>;
}

impl<T, E: fmt::Display> Fallible for Result<T, E> {
    type Value = T;

    #[inline]
    fn value_or_message(self) -> Result<T, String> {
        self.map_err(|error| error.to_string())
    }
}

impl<T> Fallible for Option<T> {
    type Value = T;

    #[inline]
    fn value_or_message(self) -> Result<T, String> {
        self.ok_or_else(|| "None".to_owned())
    }
}

/// Hiko's `?`, less the jump.
#[inline]
pub fn or_throw<F: Fallible, E>(
    value: F,
    variant: fn(Thrown) -> E,
    place: &'static str,
) -> Result<F::Value, E> {
    value
        .value_or_message()
        .map_err(|message| variant(Thrown(Repr::Made(Box::new((message, place))))))
}
