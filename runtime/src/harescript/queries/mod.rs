//! What the loops of SELECT and UPDATE collect into.

mod changes;
mod groups;
mod keys;
mod sorter;

pub use changes::Changes;
pub use groups::Groups;
pub(super) use keys::{sorted_positions, total_order};
pub use sorter::Sorter;
