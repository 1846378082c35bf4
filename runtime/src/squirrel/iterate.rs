//! `foreach`. Its cursor is a value, which starts as null, so that a generator can keep it as it
//! keeps any local.

use super::class::Class;
use super::errors::Result;
use super::generator::{Generator, Step};
use super::key::Index;
use super::lookup::character;
use super::metamethods::Meta;
use super::objects::Array;
use super::table::Table;
use super::value::{Tag, Value, View};
use super::vm::Vm;
use std::mem::{forget, replace, take};

/// What a loop binds: a value, or a key and its value.
pub trait Item {
    fn of(key: Value, value: Value) -> Self;
}

impl Item for Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(_: Value, value: Value) -> Value {
        value
    }
}

pub type Pair = (Value, Value);

impl Item for Pair {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(key: Value, value: Value) -> Pair {
        (key, value)
    }
}

macro_rules! steps {
    ($($next:ident $resuming:ident $item:ty;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $next(&self, items: &Value, cursor: &mut Value) -> Result<Option<$item>> {
            let index = cursor.bits() as i64;
            let at = Index::Computed(View::scalar(index));
            if let Some(item) = self.read_inline::<Value, i64, false>(items.view(), at) {
                // An array's cursor is null or an integer, and so has nothing to drop.
                forget(replace(cursor, (index + 1).into()));
                return Ok(Some(Item::of(index.into(), item)));
            }
            std::hint::cold_path();
            // Through a copy, so that the cursor itself needs no address.
            let mut moved = take(cursor);
            let item = self.next_slow(items.view(), &mut moved);
            forget(replace(cursor, moved));
            item
        }

        /// The same, with a fast path for generators, for a program that has some.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $resuming(&self, items: &Value, cursor: &mut Value) -> Result<Option<$item>> {
            let index = cursor.bits() as i64;
            if let Some(generator) = items.object::<Generator>()
                && let Some(step) = self.step_inline(generator)
            {
                forget(replace(cursor, index.wrapping_add(1).into()));
                return Ok(match step? {
                    Step::Yielded(item) => Some(Item::of(index.into(), item)),
                    Step::Returned(_) => None,
                });
            }
            self.$next(items, cursor)
        }
    )*};
}

impl Vm {
    steps! {
        next next_resuming Value;
        next_pair next_pair_resuming Pair;
    }

    #[inline(never)]
    pub(super) fn next_slow<T: Item>(&self, items: View, cursor: &mut Value) -> Result<Option<T>> {
        let index = cursor.bits() as i64;
        if let Some(table) = items.object::<Table>() {
            return Ok(table.next(index as usize).map(|(key, value, next)| {
                *cursor = (next as i64).into();
                T::of(key, value)
            }));
        }
        let item = match items.object::<Array>() {
            Some(array) => array.get(index),
            None if items.is_string() => items.byte(index).map(character),
            None => {
                return Ok(self.next_cold(items, cursor)?.map(|(key, value)| T::of(key, value)));
            }
        };
        forget(replace(cursor, index.wrapping_add(1).into()));
        Ok(item.map(|item| T::of(index.into(), item)))
    }

    #[inline(never)]
    fn next_cold(&self, items: View, cursor: &mut Value) -> Result<Option<Pair>> {
        let from = cursor.bits() as usize;
        let found = if let Some(generator) =
            items.object::<Generator>().filter(|it| !it.is_running())
        {
            let item = (!generator.is_dead()).then(|| self.resume(&*items)).transpose()?;
            item.filter(|_| !generator.is_dead()).map(|item| ((from as i64).into(), item, from + 1))
        } else if let Some(class) = items.object::<Class>() {
            let members = class.members.borrow();
            let next = members.selectors.next(from);
            next.map(|(entry, next)| {
                (entry.key.clone(), class.member(entry.value.bits() as u32), next)
            })
        } else if items.tag() == Tag::Instance {
            return self.next_by_metamethod(&items, cursor);
        } else {
            return self.fail(format_args!("cannot iterate {}", items.type_name()));
        };
        Ok(found.map(|(key, value, next)| {
            *cursor = (next as i64).into();
            (key, value)
        }))
    }

    fn next_by_metamethod(&self, items: &Value, cursor: &mut Value) -> Result<Option<Pair>> {
        let Some(method) = self.metamethod(items, Meta::NextI) else {
            return self.fail("_nexti failed");
        };
        *cursor = self.call_back(&method, items, &mut [cursor.clone()])?;
        if cursor.is_null() {
            return Ok(None);
        }
        match self.look_up(items, cursor, false) {
            Ok(value) => Ok(Some((cursor.clone(), value))),
            Err(thrown) => {
                self.catch(thrown).and_then(|_| self.fail("_nexti returned an invalid idx"))
            }
        }
    }
}
