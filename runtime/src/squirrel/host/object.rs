//! A handle to any value of a script's.

use super::convert::{Arguments, FromScript, IntoScript};
use super::entry::Host;
use crate::squirrel::report::Error;
use crate::squirrel::value::{NULL, Tag, Value};
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::rc::Rc;

/// A handle to a script's value of any type, which it keeps alive. Its clones share the value.
///
/// It belongs to one [`Instance`](super::Instance). To give it to another is an error, and so is
/// using it once its own has been dropped.
#[derive(Clone)]
pub struct Object {
    /// First, so that it is dropped while its heap is still there.
    pub(super) value: Value,
    pub(super) host: Rc<Host>,
}

impl Object {
    pub(super) fn new(host: &Rc<Host>, value: Value) -> Object {
        Object { value, host: host.clone() }
    }

    /// What the script's `type` gives for it, such as `"table"` or `"null"`.
    pub fn type_name(&self) -> &'static str {
        self.value.type_name()
    }

    /// Converts it to a Rust value.
    pub fn to<T: FromScript>(&self) -> Result<T, Error> {
        self.host.enter(|_| self.host.import(&self.value))
    }

    /// Reads a member or an item, as `object[key]` does.
    pub fn get<T: FromScript>(&self, key: impl IntoScript) -> Result<T, Error> {
        let host = &self.host;
        host.enter(|vm| host.import(&vm.look_up(&self.value, &host.export(key)?, false)?))
    }

    /// Writes a member or an item: as `<-` does in a table or a class, and otherwise as `=` does.
    pub fn set(&self, key: impl IntoScript, value: impl IntoScript) -> Result<(), Error> {
        self.host.enter(|vm| {
            let (key, value) = (self.host.export(key)?, self.host.export(value)?);
            match self.value.tag() {
                Tag::Table | Tag::Class => vm.new_slot(&self.value, key, value),
                _ => vm.set(&self.value, key, value),
            }
        })
    }

    /// Calls it, with the root table as `this`.
    pub fn call<R: FromScript>(&self, arguments: impl Arguments) -> Result<R, Error> {
        let host = &self.host;
        host.enter(|vm| {
            host.import(&host.call(
                &self.value,
                &vm.root.get(),
                &mut host.export_all(arguments)?,
            )?)
        })
    }

    /// Calls one of its members, as `object.name(..)` does.
    pub fn call_method<R: FromScript>(
        &self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<R, Error> {
        let host = &self.host;
        host.enter(|vm| {
            let method = vm.look_up(&self.value, &Value::string(name), false)?;
            host.import(&host.call(&method, &self.value, &mut host.export_all(arguments)?)?)
        })
    }

    /// The values that `foreach` gives. A generator is resumed once for each.
    pub fn iter<T: FromScript>(&self) -> Iter<T> {
        Iter(self.entries())
    }

    /// The keys and values that `foreach` gives.
    pub fn entries<K: FromScript, V: FromScript>(&self) -> Entries<K, V> {
        Entries { cursor: Some(NULL), items: self.clone(), types: PhantomData }
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Object({})", self.type_name())
    }
}

/// The iterator of [`Object::entries`]. It ends after an error.
#[must_use = "iterators are lazy"]
pub struct Entries<K, V> {
    /// Gone at the end.
    cursor: Option<Value>,
    items: Object,
    types: PhantomData<fn() -> (K, V)>,
}

impl<K: FromScript, V: FromScript> Iterator for Entries<K, V> {
    type Item = Result<(K, V), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (mut cursor, host) = (self.cursor.take()?, &self.items.host);
        let entry = host.enter(|vm| {
            let Some((key, value)) = vm.next_pair(&self.items.value, &mut cursor)? else {
                return Ok(None);
            };
            Ok(Some((host.import(&key)?, host.import(&value)?)))
        });
        self.cursor = matches!(entry, Ok(Some(_))).then_some(cursor);
        entry.transpose()
    }
}

impl<K: FromScript, V: FromScript> FusedIterator for Entries<K, V> {}

impl<K, V> fmt::Debug for Entries<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entries").field(&self.items).finish()
    }
}

/// The iterator of [`Object::iter`]. It ends after an error.
#[must_use = "iterators are lazy"]
pub struct Iter<T>(Entries<(), T>);

impl<T: FromScript> Iterator for Iter<T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map(|((), value)| value))
    }
}

impl<T: FromScript> FusedIterator for Iter<T> {}

impl<T> fmt::Debug for Iter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Iter").field(&self.0.items).finish()
    }
}
