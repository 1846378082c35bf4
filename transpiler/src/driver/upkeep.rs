//! Showing, bounding and clearing the cache.

use super::scratch::{LOCK, is_abandoned, is_in_use};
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
pub(super) const PROGRAMS: &str = "programs";
pub(super) const RUNTIMES: &str = "runtimes";
pub(super) const SCRATCH: &str = "scratch";

/// A built program or runtime, of any version of rustward.
struct Entry {
    path: PathBuf,
    bytes: u64,
    age: Duration,
}

fn inside(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

pub(super) fn age(path: &Path) -> Duration {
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
    if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }?;
    [WARNINGS, LOCK].iter().for_each(|end| _ = fs::remove_file(path.with_extension(end)));
    Ok(())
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

/// A file that belongs to the entry of the same stem.
fn is_companion(path: &Path) -> bool {
    path.extension().is_some_and(|end| end == LOCK || end == WARNINGS)
}

impl Cache {
    /// All that is in the folders of this name, but for what a running build is using.
    fn paths(&self, kind: &str) -> impl Iterator<Item = PathBuf> {
        let paths = inside(&self.all_versions).flat_map(move |version| inside(&version.join(kind)));
        paths.filter(|path| is_in_use(path) != Some(true))
    }

    fn entries(&self, kind: &str) -> Vec<Entry> {
        let entry = |path: PathBuf| Entry { bytes: bytes(&path), age: age(&path), path };
        self.paths(kind).filter(|path| !is_companion(path)).map(entry).collect()
    }

    pub fn describe(&self) -> Result<String, Error> {
        let mut shown = format!("folder: {}\n", self.all_versions.display());
        for kind in [PROGRAMS, RUNTIMES, SCRATCH] {
            let entries = self.entries(kind);
            let megabytes = entries.iter().map(|entry| entry.bytes).sum::<u64>() as f64 / 1048576.0;
            let title = if kind == SCRATCH { "left by killed builds" } else { kind };
            if kind != SCRATCH || !entries.is_empty() {
                shown += &format!("{title}: {} ({megabytes:.1} MB)\n", entries.len());
            }
        }
        Ok(format!("{shown}limit: {} MB\n", limit_bytes()? >> 20))
    }

    /// Removes only what rustward has made, wherever the folder is.
    pub fn clear(&self) -> Result<(), Error> {
        let mut paths = [PROGRAMS, RUNTIMES, SCRATCH].into_iter().flat_map(|kind| self.paths(kind));
        paths.try_for_each(|path| match remove(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed.map_err(cannot("remove", &path)),
        })
    }

    pub(super) fn remove_abandoned(&self) {
        let folders = self.paths(SCRATCH).filter(|path| !is_companion(path));
        folders.filter(|folder| is_abandoned(folder)).for_each(|folder| _ = remove(&folder));
    }

    /// Removes what has been unused for longest, until the rest is within the limit.
    pub(super) fn trim(&self) -> Result<(), Error> {
        let limit = limit_bytes()?;
        let mut entries = self.entries(PROGRAMS);
        entries.extend(self.entries(RUNTIMES));
        let mut total: u64 = entries.iter().map(|entry| entry.bytes).sum();
        entries.sort_by_key(|entry| entry.age);
        while let Some(oldest) = entries.pop().filter(|oldest| total > limit && oldest.age > IN_USE)
        {
            total -= remove(&oldest.path).map_or(0, |()| oldest.bytes);
        }
        Ok(())
    }
}
