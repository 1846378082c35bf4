//! Types at run time, and conversions between them.

use super::{Money, Variant};
use crate::harescript::halt::{Halt, Result, slow_path};
use std::fmt;

/// What TYPEID gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type(pub(crate) u8);

macro_rules! types {
    ($($name:ident $id:literal)*) => {
        impl Type {
            $(pub const $name: Type = Type($id);)*
        }

        const NAMES: &[(u8, &str)] = &[$(($id, stringify!($name))),*];
    };
}

types!(VARIANT 0x01 NOTHING 0x02 INTEGER 0x10 MONEY 0x11 FLOAT 0x12 BOOLEAN 0x13 DATETIME 0x14
    TABLE 0x15 SCHEMA 0x16 INTEGER64 0x17 FUNCTION_PTR 0x20 RECORD 0x21 STRING 0x22 OBJECT 0x23
    WEAKOBJECT 0x24 BLOB 0x40);

impl Type {
    pub const fn array(self) -> Type {
        Type(self.0 | 0x80)
    }

    pub(crate) fn element(self) -> Type {
        Type(self.0 & 0x7F)
    }

    pub(crate) fn is_array(self) -> bool {
        self != self.element()
    }

    /// Whether every value of this type converts by itself.
    pub(crate) fn widens_to(self, wanted: Type) -> bool {
        match (self, wanted) {
            (Type::INTEGER, Type::INTEGER64 | Type::MONEY | Type::FLOAT) => true,
            (Type::INTEGER64 | Type::MONEY, Type::FLOAT) | (_, Type::VARIANT) => true,
            (_, Type::RECORD) => self.element() == wanted,
            _ => self == wanted || self.is_array() && wanted == Type::VARIANT.array(),
        }
    }

    #[cold]
    pub(crate) fn refusal(self, wanted: Type) -> Halt {
        Halt::fatal(format!("cannot convert {self} to {wanted}"))
    }

    pub(crate) fn refuse<T>(self, wanted: Type) -> Result<T> {
        Err(self.refusal(wanted))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name =
            NAMES.iter().find(|name| name.0 == self.element().0).map_or("unknown", |name| name.1);
        write!(out, "{}{}", name.replace('_', " "), if self.is_array() { " ARRAY" } else { "" })
    }
}

/// A Rust type that stands for one of HareScript's. It is not for other types to implement.
pub trait Value: Clone + Default + PartialEq + fmt::Debug + Into<Variant> + 'static {
    #[doc(hidden)]
    const TYPE: Type;

    #[doc(hidden)]
    fn within(variant: &Variant) -> Option<&Self>;

    #[doc(hidden)]
    fn within_mut(variant: &mut Variant) -> Option<&mut Self>;

    #[doc(hidden)]
    #[inline]
    fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// Gives up its contents but keeps its type, so that a copy of it can be changed in place.
    #[doc(hidden)]
    #[inline]
    fn release(&mut self) {
        *self = Self::default();
    }

    /// `??`
    #[doc(hidden)]
    #[inline]
    fn or_else_value(self, other: Self) -> Self {
        if self.is_default() { other } else { self }
    }
}

#[doc(hidden)]
impl Variant {
    /// As in an assignment.
    #[inline]
    pub fn cast<T: Value>(&self) -> Result<T> {
        match T::within(self) {
            Some(value) => Ok(value.clone()),
            None => slow_path(self.changed(Variant::cast_to)),
        }
    }

    /// Like `cast`, but leaves no copy to share the value.
    #[inline]
    pub fn into_cast<T: Value>(self) -> Result<T> {
        self.cast()
    }

    /// As in `TYPE(value)`.
    #[inline]
    pub fn convert<T: Value>(&self) -> Result<T> {
        match T::within(self) {
            Some(value) => Ok(value.clone()),
            None => slow_path(self.changed(Variant::convert_to)),
        }
    }

    #[inline(never)]
    fn changed<T: Value>(&self, change: fn(Variant, Type) -> Result<Variant>) -> Result<T> {
        let mut changed = change(self.clone(), T::TYPE)?;
        Ok(T::within_mut(&mut changed).map(std::mem::take).unwrap_or_default())
    }

    pub(crate) fn cast_to(self, wanted: Type) -> Result<Variant> {
        let ty = self.ty();
        if ty == wanted || wanted == Type::VARIANT {
            return Ok(self);
        }
        let is_blank =
            matches!(&self, Variant::VariantArray(all) if all.is_empty()) && wanted.is_array();
        if is_blank || ty.widens_to(wanted) { self.convert_to(wanted) } else { ty.refuse(wanted) }
    }

    pub(crate) fn convert_to(self, wanted: Type) -> Result<Variant> {
        let (ty, unit) = (self.ty(), Money::UNIT);
        let whole = |whole: i64| match wanted {
            Type::INTEGER => Some(Variant::Integer(whole as i32)),
            Type::INTEGER64 => Some(Variant::Integer64(whole)),
            Type::MONEY => Some(Money::from_units(whole.wrapping_mul(unit)).into()),
            Type::FLOAT => Some(Variant::Float(whole as f64)),
            _ => None,
        };
        let converted = match (&self, wanted) {
            _ if ty == wanted || wanted == Type::VARIANT => return Ok(self),
            (&Variant::Integer(value), _) => whole(value.into()),
            (&Variant::Integer64(value), _) => whole(value),
            (Variant::Money(value), Type::FLOAT) => Some(value.to_f64().into()),
            (Variant::Money(value), _) => whole(value.units() / unit),
            (Variant::Float(value), Type::MONEY) => {
                Some(Money::from_units((value * unit as f64).floor() as i64).into())
            }
            (Variant::Float(value), _) => whole(value.floor() as i64),
            (Variant::RecordArray(rows), Type::RECORD) => Some(rows.first_or_default().into()),
            (Variant::Object(object), Type::WEAKOBJECT) => Some(object.downgrade().into()),
            (Variant::WeakObject(weak), Type::OBJECT) => Some(weak.upgrade().into()),
            _ if ty.is_array() && wanted.is_array() => {
                let mut all = Variant::default_of(wanted).unwrap_or_default();
                self.elements()?
                    .try_for_each(|element| all.push(element.convert_to(wanted.element())?))?;
                Some(all)
            }
            _ => None,
        };
        converted.map_or_else(|| ty.refuse(wanted), Ok)
    }
}
