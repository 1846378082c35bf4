//! Where an instance's objects live: a pool for each size, so that allocating is a few instructions,
//! and the collector can find every object without a list of them. `binary_trees` needs that.
//!
//! Every cell of a pool starts with an initialised `Header`. It is free if its tag is `Null`.
//! Memory goes back to the system only when the heap is dropped with no object alive in it.
#![allow(unsafe_code)]

mod freeing;
mod weak;

pub(super) use freeing::release;
pub(super) use weak::target_of;

use super::class::Class;
use super::collect;
use super::value::{NULL, Raw, Slot, Tag, Value};
use std::alloc::{self, Layout};
use std::cell::{Cell, RefCell};
use std::ptr::{self, NonNull};
use weak::Weak;

const GRAIN: usize = 16;
const EXACT_SIZES: usize = 32;
const POOLS: usize = EXACT_SIZES + 24;
const CHUNK_BYTES: (usize, usize) = (1 << 10, 1 << 17);

/// What can be in the heap. Each type has a tag of its own.
pub(super) trait Object: Sized {
    const TAG: Tag;

    /// Shows each value that the object owns, once. To leave one out only keeps it alive.
    fn trace(&self, visit: &mut dyn FnMut(&Value));

    /// Lets go of whatever could lead back to the object.
    fn clear(&self);
}

#[repr(C)]
struct Header {
    /// In a free cell, the address of the next one.
    count: Cell<usize>,
    pool: *const Pool,
    /// The weak reference to it, if there is one.
    weak: Cell<*mut Boxed<Weak>>,
    tag: Cell<u8>,
    marked: Cell<bool>,
    /// Of an instance, how many follow its class.
    fields: Cell<u32>,
}

#[repr(C)]
struct Boxed<T> {
    header: Header,
    object: T,
}

struct Pool {
    free: Cell<*mut Header>,
    heap: Cell<*const Shared>,
    cell_bytes: usize,
    chunks: RefCell<Vec<(*mut u8, Layout)>>,
}

struct Shared {
    pools: [Pool; POOLS],
    depth: Cell<u32>,
    waiting: RefCell<Vec<Raw>>,
    has_waiting: Cell<bool>,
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

impl Pool {
    #[cold]
    fn grow(&self) -> *mut Header {
        let mut chunks = self.chunks.borrow_mut();
        let wanted = (CHUNK_BYTES.0 << chunks.len().min(16)).min(CHUNK_BYTES.1);
        let cells = (wanted / self.cell_bytes).max(1);
        let layout = Layout::from_size_align(cells * self.cell_bytes, GRAIN).expect("a small size");
        // SAFETY: the size is not zero, and each header is written inside the new chunk.
        unsafe {
            let chunk = alloc::alloc(layout);
            if chunk.is_null() {
                alloc::handle_alloc_error(layout);
            }
            chunks.push((chunk, layout));
            let mut next = ptr::null_mut::<Header>();
            for index in (0..cells).rev() {
                let cell = chunk.add(index * self.cell_bytes).cast::<Header>();
                let (count, pool) = (Cell::new(next.expose_provenance()), ptr::from_ref(self));
                let (weak, tag, marked, fields) = Default::default();
                cell.write(Header { count, pool, weak, tag, marked, fields });
                next = cell;
            }
            next
        }
    }
}

impl Heap {
    pub fn new() -> Heap {
        let pool = |index: usize| Pool {
            free: Cell::default(),
            heap: Cell::default(),
            cell_bytes: match index.checked_sub(EXACT_SIZES) {
                None => GRAIN * index,
                Some(doublings) => (GRAIN * EXACT_SIZES).saturating_mul(1 << doublings),
            },
            chunks: RefCell::default(),
        };
        let (depth, waiting, has_waiting) = Default::default();
        let shared = Shared { pools: std::array::from_fn(pool), depth, waiting, has_waiting };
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
        let cell = if pool.free.get().is_null() { pool.grow() } else { pool.free.get() };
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

    /// As `add`, for a large object, which is then made in its place.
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
            for &(chunk, layout) in pool.chunks.borrow().iter() {
                for offset in (0..layout.size()).step_by(pool.cell_bytes) {
                    // SAFETY: each cell has a header, and a tag there means a live object.
                    unsafe {
                        let cell = chunk.add(offset).cast::<Header>();
                        let tag = Tag::ALL[usize::from((*cell).tag.get())];
                        let raw = Raw::new(tag, cell.expose_provenance() as u64);
                        objects.extend(tag.is_counted().then(|| Value::share(raw)));
                    }
                }
            }
        }
        objects
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        collect::collect(self);
        // A value that outlives its heap, or is being freed just now, keeps all of it.
        if self.shared().depth.get() == 0 && self.objects().is_empty() {
            // SAFETY: nothing points into the chunks, or to the pools, any more.
            unsafe {
                for pool in &Box::from_raw(self.0.as_ptr()).pools {
                    pool.chunks.take().into_iter().for_each(|(at, size)| alloc::dealloc(at, size));
                }
            }
        }
        crate::blocks::free_all();
    }
}
