//! OBJECT and WEAKOBJECT.

use super::class::{Class, Entry, Kind, Layout};
use crate::harescript::halt::{Result, fatal};
use crate::harescript::values::{Text, Variant, release};
use std::any::Any;
use std::cell::{OnceCell, Ref, RefCell, RefMut};
use std::fmt;
use std::mem::{forget, take};
use std::rc::{Rc, Weak};

/// An OBJECT, which a host can keep and hand back to its script. Clones are the same object.
#[derive(Clone, Default)]
pub struct Object(pub(super) Option<Rc<Instance>>);

/// What the runtime keeps in an object of its own types.
pub type Native = Rc<dyn Any>;

pub(super) struct Instance {
    pub members: RefCell<Members>,
    link: OnceCell<Box<Link>>,
}

pub(super) struct Members {
    pub layout: Rc<Layout>,
    /// After a member has been inserted, there may be more than the layout uses.
    pub slots: Box<[Variant]>,
}

enum Link {
    Native(Native),
    /// A proxy with no members of its own, through which the private members of this one are reached.
    Private(Rc<Instance>),
}

impl Drop for Instance {
    fn drop(&mut self) {
        for value in take(&mut self.members.get_mut().slots) {
            match value {
                Variant::Object(Object(None)) => forget(value),
                _ if value.is_plain() => forget(value),
                _ => release(value),
            }
        }
        self.link.take().into_iter().for_each(release);
    }
}

impl Instance {
    pub fn layout(&self) -> Ref<'_, Layout> {
        Ref::map(self.members.borrow(), |members| &*members.layout)
    }

    pub fn slot(&self, slot: usize) -> RefMut<'_, Variant> {
        RefMut::map(self.members.borrow_mut(), |members| &mut members.slots[slot])
    }

    fn grow(&self, layout: Rc<Layout>) {
        let members = &mut *self.members.borrow_mut();
        let mut old = take(&mut members.slots).into_iter().take(members.layout.defaults.len());
        let slots = layout.defaults.iter().map(|default| match (old.next(), default) {
            (Some(value), _) => value,
            (None, Variant::Object(_)) => Object::default().into(),
            (None, _) => default.clone(),
        });
        *members = Members { slots: slots.collect(), layout };
    }
}

impl Object {
    /// Whether it is not the default object.
    #[inline]
    pub fn exists(&self) -> bool {
        self.0.is_some()
    }

    /// The instance, and whether this reference reaches its private members.
    #[inline]
    pub(super) fn reach(&self) -> Option<(&Rc<Instance>, bool)> {
        let instance = self.0.as_ref()?;
        match instance.link.get().map(Box::as_ref) {
            Some(Link::Private(public)) => Some((public, true)),
            _ => Some((instance, false)),
        }
    }

    #[inline]
    pub(super) fn instance(&self) -> Result<(&Rc<Instance>, bool)> {
        self.reach().map_or_else(|| fatal("the object does not exist"), Ok)
    }

    /// One of a type of the runtime's.
    pub(crate) fn native(class: &'static Class, state: Native) -> Object {
        let object = Object::blank();
        object.adopt(class, state);
        object
    }

    pub(crate) fn adopt(&self, class: &'static Class, state: Native) {
        if let (Ok(()), Some((instance, _))) = (self.extend(class), self.reach()) {
            let _ = instance.link.set(Box::new(Link::Native(state)));
        }
    }

    pub(crate) fn state<T: Any>(&self) -> Option<Rc<T>> {
        let Link::Native(state) = &**self.reach()?.0.link.get()? else { return None };
        Rc::clone(state).downcast().ok()
    }

    pub(crate) fn type_name(&self) -> &'static str {
        let last = self.reach().and_then(|(instance, _)| instance.layout().classes.last().copied());
        last.map_or("", |class| class.name)
    }

    /// An object whose members may be added or deleted through this reference.
    fn changeable(&self, is_own: bool, name: &[u8]) -> Result<&Instance> {
        let (instance, is_private) = self.instance()?;
        if !is_own && !is_private {
            return fatal(
                "an object's members can be added or deleted only through `this` or `PRIVATE this`",
            );
        }
        if instance.layout().classes.last().is_some_and(|class| class.is_static)
            && !name.starts_with(b"^")
        {
            return fatal(format!("{} is STATIC, so its members are fixed", self.type_name()));
        }
        Ok(instance)
    }
}

#[doc(hidden)]
impl Object {
    /// One with no type yet, for a constructor.
    pub fn blank() -> Object {
        thread_local!(static BLANK: Rc<Layout> = Rc::default());
        let members = Members { layout: BLANK.with(Rc::clone), slots: Box::default() };
        Object(Some(Rc::new(Instance { members: members.into(), link: OnceCell::new() })))
    }

    #[inline]
    pub fn public(&self) -> Object {
        Object(self.reach().map(|(instance, _)| Rc::clone(instance)))
    }

    #[inline]
    pub fn into_public(self) -> Object {
        if let Some((_, true)) = self.reach() { self.public() } else { self }
    }

    pub fn private(&self) -> Object {
        let Some((public, _)) = self.reach() else { return Object::default() };
        let private = Object::blank();
        let link = Box::new(Link::Private(Rc::clone(public)));
        let _ = private.0.as_ref().map(|instance| instance.link.set(link));
        private
    }

    pub fn extend(&self, class: &'static Class) -> Result {
        let (instance, _) = self.instance()?;
        let layout = instance.layout().with(class)?;
        instance.grow(layout);
        Ok(())
    }

    /// The object, for the constructor that EXTEND calls.
    pub fn extensible(&self, is_own: bool) -> Result<Object> {
        self.changeable(is_own, b"").map(|_| self.public())
    }

    pub fn extends_from(&self, class: &'static Class) -> bool {
        self.reach().is_some_and(|(instance, _)| instance.layout().has(class))
    }

    pub fn insert_member(
        &self,
        is_own: bool,
        name: impl AsRef<[u8]>,
        is_public: bool,
        value: Variant,
    ) -> Result {
        let (instance, name) = (self.changeable(is_own, name.as_ref())?, Text::from(name.as_ref()));
        let Members { layout, slots } = &mut *instance.members.borrow_mut();
        if layout.entries.contains_key(&name) {
            return fatal(format!("the member {name} exists already"));
        }
        let layout = Layout::make_mut(layout);
        let kind = layout.add_variable(value.ty(), true);
        layout.entries.insert(name, Entry { kind, is_public });
        if slots.len() < layout.defaults.len() {
            let mut all = take(slots).into_vec();
            all.resize_with(2 * layout.defaults.len(), Variant::default);
            *slots = all.into();
        }
        if let Kind::Variable { slot, .. } = kind {
            slots[slot] = value;
        }
        Ok(())
    }

    pub fn delete_member(&self, is_own: bool, name: impl AsRef<[u8]>) -> Result {
        let (instance, name) = (self.changeable(is_own, name.as_ref())?, Text::from(name.as_ref()));
        let Members { layout, slots } = &mut *instance.members.borrow_mut();
        let Some(&Entry { kind: Kind::Variable { slot, is_inserted: true, .. }, .. }) =
            layout.entries.get(&name)
        else {
            return fatal(format!("the object has no inserted member {name} to delete"));
        };
        let layout = Layout::make_mut(layout);
        layout.entries.swap_remove(&name);
        layout.free_slots.push(slot);
        slots[slot] = Variant::default();
        Ok(())
    }

    pub fn downgrade(&self) -> WeakObject {
        let is_private = matches!(self.reach(), Some((_, true)));
        WeakObject(self.public().0.map(|public| Rc::new((Rc::downgrade(&public), is_private))))
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Object) -> bool {
        let address = |object: &Object| object.reach().map(|(instance, _)| Rc::as_ptr(instance));
        address(self) == address(other)
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.exists() {
            write!(out, "OBJECT {}", self.type_name())
        } else {
            out.write_str("DEFAULT OBJECT")
        }
    }
}

/// A WEAKOBJECT: it does not keep its object alive.
#[derive(Clone, Default)]
pub struct WeakObject(Option<Rc<(Weak<Instance>, bool)>>);

#[doc(hidden)]
impl WeakObject {
    pub fn upgrade(&self) -> Object {
        let Some((weak, is_private)) = self.0.as_deref() else { return Object::default() };
        let object = Object(weak.upgrade());
        if *is_private { object.private() } else { object }
    }
}

impl PartialEq for WeakObject {
    fn eq(&self, other: &WeakObject) -> bool {
        self.upgrade() == other.upgrade()
    }
}

impl fmt::Debug for WeakObject {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "WEAK {:?}", self.upgrade())
    }
}
