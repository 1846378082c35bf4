//! Output files, written whole or not at all.

use super::{Error, cannot};
use rustward_core::{Disk, Language, Loader, Sources};
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Refuses an output that would destroy the user's work.
pub fn check_output(output: &Path, sources: &Sources) -> Result<(), Error> {
    let identity = Disk.identity(output);
    let objection = if sources.ids().any(|id| Disk.identity(&sources.file(id).path) == identity) {
        "is part of the script"
    } else if [output, &identity].into_iter().any(|path| Language::of_path(path).is_some()) {
        "is named like a script"
    } else if is_run_by_rustward(output) {
        "is a script"
    } else if is_write_protected(output) {
        "is write-protected"
    } else {
        return Ok(());
    };
    Err(Error::Misuse(format!("`{}` {objection}; name another output with -o", output.display())))
}

fn is_run_by_rustward(path: &Path) -> bool {
    let mut start = [0; 256];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read(&mut start)).is_ok()
        && start.starts_with(b"#!")
        && String::from_utf8_lossy(&start).lines().take(1).any(|line| line.contains("rustward"))
}

/// A rename would replace such a file all the same.
pub fn is_write_protected(path: &Path) -> bool {
    let is_denied = || {
        let opened = File::options().write(true).open(path);
        opened.is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied)
    };
    fs::metadata(path).is_ok_and(|it| it.is_file() && (it.permissions().readonly() || is_denied()))
}

pub fn write_file(path: &Path, contents: &[u8]) -> Result<(), Error> {
    write(path, contents, fs::metadata(path).ok().map(|old| old.permissions()))
}

pub fn copy_program(program: &Path, path: &Path) -> Result<(), Error> {
    let permissions = fs::metadata(program).map_err(cannot("read", program))?.permissions();
    write(path, &fs::read(program).map_err(cannot("read", program))?, Some(permissions))
}

fn write(path: &Path, contents: &[u8], permissions: Option<Permissions>) -> Result<(), Error> {
    // A rename would replace a device or a pipe, where the user meant to write into it.
    let written = if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        fs::write(path, contents)
    } else {
        Staged::new(Disk.identity(path), contents, permissions).and_then(Staged::commit)
    };
    written.map_err(cannot("write", path))
}

/// A file that waits beside its place, and vanishes unless it is committed.
pub struct Staged {
    temporary: TempPath,
    pub path: PathBuf,
}

impl Staged {
    pub fn new(
        path: PathBuf,
        contents: &[u8],
        permissions: Option<Permissions>,
    ) -> io::Result<Staged> {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Made like any new file, and not private as a temporary one is.
        let mut file = tempfile::Builder::new()
            .prefix(".rustward-")
            .make_in(folder, |path| File::create_new(path))?;
        file.write_all(contents)?;
        permissions
            .into_iter()
            .try_for_each(|permissions| file.as_file().set_permissions(permissions))?;
        Ok(Staged { temporary: file.into_temp_path(), path })
    }

    pub fn commit(self) -> io::Result<()> {
        Ok(self.temporary.persist(self.path)?)
    }
}
