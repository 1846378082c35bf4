//! Where an instance's objects live: a pool for each size, so that allocating is a few instructions,
//! and the collector can find every object without a list of them. `binary_trees` needs that.
//!
//! Every cell of a pool starts with an initialised `Header`. It is free if its tag is `Null`.
//! Memory goes back to the system only when the heap is dropped with no object alive in it.
#![allow(unsafe_code)]

use super::class::Class;
use super::function::Function;
use super::generator::Generator;
use super::objects::{Array, Payload, Variable};
use super::table::Table;
use super::thread::Thread;
use super::value::{NULL, Raw, Slot, Tag, Value, View};
use super::{collect, string};
use std::alloc::{self, Layout};
use std::cell::{Cell, RefCell};
use std::ptr::{self, NonNull};

const GRAIN: usize = 16;
const EXACT_SIZES: usize = 32;
const POOLS: usize = EXACT_SIZES + 24;
const CHUNK_BYTES: (usize, usize) = (1 << 10, 1 << 17);
/// Objects that are freed deeper than this wait their turn, so a long chain needs no long stack.
const MAX_FREEING_DEPTH: u32 = 64;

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

/// Its target is a live object, or null. Strings are held strongly, since they have no header.
struct Weak {
    target: Cell<Raw>,
    string: Value,
}

impl Object for Weak {
    const TAG: Tag = Tag::Weak;
    fn trace(&self, _: &mut dyn FnMut(&Value)) {}
    fn clear(&self) {}
}

/// Runs `$action` with `$T` as the type that a tag names, or `$instance` for an instance.
macro_rules! by_type {
    ($tag:expr, $T:ident => $action:expr, $instance:expr) => {
        by_type!(@ $tag, $T, $action, $instance, Table Array Function Class Generator Thread Payload Variable Weak)
    };
    (@ $tag:expr, $T:ident, $action:expr, $instance:expr, $($name:ident)*) => {
        match $tag {
            Tag::Instance => $instance,
            $(Tag::$name => { type $T = $name; $action })*
            Tag::Null | Tag::Integer | Tag::Float | Tag::Bool | Tag::Short | Tag::Long => {}
        }
    };
}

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

    /// An object has one weak reference at a time. A scalar is its own.
    pub fn weak(&self, target: &Value) -> Value {
        let null = Cell::new(NULL.raw());
        let header = match target.header() {
            Some(header) => header,
            None if !target.is_string() => return target.clone(),
            None => return self.add(Weak { target: null, string: target.clone() }),
        };
        if !header.weak.get().is_null() {
            let known = Raw::new(Tag::Weak, header.weak.get().expose_provenance() as u64);
            // SAFETY: `part_from_weak` takes a weak reference that dies out of its target's header.
            return unsafe { Value::share(known) };
        }
        let weak = self.add(Weak { target: Cell::new(target.raw()), string: NULL });
        header.weak.set(weak.raw().pointer());
        weak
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

/// What a weak reference stands for. Any other value stands for itself.
#[inline(never)]
pub(super) fn target_of(weak: View) -> Value {
    match weak.object::<Weak>() {
        Some(weak) if !weak.string.is_null() => weak.string.clone(),
        // SAFETY: `release` empties the reference before its target dies.
        Some(weak) => unsafe { Value::share(weak.target.get()) },
        None => Value::clone(&weak),
    }
}

/// # Safety
/// `raw` names an object whose count has just reached zero.
#[inline(never)]
pub(super) unsafe fn release(raw: Raw) {
    unsafe {
        if raw.tag == Tag::Long {
            return string::free(raw);
        }
        let header = &*raw.pointer::<Header>();
        let heap = &*(*header.pool).heap.get();
        header.tag.set(Tag::Null as u8);
        if !header.weak.get().is_null() || raw.tag == Tag::Weak {
            part_from_weak(raw);
        }
        let depth = heap.depth.get();
        if depth >= MAX_FREEING_DEPTH {
            return postpone(heap, raw);
        }
        heap.depth.set(depth + 1);
        destroy(raw);
        if heap.has_waiting.get() && depth == 0 {
            destroy_waiting(heap);
        }
        heap.depth.set(depth);
    }
}

#[cold]
fn postpone(heap: &Shared, raw: Raw) {
    heap.waiting.borrow_mut().push(raw);
    heap.has_waiting.set(true);
}

/// # Safety
/// What waits is as `destroy` needs it.
#[cold]
unsafe fn destroy_waiting(heap: &Shared) {
    let next = || heap.waiting.borrow_mut().pop();
    while let Some(raw) = next() {
        unsafe { destroy(raw) };
    }
    heap.has_waiting.set(false);
}

/// Parts a dying object from its weak reference, and a dying weak reference from its target.
///
/// # Safety
/// As for `release`.
#[cold]
unsafe fn part_from_weak(dying: Raw) {
    let part = |target: Raw| unsafe {
        let weak = (*target.pointer::<Header>()).weak.take();
        weak.as_ref().inspect(|weak| weak.object.target.set(NULL.raw()));
    };
    part(dying);
    if dying.tag == Tag::Weak {
        let target = unsafe { (*dying.pointer::<Boxed<Weak>>()).object.target.get() };
        if target.tag != Tag::Null {
            part(target);
        }
    }
}

/// Drops what a dead object holds, and frees its cell.
///
/// # Safety
/// `raw` names an object with a header, to which nothing refers, not even weakly.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn destroy(raw: Raw) {
    #[inline(never)]
    unsafe fn drop_object<T>(raw: Raw) {
        unsafe { (&raw mut (*raw.pointer::<Boxed<T>>()).object).drop_in_place() }
    }
    unsafe {
        let header = &*raw.pointer::<Header>();
        by_type!(raw.tag, T => drop_object::<T>(raw), {
            let first = &raw mut (*raw.pointer::<Boxed<Value>>()).object;
            (0..=header.fields.get() as usize).for_each(|index| drop(first.add(index).read()));
        });
        if crate::REUSES_MEMORY {
            header.count.set((*header.pool).free.replace(raw.pointer()).expose_provenance());
        }
    }
}
