//! A pool of cells of one size.
//!
//! A cell is *active* if it holds an object or is on the free list, and otherwise *idle*. A sweep
//! visits only active cells, and makes the free ones idle. So it costs what the last sweep found
//! alive plus what was allocated since, however large the pool once was.

use super::{GRAIN, Header, Shared};
use crate::squirrel::value::Tag;
use std::alloc::{self, Layout};
use std::cell::{Cell, RefCell};
use std::mem::take;
use std::ops::Range;
use std::ptr;

const MIN_BATCH_BYTES: usize = 1 << 10;
const MAX_DOUBLINGS: usize = 7;
/// During a sweep, the count of a cell that was on the free list.
const FREE: usize = usize::MAX;

/// The addresses of consecutive cells.
type Run = Range<usize>;

pub(super) struct Pool {
    pub free: Cell<*mut Header>,
    pub heap: Cell<*const Shared>,
    cell_bytes: usize,
    cells: RefCell<Cells>,
}

#[derive(Default)]
struct Cells {
    chunks: Vec<(*mut u8, Layout)>,
    /// Each of these cells starts with an initialised `Header`.
    active: Vec<Run>,
    idle: Vec<Run>,
    /// How often the free list has been refilled since the last sweep.
    refills: usize,
}

fn push_run(runs: &mut Vec<Run>, run: Run) {
    match runs.last_mut() {
        Some(last) if last.end == run.start => last.end = run.end,
        Some(last) if last.start == run.end => last.start = run.start,
        _ => runs.push(run),
    }
}

impl Pool {
    pub fn new(cell_bytes: usize) -> Pool {
        let (free, heap, cells) = Default::default();
        Pool { free, heap, cell_bytes, cells }
    }

    /// The size of a whole number of cells, which doubles with each earlier batch up to a limit.
    fn batch_bytes(&self, earlier: usize) -> usize {
        ((MIN_BATCH_BYTES << earlier.min(MAX_DOUBLINGS)) / self.cell_bytes).max(1) * self.cell_bytes
    }

    /// Makes some idle cells active, and gives the first of their list.
    #[cold]
    pub fn refill(&self) -> *mut Header {
        let Cells { chunks, active, idle, refills } = &mut *self.cells.borrow_mut();
        if idle.is_empty() {
            let bytes = self.batch_bytes(chunks.len());
            let layout = Layout::from_size_align(bytes, GRAIN).expect("a small size");
            let chunk = crate::memory::allocate(layout).as_ptr();
            chunks.push((chunk, layout));
            idle.push(chunk.expose_provenance()..chunk.addr() + bytes);
        }
        let (mut wanted, mut next) = (self.batch_bytes(*refills), 0);
        *refills += 1;
        while wanted > 0
            && let Some(run) = idle.pop()
        {
            let start = run.end - wanted.min(run.len());
            idle.extend((start > run.start).then_some(run.start..start));
            wanted -= run.end - start;
            let mut address = run.end;
            while address > start {
                address -= self.cell_bytes;
                let (count, pool) = (Cell::new(next), ptr::from_ref(self));
                let (weak, tag, marked, fields) = Default::default();
                // SAFETY: an idle cell is inside a chunk, and nothing refers to it.
                unsafe {
                    cell_at(address).write(Header { count, pool, weak, tag, marked, fields })
                };
                next = address;
            }
            push_run(active, start..run.end);
        }
        cell_at(next)
    }

    /// Visits each cell that is not free.
    pub fn sweep(&self, mut visit: impl FnMut(*mut Header)) {
        let Cells { active, idle, refills, .. } = &mut *self.cells.borrow_mut();
        *refills = 0;
        let mut next = self.free.take();
        // SAFETY: the free list holds only active cells.
        while let Some(header) = unsafe { next.as_ref() } {
            next = cell_at(header.count.replace(FREE));
        }
        for address in take(active).into_iter().flat_map(|run| run.step_by(self.cell_bytes)) {
            // SAFETY: the cell is active.
            let header = unsafe { &*cell_at(address) };
            if header.tag.get() == Tag::Null as u8 && header.count.get() == FREE {
                push_run(idle, address..address + self.cell_bytes);
            } else {
                push_run(active, address..address + self.cell_bytes);
                visit(cell_at(address));
            }
        }
    }
}

fn cell_at(address: usize) -> *mut Header {
    ptr::with_exposed_provenance_mut(address)
}

impl Drop for Pool {
    fn drop(&mut self) {
        for &(chunk, layout) in &self.cells.get_mut().chunks {
            // SAFETY: a heap drops its pools only when no object is left in them.
            unsafe { alloc::dealloc(chunk, layout) }
        }
    }
}
