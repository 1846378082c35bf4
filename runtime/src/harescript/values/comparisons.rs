//! Comparisons of values whose types are known only at run time.

use super::{Type, Variant};
use crate::harescript::halt::{Result, slow_path};
use std::cmp::Ordering;

#[doc(hidden)]
impl Variant {
    #[inline]
    pub fn equals(&self, other: &Variant) -> Result<bool> {
        match (self, other) {
            (Variant::Integer(a), Variant::Integer(b)) => Ok(a == b),
            _ => slow_path(self.equals_slow(other)),
        }
    }

    #[inline(never)]
    fn equals_slow(&self, other: &Variant) -> Result<bool> {
        if let (Variant::String(a), Variant::String(b)) = (self, other) {
            return Ok(a == b);
        }
        let has_identity =
            matches!(self.ty(), Type::OBJECT | Type::WEAKOBJECT | Type::FUNCTION_PTR | Type::BLOB);
        if has_identity && self.ty() == other.ty() {
            Ok(self == other)
        } else {
            Ok(self.compare(other)?.is_eq())
        }
    }

    #[inline]
    pub fn compare(&self, other: &Variant) -> Result<Ordering> {
        match (self, other) {
            (Variant::Integer(a), Variant::Integer(b)) => Ok(a.cmp(b)),
            _ => slow_path(self.compare_slow(other)),
        }
    }

    #[inline(never)]
    fn compare_slow(&self, other: &Variant) -> Result<Ordering> {
        match (self, other) {
            (Variant::String(a), Variant::String(b)) => Ok(a.cmp(b)),
            (Variant::Boolean(a), Variant::Boolean(b)) => Ok(a.cmp(b)),
            (Variant::DateTime(a), Variant::DateTime(b)) => Ok(a.cmp(b)),
            _ => self.order(other),
        }
    }
}
