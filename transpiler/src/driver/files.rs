//! Output files, written whole or not at all.

use super::{Error, cannot};
use rustward_core::{Disk, Loader, Sources};
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

pub fn refuse_source(output: &Path, sources: &Sources) -> Result<(), Error> {
    let identity = Disk.identity(output);
    if sources.ids().any(|file| Disk.identity(&sources.file(file).path) == identity) {
        return Err(Error::Misuse(format!(
            "`{}` is part of the script; name another output with -o",
            output.display()
        )));
    }
    Ok(())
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
            .make_in(folder, |path| fs::File::create_new(path))?;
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
