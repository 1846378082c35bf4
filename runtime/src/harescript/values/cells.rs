//! How a record that exists keeps its cells.

use super::{Text, Variant, release};
use foldhash::HashMap;
use std::cell::RefCell;
use std::mem::{ManuallyDrop, replace, take};
use std::rc::Rc;

/// With more cells than this, a record looks up their names in a table.
const FEW: usize = 12;
/// So many values need no allocation of their own.
const INLINE: usize = 5;
/// How many records ahead a loop asks for the memory that it will need.
pub const AHEAD: usize = 12;
const UNUSED: Variant = Variant::Integer(0);

thread_local! {
    /// Emptied records. A query makes and frees many at once, and in an order that is slow for
    /// the system's allocator.
    static SPARE: RefCell<Vec<Rc<Cells>>> = const { RefCell::new(Vec::new()) };
}

/// Dropping them gives their memory back to the allocator.
pub fn take_spare_records() -> impl Sized {
    SPARE.try_with(RefCell::take)
}

#[derive(Clone)]
pub struct Cells {
    names: Names,
    values: Values,
}

#[derive(Clone)]
enum Values {
    /// Those beyond the names are unused.
    Inline([Variant; INLINE]),
    Many(Vec<Variant>),
}

impl Default for Values {
    #[inline]
    fn default() -> Values {
        Values::Inline([UNUSED; INLINE])
    }
}

impl Cells {
    #[inline(always)]
    pub fn of<const N: usize>(
        names: &'static [&'static str; N],
        values: [Variant; N],
    ) -> Rc<Cells> {
        let mut shared = Cells::blank();
        let cells = Rc::get_mut(&mut shared).expect("a blank record is shared");
        cells.names = Names::Fixed(names);
        match &mut cells.values {
            Values::Inline(slots) if N <= INLINE => {
                // The slots are unused, so nothing is lost.
                let mut values = ManuallyDrop::new(values);
                slots[..N].swap_with_slice(&mut *values);
            }
            slots => *slots = Values::Many(values.into()),
        }
        shared
    }

    fn blank() -> Rc<Cells> {
        let spare = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            spare.iter().nth_back(AHEAD).inspect(|soon| soon.prefetch());
            spare.pop()
        });
        spare.ok().flatten().unwrap_or_else(|| {
            Rc::new(Cells { names: Names::Fixed(&[]), values: Values::default() })
        })
    }

    /// A sorted array's records lie all over memory, and a loop over them mostly waits without this.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn prefetch(&self) {
        #[cfg(target_arch = "x86_64")]
        for offset in [-16, 48, 104] {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // SAFETY: every x86_64 has the instruction, and it is a hint that never faults.
            unsafe {
                _mm_prefetch::<_MM_HINT_T0>(
                    std::ptr::from_ref(self).cast::<i8>().wrapping_offset(offset),
                )
            }
        }
    }

    /// Drops the last reference.
    pub fn recycle(mut self: Rc<Cells>) {
        let Some(cells) = Rc::get_mut(&mut self) else { return };
        match &mut cells.values {
            Values::Inline(slots) if slots.iter().all(Variant::is_plain) => {}
            values => release(take(values)),
        }
        cells.names = Names::Fixed(&[]);
        let _ = SPARE.try_with(|spare| spare.borrow_mut().push(self));
    }

    #[inline(always)]
    pub fn position(&self, name: &[u8]) -> Option<usize> {
        self.names.position(name)
    }

    #[inline(always)]
    pub fn values(&self) -> &[Variant] {
        match &self.values {
            Values::Inline(slots) => slots,
            Values::Many(values) => values,
        }
    }

    #[inline]
    pub fn values_mut(&mut self) -> &mut [Variant] {
        match &mut self.values {
            Values::Inline(slots) => slots,
            Values::Many(values) => values,
        }
    }

    #[inline]
    pub fn count(&self) -> usize {
        match &self.names {
            Names::Fixed(names) => names.len(),
            Names::Listed(list) => list.names.len(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &Variant)> {
        (0..self.count()).map(|at| (self.names.get(at), &self.values()[at]))
    }

    pub fn push(&mut self, name: &[u8], value: Variant) {
        let count = self.count();
        self.names.change(|list| list.names.push(name.into()));
        match &mut self.values {
            Values::Inline(slots) if count < INLINE => slots[count] = value,
            Values::Inline(slots) => {
                let all = replace(slots, [UNUSED; INLINE]).into_iter().chain([value]);
                self.values = Values::Many(all.collect());
            }
            Values::Many(values) => values.push(value),
        }
    }

    pub fn remove(&mut self, position: usize) {
        self.names.change(|list| {
            list.names.remove(position);
            list.positions.clear();
        });
        match &mut self.values {
            Values::Inline(slots) => {
                slots[position] = UNUSED;
                slots[position..].rotate_left(1);
            }
            Values::Many(values) => drop(values.remove(position)),
        }
    }
}

/// In upper case.
#[derive(Clone)]
enum Names {
    /// Those of a literal.
    Fixed(&'static [&'static str]),
    Listed(Rc<List>),
}

#[derive(Clone, Default)]
struct List {
    names: Vec<Text>,
    /// Empty while there are few.
    positions: HashMap<Text, usize>,
}

impl List {
    fn index(&mut self) {
        if self.names.len() > FEW {
            self.positions.extend(self.names.iter().cloned().zip(0..).skip(self.positions.len()));
        }
    }
}

impl Names {
    fn get(&self, position: usize) -> &[u8] {
        match self {
            Names::Fixed(names) => names[position].as_bytes(),
            Names::Listed(list) => &list.names[position],
        }
    }

    #[inline(always)]
    fn position(&self, name: &[u8]) -> Option<usize> {
        // Equal literals of one program nearly always have one address.
        if let Names::Fixed(names) = self
            && let Some(position) =
                names.iter().position(|known| std::ptr::eq(known.as_bytes(), name))
        {
            return Some(position);
        }
        self.search(name)
    }

    fn search(&self, name: &[u8]) -> Option<usize> {
        match self {
            Names::Fixed(names) => names.iter().position(|known| known.as_bytes() == name),
            Names::Listed(list) if list.names.len() > FEW => list.positions.get(name).copied(),
            Names::Listed(list) => list.names.iter().position(|known| known.as_bytes() == name),
        }
    }

    fn change(&mut self, change: impl FnOnce(&mut List)) {
        if let Names::Fixed(names) = self {
            let names = names.iter().map(|&name| name.into()).collect();
            *self = Names::Listed(Rc::new(List { names, ..List::default() }));
        }
        if let Names::Listed(list) = self {
            let list = Rc::make_mut(list);
            change(list);
            list.index();
        }
    }
}
