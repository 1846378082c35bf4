//! A value is two words, a tag and its bits, and so travels in registers.
//!
//! An enum of `Rc`s would be safe, but it is passed through memory and dropped through a jump table.
//! Every benchmark needs this one, and `fib_recursion` most.
//! Safety here rests on one invariant: in a `Raw` that a `Value` owns or a `View` borrows, a counted
//! tag comes with the address of a live object of that tag's type, whose first word is its count.
#![allow(unsafe_code)]

use super::heap;
use crate::memory::Count;
use std::cell::{Cell, UnsafeCell};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Tag {
    Null,
    Integer,
    Float,
    Bool,
    /// A string that is stored in the value's own bits.
    Short,
    /// Any longer string.
    Long,
    Table,
    Array,
    Function,
    Class,
    Instance,
    Generator,
    Thread,
    /// A Rust value inside an instance.
    Payload,
    /// A local that closures share.
    Variable,
    Weak,
}

impl Tag {
    pub const COUNT: usize = Tag::Weak as usize + 1;
    /// All tags, indexed by their discriminants.
    pub const ALL: [Tag; Tag::COUNT] = {
        use Tag::*;
        [
            Null, Integer, Float, Bool, Short, Long, Table, Array, Function, Class, Instance,
            Generator, Thread, Payload, Variable, Weak,
        ]
    };

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_counted(self) -> bool {
        self as u32 >= Tag::Long as u32
    }

    pub fn name(self) -> &'static str {
        match self {
            Tag::Null => "null",
            Tag::Integer => "integer",
            Tag::Float => "float",
            Tag::Bool => "bool",
            Tag::Short | Tag::Long => "string",
            Tag::Table => "table",
            Tag::Array => "array",
            Tag::Function => "function",
            Tag::Class => "class",
            Tag::Instance => "instance",
            Tag::Generator => "generator",
            Tag::Thread => "thread",
            Tag::Payload => "userdata",
            Tag::Variable => "outer",
            Tag::Weak => "weakref",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Raw {
    pub tag: Tag,
    pub bits: u64,
    /// Counts are not atomic.
    one_thread: PhantomData<*const ()>,
}

impl Raw {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn new(tag: Tag, bits: u64) -> Raw {
        Raw { tag, bits, one_thread: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pointer<T>(self) -> *mut T {
        std::ptr::with_exposed_provenance_mut(self.bits as usize)
    }
}

#[repr(transparent)]
pub struct Value(Raw);

pub const NULL: Value = Value(Raw::new(Tag::Null, 0));

impl Value {
    /// # Safety
    /// `object` is live and of the type that `tag` names, and the caller gives up one count of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn adopt<T>(tag: Tag, object: *mut T) -> Value {
        Value(Raw::new(tag, object.expose_provenance() as u64))
    }

    /// # Safety
    /// `raw` is a scalar, or names a live object.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn share(raw: Raw) -> Value {
        (*ManuallyDrop::new(Value(raw))).clone()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of_short_bits(bits: u64) -> Value {
        Value(Raw::new(Tag::Short, bits))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bits_in_place(&self) -> &u64 {
        &self.0.bits
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn raw(&self) -> Raw {
        self.0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn tag(&self) -> Tag {
        self.0.tag
    }

    /// A scalar's value, or an object's address.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bits(&self) -> u64 {
        self.0.bits
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn view(&self) -> View<'_> {
        View(self.0, PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn counter(&self) -> Option<&Cell<usize>> {
        // SAFETY: the invariant.
        self.0.tag.is_counted().then(|| unsafe { &*self.0.pointer() })
    }

    /// How many references an object or a long string has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn count(&self) -> Option<usize> {
        self.counter().map(Cell::get)
    }

    /// Whether both are the same scalar, or the same object.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is(&self, other: &Value) -> bool {
        self.0.bits == other.0.bits && self.0.tag == other.0.tag
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_null(&self) -> bool {
        self.0.tag == Tag::Null
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_true(&self) -> bool {
        const MINUS_ZERO: u64 = (-0.0f32).to_bits() as u64;
        self.0.bits != 0 && !(self.0.tag == Tag::Float && self.0.bits == MINUS_ZERO)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn as_integer(&self) -> Option<i64> {
        (self.0.tag == Tag::Integer).then_some(self.0.bits as i64)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn as_float(&self) -> Option<f32> {
        (self.0.tag == Tag::Float).then_some(f32::from_bits(self.0.bits as u32))
    }

    pub(super) fn as_bool(&self) -> Option<bool> {
        (self.0.tag == Tag::Bool).then_some(self.0.bits != 0)
    }

    /// Either kind of number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn to_float(&self) -> Option<f32> {
        self.as_float().or(self.as_integer().map(|integer| integer as f32))
    }

    /// Either kind of number.
    #[inline]
    pub(super) fn to_integer(&self) -> Option<i64> {
        self.as_integer().or_else(|| self.as_float().map(truncate))
    }

    pub(super) fn type_name(&self) -> &'static str {
        self.0.tag.name()
    }

    /// Reads a slot's value: a weak reference gives its target, and anything else a clone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn load(&self) -> Value {
        self.load_strong().unwrap_or_else(|| {
            std::hint::cold_path();
            heap::target_of(self.view())
        })
    }

    /// As `load`, but gives `None` for a weak reference.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn load_strong(&self) -> Option<Value> {
        if let Some(count) = self.counter() {
            // As a range, it also tells LLVM that the tag is not a `Result`'s error.
            if self.0.tag as u32 >= Tag::Weak as u32 {
                return None;
            }
            count.increment();
        }
        Some(Value(self.0))
    }
}

/// Converts as x86-64 does: NaN and values out of range give `i64::MIN`.
#[inline]
pub(super) fn truncate(float: f32) -> i64 {
    if float < i64::MAX as f32 { float as i64 } else { i64::MIN }
}

impl Clone for Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Value {
        if let Some(count) = self.counter() {
            count.increment();
        }
        Value(self.0)
    }
}

impl Drop for Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if self.0.tag.is_counted() {
            // SAFETY: the invariant. With the last count gone, nothing else can reach the object.
            unsafe {
                let count = self.0.pointer::<usize>();
                *count = (*count).wrapping_sub(1);
                if *count == 0 {
                    heap::release(self.0);
                }
            }
        }
    }
}

impl Default for Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Value {
        NULL
    }
}

impl From<i64> for Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(integer: i64) -> Value {
        Value(Raw::new(Tag::Integer, integer as u64))
    }
}

impl From<f32> for Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(float: f32) -> Value {
        Value(Raw::new(Tag::Float, float.to_bits() as u64))
    }
}

impl From<bool> for Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(truth: bool) -> Value {
        Value(Raw::new(Tag::Bool, truth as u64))
    }
}

/// A `&Value` that is passed by value, so that what it borrows can stay in registers.
#[derive(Clone, Copy)]
pub struct View<'a>(Raw, PhantomData<&'a Value>);

impl View<'static> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn scalar(scalar: impl Into<Value> + Copy) -> View<'static> {
        let value = scalar.into();
        View(if value.0.tag.is_counted() { NULL.0 } else { value.0 }, PhantomData)
    }
}

impl Deref for View<'_> {
    type Target = Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &Value {
        // SAFETY: `Value` is transparent, and nothing is dropped through a shared reference.
        unsafe { &*(&raw const self.0).cast() }
    }
}

/// A `Cell` of a value, which can also be read.
#[derive(Default)]
#[repr(transparent)]
pub(super) struct Slot(UnsafeCell<Value>);

impl Slot {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(value: Value) -> Slot {
        Slot(UnsafeCell::new(value))
    }

    /// # Safety
    /// Nothing else uses or moves the value while the slot lives.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn at<'a>(value: *mut Value) -> &'a Slot {
        unsafe { &*value.cast() }
    }

    /// # Safety
    /// The slot is not written while the reference lives.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn peek(&self) -> &Value {
        unsafe { &*self.0.get() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self) -> Value {
        // SAFETY: cloning writes no slot.
        unsafe { self.peek().clone() }
    }

    /// As `Value::load`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load(&self) -> Value {
        // SAFETY: loading writes no slot.
        unsafe { self.peek().load() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn replace(&self, value: Value) -> Value {
        // SAFETY: no reference into a slot outlives the call that made it.
        unsafe { self.0.get().replace(value) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set(&self, value: Value) {
        self.replace(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&self) -> Value {
        self.replace(NULL)
    }

    /// Lends the value to `look`, without changing its count.
    pub fn visit(&self, look: &mut dyn FnMut(&Value)) {
        let value = self.take();
        look(&value);
        self.set(value);
    }
}
