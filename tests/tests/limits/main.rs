//! Long and deep scripts run, or are refused briefly.

mod cleet;
mod harescript;
mod hiko;
mod includes;
mod ldpl;
mod squirrel;

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}
