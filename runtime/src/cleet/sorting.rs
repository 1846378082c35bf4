//! Reordering arrays. Every sort is stable.

use super::{Array, Result, Text, Value};
use std::cmp::Ordering;
use std::convert::Infallible;

/// The script's `<`, made total: `nil` comes first, and NaN last.
pub trait Order: Value {
    fn order(&self, other: &Self) -> Ordering;
}

macro_rules! by_value {
    ($($ty:ty)*) => {$(
        impl Order for $ty {
            #[inline]
            fn order(&self, other: &$ty) -> Ordering {
                let is_unordered = |value: &$ty| value.partial_cmp(value).is_none();
                self.partial_cmp(other).unwrap_or_else(|| is_unordered(self).cmp(&is_unordered(other)))
            }
        }
    )*};
}
by_value!(i64 f64 bool Text);

impl<T: Order> Order for Option<T> {
    fn order(&self, other: &Option<T>) -> Ordering {
        match (self, other) {
            (Some(one), Some(other)) => one.order(other),
            _ => self.is_some().cmp(&other.is_some()),
        }
    }
}

pub fn reverse<T: Value>(array: &Array<T>) {
    array.overwrite(Vec::from_iter(array.items()).into_iter().rev());
}

pub fn sort<T: Order>(array: &Array<T>) {
    let mut items = Vec::from_iter(array.items());
    items.sort_by(T::order);
    array.overwrite(items);
}

pub fn sort_by<T: Value>(array: &Array<T>, mut compare: impl FnMut(T, T) -> i64) {
    let items = Vec::from_iter(array.items());
    let Ok(sorted) = merge_sort(items, &mut |one, other| Ok::<_, Infallible>(compare(one, other)));
    array.overwrite(sorted);
}

/// If a comparison throws, the array stays as it was.
pub fn try_sort_by<T: Value>(
    array: &Array<T>,
    mut compare: impl FnMut(T, T) -> Result<i64>,
) -> Result {
    array.overwrite(merge_sort(Vec::from_iter(array.items()), &mut compare)?);
    Ok(())
}

/// The standard library's sort cannot stop at an error, and may panic if a script's order is not one.
fn merge_sort<T: Clone, E>(
    mut left: Vec<T>,
    compare: &mut impl FnMut(T, T) -> std::result::Result<i64, E>,
) -> std::result::Result<Vec<T>, E> {
    if left.len() < 2 {
        return Ok(left);
    }
    let (mut merged, right) = (Vec::with_capacity(left.len()), left.split_off(left.len() / 2));
    let mut left = merge_sort(left, compare)?.into_iter().peekable();
    let mut right = merge_sort(right, compare)?.into_iter().peekable();
    while let (Some(one), Some(other)) = (left.peek(), right.peek()) {
        merged.extend(if compare(one.clone(), other.clone())? > 0 {
            right.next()
        } else {
            left.next()
        });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}
