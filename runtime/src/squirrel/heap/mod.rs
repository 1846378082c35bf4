//! An instance's objects, in a pool for each size. Allocating takes a few instructions, which
//! `binary_trees` needs, and the collector finds every object without a list of them.
//!
//! Memory goes back to the system only when the heap is dropped with no object alive in it.
#![allow(unsafe_code)]

mod freeing;
mod pool;
mod weak;

pub(super) use freeing::release;
pub(super) use weak::target_of;

use super::class::Class;
use super::collect;
use super::value::{NULL, Raw, Slot, Tag, Value};
use crate::memory::DropQueue;
use pool::Pool;
use std::cell::Cell;
use std::ptr::{self, NonNull};
use weak::Weak;

const GRAIN: usize = 16;
const EXACT_SIZES: usize = 32;
const POOLS: usize = EXACT_SIZES + 24;

/// A type of heap object. Each has a tag of its own.
pub(super) trait Object: Sized {
    const TAG: Tag;

    /// Visits each reference that the object owns, once. Omitting one only keeps its target alive.
    fn trace(&self, visit: &mut dyn FnMut(&Value));

    /// Drops every reference that could be part of a cycle.
    fn clear(&self);
}

#[repr(C)]
struct Header {
    /// In a cell on the free list, the address of the next one.
    count: Cell<usize>,
    pool: *const Pool,
    /// The weak reference to it, if there is one.
    weak: Cell<*mut Boxed<Weak>>,
    /// `Null` in a cell that is free, or is being filled or emptied.
    tag: Cell<u8>,
    marked: Cell<bool>,
    /// For an instance, the number of fields that follow its class.
    fields: Cell<u32>,
}

#[repr(C)]
struct Boxed<T> {
    header: Header,
    object: T,
}

struct Shared {
    pools: [Pool; POOLS],
    freeing: DropQueue<Raw>,
}

pub(super) struct Heap(NonNull<Shared>);

/// An instance of a class, whose fields follow it in its cell.
#[derive(Clone, Copy)]
pub(super) struct Instance<'a> {
    pub class_value: &'a Value,
    pub class: &'a Class,
    pub fields: &'a [Slot],
}

/// Runs `$action` with `$T` as the type that a tag names, or `$instance` for an instance.
macro_rules! by_type {
    ($tag:expr, $T:ident => $action:expr, $instance:expr) => {
        by_type!(@ $tag, $T, $action, $instance,
            table::Table objects::Array function::Function class::Class generator::Generator
            thread::Thread objects::Payload objects::Variable heap::Weak)
    };
    (@ $tag:expr, $T:ident, $action:expr, $instance:expr, $($module:ident::$name:ident)*) => {
        match $tag {
            Tag::Instance => $instance,
            $(Tag::$name => { type $T = crate::squirrel::$module::$name; $action })*
            Tag::Null | Tag::Integer | Tag::Float | Tag::Bool | Tag::Short | Tag::Long => {}
        }
    };
}
use by_type;

impl Value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn object<T: Object>(&self) -> Option<&T> {
        // SAFETY: the tag gives the type, and `self` keeps the object alive.
        (self.tag() == T::TAG).then(|| unsafe { &(*self.raw().pointer::<Boxed<T>>()).object })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn as_instance(&self) -> Option<Instance<'_>> {
        // SAFETY: `Heap::instance` wrote a class and the fields, and the class is never replaced.
        (self.tag() == Tag::Instance).then(|| unsafe {
            let cell = self.raw().pointer::<Boxed<Value>>();
            let class_value = &(*cell).object;
            let length = (*cell).header.fields.get() as usize;
            Instance {
                class_value,
                class: &(*class_value.raw().pointer::<Boxed<Class>>()).object,
                fields: std::slice::from_raw_parts(cell.add(1).cast(), length),
            }
        })
    }

    fn header(&self) -> Option<&Header> {
        // SAFETY: every counted object but a string has a header.
        (self.tag() as u32 > Tag::Long as u32).then(|| unsafe { &*self.raw().pointer() })
    }

    /// The collector's mark, which is clear between collections.
    pub(super) fn mark(&self) -> Option<&Cell<bool>> {
        self.header().map(|header| &header.marked)
    }

    pub(super) fn trace(&self, visit: &mut dyn FnMut(&Value)) {
        by_type!(self.tag(), T => self.object::<T>().into_iter().for_each(|object| object.trace(visit)),
            if let Some(instance) = self.as_instance() {
                visit(instance.class_value);
                instance.fields.iter().for_each(|field| field.visit(visit));
            }
        );
    }

    pub(super) fn clear(&self) {
        by_type!(self.tag(), T => self.object::<T>().into_iter().for_each(T::clear),
            self.as_instance().iter().flat_map(|instance| instance.fields).for_each(|field| field.set(NULL))
        );
    }
}

impl Heap {
    pub fn new() -> Heap {
        let pool = |index: usize| {
            Pool::new(match index.checked_sub(EXACT_SIZES) {
                None => GRAIN * index,
                Some(doublings) => (GRAIN * EXACT_SIZES).saturating_mul(1 << doublings),
            })
        };
        let shared = Shared { pools: std::array::from_fn(pool), freeing: DropQueue::new() };
        let heap = Heap(NonNull::from(Box::leak(Box::new(shared))));
        heap.shared().pools.iter().for_each(|pool| pool.heap.set(heap.0.as_ptr()));
        heap
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shared(&self) -> &Shared {
        // SAFETY: only `drop` frees it.
        unsafe { self.0.as_ref() }
    }

    /// A cell with a count of one. The caller fills it before anything else uses the heap.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cell(&self, tag: Tag, bytes: usize) -> *mut Header {
        let mut index = bytes.div_ceil(GRAIN);
        if index > EXACT_SIZES {
            index = EXACT_SIZES + (index.next_power_of_two() / EXACT_SIZES).ilog2() as usize;
        }
        let pool = &self.shared().pools[index];
        let cell = if pool.free.get().is_null() { pool.refill() } else { pool.free.get() };
        // SAFETY: the free list holds only cells of this pool.
        let header = unsafe { &*cell };
        pool.free.set(ptr::with_exposed_provenance_mut(header.count.replace(1)));
        header.tag.set(tag as u8);
        cell
    }

    #[inline]
    pub fn add<T: Object>(&self, object: T) -> Value {
        self.add_with(|| object)
    }

    /// As `add`, but constructs a large object directly in its cell.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_with<T: Object>(&self, make: impl FnOnce() -> T) -> Value {
        const { assert!(align_of::<T>() <= GRAIN) };
        // To the collector the cell is free until it is filled.
        let cell = self.cell(Tag::Null, size_of::<Boxed<T>>()).cast::<Boxed<T>>();
        // SAFETY: the cell is large enough, and has the count that the value takes.
        unsafe {
            (&raw mut (*cell).object).write(make());
            (*cell).header.tag.set(T::TAG as u8);
            Value::adopt(T::TAG, cell)
        }
    }

    /// `field` gives the first value of each field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn instance<F>(&self, class: &Value, fields: &[F], field: impl Fn(&F) -> Value) -> Value {
        assert!(class.tag() == Tag::Class && u32::try_from(fields.len()).is_ok());
        let bytes = size_of::<Boxed<Value>>() + fields.len() * size_of::<Slot>();
        let cell = self.cell(Tag::Instance, bytes).cast::<Boxed<Value>>();
        // SAFETY: the cell has room for the fields, and claims none until all are written.
        unsafe {
            (*cell).header.fields.set(0);
            (&raw mut (*cell).object).write(class.clone());
            for (index, source) in fields.iter().enumerate() {
                cell.add(1).cast::<Slot>().add(index).write(Slot::new(field(source)));
            }
            (*cell).header.fields.set(fields.len() as u32);
            Value::adopt(Tag::Instance, cell)
        }
    }

    pub fn objects(&self) -> Vec<Value> {
        let mut objects = Vec::new();
        for pool in &self.shared().pools {
            pool.sweep(|cell| {
                // SAFETY: the cell has a header, and a tag there means a live object.
                unsafe {
                    let tag = Tag::ALL[usize::from((*cell).tag.get())];
                    let raw = Raw::new(tag, cell.expose_provenance() as u64);
                    objects.extend(tag.is_counted().then(|| Value::share(raw)));
                }
            });
        }
        objects
    }

    /// All objects, and those that have references from outside the heap.
    pub fn objects_and_roots(&self) -> (Vec<Value>, Vec<Value>) {
        let objects = self.objects();
        let counts = Vec::from_iter(objects.iter().filter_map(Value::count));
        // References from inside are counted by adding them to the counts, which are then restored.
        for object in &objects {
            object.trace(&mut |child| std::mem::forget(child.header().map(|_| child.clone())));
        }
        let mut roots = Vec::new();
        for (object, count) in objects.iter().zip(counts) {
            let inside = object.header().map_or(0, |header| header.count.replace(count) - count);
            // One reference is that of `objects`.
            roots.extend((count > inside + 1).then(|| object.clone()));
        }
        (objects, roots)
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        collect::collect(self);
        // If a value outlives the heap, or is being freed just now, all the memory is leaked.
        if self.shared().freeing.is_idle() && self.objects().is_empty() {
            // SAFETY: nothing points into the chunks, or to the pools, any more.
            drop(unsafe { Box::from_raw(self.0.as_ptr()) });
        }
        crate::memory::blocks::free_all();
    }
}
