//! Rust values to a script's, which is to export them, and back. No script runs meanwhile.

use super::entry::Host;
use super::object::Object;
use crate::squirrel::errors;
use crate::squirrel::objects::Array;
use crate::squirrel::table::Table;
use crate::squirrel::value::{NULL, Value};
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

/// A Rust value that a script can take.
///
/// | Rust | Squirrel |
/// |---|---|
/// | `()`, `None` | null |
/// | `bool` | bool |
/// | any integer, if it fits 64 signed bits | integer |
/// | `f32`, `f64` | float, which has 32 bits |
/// | `&str`, `String`, [`Bytes`] | string |
/// | `Vec`, array, slice | a new array |
/// | `HashMap`, `BTreeMap` | a new table |
/// | [`Object`], `&Object` | its value |
/// | a [`Class`](super::Class), or an `Rc<RefCell<_>>` of one | a new instance |
pub trait IntoScript: Export {}

/// A Rust type that a script's value can become. These are the owned types of [`IntoScript`], but
/// for arrays.
///
/// An integer must be in range, a float may come from an integer, and a `String` must be UTF-8.
/// `()` and [`Object`] take anything. A [`Class`](super::Class) is cloned, or shared as an
/// `Rc<RefCell<_>>`.
pub trait FromScript: Import {}

/// The arguments of a call: a tuple of up to 12 [`IntoScript`] values, such as `()`, `(1,)` or
/// `("a", 2.5)`; or a `Vec`, with an item for each argument.
pub trait Arguments: ExportAll {}

impl<T: Export> IntoScript for T {}
impl<T: Import> FromScript for T {}
impl<T: ExportAll> Arguments for T {}

/// A script's string, which need not be UTF-8. A plain `Vec<u8>` is an array of integers.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes(pub Vec<u8>);

pub type Converted<T> = Result<T, String>;

pub trait Export {
    fn export(self, host: &Rc<Host>) -> Converted<Value>;
}

pub trait Import: Sized {
    /// Whether an argument of this type may be left out.
    const IS_OPTIONAL: bool = false;

    fn import(host: &Rc<Host>, value: &Value) -> Converted<Self>;
}

pub trait ExportAll {
    fn export_all(self, host: &Rc<Host>) -> Converted<Vec<Value>>;
}

impl Host {
    pub(super) fn export(self: &Rc<Host>, value: impl Export) -> errors::Result<Value> {
        value.export(self).map_err(|why| self.vm.error(why))
    }

    pub(super) fn export_all(self: &Rc<Host>, all: impl ExportAll) -> errors::Result<Vec<Value>> {
        all.export_all(self).map_err(|why| self.vm.error(why))
    }

    pub(super) fn import<T: Import>(self: &Rc<Host>, value: &Value) -> errors::Result<T> {
        T::import(self, value).map_err(|why| self.vm.error(why))
    }
}

pub(super) fn mismatch(wanted: &str, found: &Value) -> String {
    format!("expected '{wanted}', found '{}'", found.type_name())
}

pub(super) fn as_text(value: &Value) -> Converted<&str> {
    let bytes = value.as_bytes().ok_or_else(|| mismatch("string", value))?;
    str::from_utf8(bytes).map_err(|_| "the string is not UTF-8".into())
}

macro_rules! integers {
    ($($integer:ident)*) => {$(
        impl Export for $integer {
            fn export(self, _: &Rc<Host>) -> Converted<Value> {
                let integer = i64::try_from(self);
                integer.map(Value::from).map_err(|_| format!("{self} is out of range for an integer"))
            }
        }

        impl Import for $integer {
            fn import(_: &Rc<Host>, value: &Value) -> Converted<Self> {
                let integer = value.as_integer().ok_or_else(|| mismatch("integer", value))?;
                let name = stringify!($integer);
                Self::try_from(integer).map_err(|_| format!("{integer} is out of range for {name}"))
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! exports {
    ($($type:ty: |$rust:pat_param| $value:expr;)*) => {$(
        impl Export for $type {
            fn export(self, _: &Rc<Host>) -> Converted<Value> {
                let $rust = self;
                Ok($value)
            }
        }
    )*};
}
exports! {
    (): |()| NULL;
    bool: |truth| truth.into();
    f32: |float| float.into();
    f64: |float| (float as f32).into();
    &str: |text| Value::string(text);
    String: |text| Value::string(text);
    &String: |text| Value::string(text);
    Bytes: |Bytes(bytes)| Value::string(bytes);
}

macro_rules! imports {
    ($($type:ty, $name:literal: |$value:ident| $rust:expr;)*) => {$(
        impl Import for $type {
            fn import(_: &Rc<Host>, $value: &Value) -> Converted<Self> {
                $rust.ok_or_else(|| mismatch($name, $value))
            }
        }
    )*};
}
imports! {
    bool, "bool": |value| value.as_bool();
    f32, "float": |value| value.to_float();
    f64, "float": |value| value.as_integer().map(|it| it as f64).or(value.as_float().map(f64::from));
    Bytes, "string": |value| value.as_bytes().map(|bytes| Bytes(bytes.to_vec()));
}

impl Import for () {
    fn import(_: &Rc<Host>, _: &Value) -> Converted<()> {
        Ok(())
    }
}

impl Import for String {
    fn import(_: &Rc<Host>, value: &Value) -> Converted<String> {
        as_text(value).map(String::from)
    }
}

impl Export for &Object {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        match Rc::ptr_eq(host, &self.host) {
            true => Ok(self.value.clone()),
            false => Err("the object belongs to another instance".into()),
        }
    }
}

impl Export for Object {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        (&self).export(host)
    }
}

impl Import for Object {
    fn import(host: &Rc<Host>, value: &Value) -> Converted<Object> {
        Ok(Object::new(host, value.clone()))
    }
}

impl<T: Export> Export for Option<T> {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        self.map_or(Ok(NULL), |value| value.export(host))
    }
}

impl<T: Import> Import for Option<T> {
    const IS_OPTIONAL: bool = true;

    fn import(host: &Rc<Host>, value: &Value) -> Converted<Option<T>> {
        if value.is_null() { Ok(None) } else { T::import(host, value).map(Some) }
    }
}

impl<T: Export> ExportAll for Vec<T> {
    fn export_all(self, host: &Rc<Host>) -> Converted<Vec<Value>> {
        self.into_iter().map(|item| item.export(host)).collect()
    }
}

impl<T: Export> Export for Vec<T> {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        Ok(host.vm.array_of(self.export_all(host)?))
    }
}

impl<T: Export, const N: usize> Export for [T; N] {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        Vec::from(self).export(host)
    }
}

impl<T: Export + Clone> Export for &[T] {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        self.to_vec().export(host)
    }
}

impl<T: Import> Import for Vec<T> {
    fn import(host: &Rc<Host>, value: &Value) -> Converted<Vec<T>> {
        let array = value.object::<Array>().ok_or_else(|| mismatch("array", value))?;
        let items = (0..).map_while(|index| Some((index, array.get(index)?)));
        let import =
            |(index, item)| T::import(host, &item).map_err(|why| format!("item {index}: {why}"));
        items.map(import).collect()
    }
}

fn export_table(
    host: &Rc<Host>,
    slots: impl IntoIterator<Item = (impl Export, impl Export)>,
) -> Converted<Value> {
    let table = Table::default();
    for (key, value) in slots {
        let key = key.export(host)?;
        if key.is_null() {
            return Err("null cannot be used as index".into());
        }
        table.insert(&key, value.export(host)?);
    }
    Ok(host.vm.heap.add(table))
}

fn import_table<K: Import, V: Import, M: FromIterator<(K, V)>>(
    host: &Rc<Host>,
    value: &Value,
) -> Converted<M> {
    let table = value.object::<Table>().ok_or_else(|| mismatch("table", value))?;
    let slots = std::iter::successors(table.next(0), |&(.., after)| table.next(after));
    let import = |(key, value, _)| {
        let in_slot = |why| match as_text(&key) {
            Ok(name) => format!("slot '{name}': {why}"),
            Err(_) => format!("a slot: {why}"),
        };
        let rust_key = K::import(host, &key).map_err(|why| format!("a key: {why}"))?;
        Ok((rust_key, V::import(host, &value).map_err(in_slot)?))
    };
    slots.map(import).collect()
}

impl<K: Export, V: Export, S> Export for HashMap<K, V, S> {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        export_table(host, self)
    }
}

impl<K: Import + Eq + Hash, V: Import, S: BuildHasher + Default> Import for HashMap<K, V, S> {
    fn import(host: &Rc<Host>, value: &Value) -> Converted<Self> {
        import_table(host, value)
    }
}

impl<K: Export, V: Export> Export for BTreeMap<K, V> {
    fn export(self, host: &Rc<Host>) -> Converted<Value> {
        export_table(host, self)
    }
}

impl<K: Import + Ord, V: Import> Import for BTreeMap<K, V> {
    fn import(host: &Rc<Host>, value: &Value) -> Converted<Self> {
        import_table(host, value)
    }
}

macro_rules! tuples {
    () => {
        impl ExportAll for () {
            fn export_all(self, _: &Rc<Host>) -> Converted<Vec<Value>> {
                Ok(Vec::new())
            }
        }
    };
    ($First:ident $first:ident $($Type:ident $value:ident)*) => {
        impl<$First: Export, $($Type: Export),*> ExportAll for ($First, $($Type,)*) {
            fn export_all(self, host: &Rc<Host>) -> Converted<Vec<Value>> {
                let ($first, $($value,)*) = self;
                Ok(vec![$first.export(host)?, $($value.export(host)?),*])
            }
        }
        tuples!($($Type $value)*);
    };
}
tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);
