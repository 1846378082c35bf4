//! `TDictionary`.

use super::packed::Packed;
use super::pieces::Piece;
use super::{Array, Caller, IndexException, Object, Ref, Result, Text, Thrown, Value, class};
use foldhash::fast::RandomState;
use indexmap::{Equivalent, IndexMap};
use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};
use std::panic::Location;

/// Cleet's `TDictionary`: `String` keys, in the order of their insertion.
#[repr(C)]
pub struct Dictionary<T> {
    base: Object,
    table: RefCell<Table<T>>,
}

class!(Dictionary<T> extends Object, name = "Dictionary");

struct Table<T> {
    entries: IndexMap<Key, T, RandomState>,
    /// `remove` takes constant time by moving the last entry into the gap. From the first removal
    /// on, this has each entry's place in the order of insertion.
    ranks: Vec<u64>,
    insertions: u64,
    /// The entry that was found last. `if (d.has(k)) d[k] += 1` asks for it three times.
    cached: Cell<usize>,
}

#[derive(PartialEq, Eq)]
struct Key(Text);

/// A key to look for. A short one is hashed and compared as a number.
enum Wanted<'a> {
    Short(Packed),
    Long(&'a str),
}

impl Wanted<'_> {
    #[inline]
    fn of(key: &str) -> Wanted<'_> {
        Packed::of(key).map_or(Wanted::Long(key), Wanted::Short)
    }
}

impl Hash for Wanted<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            Wanted::Short(packed) => packed.hash(hasher),
            Wanted::Long(key) => key.hash(hasher),
        }
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Wanted::of(&self.0).hash(hasher);
    }
}

impl Equivalent<Key> for Wanted<'_> {
    #[inline]
    fn equivalent(&self, Key(key): &Key) -> bool {
        match *self {
            Wanted::Short(packed) => key.packed() == Some(packed),
            Wanted::Long(wanted) => key.as_str() == wanted,
        }
    }
}

impl<T> Table<T> {
    #[inline]
    fn index_of(&self, key: &str) -> Option<usize> {
        let (wanted, cached) = (Wanted::of(key), self.entries.get_index(self.cached.get()));
        if cached.is_none_or(|(cached, _)| !wanted.equivalent(cached)) {
            self.cached.set(self.entries.get_index_of(&wanted)?);
        }
        Some(self.cached.get())
    }
}

impl<T> Default for Dictionary<T> {
    fn default() -> Dictionary<T> {
        let table = Table {
            entries: IndexMap::default(),
            ranks: Vec::new(),
            insertions: 0,
            cached: Cell::new(0),
        };
        Dictionary { base: Object::default(), table: RefCell::new(table) }
    }
}

impl<T: Value> Dictionary<T> {
    /// An empty one.
    pub fn new() -> Ref<Dictionary<T>> {
        Ref::default()
    }

    /// How many keys it has.
    #[inline]
    pub fn length(&self) -> i64 {
        self.table.borrow().entries.len() as i64
    }

    /// Whether it has this key.
    #[inline]
    pub fn has(&self, key: &str) -> bool {
        self.table.borrow().index_of(key).is_some()
    }

    /// The value for a key, if there is one.
    #[inline]
    pub fn find(&self, key: &str) -> Option<T> {
        let table = self.table.borrow();
        table.index_of(key).map(|index| table.entries[index].clone())
    }

    /// `dictionary[key] = value`
    #[inline]
    pub fn set(&self, key: &str, value: T) {
        let table = &mut *self.table.borrow_mut();
        if let Some(index) = table.index_of(key) {
            table.entries[index] = value;
            return;
        }
        table.entries.insert(Key(Text::from(key)), value);
        if !table.ranks.is_empty() {
            table.ranks.push(table.insertions);
        }
        table.insertions += 1;
    }

    /// A new array of the keys.
    pub fn keys(&self) -> Ref<Array<Text>> {
        let table = self.table.borrow();
        if table.ranks.is_empty() {
            return table.entries.keys().map(|key| key.0.clone()).collect();
        }
        let mut ranked: Vec<_> = table.ranks.iter().zip(table.entries.keys()).collect();
        ranked.sort_by_key(|(rank, _)| **rank);
        ranked.into_iter().map(|(_, key)| key.0.clone()).collect()
    }

    #[doc(hidden)]
    #[inline]
    #[track_caller]
    pub fn get(&self, key: &str) -> Result<T> {
        let caller = Location::caller();
        self.find(key).ok_or_else(|| missing(key, caller))
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn remove(&self, key: &str) -> Result {
        let caller = Location::caller();
        let table = &mut *self.table.borrow_mut();
        let index = table.index_of(key).ok_or_else(|| missing(key, caller))?;
        table.entries.swap_remove_index(index);
        if table.ranks.is_empty() {
            table.ranks.extend(0..=table.entries.len() as u64);
        }
        table.ranks.swap_remove(index);
        Ok(())
    }
}

#[doc(hidden)]
impl<T: Value + Default + From<Text>> Dictionary<T> {
    /// As a field's `set_joined`.
    pub fn set_joined(&self, key: &str, mut start: Text, more: impl Piece) {
        self.set(key, T::default());
        start.push(more);
        self.set(key, start.into());
    }
}

#[cold]
fn missing(key: &str, caller: Caller) -> Thrown {
    IndexException::raise(caller, format_args!("there is no key {key:?}"))
}
