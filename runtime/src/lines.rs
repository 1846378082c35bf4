//! From a place in a program's Rust to the line of its script, for run-time errors.

use std::panic::Location;
use std::sync::OnceLock;

/// A line of the main script, or of the file with this name. It is 0 where it is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Site {
    pub file: Option<&'static str>,
    pub line: u32,
}

impl From<u32> for Site {
    #[inline]
    fn from(line: u32) -> Site {
        Site { file: None, line }
    }
}

impl From<(&'static str, u32)> for Site {
    #[inline]
    fn from((file, line): (&'static str, u32)) -> Site {
        Site { file: Some(file), line }
    }
}

impl Site {
    /// It is not known in a module or a macro, whose errors get their sites from [`At::at`].
    pub fn of(place: &'static Location<'static>) -> Site {
        INSTALLED.get().and_then(|table| table.find(place)).unwrap_or_default()
    }
}

/// An error, or a `Result`, that can be told its site.
pub trait At: Sized {
    fn at(self, site: impl Into<Site>) -> Self;
}

impl<T, E: At> At for Result<T, E> {
    #[inline(always)]
    fn at(self, site: impl Into<Site>) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.at(site)),
        }
    }
}

static INSTALLED: OnceLock<&Table> = OnceLock::new();

/// Up to a line and a column of the Rust, this line of the script.
type Entry = (u32, u32, u32);

/// The entries are in the order of the Rust, in runs that each have one file of the script's.
pub struct Table {
    /// Where the table stands, and the line on which it was written.
    place: &'static Location<'static>,
    written_at: u32,
    runs: &'static [(Option<&'static str>, &'static [Entry])],
}

impl Table {
    #[track_caller]
    pub const fn new(
        written_at: u32,
        runs: &'static [(Option<&'static str>, &'static [Entry])],
    ) -> Table {
        Table { place: Location::caller(), written_at, runs }
    }

    pub fn install(&'static self) {
        INSTALLED.get_or_init(|| self);
    }

    /// Once the Rust has been edited, its entries no longer fit it.
    fn is_stale(&self) -> bool {
        self.place.line() != self.written_at
    }

    fn find(&self, place: &'static Location<'static>) -> Option<Site> {
        if self.is_stale() {
            return Some((place.file(), place.line()).into());
        }
        let is_before = |entry: &Entry| (entry.0, entry.1) < (place.line(), place.column());
        let run = self.runs.partition_point(|run| run.1.last().is_some_and(is_before));
        let (file, entries) = *self.runs.get(run).filter(|_| place.file() == self.place.file())?;
        Some(Site { file, line: entries.get(entries.partition_point(is_before))?.2 })
    }
}

/// The file whose lines the sites are, for an error that keeps only its line: `script`, unless the
/// Rust has been edited.
pub fn main_file(script: &'static str) -> &'static str {
    INSTALLED.get().filter(|table| table.is_stale()).map_or(script, |table| table.place.file())
}
