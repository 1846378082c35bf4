//! VARIANT.

use super::{Array, Blob, DateTime, Money, Record, Text, Type, Value, join};
use crate::harescript::halt::{Halt, Result};
use crate::harescript::objects::{FunctionPtr, Object, WeakObject};

macro_rules! variants {
    ($($one:ident $many:ident $id:ident $ty:ty,)*) => {
        /// A value of any type: a VARIANT, a record's cell, or an object's member.
        #[derive(Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Variant {
            $(
                #[doc = concat!("Holds a `", stringify!($ty), "`.")]
                $one($ty),
            )*
            $(
                #[doc = concat!("Holds an array of `", stringify!($ty), "`.")]
                $many(Array<$ty>),
            )*
            /// Holds an array of values of any types.
            VariantArray(Array<Variant>),
        }

        impl Clone for Variant {
            #[inline(always)]
            fn clone(&self) -> Variant {
                #[inline(never)]
                fn slow(value: &Variant) -> Variant {
                    match value {
                        $(
                            Variant::$one(value) => Variant::$one(Clone::clone(value)),
                            Variant::$many(all) => Variant::$many(all.clone()),
                        )*
                        Variant::VariantArray(all) => Variant::VariantArray(all.clone()),
                    }
                }
                match self {
                    &Variant::Integer(value) => Variant::Integer(value),
                    _ => slow(self),
                }
            }
        }

        impl Variant {
            #[doc(hidden)]
            #[inline]
            pub fn ty(&self) -> Type {
                match self {
                    $(Variant::$one(_) => Type::$id, Variant::$many(_) => Type::$id.array(),)*
                    Variant::VariantArray(_) => Type::VARIANT.array(),
                }
            }

            pub(crate) fn default_of(ty: Type) -> Option<Variant> {
                $(if ty == Type::$id {
                    return Some(Variant::$one(Default::default()));
                } else if ty == Type::$id.array() {
                    return Some(Variant::$many(Default::default()));
                })*
                (ty == Type::VARIANT.array()).then(|| Variant::VariantArray(Array::default()))
            }

            #[inline]
            pub(crate) fn as_array(&self) -> Option<&dyn super::elements::Elements> {
                match self {
                    $(Variant::$many(array) => Some(array),)*
                    Variant::VariantArray(array) => Some(array),
                    _ => None,
                }
            }

            #[inline]
            pub(crate) fn as_array_mut(&mut self) -> Option<&mut dyn super::elements::Elements> {
                match self {
                    $(Variant::$many(array) => Some(array),)*
                    Variant::VariantArray(array) => Some(array),
                    _ => None,
                }
            }
        }

        $(held!($one, Type::$id, $ty); held!($many, Type::$id.array(), Array<$ty>);)*
    };
}

macro_rules! held {
    ($variant:ident, $id:expr, $ty:ty) => {
        impl From<$ty> for Variant {
            #[inline]
            fn from(value: $ty) -> Variant {
                Variant::$variant(value)
            }
        }

        impl Value for $ty {
            const TYPE: Type = $id;

            #[inline]
            fn within(variant: &Variant) -> Option<&Self> {
                if let Variant::$variant(value) = variant { Some(value) } else { None }
            }

            #[inline]
            fn within_mut(variant: &mut Variant) -> Option<&mut Self> {
                if let Variant::$variant(value) = variant { Some(value) } else { None }
            }
        }
    };
}

variants! {
    Integer IntegerArray INTEGER i32,
    Integer64 Integer64Array INTEGER64 i64,
    Money MoneyArray MONEY Money,
    Float FloatArray FLOAT f64,
    Boolean BooleanArray BOOLEAN bool,
    DateTime DateTimeArray DATETIME DateTime,
    String StringArray STRING Text,
    Blob BlobArray BLOB Blob,
    Record RecordArray RECORD Record,
    Object ObjectArray OBJECT Object,
    WeakObject WeakObjectArray WEAKOBJECT WeakObject,
    FunctionPtr FunctionPtrArray FUNCTION_PTR FunctionPtr,
}

held!(VariantArray, Type::VARIANT.array(), Array<Variant>);

impl Value for Variant {
    const TYPE: Type = Type::VARIANT;

    #[inline]
    fn within(variant: &Variant) -> Option<&Variant> {
        Some(variant)
    }

    #[inline]
    fn within_mut(variant: &mut Variant) -> Option<&mut Variant> {
        Some(variant)
    }

    fn is_default(&self) -> bool {
        Variant::default_of(self.ty()).as_ref() == Some(self)
    }

    fn release(&mut self) {
        match self {
            Variant::String(text) => text.release(),
            _ => *self = Variant::default_of(self.ty()).unwrap_or_default(),
        }
    }
}

impl Variant {
    /// The value, if it has this type or converts to it as in an assignment.
    pub fn get<T: Value>(&self) -> Option<T> {
        self.cast().ok()
    }

    /// Whether it owns nothing, so that it need not be dropped.
    #[inline(always)]
    pub(crate) fn is_plain(&self) -> bool {
        use Variant::*;
        matches!(self, Integer(_) | Integer64(_) | Money(_) | Float(_) | Boolean(_) | DateTime(_))
    }

    /// Assigns, without a call to drop a plain value.
    #[inline(always)]
    pub(crate) fn set(&mut self, value: Variant) {
        if !self.is_plain() {
            self.make_plain();
        }
        std::mem::forget(std::mem::replace(self, value));
    }

    #[inline(never)]
    fn make_plain(&mut self) {
        *self = Variant::Integer(0);
    }

    /// Assigns, but keeps its type.
    #[inline(always)]
    pub(crate) fn assign(&mut self, value: Variant) -> Result {
        match (self, &value) {
            (Variant::Integer(own), &Variant::Integer(value)) => *own = value,
            (Variant::Float(own), &Variant::Float(value)) => *own = value,
            (own, _) => return own.assign_slow(value),
        }
        std::mem::forget(value);
        Ok(())
    }

    #[inline(never)]
    fn assign_slow(&mut self, value: Variant) -> Result {
        *self = value.cast_to(self.ty())?;
        Ok(())
    }
}

#[doc(hidden)]
impl Variant {
    pub fn type_id(&self) -> i32 {
        self.ty().0.into()
    }

    /// As an operand of `||`.
    pub fn piece(&self) -> Result<Text> {
        match self {
            Variant::Integer(value) => Ok(join(&[value])),
            Variant::Integer64(value) => Ok(join(&[value])),
            _ => self.cast(),
        }
    }

    /// As `cast` does it, but with no copy.
    #[inline]
    pub fn text(&self) -> Result<&Text> {
        Text::within(self).ok_or_else(|| self.refusal(Type::STRING))
    }

    #[cold]
    #[inline(never)]
    fn refusal(&self, wanted: Type) -> Halt {
        self.ty().refusal(wanted)
    }

    #[inline(never)]
    pub fn cell(&self, name: &'static str) -> Result<&Variant> {
        match self {
            Variant::Record(record) => record.cell(name),
            Variant::RecordArray(rows) => match rows.first() {
                Some(row) => row.cell(name),
                None => Err(super::record::missing(false, name.as_bytes())),
            },
            _ => self.ty().refuse(Type::RECORD),
        }
    }

    pub fn record_mut(&mut self) -> Result<&mut Record> {
        match self {
            Variant::Record(record) => Ok(record),
            _ => self.ty().refuse(Type::RECORD),
        }
    }

    pub fn rows_mut(&mut self) -> Result<&mut Array<Record>> {
        if !matches!(self, Variant::RecordArray(_)) {
            *self = self.clone().cast_to(Type::RECORD.array())?;
        }
        match self {
            Variant::RecordArray(rows) => Ok(rows),
            _ => self.ty().refuse(Type::RECORD.array()),
        }
    }
}

/// The default record.
impl Default for Variant {
    #[inline]
    fn default() -> Variant {
        Variant::Record(Record::default())
    }
}

#[doc(hidden)]
impl From<()> for Variant {
    fn from((): ()) -> Variant {
        Variant::default()
    }
}

impl From<&str> for Variant {
    #[inline]
    fn from(text: &str) -> Variant {
        Variant::String(text.into())
    }
}

impl From<String> for Variant {
    fn from(text: String) -> Variant {
        Variant::String(text.into())
    }
}
