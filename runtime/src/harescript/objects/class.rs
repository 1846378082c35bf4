//! Object types, and the tables of members that objects of the same types share.

use super::Function;
use crate::harescript::halt::{Result, fatal};
use crate::harescript::values::{CacheKey, InlineCache, Text, Type, Variant};
use indexmap::IndexMap;
use std::cell::RefCell;
use std::ptr;
use std::rc::Rc;

/// What an OBJECTTYPE adds to its base. Its names are in upper case.
pub struct Class {
    pub name: &'static str,
    pub is_static: bool,
    pub members: &'static [Member],
}

impl Class {
    #[inline(always)]
    pub fn is(&self, other: &Class) -> bool {
        ptr::eq(self, other)
    }
}

pub struct Member {
    name: &'static str,
    is_public: bool,
    kind: Declared,
}

enum Declared {
    Variable(Type),
    Method(Function),
    Property(&'static str, &'static str),
}

impl Member {
    /// Its name, and whether it is a method.
    pub(crate) fn outline(&self) -> (&'static str, bool) {
        (self.name, matches!(self.kind, Declared::Method(_)))
    }

    pub const fn variable(name: &'static str, ty: Type) -> Member {
        Member { name, is_public: false, kind: Declared::Variable(ty) }
    }

    pub const fn method(function: Function) -> Member {
        Member { name: function.name, is_public: false, kind: Declared::Method(function) }
    }

    /// The getter and the setter are other members, or empty.
    pub const fn property(
        name: &'static str,
        getter: &'static str,
        setter: &'static str,
    ) -> Member {
        Member { name, is_public: false, kind: Declared::Property(getter, setter) }
    }

    pub const fn public(self) -> Member {
        Member { is_public: true, ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Variable {
        slot: usize,
        ty: Type,
        is_inserted: bool,
    },
    /// With the position, among the layout's, of the type that declares it.
    Method(&'static Function, usize),
    Property(&'static &'static str, &'static &'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub kind: Kind,
    pub is_public: bool,
}

#[derive(Default)]
pub(super) struct Layout {
    pub classes: Vec<&'static Class>,
    pub entries: IndexMap<Text, Entry, foldhash::fast::RandomState>,
    /// The starting value of each variable.
    pub defaults: Vec<Variant>,
    /// The slots of the variables that have been deleted.
    pub free_slots: Vec<usize>,
    /// Positions among the entries.
    cache: InlineCache,
    /// Each variable's slot and each method's class, for the lookups that privacy allows.
    pub access_cache: InlineCache,
    extended: RefCell<Vec<Rc<Layout>>>,
}

impl Layout {
    fn copy(&self) -> Layout {
        let (classes, entries) = (self.classes.clone(), self.entries.clone());
        let (defaults, free_slots) = (self.defaults.clone(), self.free_slots.clone());
        Layout { classes, entries, defaults, free_slots, ..Layout::default() }
    }

    /// Copies it if it is shared, and empties its caches.
    pub fn make_mut(layout: &mut Rc<Layout>) -> &mut Layout {
        if Rc::get_mut(layout).is_none() {
            *layout = Rc::new(layout.copy());
        }
        let own = Rc::get_mut(layout).expect("the layout is not shared");
        (own.cache, own.access_cache, own.extended) = Default::default();
        own
    }

    pub fn has(&self, class: &'static Class) -> bool {
        self.classes.iter().any(|&known| ptr::eq(known, class))
    }

    #[inline]
    pub fn find_literal(&self, name: &'static str) -> Option<Entry> {
        let search = || self.entries.get_index_of(name.as_bytes());
        Some(self.entries[self.cache.find(CacheKey(name, 0), search)?])
    }

    pub fn with(&self, class: &'static Class) -> Result<Rc<Layout>> {
        let adds_it =
            |layout: &&Rc<Layout>| layout.classes.last().is_some_and(|&last| ptr::eq(last, class));
        if let Some(known) = self.extended.borrow().iter().find(adds_it) {
            return Ok(Rc::clone(known));
        }
        let mut layout = self.copy();
        layout.classes.push(class);
        let method = |function| Kind::Method(function, self.classes.len());
        for Member { name, is_public, kind } in class.members {
            let kind = match (kind, layout.entries.get(name.as_bytes()).map(|old| old.kind)) {
                (&Declared::Variable(ty), None) => layout.add_variable(ty, false),
                (Declared::Method(function), None) => method(function),
                (Declared::Method(function), Some(Kind::Method(old, _)))
                    if function.can_replace(old) =>
                {
                    method(function)
                }
                (Declared::Property(getter, setter), None | Some(Kind::Property(..))) => {
                    Kind::Property(getter, setter)
                }
                _ => {
                    return fatal(format!(
                        "{} cannot replace the member {name} that the object has",
                        class.name
                    ));
                }
            };
            layout.entries.insert((*name).into(), Entry { kind, is_public: *is_public });
        }
        let layout = Rc::new(layout);
        self.extended.borrow_mut().push(Rc::clone(&layout));
        Ok(layout)
    }

    pub fn add_variable(&mut self, ty: Type, is_inserted: bool) -> Kind {
        let default = Variant::default_of(ty).unwrap_or_default();
        // Only an inserted variable is given a value straight away, and so can reuse a slot.
        let slot = self.free_slots.pop_if(|_| is_inserted).unwrap_or_else(|| {
            self.defaults.push(default);
            self.defaults.len() - 1
        });
        Kind::Variable { slot, ty, is_inserted }
    }
}
