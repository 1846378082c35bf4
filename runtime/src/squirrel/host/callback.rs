//! Rust functions that a script calls.
//!
//! A function is bound twice. `Fn(A, B) -> R` lets rustc infer its parameters' types, and `Invoke`
//! then asks that it take them for any lifetime, so that they can borrow from the script's values.

use super::class::{Class, borrowed, borrowed_mutably, shared};
use super::convert::{Export, Import, as_text};
use super::entry::Host;
use crate::squirrel::errors::{Result, Thrown};
use crate::squirrel::value::{NULL, Value};
use std::fmt::Display;
use std::rc::Rc;

/// A Rust function, or a closure whose parameters' types are written out, that a script can call.
/// rustc infers `Signature`.
///
/// It has up to 8 parameters. Each is a [`FromScript`](super::FromScript) type, `&str`, or `&T` or
/// `&mut T` of a [`Class`]. Those at the end that are `Option`s may be left out.
///
/// It returns an [`IntoScript`](super::IntoScript) value, or a `Result` of one. The script can catch
/// the error, as the string that it displays. An [`Error`](crate::squirrel::Error) from a call back
/// into the script goes on as it was thrown.
#[diagnostic::on_unimplemented(
    message = "a Squirrel script cannot call `{Self}`",
    note = "write out the type of each parameter: a `FromScript` type, `&str`, or a reference to a `Class`",
    note = "it must return an `IntoScript` type, or a `Result` of one"
)]
pub trait Callback<Signature>: Call<Signature> {}

/// As [`Callback`], for a closure that may change what it captured.
pub trait CallbackMut<Signature>: CallMut<Signature> {}

impl<S, F: Call<S>> Callback<S> for F {}
impl<S, F: CallMut<S>> CallbackMut<S> for F {}

/// A method's `this` is its first parameter.
pub trait Call<Signature>: 'static {
    /// What it gives when it succeeds.
    type Output;

    fn call(&self, host: &Rc<Host>, this: Option<&Value>, arguments: &[Value]) -> Result<Value>;
}

pub trait CallMut<Signature>: 'static {
    type Output;

    fn call(&mut self, host: &Rc<Host>, this: Option<&Value>, arguments: &[Value])
    -> Result<Value>;
}

pub trait Invoke<Parameters> {
    fn invoke(&self, host: &Rc<Host>, parameters: Parameters) -> Result<Value>;
}

pub trait InvokeMut<Parameters> {
    fn invoke(&mut self, host: &Rc<Host>, parameters: Parameters) -> Result<Value>;
}

pub trait Returned {
    type Success;

    fn returned(self, host: &Rc<Host>) -> Result<Value>;
}

impl<T: Export> Returned for T {
    type Success = T;

    fn returned(self, host: &Rc<Host>) -> Result<Value> {
        host.export(self)
    }
}

impl<T: Export, E: Display> Returned for std::result::Result<T, E> {
    type Success = T;

    fn returned(self, host: &Rc<Host>) -> Result<Value> {
        host.export(self.map_err(|error| host.throw(error))?)
    }
}

#[derive(Clone, Copy)]
pub struct Argument<'a> {
    host: &'a Rc<Host>,
    value: &'a Value,
    /// As in the library's messages, `this` is 0.
    position: usize,
}

impl Argument<'_> {
    fn refuse(self, why: String) -> Thrown {
        self.host.vm.error(format_args!("parameter {}: {why}", self.position))
    }
}

/// `Passing` keeps the impls for references apart from that for every `Import`.
pub trait Parameter<Passing> {
    type Lent<'a>;
    const IS_OPTIONAL: bool = false;

    fn lend(given: Argument, to: impl FnOnce(Self::Lent<'_>) -> Result<Value>) -> Result<Value>;

    /// Lets all of a call's parameters have one lifetime.
    fn shortened<'short, 'long: 'short>(lent: Self::Lent<'long>) -> Self::Lent<'short>;
}

pub enum ByValue {}
pub enum ByReference {}

impl<T: Import> Parameter<ByValue> for T {
    type Lent<'a> = T;
    const IS_OPTIONAL: bool = T::IS_OPTIONAL;

    fn lend(given: Argument, to: impl FnOnce(T) -> Result<Value>) -> Result<Value> {
        to(T::import(given.host, given.value).map_err(|why| given.refuse(why))?)
    }

    fn shortened<'short, 'long: 'short>(lent: Self::Lent<'long>) -> Self::Lent<'short> {
        lent
    }
}

impl Parameter<ByReference> for &str {
    type Lent<'a> = &'a str;

    fn lend(given: Argument, to: impl FnOnce(&str) -> Result<Value>) -> Result<Value> {
        to(as_text(given.value).map_err(|why| given.refuse(why))?)
    }

    fn shortened<'short, 'long: 'short>(lent: Self::Lent<'long>) -> Self::Lent<'short> {
        lent
    }
}

impl<T: Class> Parameter<ByReference> for &T {
    type Lent<'a> = &'a T;

    fn lend(given: Argument, to: impl FnOnce(&T) -> Result<Value>) -> Result<Value> {
        let shared = shared(given.value).map_err(|why| given.refuse(why))?;
        to(&*borrowed(&shared).map_err(|why| given.refuse(why))?)
    }

    fn shortened<'short, 'long: 'short>(lent: Self::Lent<'long>) -> Self::Lent<'short> {
        lent
    }
}

impl<T: Class> Parameter<ByReference> for &mut T {
    type Lent<'a> = &'a mut T;

    fn lend(given: Argument, to: impl FnOnce(&mut T) -> Result<Value>) -> Result<Value> {
        let shared = shared(given.value).map_err(|why| given.refuse(why))?;
        to(&mut *borrowed_mutably(&shared).map_err(|why| given.refuse(why))?)
    }

    fn shortened<'short, 'long: 'short>(lent: Self::Lent<'long>) -> Self::Lent<'short> {
        lent
    }
}

/// An argument for each parameter, with null for those that were left out.
fn fit<'a, const N: usize>(
    host: &'a Rc<Host>,
    this: Option<&'a Value>,
    arguments: &'a [Value],
    are_optional: [bool; N],
) -> Result<[Argument<'a>; N]> {
    // A method with no parameters is static.
    let this = this.filter(|_| N > 0);
    let passed = usize::from(this.is_some()) + arguments.len();
    if are_optional.get(passed..).is_none_or(|missing| missing.contains(&false)) {
        return host.vm.fail("wrong number of parameters");
    }
    let mut values = this.into_iter().chain(arguments);
    Ok(std::array::from_fn(|index| Argument {
        host,
        value: values.next().unwrap_or(const { &NULL }),
        position: index + usize::from(this.is_none()),
    }))
}

/// Runs `$call` with each name turned from an `Argument` into its parameter.
macro_rules! lending {
    ($call:expr;) => { $call };
    ($call:expr; $Type:ident $name:ident $($rest:tt)*) => {
        $Type::lend($name, |$name| lending!($call; $($rest)*))
    };
}

macro_rules! callbacks {
    ($Call:ident $Invoke:ident $Fn:ident $($mut:ident)?; $($Type:ident $Passing:ident $name:ident)*) => {
        impl<Function: $Fn($($Type),*) -> R, R: Returned, $($Type),*> $Invoke<($($Type,)*)> for Function {
            fn invoke(&$($mut)? self, host: &Rc<Host>, ($($name,)*): ($($Type,)*)) -> Result<Value> {
                self($($name),*).returned(host)
            }
        }

        impl<Function, R: Returned, $($Type: Parameter<$Passing>, $Passing),*>
            $Call<fn($(($Type, $Passing)),*) -> R> for Function
        where
            Function: $Fn($($Type),*) -> R + 'static,
            Function: for<'a> $Invoke<($($Type::Lent<'a>,)*)>,
        {
            type Output = R::Success;

            fn call(
                &$($mut)? self,
                host: &Rc<Host>,
                this: Option<&Value>,
                arguments: &[Value],
            ) -> Result<Value> {
                let [$($name),*] = fit(host, this, arguments, [$($Type::IS_OPTIONAL),*])?;
                lending!(self.invoke(host, ($($Type::shortened($name),)*)); $($Type $name)*)
            }
        }
    };
}

macro_rules! arities {
    ($($Type:ident $Passing:ident $name:ident $($rest:tt)*)?) => {
        callbacks!(Call Invoke Fn; $($Type $Passing $name $($rest)*)?);
        callbacks!(CallMut InvokeMut FnMut mut; $($Type $Passing $name $($rest)*)?);
        $(arities!($($rest)*);)?
    };
}
arities!(A Pa a B Pb b C Pc c D Pd d E Pe e F Pf f G Pg g H Ph h);
