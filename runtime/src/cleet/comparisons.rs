//! Comparisons of strings, by their characters' numbers. Short ones compare as numbers.

use super::Text;
use super::packed::Packed;
use std::cmp::Ordering;

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        match (self.packed(), other.packed()) {
            (None, None) => self.as_str() == other.as_str(),
            (a, b) => a == b,
        }
    }
}

impl Eq for Text {}

impl PartialEq<str> for Text {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        match Packed::of(other) {
            None => self.packed().is_none() && self.as_str() == other,
            packed => self.packed() == packed,
        }
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        *self == **other
    }
}

impl PartialOrd for Text {
    #[inline]
    fn partial_cmp(&self, other: &Text) -> Option<Ordering> {
        Some(match (self.packed(), other.packed()) {
            (Some(a), Some(b)) => a.rank().cmp(&b.rank()),
            _ => other.with_copy(|other| self.order_by_bytes(other)),
        })
    }
}

impl PartialOrd<str> for Text {
    #[inline]
    fn partial_cmp(&self, other: &str) -> Option<Ordering> {
        Some(match (self.packed(), Packed::of(other)) {
            (Some(a), Some(b)) => a.rank().cmp(&b.rank()),
            _ => self.order_by_bytes(other),
        })
    }
}

impl PartialOrd<&str> for Text {
    #[inline]
    fn partial_cmp(&self, other: &&str) -> Option<Ordering> {
        self.partial_cmp(*other)
    }
}

impl Text {
    #[inline]
    fn order_by_bytes(&self, other: &str) -> Ordering {
        self.with_copy(|text| text.as_str().cmp(other))
    }
}
