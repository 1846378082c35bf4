//! Showing, bounding and clearing the cache.

use super::{Cache, Error, cannot};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

/// The extension of the file beside a program that has what rustc said of it.
pub(super) const WARNINGS: &str = "warnings";
const LIMIT_SETTING: &str = "RUSTWARD_CACHE_MB";
const DEFAULT_LIMIT_MB: u64 = 1024;
/// An entry's time of change says when it was last used, to within this.
const GRAIN: Duration = Duration::from_secs(60);
/// Another run may be about to use an entry as fresh as this.
const IN_USE: Duration = Duration::from_secs(10 * 60);
/// No build takes this long, so an older scratch folder is that of a killed run.
const ABANDONED_AFTER: Duration = Duration::from_secs(6 * 60 * 60);

/// A built program or runtime, of any version of rustward.
struct Entry {
    path: PathBuf,
    bytes: u64,
    age: Duration,
}

fn inside(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn age(path: &Path) -> Duration {
    let changed = fs::metadata(path).and_then(|about| about.modified());
    changed.ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
}

fn bytes(path: &Path) -> u64 {
    match fs::symlink_metadata(path) {
        Ok(about) if about.is_dir() => inside(path).map(|inner| bytes(&inner)).sum(),
        about => about.map_or(0, |about| about.len()),
    }
}

fn remove(path: &Path) -> io::Result<()> {
    let _ = fs::remove_file(path.with_extension(WARNINGS));
    if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}

fn limit_bytes() -> Result<u64, Error> {
    let Some(setting) = env::var_os(LIMIT_SETTING) else { return Ok(DEFAULT_LIMIT_MB << 20) };
    let megabytes = setting.to_str().and_then(|text| text.parse::<u64>().ok());
    let misuse = || Error::Misuse(format!("{LIMIT_SETTING} must be a whole number of megabytes"));
    megabytes.map(|megabytes| megabytes.saturating_mul(1 << 20)).ok_or_else(misuse)
}

pub(super) fn note_use(entry: &Path) {
    if age(entry) > GRAIN {
        let _ = File::open(entry).and_then(|file| file.set_modified(SystemTime::now()));
    }
}

pub(super) fn remove_abandoned(scratch: &Path) {
    for folder in inside(scratch).filter(|folder| age(folder) > ABANDONED_AFTER) {
        let _ = fs::remove_dir_all(folder);
    }
}

impl Cache {
    fn entries(&self, kind: &str) -> Vec<Entry> {
        let paths = inside(&self.all_versions).flat_map(|version| inside(&version.join(kind)));
        let is_aside =
            |path: &PathBuf| path.extension().is_some_and(|end| end == "lock" || end == WARNINGS);
        let entry = |path: PathBuf| Entry { bytes: bytes(&path), age: age(&path), path };
        paths.filter(|path| !is_aside(path)).map(entry).collect()
    }

    fn all_entries(&self) -> Vec<Entry> {
        ["programs", "runtimes"].into_iter().flat_map(|kind| self.entries(kind)).collect()
    }

    pub fn describe(&self) -> Result<String, Error> {
        let line = |kind: &str| {
            let entries = self.entries(kind);
            let megabytes = entries.iter().map(|entry| entry.bytes).sum::<u64>() as f64 / 1048576.0;
            format!("{kind}: {} ({megabytes:.1} MB)\n", entries.len())
        };
        let (folder, limit) = (self.all_versions.display(), limit_bytes()? >> 20);
        Ok(format!("folder: {folder}\n{}{}limit: {limit} MB\n", line("programs"), line("runtimes")))
    }

    /// Removes only what rustward has built, wherever the folder is.
    pub fn clear(&self) -> Result<(), Error> {
        let entries = self.all_entries();
        entries
            .iter()
            .try_for_each(|entry| remove(&entry.path).map_err(cannot("remove", &entry.path)))
    }

    /// Removes what has been unused for longest, until the rest is within the limit.
    pub(super) fn trim(&self) -> Result<(), Error> {
        let (mut entries, limit) = (self.all_entries(), limit_bytes()?);
        let mut total: u64 = entries.iter().map(|entry| entry.bytes).sum();
        entries.sort_by_key(|entry| entry.age);
        while let Some(oldest) = entries.pop().filter(|oldest| total > limit && oldest.age > IN_USE)
        {
            total -= remove(&oldest.path).map_or(0, |()| oldest.bytes);
        }
        Ok(())
    }
}
