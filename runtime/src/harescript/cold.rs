//! Forms of the commonest operations that are not inlined. A long function uses them outside its
//! loops, where their code would cost more to compile than it could save.

use super::halt::Result;
use super::objects::{Access, Slot};
use super::values::{Number, Numeric, Operand, Record, Value, Variant};
use std::cmp::Ordering;

macro_rules! cold {
    ($ty:ty, $receiver:ty; $(
        $cold:ident $name:ident $(<$t:ident: $bound:ident>)? ($($argument:ident: $given:ty),*) -> $result:ty;
    )*) => {
        #[doc(hidden)]
        impl $ty {$(
            #[inline(never)]
            pub fn $cold $(<$t: $bound>)? (self: $receiver $(, $argument: $given)*) -> Result<$result> {
                self.$name($($argument),*)
            }
        )*}
    };
    ($ty:ty, $receiver:ty) => {
        cold! { $ty, $receiver;
            cold_plus plus(right: impl Operand) -> Number;
            cold_minus minus(right: impl Operand) -> Number;
            cold_times times(right: impl Operand) -> Number;
            cold_order order(right: impl Operand) -> Ordering;
        }
    };
}

cold!(Number, Number);
cold!(Variant, &Variant);
cold! { Number, Number; cold_cast cast<T: Numeric>() -> T; }
cold! { Record, &Record; cold_cell cell(name: &'static str) -> &Variant; }
cold! { Variant, &Variant;
    cold_cast cast<T: Value>() -> T;
    cold_cell cell(name: &'static str) -> &Variant;
}
cold! { Access<'_>, Self;
    cold_read read<T: Value>() -> T;
    cold_read_at read_at<T: Value>(slot: Slot<T>) -> T;
    cold_write write<T: Value>(value: T) -> ();
    cold_write_at write_at<T: Value>(slot: Slot<T>, value: T) -> ();
}
