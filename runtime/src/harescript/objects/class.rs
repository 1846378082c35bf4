//! Object types, and the tables of members that objects of the same types share.

use super::Function;
use crate::harescript::halt::{Result, fatal};
use crate::harescript::values::{Text, Type, Variant};
use foldhash::HashMap;
use std::cell::{Cell, RefCell};
use std::ptr;
use std::rc::Rc;

/// What an OBJECTTYPE adds to its base. Its names are in upper case.
pub struct Class {
    pub name: &'static str,
    pub is_static: bool,
    pub members: &'static [Member],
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
    Variable { slot: usize, ty: Type, is_inserted: bool },
    Method(&'static Function),
    Property(&'static &'static str, &'static &'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub kind: Kind,
    pub is_public: bool,
}

/// A name's address and length, and what it found.
type Recent = Cell<Option<(*const [u8], Entry)>>;

#[derive(Default)]
pub(super) struct Layout {
    pub classes: Vec<&'static Class>,
    pub entries: HashMap<Text, Entry>,
    /// The starting value of each variable.
    pub defaults: Vec<Variant>,
    recent: [Recent; 32],
    extended: RefCell<Vec<Rc<Layout>>>,
}

impl Layout {
    /// One to change.
    pub fn copy(&self) -> Layout {
        let (classes, entries, defaults) =
            (self.classes.clone(), self.entries.clone(), self.defaults.clone());
        Layout { classes, entries, defaults, ..Layout::default() }
    }

    pub fn has(&self, class: &'static Class) -> bool {
        self.classes.iter().any(|&known| ptr::eq(known, class))
    }

    /// A name that lasts for ever is known by its address.
    #[inline]
    pub fn find_literal(&self, name: &'static [u8]) -> Option<Entry> {
        let recent = &self.recent
            [(name.as_ptr().addr().wrapping_mul(0x9E37_79B9) >> 16) % self.recent.len()];
        match recent.get() {
            Some((known, entry)) if ptr::eq(known, name) => Some(entry),
            _ => self.entries.get(name).copied().inspect(|&entry| recent.set(Some((name, entry)))),
        }
    }

    pub fn with(&self, class: &'static Class) -> Result<Rc<Layout>> {
        let adds_it =
            |layout: &&Rc<Layout>| layout.classes.last().is_some_and(|&last| ptr::eq(last, class));
        if let Some(known) = self.extended.borrow().iter().find(adds_it) {
            return Ok(Rc::clone(known));
        }
        let mut layout = self.copy();
        layout.classes.push(class);
        for Member { name, is_public, kind } in class.members {
            let kind = match (kind, layout.entries.get(name.as_bytes()).map(|old| old.kind)) {
                (&Declared::Variable(ty), None) => layout.add_variable(ty, false),
                (Declared::Method(function), None) => Kind::Method(function),
                (Declared::Method(function), Some(Kind::Method(old)))
                    if function.can_replace(old) =>
                {
                    Kind::Method(function)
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
        self.defaults.push(Variant::default_of(ty).unwrap_or_default());
        Kind::Variable { slot: self.defaults.len() - 1, ty, is_inserted }
    }
}
