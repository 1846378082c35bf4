//! The only way from a front end to the file system.

use super::MAX_SOURCE_BYTES;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub trait Loader {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The same for every path that leads to one file.
    fn identity(&self, path: &Path) -> PathBuf;
}

pub struct Disk;

impl Disk {
    /// Stops just past the size limit, so that an endless input is refused like a long one.
    pub fn read_bounded(input: impl Read) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        input.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl Loader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Opening a pipe or a device that a script names could wait for ever.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        Disk::read_bounded(File::open(path)?)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }
}
