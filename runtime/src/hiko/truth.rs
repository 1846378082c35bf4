//! What a value means as a condition.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

/// Lets a type stand as a Hiko condition.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a condition",
    label = "this is neither true nor false",
    note = "compare it with something, or implement `rustward_runtime::hiko::Truth` for it"
)]
pub trait Truth {
    /// Whether the condition holds.
    fn is_true(&self) -> bool;
}

macro_rules! truths {
    ($([$($generics:tt)*] $type:ty: |$value:ident| $test:expr;)*) => {$(
        impl<$($generics)*> Truth for $type {
            #[inline]
            fn is_true(&self) -> bool {
                let $value = self;
                $test
            }
        }
    )*};
}

macro_rules! numbers {
    ($($type:ty)*) => { truths! { $([] $type: |number| *number != <$type>::default();)* } };
}

macro_rules! collections {
    ($([$($generics:tt)*] $type:ty,)*) => { truths! { $([$($generics)*] $type: |items| !items.is_empty();)* } };
}

numbers!(bool i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64);

collections! {
    [] str,
    [] String,
    [T] [T],
    [T, const N: usize] [T; N],
    [T] Vec<T>,
    [T] VecDeque<T>,
    [T] LinkedList<T>,
    [T] BinaryHeap<T>,
    [T] BTreeSet<T>,
    [K, V] BTreeMap<K, V>,
    [T, S] HashSet<T, S>,
    [K, V, S] HashMap<K, V, S>,
}

truths! {
    [T] Option<T>: |option| option.is_some();
    [T: Truth + ?Sized] &T: |pointer| T::is_true(pointer);
    [T: Truth + ?Sized] &mut T: |pointer| T::is_true(pointer);
    [T: Truth + ?Sized] Box<T>: |pointer| T::is_true(pointer);
    [T: Truth + ?Sized] Rc<T>: |pointer| T::is_true(pointer);
    [T: Truth + ?Sized] Arc<T>: |pointer| T::is_true(pointer);
    [T: Truth + ToOwned + ?Sized] Cow<'_, T>: |pointer| T::is_true(pointer);
}

#[inline]
pub fn truth<T: Truth + ?Sized>(value: &T) -> bool {
    value.is_true()
}

/// `truth` for a `const fn`, which can call no trait's method, and can compare only concrete types.
#[doc(hidden)]
#[macro_export]
macro_rules! __hiko_const_truth {
    ($value:expr) => {
        match $crate::hiko::Constant(&$value).and_false() {
            (value, falsehood) => value != falsehood,
        }
    };
}

/// Its `and_false` gives a scalar for the value, and the scalar that fails a test.
pub struct Constant<'a, T>(pub &'a T);

pub trait Scalar: Copy {
    const FALSE: Self;
}

// Generic, so that it serves a literal whose type is not yet known.
impl<T: Scalar> Constant<'_, T> {
    pub const fn and_false(self) -> (T, T) {
        (*self.0, T::FALSE)
    }
}

macro_rules! constant_scalars {
    ($($type:ty)*) => {$(
        impl Scalar for $type {
            const FALSE: $type = 0 as $type;
        }

        impl Constant<'_, &$type> {
            pub const fn and_false(self) -> ($type, $type) {
                (**self.0, <$type>::FALSE)
            }
        }
    )*};
}

macro_rules! constant_containers {
    ($([$($generics:tt)*] $type:ty: $is_empty:ident;)*) => {$(
        impl<$($generics)*> Constant<'_, $type> {
            pub const fn and_false(self) -> (bool, bool) {
                (self.0.$is_empty(), true)
            }
        }
    )*};
}

impl Scalar for bool {
    const FALSE: bool = false;
}

impl Constant<'_, &bool> {
    pub const fn and_false(self) -> (bool, bool) {
        (**self.0, false)
    }
}

constant_scalars!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64);

constant_containers! {
    [] &str: is_empty;
    [T] &[T]: is_empty;
    [T] &mut [T]: is_empty;
    [T, const N: usize] [T; N]: is_empty;
    [T, const N: usize] &[T; N]: is_empty;
    [T] Option<T>: is_none;
    [T] &Option<T>: is_none;
}
