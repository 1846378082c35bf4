//! Classes. Each has a selector for every name in the program, filled in when first asked for, so a
//! member is found in the same few steps whatever classes meet at a place.

use super::errors::Result;
use super::function::Function;
use super::heap::Object;
use super::key::{ByKey, Key};
use super::map::Map;
use super::metamethods::Meta;
use super::objects::Payload;
use super::operand::{Held, Operand};
use super::value::{NULL, Slot, Tag, Value, View};
use super::vm::Vm;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// A selector is the number of a field, or this plus the number of a method or static member.
pub(super) const SHARED: u32 = 1 << 30;
/// The class has no such member, no `_get` or `_set`, and the default delegate lacks the name too.
pub(super) const ABSENT: u32 = u32::MAX - 1;
/// The class has no such member, but a metamethod or the default delegate may supply it.
pub(super) const HOOKED: u32 = u32::MAX - 2;
const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Member {
    pub value: Value,
    pub attributes: Value,
}

#[derive(Clone, Default)]
pub(super) struct Members {
    /// The selector of each key, as an integer.
    pub selectors: Map,
    pub fields: Vec<Member>,
    pub shared: Vec<Member>,
    /// The constructor's selector.
    constructor: Option<u32>,
    metamethods: Vec<Value>,
}

impl Members {
    pub fn selector(&self, key: &Value) -> Option<u32> {
        self.selectors.get(key).map(|selector| selector.bits() as u32)
    }

    pub fn at(&mut self, selector: u32) -> &mut Member {
        match selector.checked_sub(SHARED) {
            Some(index) => &mut self.shared[index as usize],
            None => &mut self.fields[selector as usize],
        }
    }
}

pub(super) struct Class {
    by_name: ByKey<Cell<u32>>,
    pub members: RefCell<Members>,
    pub base: Value,
    pub attributes: Slot,
    /// Set once it has instances, after which it can gain no more fields.
    is_locked: Cell<bool>,
}

impl Class {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn selector(&self, key: Key) -> u32 {
        self.by_name.get(key).map_or(UNKNOWN, Cell::get)
    }

    pub fn learn(&self, key: Key, selector: u32) {
        self.by_name.get(key).inspect(|known| known.set(selector));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shared(&self, selector: u32) -> Option<Value> {
        // SAFETY: cloning borrows no class. A guard would cost two stores for each call, as in
        // `exceptions_polymorphism`.
        #[allow(unsafe_code)]
        let members = unsafe { self.members.try_borrow_unguarded() }.ok()?;
        members
            .shared
            .get(selector.wrapping_sub(SHARED) as usize)
            .map(|member| member.value.clone())
    }

    pub fn get(&self, key: &Value) -> Option<Value> {
        let selector = self.members.borrow().selector(key)?;
        Some(self.member(selector))
    }

    pub fn member(&self, selector: u32) -> Value {
        self.shared(selector)
            .unwrap_or_else(|| self.members.borrow().fields[selector as usize].value.load())
    }

    #[inline]
    pub fn constructor(&self) -> Option<Value> {
        let selector = self.members.borrow().constructor?;
        self.shared(selector).filter(|member| member.tag() == Tag::Function)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn metamethod(&self, which: Meta) -> Option<Value> {
        self.members.borrow().metamethods.get(which as usize).filter(|m| !m.is_null()).cloned()
    }

    /// Gives the old attributes, if there is such a member.
    pub fn replace_attributes(&self, key: &Value, attributes: Value) -> Option<Value> {
        let selector = self.members.borrow().selector(key)?;
        Some(std::mem::replace(&mut self.members.borrow_mut().at(selector).attributes, attributes))
    }

    #[cold]
    fn lock(&self) {
        let mut class = Some(self);
        while let Some(unlocked) = class.filter(|class| !class.is_locked.replace(true)) {
            class = unlocked.base.object();
        }
    }
}

impl Object for Class {
    const TAG: Tag = Tag::Class;

    fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        visit(&self.base);
        self.attributes.visit(visit);
        let members = self.members.borrow();
        members.selectors.trace(visit);
        let all = members.fields.iter().chain(&members.shared);
        all.flat_map(|member| [&member.value, &member.attributes])
            .chain(&members.metamethods)
            .for_each(visit);
    }

    fn clear(&self) {
        self.by_name.iter().for_each(|selector| selector.set(UNKNOWN));
        self.attributes.set(NULL);
        self.members.take();
    }
}

/// A class whose body is being evaluated.
pub struct NewClass<'a>(&'a Vm, Value);

impl Vm {
    pub(super) fn plain_class(&self, base: Value) -> Value {
        let members = base.object::<Class>().map(|base| base.members.clone()).unwrap_or_default();
        let by_name = ByKey::new(self.program.names.len(), |_| Cell::new(UNKNOWN));
        let (attributes, is_locked) = Default::default();
        self.heap.add(Class { by_name, members, base, attributes, is_locked })
    }

    /// A class whose instances, and those of its subclasses, have a nameless field for a Rust
    /// value.
    pub(super) fn class_with_payload(&self) -> Value {
        let class = self.plain_class(NULL);
        class
            .object::<Class>()
            .inspect(|new| new.members.borrow_mut().fields.push(Member::default()));
        class
    }

    pub fn class(&self, attributes: impl Operand) -> NewClass<'_> {
        let class = self.plain_class(NULL);
        class.object::<Class>().inspect(|new| new.attributes.set(self.value(attributes)));
        NewClass(self, class)
    }

    pub fn subclass(&self, base: impl Operand, attributes: impl Operand) -> Result<NewClass<'_>> {
        let (base, attributes) = (self.value(base), self.value(attributes));
        if base.tag() != Tag::Class {
            return self.fail(format_args!("trying to inherit from a {}", base.type_name()));
        }
        let value = self.plain_class(base);
        if let Some(class) = value.object::<Class>() {
            if let Some(inherited) = class.metamethod(Meta::Inherited) {
                self.call_back(&inherited, &value, &mut [attributes.clone()])?;
            }
            class.attributes.set(attributes);
        }
        Ok(NewClass(self, value))
    }

    /// Makes an instance without calling its constructor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn instantiate(&self, value: &Value, class: &Class) -> Value {
        if !class.is_locked.get() {
            class.lock();
        }
        self.heap.instance(value, &class.members.borrow().fields, |field| field.value.clone())
    }

    pub(super) fn add_to_class(
        &self,
        class: &Class,
        key: &Value,
        mut value: Value,
        is_static: bool,
    ) -> Result {
        let is_function = value.tag() == Tag::Function;
        if class.is_locked.get() && !is_function && !is_static {
            return self.fail("trying to modify a class that has already been instantiated");
        }
        let known = class.members.borrow().selector(key);
        let is_field = known.is_some_and(|selector| selector < SHARED);
        let meta = key.as_bytes().and_then(Meta::named).filter(|_| is_function && !is_field);
        if let Some(function) = value.object::<Function>()
            && !(class.base.is_null() || is_field || meta.is_some() || function.is_native())
        {
            value = self.heap.add(function.with_base(class.base.clone()));
        }
        if known.is_none() || !(is_field || is_function || is_static) {
            class.by_name.iter().for_each(|selector| selector.set(UNKNOWN));
        }
        let mut members = class.members.borrow_mut();
        let place = match (meta, known) {
            (Some(meta), _) => {
                members.metamethods.resize(Meta::NAMES.len(), NULL);
                &mut members.metamethods[meta as usize]
            }
            (_, Some(selector)) if is_field || is_function || is_static => {
                &mut members.at(selector).value
            }
            _ => {
                let selector = if is_function || is_static {
                    if key.as_bytes() == Some(b"constructor") {
                        members.constructor = Some(SHARED + members.shared.len() as u32);
                    }
                    members.shared.push(Member::default());
                    SHARED + members.shared.len() as u32 - 1
                } else {
                    members.fields.push(Member::default());
                    members.fields.len() as u32 - 1
                };
                members.selectors.insert(key, i64::from(selector).into());
                &mut members.at(selector).value
            }
        };
        std::mem::swap(place, &mut value);
        Ok(())
    }

    /// Declares a member. `_newmember` does so instead, unless `is_raw`.
    pub(super) fn new_member(
        &self,
        value: &Value,
        [key, member, attributes]: [Value; 3],
        is_static: bool,
        is_raw: bool,
    ) -> Result {
        let Some(class) = value.object::<Class>() else {
            return self.fail("object must be a class");
        };
        if let Some(hook) = class.metamethod(Meta::NewMember).filter(|_| !is_raw) {
            return self
                .call_back(&hook, value, &mut [key, member, attributes, is_static.into()])
                .map(drop);
        }
        self.refuse_null_key(&key)?;
        self.add_to_class(class, &key, member, is_static)?;
        if !attributes.is_null() {
            class.replace_attributes(&key, attributes);
        }
        Ok(())
    }

    #[inline]
    pub fn is_instance_of(&self, object: impl Operand, class: impl Operand) -> Result<bool> {
        let (object, class) = (object.hold(self), class.hold(self));
        self.descends(object.view(), class.view())
    }

    fn descends(&self, object: View, class: View) -> Result<bool> {
        if class.tag() != Tag::Class {
            let (class, object) = (class.type_name(), object.type_name());
            return self
                .fail(format_args!("cannot apply instanceof between a {class} and a {object}"));
        }
        let own = object.as_instance().map(|instance| instance.class_value);
        let mut line = std::iter::successors(own, |class| Some(&class.object::<Class>()?.base));
        Ok(line.any(|ancestor| ancestor.is(&class)))
    }

    /// Puts a Rust value into an instance of a `class_with_payload`.
    pub(super) fn set_payload(&self, instance: &Value, payload: Rc<dyn Any>) -> Result {
        let has_room = |class: &Class| {
            let members = class.members.borrow();
            !members.selectors.entries.iter().any(|entry| entry.value.is(&0.into()))
        };
        match instance
            .as_instance()
            .filter(|it| has_room(it.class))
            .and_then(|it| it.fields.first())
        {
            Some(field) => {
                field.set(self.heap.add(Payload::new(payload)));
                Ok(())
            }
            None => self.fail("invalid type tag"),
        }
    }
}

impl Value {
    /// The Rust value inside an instance, if it has one of this type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn payload<T: Any>(&self) -> Option<Rc<T>> {
        self.as_instance()?.fields.first()?.get().object::<Payload>()?.get()
    }
}

impl NewClass<'_> {
    #[inline(never)]
    pub fn member(self, key: impl Operand, value: impl Operand) -> Result<Self> {
        self.with_attributes(NULL, key, value, false)
    }

    #[inline(never)]
    pub fn static_member(self, key: impl Operand, value: impl Operand) -> Result<Self> {
        self.with_attributes(NULL, key, value, true)
    }

    pub fn with_attributes(
        self,
        attributes: impl Operand,
        key: impl Operand,
        value: impl Operand,
        is_static: bool,
    ) -> Result<Self> {
        let parts = [self.0.value(key), self.0.value(value), self.0.value(attributes)];
        self.0.new_member(&self.1, parts, is_static, false).map(|()| self)
    }

    pub fn end(self) -> Value {
        self.1
    }
}
