//! The folders in which builds happen. A run holds a lock beside its folder, which the system frees
//! if the run is killed.

use super::upkeep::age;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::NamedTempFile;

/// The extension of a lock's file.
pub const LOCK: &str = "lock";
const LONGEST_BUILD: Duration = Duration::from_secs(6 * 60 * 60);

/// It is removed when this is dropped.
pub struct Scratch {
    pub path: PathBuf,
    _lock: NamedTempFile,
}

impl Scratch {
    /// The lock comes first, so that no other run sees the folder without it.
    pub fn new_in(parent: &Path) -> io::Result<Scratch> {
        let suffix = format!(".{LOCK}");
        let lock = tempfile::Builder::new().prefix("build-").suffix(&suffix).tempfile_in(parent)?;
        let _ = lock.as_file().lock();
        let path = lock.path().with_extension("");
        fs::create_dir(&path)?;
        Ok(Scratch { path, _lock: lock })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
    }
}

/// `None` where there is no lock to tell by.
pub fn is_in_use(folder: &Path) -> Option<bool> {
    match File::open(folder.with_extension(LOCK)).ok()?.try_lock_shared() {
        Ok(()) => Some(false),
        Err(TryLockError::WouldBlock) => Some(true),
        Err(TryLockError::Error(_)) => None,
    }
}

/// Whether its run has surely ended.
pub fn is_abandoned(folder: &Path) -> bool {
    !is_in_use(folder).unwrap_or_else(|| age(folder) < LONGEST_BUILD)
}
