//! Rust's operators for edition 5's numbers.

use super::number::Number;
use std::borrow::Borrow;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// A number, a reference to one or a literal. Unlike `Into`, it copies nothing.
pub trait Operand {
    fn into_borrow(self) -> impl Borrow<Number>;
}

macro_rules! operand {
    ($($type:ty => $into_borrow:ty),*) => {$(
        impl Operand for $type {
            #[inline(always)]
            fn into_borrow(self) -> impl Borrow<Number> {
                <$into_borrow>::from(self)
            }
        }
    )*};
}

operand!(Number => Number, &Number => &Number, i64 => Number, f64 => Number);

impl Neg for &Number {
    type Output = Number;

    #[inline]
    fn neg(self) -> Number {
        self.times(&Number::from(-1))
    }
}

impl Neg for Number {
    type Output = Number;

    #[inline]
    fn neg(self) -> Number {
        -&self
    }
}

/// Implements an operator for each pair of operands that emitted code uses.
macro_rules! operator {
    ($trait:ident $method:ident $inner:ident $(, $assign:ident $assign_method:ident)?) => {
        operator!(@right Number, |right| &right, $trait $method $inner $(, $assign $assign_method)?);
        operator!(@right &Number, |right| right, $trait $method $inner $(, $assign $assign_method)?);
        operator!(@right i64, |right| &right.into(), $trait $method $inner $(, $assign $assign_method)?);
        operator!(@right f64, |right| &right.into(), $trait $method $inner $(, $assign $assign_method)?);
    };
    (@right $type:ty, |$right:ident| $borrow:expr, $trait:ident $method:ident $inner:ident
        $(, $assign:ident $assign_method:ident)?) => {
        impl $trait<$type> for Number {
            type Output = Number;

            #[inline]
            fn $method(self, $right: $type) -> Number {
                self.$inner($borrow)
            }
        }

        impl $trait<$type> for &Number {
            type Output = Number;

            #[inline]
            fn $method(self, $right: $type) -> Number {
                self.$inner($borrow)
            }
        }

        $(impl $assign<$type> for Number {
            #[inline]
            fn $assign_method(&mut self, $right: $type) {
                *self = self.$inner($borrow);
            }
        })?
    };
}

operator!(Add add plus, AddAssign add_assign);
operator!(Sub sub minus, SubAssign sub_assign);
operator!(Mul mul times, MulAssign mul_assign);
operator!(Div div divided_by);

macro_rules! comparison {
    ($type:ty, |$right:ident| $borrow:expr) => {
        impl PartialEq<$type> for Number {
            comparison!(@test eq Some(Equal), $type, |$right| $borrow);
        }

        impl PartialOrd<$type> for Number {
            #[inline]
            fn partial_cmp(&self, $right: &$type) -> Option<Ordering> {
                self.compare($borrow, i64::partial_cmp, f64::partial_cmp, |order| order)
            }

            comparison!(@test lt Some(Less), $type, |$right| $borrow);
            comparison!(@test le Some(Less | Equal), $type, |$right| $borrow);
            comparison!(@test gt Some(Greater), $type, |$right| $borrow);
            comparison!(@test ge Some(Greater | Equal), $type, |$right| $borrow);
        }
    };
    (@test $method:ident $holds:pat, $type:ty, |$right:ident| $borrow:expr) => {
        #[inline]
        fn $method(&self, $right: &$type) -> bool {
            self.compare($borrow, i64::$method, f64::$method, |order| matches!(order, $holds))
        }
    };
}

comparison!(Number, |right| right);
comparison!(i64, |right| &Number::from(*right));
comparison!(f64, |right| &Number::from(*right));
