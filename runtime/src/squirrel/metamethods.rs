//! The metamethods, and how one is found.

use super::table::Table;
use super::value::Value;
use super::vm::Vm;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meta {
    Add,
    Sub,
    Mul,
    Div,
    Modulo,
    Unm,
    Set,
    Get,
    TypeOf,
    NextI,
    Cmp,
    Call,
    Cloned,
    NewSlot,
    DelSlot,
    ToString,
    NewMember,
    Inherited,
}

impl Meta {
    pub const NAMES: [(Meta, &str); 18] = [
        (Meta::Add, "_add"),
        (Meta::Sub, "_sub"),
        (Meta::Mul, "_mul"),
        (Meta::Div, "_div"),
        (Meta::Modulo, "_modulo"),
        (Meta::Unm, "_unm"),
        (Meta::Set, "_set"),
        (Meta::Get, "_get"),
        (Meta::TypeOf, "_typeof"),
        (Meta::NextI, "_nexti"),
        (Meta::Cmp, "_cmp"),
        (Meta::Call, "_call"),
        (Meta::Cloned, "_cloned"),
        (Meta::NewSlot, "_newslot"),
        (Meta::DelSlot, "_delslot"),
        (Meta::ToString, "_tostring"),
        (Meta::NewMember, "_newmember"),
        (Meta::Inherited, "_inherited"),
    ];

    pub fn named(name: &[u8]) -> Option<Meta> {
        Meta::NAMES.iter().find(|(_, known)| known.as_bytes() == name).map(|(meta, _)| *meta)
    }
}

impl Vm {
    /// An instance's metamethod is in its class, and a table's in its delegate.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn metamethod(&self, object: &Value, which: Meta) -> Option<Value> {
        match object.as_instance() {
            Some(instance) => instance.class.metamethod(which),
            None => self.in_delegate(object.object()?, which),
        }
    }

    fn in_delegate(&self, table: &Table, which: Meta) -> Option<Value> {
        table.delegate.get().object::<Table>()?.get(&self.metamethod_names[which as usize])
    }
}
