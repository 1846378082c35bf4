//! Reading, writing and calling an object's members.

use super::class::{Entry, Kind};
use super::object::Instance;
use super::{FunctionPtr, Object};
use crate::harescript::halt::{Result, fatal};
use crate::harescript::values::{Text, Variant};
use crate::harescript::vm::Context;

/// `object->name`
#[derive(Clone, Copy)]
pub struct Access<'a> {
    pub(super) object: &'a Object,
    pub(super) name: &'static str,
    pub(super) is_own: bool,
}

macro_rules! forward {
    ($($method:ident($($argument:ident: $ty:ty)?) -> $result:ty;)*) => {
        impl Access<'_> {$(
            pub fn $method(self, script: &dyn Context $(, $argument: $ty)?) -> Result<$result> {
                self.object.literal(self.name, self.is_own)?.$method(script $(, $argument)?)
            }
        )*}
    };
}

forward! {
    get() -> Variant;
    take_value() -> Variant;
    set(value: Variant) -> ();
    pointer() -> FunctionPtr;
    call(arguments: &[Variant]) -> Variant;
    run(arguments: &[Variant]) -> ();
}

impl Access<'_> {
    /// For a member that is about to be `set`: a variable gives up its value.
    pub fn release(self) -> Result {
        self.object.literal(self.name, self.is_own).map(|found| _ = found.take())
    }
}

/// A member that has been looked up.
pub struct Found<'a> {
    object: &'a Object,
    pub(super) instance: &'a Instance,
    name: &'a [u8],
    pub(super) kind: Kind,
}

/// The names are in upper case.
#[doc(hidden)]
impl Object {
    #[inline]
    pub fn member(&self, name: &'static str) -> Access<'_> {
        Access { object: self, name, is_own: false }
    }

    /// Through `this`, which reaches private members.
    #[inline]
    pub fn own(&self, name: &'static str) -> Access<'_> {
        Access { object: self, name, is_own: true }
    }

    #[inline(always)]
    pub(super) fn literal(&self, name: &'static str, is_own: bool) -> Result<Found<'_>> {
        let (instance, is_private) = self.instance()?;
        let entry = instance.layout().find_literal(name);
        self.found(instance, name.as_bytes(), entry, is_own || is_private)
    }

    pub(crate) fn named<'a>(&'a self, name: &'a [u8]) -> Result<Found<'a>> {
        let (instance, is_private) = self.instance()?;
        let entry = instance.layout().entries.get(name).copied();
        self.found(instance, name, entry, is_private)
    }

    #[inline]
    fn found<'a>(
        &'a self,
        instance: &'a Instance,
        name: &'a [u8],
        entry: Option<Entry>,
        sees_private: bool,
    ) -> Result<Found<'a>> {
        let hat = || instance.layout().find_literal("^").filter(|_| name.starts_with(b"^"));
        match entry.or_else(hat) {
            Some(Entry { kind, is_public }) if is_public || sees_private => {
                Ok(Found { object: self, instance, name, kind })
            }
            Some(_) => refuse(name, "is private"),
            None => refuse(name, "does not exist"),
        }
    }

    /// What GetMemberType gives.
    pub(crate) fn member_type(&self, name: &[u8]) -> &'static str {
        let Some((instance, is_private)) = self.reach() else { return "NONE" };
        match instance.layout().entries.get(name) {
            None => "NONE",
            Some(Entry { is_public: false, .. }) if !is_private => "PRIVATE",
            Some(Entry { kind: Kind::Variable { .. }, .. }) => "VARIABLE",
            Some(Entry { kind: Kind::Method(..), .. }) => "FUNCTION",
            Some(Entry { kind: Kind::Property(..), .. }) => "PROPERTY",
        }
    }

    pub(crate) fn has_member(&self, name: &str) -> bool {
        self.member_type(name.as_bytes()) != "NONE"
    }

    /// A variable, read without running any code.
    pub(crate) fn variable(&self, name: &'static str) -> Option<Variant> {
        let Found { instance, kind: Kind::Variable { slot, .. }, .. } =
            self.literal(name, true).ok()?
        else {
            return None;
        };
        Some(instance.slot(slot).clone())
    }

    pub(crate) fn set_variable(&self, name: &'static str, value: Variant) {
        if let Ok(Found { instance, kind: Kind::Variable { slot, .. }, .. }) =
            self.literal(name, true)
        {
            *instance.slot(slot) = value;
        }
    }
}

#[cold]
pub(super) fn refuse<T>(name: &[u8], reason: &str) -> Result<T> {
    fatal(format!("the member {} {reason}", Text::from(name)))
}

impl Found<'_> {
    /// Calls a property's getter, or with a value its setter.
    fn access(
        &self,
        script: &dyn Context,
        accessor: &'static str,
        value: Option<Variant>,
    ) -> Result<Variant> {
        if accessor.is_empty() {
            return refuse(
                self.name,
                if value.is_some() { "is read-only" } else { "is write-only" },
            );
        }
        let _frame = script.vm().enter()?;
        let target = self.object.literal(accessor, true)?;
        match (target.kind, value) {
            (Kind::Method(function, _), value) => {
                if !self.name.starts_with(b"^") {
                    return function.invoke(script, self.object.public(), value.as_slice());
                }
                let arguments = [Text::from(self.name).into()].into_iter().chain(value);
                function.invoke(script, self.object.public(), &Vec::from_iter(arguments))
            }
            (_, Some(value)) => target.set(script, value).map(Variant::from),
            (_, None) => target.get(script),
        }
    }

    #[inline]
    pub fn get(&self, script: &dyn Context) -> Result<Variant> {
        match self.kind {
            Kind::Variable { slot, .. } => Ok(self.instance.slot(slot).clone()),
            Kind::Property(getter, _) => self.access(script, getter, None),
            Kind::Method(..) => refuse(self.name, "is a method, so it needs `()` or PTR"),
        }
    }

    /// Like `get`, for a value that is changed and then `set`. A variable gives up its own, so
    /// that the change copies nothing.
    pub fn take_value(&self, script: &dyn Context) -> Result<Variant> {
        self.take().map_or_else(|| self.get(script), Ok)
    }

    /// Takes the value of a variable, or of the one that a property both reads and writes.
    fn take(&self) -> Option<Variant> {
        let kind = match self.kind {
            Kind::Property(getter, setter) if getter == setter => {
                self.instance.layout().find_literal(getter)?.kind
            }
            kind => kind,
        };
        let Kind::Variable { slot, ty, .. } = kind else { return None };
        let blank = Variant::default_of(ty).unwrap_or_default();
        Some(std::mem::replace(&mut self.instance.slot(slot), blank))
    }

    pub fn set(&self, script: &dyn Context, value: Variant) -> Result {
        match self.kind {
            Kind::Variable { slot, ty, .. } => {
                let value = value.cast_to(ty)?;
                self.instance.slot(slot).set(value);
                Ok(())
            }
            Kind::Property(_, setter) => self.access(script, setter, Some(value)).map(drop),
            Kind::Method(..) => refuse(self.name, "is a method, so it cannot be assigned"),
        }
    }

    pub fn pointer(&self, script: &dyn Context) -> Result<FunctionPtr> {
        match self.kind {
            Kind::Method(function, _) => Ok(FunctionPtr::method(function, self.object.public())),
            _ => self.get(script)?.cast(),
        }
    }

    /// For a call whose value is used.
    pub fn call(&self, script: &dyn Context, arguments: &[Variant]) -> Result<Variant> {
        match self.kind {
            Kind::Method(function, _) => {
                function.with_value()?.invoke(script, self.object.public(), arguments)
            }
            _ => self.pointer(script)?.call(script, arguments),
        }
    }

    pub fn run(&self, script: &dyn Context, arguments: &[Variant]) -> Result {
        match self.kind {
            Kind::Method(function, _) => {
                function.invoke(script, self.object.public(), arguments).map(drop)
            }
            _ => self.pointer(script)?.run(script, arguments),
        }
    }
}
