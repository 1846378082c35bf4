//! Searching, replacing and converting strings and arrays. These are functions, since a method of
//! `Text` would hide the one of `str`, and a script's subclass of an array may have the same names.

use super::{
    Array, BoxedText, Class, FormatException, IndexException, Ref, Result, Text, Value, equal,
};
use std::panic::Location;

/// As many decimals as the smallest `Float` has.
const MAX_DECIMALS: i64 = 1074;

#[inline]
pub fn ends_with(text: &str, end: &str) -> bool {
    text.ends_with(end)
}

pub fn index_of(text: &Text, part: &str) -> i64 {
    text.find(part).map_or(-1, |offset| characters(text, 0..offset))
}

pub fn last_index_of(text: &Text, part: &str) -> i64 {
    text.rfind(part).map_or(-1, |offset| text.length() - characters(text, offset..text.len()))
}

#[track_caller]
pub fn index_from(text: &Text, part: &str, start: i64) -> Result<i64> {
    let length = text.length();
    if !(0..=length).contains(&start) {
        let detail = format_args!("position {start} in {length} characters");
        return Err(IndexException::raise(Location::caller(), detail));
    }
    let from = text.offset_of(start as usize);
    Ok(text[from..]
        .find(part)
        .map_or(-1, |distance| start + characters(text, from..from + distance)))
}

fn characters(text: &Text, bytes: std::ops::Range<usize>) -> i64 {
    let is_ascii = text.length() as usize == text.len();
    (if is_ascii { bytes.len() } else { text[bytes].chars().count() }) as i64
}

pub fn replace(text: &Text, old: &str, new: &str) -> Text {
    if old.is_empty() { text.clone() } else { text.as_str().replace(old, new).into() }
}

pub fn upper_case(text: &str) -> Text {
    text.to_uppercase().into()
}

pub fn lower_case(text: &str) -> Text {
    text.to_lowercase().into()
}

#[track_caller]
pub fn float(text: &str) -> Result<f64> {
    let caller = Location::caller();
    text.parse().map_err(|_| FormatException::raise(caller, format_args!("{text:?} is no Float")))
}

pub fn with_decimals(number: f64, decimals: i64) -> Text {
    format!("{number:.*}", decimals.clamp(0, MAX_DECIMALS) as usize).into()
}

/// The script's `==`.
pub trait Equality: Value {
    fn equals(&self, other: &Self) -> bool;
}

macro_rules! by_value {
    ($($ty:ty)*) => {$(
        impl Equality for $ty {
            #[inline]
            fn equals(&self, other: &$ty) -> bool {
                self == other
            }
        }
    )*};
}
by_value!(i64 f64 bool Text);

impl<T: Class> Equality for Ref<T> {
    fn equals(&self, other: &Ref<T>) -> bool {
        equal(self, other)
    }
}

impl<T: Equality> Equality for Option<T> {
    fn equals(&self, other: &Option<T>) -> bool {
        match (self, other) {
            (Some(one), Some(other)) => one.equals(other),
            _ => self.is_none() && other.is_none(),
        }
    }
}

pub fn position<T: Equality>(array: &Array<T>, wanted: T) -> i64 {
    array.items().position(|item| item.equals(&wanted)).map_or(-1, |index| index as i64)
}

pub fn contains<T: Equality>(array: &Array<T>, wanted: T) -> bool {
    position(array, wanted) >= 0
}

pub fn replace_all<T: Equality>(array: &Array<T>, old: T, new: T) {
    array.overwrite(array.items().map(|item| if item.equals(&old) { new.clone() } else { item }));
}

pub fn join_all<T: Value + Into<Option<Text>>>(array: &Array<T>, separator: &str) -> Text {
    let mut joined = Text::default();
    for (index, item) in array.items().enumerate() {
        joined.push((if index == 0 { "" } else { separator }, &item.into().unwrap_or_default()));
    }
    joined
}

pub fn downcast<T: Class>(object: impl super::reference::Reference) -> Option<Ref<T>> {
    object.object()?.downcast::<T>().map(Class::share)
}

pub fn downcast_to_text(object: impl super::reference::Reference) -> Option<Text> {
    Some(object.object()?.downcast::<BoxedText>()?.text.clone())
}
