//! `foreach`. Its place is a value, which starts as null, so that a generator can keep it as it
//! keeps any local.

use super::class::Class;
use super::errors::Result;
use super::generator::Generator;
use super::key::Index;
use super::lookup::character;
use super::metamethods::Meta;
use super::objects::Array;
use super::table::Table;
use super::value::{Tag, Value, View};
use super::vm::Vm;
use std::mem::{forget, replace, take};

/// A key and its value.
pub type Item = Option<(Value, Value)>;

impl Vm {
    #[inline]
    pub fn next(&self, items: &Value, place: &mut Value) -> Result<Item> {
        let index = place.bits() as i64;
        let at = Index::Computed(View::scalar(index));
        if let Some(item) = self.read_in_line::<Value, i64, false>(items.view(), at) {
            // An array's place is null or an integer, and so has nothing to drop.
            forget(replace(place, (index + 1).into()));
            return Ok(Some((index.into(), item)));
        }
        std::hint::cold_path();
        // Through a copy, so that the place itself needs no address.
        let mut moved = take(place);
        let item = self.next_apart(items.view(), &mut moved);
        forget(replace(place, moved));
        item
    }

    #[inline(never)]
    pub(super) fn next_apart(&self, items: View, place: &mut Value) -> Result<Item> {
        let index = place.bits() as i64;
        let item = if let Some(generator) = items.object::<Generator>().filter(|it| !it.is_running()) {
            if generator.is_dead() {
                return Ok(None);
            }
            Some(self.run_generator(generator)?).filter(|_| !generator.is_dead())
        } else if let Some(array) = items.object::<Array>() {
            array.get(index)
        } else if let Some(bytes) = items.as_bytes() {
            bytes.get(index as usize).map(|&byte| character(byte))
        } else {
            return self.next_keyed(items, place);
        };
        *place = index.wrapping_add(1).into();
        Ok(item.map(|item| (index.into(), item)))
    }

    #[inline(never)]
    fn next_keyed(&self, items: View, place: &mut Value) -> Result<Item> {
        let from = place.bits() as usize;
        let found = if let Some(table) = items.object::<Table>() {
            table.next(from)
        } else if let Some(class) = items.object::<Class>() {
            let members = class.members.borrow();
            let next = members.selectors.next(from);
            next.map(|(entry, next)| {
                (entry.key.clone(), class.member(entry.value.bits() as u32), next)
            })
        } else if items.tag() == Tag::Instance {
            return self.next_by_metamethod(&items, place);
        } else {
            return self.fail(format_args!("cannot iterate {}", items.type_name()));
        };
        Ok(found.map(|(key, value, next)| {
            *place = (next as i64).into();
            (key, value)
        }))
    }

    fn next_by_metamethod(&self, items: &Value, place: &mut Value) -> Result<Item> {
        let Some(method) = self.metamethod(items, Meta::NextI) else {
            return self.fail("_nexti failed");
        };
        *place = self.call_back(&method, items, &mut [place.clone()])?;
        if place.is_null() {
            return Ok(None);
        }
        match self.look_up(items, place, false) {
            Ok(value) => Ok(Some((place.clone(), value))),
            Err(thrown) => {
                self.catch(thrown).and_then(|_| self.fail("_nexti returned an invalid idx"))
            }
        }
    }
}
