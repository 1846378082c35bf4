//! A `Vec` that also grows and shrinks at its front in amortised constant time.
//!
//! Unlike a `VecDeque` it is always one slice. That slice is kept as a pointer and a length, since
//! working it out on each access would slow the loops of HareScript's `integer_loops` and `text_words`.

use std::mem::take;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::NonNull;
use std::slice;

/// So many unused places are always tolerated.
const SLACK: usize = 32;

pub struct Buffer<T> {
    /// A gap of default values, and then the elements.
    storage: Vec<T>,
    /// It points at `length` values in `storage`. Whatever may move or shorten that does so in `edit`.
    first: NonNull<T>,
    length: usize,
}

// SAFETY: `first` points only into the buffer's own storage, so it is as thread-safe as a `Vec`.
unsafe impl<T: Send> Send for Buffer<T> {}
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T> Buffer<T> {
    /// `change` is given the storage and the length of its gap, and returns the new length of that.
    #[inline]
    fn edit(&mut self, change: impl FnOnce(&mut Vec<T>, usize) -> usize) {
        // It stays empty if `change` panics.
        let gap = self.storage.len() - take(&mut self.length);
        self.first = NonNull::dangling();
        let gap = change(&mut self.storage, gap).min(self.storage.len());
        // SAFETY: a `Vec`'s pointer is not null, and the gap ends within it.
        self.first = unsafe { NonNull::new_unchecked(self.storage.as_mut_ptr().add(gap)) };
        self.length = self.storage.len() - gap;
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.edit(|storage, gap| {
            storage.truncate(gap.saturating_add(length));
            gap
        });
    }

    /// The elements, perhaps after some default values.
    pub fn into_storage(self) -> Vec<T> {
        self.storage
    }
}

impl<T: Clone + Default> Buffer<T> {
    #[inline]
    pub fn push(&mut self, element: T) {
        if self.storage.len() == self.storage.capacity() {
            return self.grow_and_push(element);
        }
        self.storage.push(element);
        self.length += 1;
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, element: T) {
        self.edit(|storage, gap| {
            storage.push(element);
            gap
        });
    }

    #[inline]
    pub fn append(&mut self, more: &[T]) {
        self.edit(|storage, gap| {
            storage.extend_from_slice(more);
            gap
        });
    }

    /// Adds so many default values at the front.
    fn open_front(&mut self, count: usize) {
        self.edit(|storage, gap| {
            gap.checked_sub(count).unwrap_or_else(|| {
                let new_gap = (storage.len() - gap) / 2;
                storage.splice(..gap, std::iter::repeat_n(T::default(), new_gap + count));
                new_gap
            })
        });
    }

    #[inline(never)]
    pub fn prepend(&mut self, more: &[T]) {
        self.open_front(more.len());
        self[..more.len()].clone_from_slice(more);
    }

    /// Moves the elements on the shorter side.
    #[inline(never)]
    pub fn insert(&mut self, index: usize, element: T) {
        if index < self.length / 2 && self.length > SLACK {
            self.open_front(1);
            self[..=index].rotate_left(1);
            return self[index] = element;
        }
        self.edit(|storage, gap| {
            storage.insert(gap + index, element);
            gap
        });
    }

    /// Moves the elements on the shorter side.
    #[inline(never)]
    pub fn remove(&mut self, index: usize) {
        if index < self.length / 2 && self.length > SLACK {
            self[..=index].rotate_right(1);
            return self.keep(1..self.length);
        }
        self.edit(|storage, gap| {
            storage.remove(gap + index);
            gap
        });
    }

    /// Drops the elements outside the range, and gives memory back once most of it is unused.
    #[inline(never)]
    pub fn keep(&mut self, range: Range<usize>) {
        self[..range.start].fill_with(T::default);
        self.edit(|storage, gap| {
            storage.truncate(gap + range.end);
            if storage.capacity() <= 8 * range.len() + SLACK {
                return gap + range.start;
            }
            storage.drain(..gap + range.start);
            storage.shrink_to(2 * range.len());
            0
        });
    }

    pub fn retain(&mut self, is_kept: impl FnMut(&T) -> bool) {
        self.edit(|storage, gap| {
            storage.drain(..gap);
            storage.retain(is_kept);
            0
        });
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `edit` took the two from the storage. `push` moves nothing, and adds what it counts.
        unsafe { slice::from_raw_parts(self.first.as_ptr(), self.length) }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and the storage is borrowed with `self`.
        unsafe { slice::from_raw_parts_mut(self.first.as_ptr(), self.length) }
    }
}

impl<T> From<Vec<T>> for Buffer<T> {
    #[inline]
    fn from(storage: Vec<T>) -> Buffer<T> {
        let mut buffer = Buffer { storage, first: NonNull::dangling(), length: 0 };
        buffer.edit(|_, _| 0);
        buffer
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Buffer<T> {
        Vec::new().into()
    }
}

impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Buffer<T> {
        self.to_vec().into()
    }
}
