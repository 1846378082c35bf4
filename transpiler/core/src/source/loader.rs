//! The only way from a front end to the file system.

use super::MAX_SOURCE_BYTES;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub trait Loader {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The same for every path that leads to one file.
    fn identity(&self, path: &Path) -> PathBuf;

    /// The files with this extension in a folder and in those below it, in order.
    fn files_under(&self, folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>>;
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

    fn files_under(&self, folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
        let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
        let mut seen = HashSet::new();
        while let Some(folder) = pending.pop() {
            // A link may lead back to a folder above it.
            if !seen.insert(self.identity(&folder)) {
                continue;
            }
            let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { &folder };
            for entry in fs::read_dir(listed)? {
                let name = entry?.file_name();
                let path = folder.join(&name);
                if name.as_encoded_bytes().starts_with(b".") {
                    continue;
                } else if path.is_dir() {
                    pending.push(path);
                } else if path.extension().is_some_and(|end| end.eq_ignore_ascii_case(extension)) {
                    files.push(path);
                }
            }
            pending.sort();
        }
        files.sort();
        Ok(files)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }
}
