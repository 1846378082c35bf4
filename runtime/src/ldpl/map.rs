//! MAP values.

use super::list::List;
use super::map_order::Order;
use super::numeric::Numeric;
use super::piece::Piece;
use super::text::{Key, Text};
use super::threads::lock;
use indexmap::IndexMap;
use std::fmt;
use std::sync::Mutex;

/// An LDPL MAP. A key may be given as a `&str`, a [`Text`] or a number.
pub struct Map<T> {
    /// In the order of insertion, so a position stays good until the map is cleared.
    entries: IndexMap<Key<Text>, T, foldhash::fast::RandomState>,
    /// The most entries that a CLEAR has removed, which the order of visits depends on.
    cleared: usize,
    /// Made by the first visit.
    order: Mutex<Option<Box<Order>>>,
}

impl<T> Map<T> {
    /// The empty map.
    #[inline]
    pub fn new() -> Map<T> {
        Map { entries: IndexMap::default(), cleared: 0, order: Mutex::new(None) }
    }

    /// The number of keys.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no keys.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The value of a key, if the map has it.
    #[inline]
    pub fn get(&self, key: impl Piece) -> Option<&T> {
        self.entries.get(&Key(&*key.as_text()))
    }

    /// Whether the map has a key.
    #[inline]
    pub fn contains_key(&self, key: impl Piece) -> bool {
        self.get(key).is_some()
    }

    /// Removes every key.
    pub fn clear(&mut self) {
        self.cleared = self.cleared.max(self.len());
        let was_sparse = self.is_sparse();
        self.entries.clear();
        if was_sparse {
            self.entries.shrink_to_fit();
        }
        self.order = Mutex::new(None);
    }

    /// Whether the table is left over from far more keys. To clear or copy it costs its whole size.
    fn is_sparse(&self) -> bool {
        self.entries.capacity() > 8 * self.len() + 256
    }

    /// The keys and values, in the order in which FOR EACH visits them.
    pub fn iter(&self) -> impl Iterator<Item = (&Text, &T)> {
        self.positions()
            .filter_map(|position| self.entries.get_index(position))
            .map(|(key, value)| (&key.0, value))
    }

    /// The keys, in the same order.
    pub fn keys(&self) -> impl Iterator<Item = &Text> {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in the same order.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.iter().map(|(_, value)| value)
    }
}

impl<T: Default> Map<T> {
    /// The value of a key, which is created if the map lacks it, as any use in LDPL does.
    #[inline]
    pub fn entry(&mut self, key: impl Piece) -> &mut T {
        self.text_entry(&key.as_text())
    }

    fn text_entry(&mut self, key: &Text) -> &mut T {
        let position = self.entries.get_index_of(&Key(key));
        let position =
            position.unwrap_or_else(|| self.entries.insert_full(Key(key.clone()), T::default()).0);
        &mut self.entries[position]
    }
}

#[doc(hidden)]
impl<T> Map<T> {
    #[inline]
    pub fn key_count<N: Numeric>(&self) -> N {
        N::count(self.len())
    }

    pub fn key_list(&self) -> List<Text> {
        let mut keys = Vec::with_capacity(self.len());
        keys.extend(self.keys().cloned());
        keys.into()
    }

    /// For a loop whose body may use the map: the positions of the entries that it has now.
    pub fn positions(&self) -> impl Iterator<Item = usize> + use<T> {
        let mut order = lock(&self.order);
        let order = order.get_or_insert_default();
        if order.len() < self.len() {
            order.extend(
                self.entries[order.len()..].keys().map(|key| key.0.as_bytes()),
                self.cleared,
            );
        }
        order.visit()
    }

    /// Another thread may have just removed the entry, so a missing one is not an error.
    pub fn value_at(&self, position: usize) -> T
    where
        T: Clone + Default,
    {
        self.entries.get_index(position).map(|(_, value)| value.clone()).unwrap_or_default()
    }

    pub fn key_at(&self, position: usize) -> Text {
        self.entries.get_index(position).map(|(key, _)| key.0.clone()).unwrap_or_default()
    }
}

impl<T> Default for Map<T> {
    #[inline]
    fn default() -> Map<T> {
        Map::new()
    }
}

impl<T: Clone> Clone for Map<T> {
    fn clone(&self) -> Map<T> {
        let entries = if self.is_sparse() {
            self.entries.iter().map(|(key, value)| (key.clone(), value.clone())).collect()
        } else {
            self.entries.clone()
        };
        Map { entries, cleared: self.cleared, order: Mutex::new(None) }
    }
}

impl<T: fmt::Debug> fmt::Debug for Map<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}

impl<T: PartialEq> PartialEq for Map<T> {
    fn eq(&self, other: &Map<T>) -> bool {
        self.entries == other.entries
    }
}
