//! Reads and writes the files on a disk.

use super::disk::{random_suffix, resolve_to_absolute_path};
use super::options::validate_options;
use super::prelude::*;
use super::streams::{self, Stream};
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, ErrorKind, Seek, SeekFrom, Write};
use std::path::Path;

/// Writes are not buffered, so that the one that fails is the one that says so.
struct DiskFile {
    file: BufReader<File>,
    has_failed: bool,
}

impl DiskFile {
    fn change(&mut self, change: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        // A seek drops what was read ahead.
        let ready = match self.file.buffer() {
            [] => Ok(0),
            _ => self.file.stream_position().and_then(|at| self.file.seek(SeekFrom::Start(at))),
        };
        ready.and_then(|_| change(self.file.get_mut())).inspect_err(|_| self.has_failed = true)
    }
}

impl Stream for DiskFile {
    fn write(&mut self, data: &[u8]) -> io::Result<()> {
        self.change(|file| file.write_all(data))
    }

    fn reader(&mut self) -> Option<&mut dyn BufRead> {
        Some(&mut self.file)
    }

    fn position(&mut self) -> u64 {
        self.file.stream_position().unwrap_or(0)
    }

    fn set_position(&mut self, position: u64) {
        let _ = self.file.seek(SeekFrom::Start(position));
    }

    fn length(&self) -> u64 {
        self.file.get_ref().metadata().map_or(0, |metadata| metadata.len())
    }

    fn has_failed(&self) -> bool {
        self.has_failed
    }
}

/// Opens a file to read and write, and creates it if need be. It keeps what the file holds.
fn create(path: &Path, must_be_new: bool, is_public: bool) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_public { 0o644 } else { 0o600 });
    #[cfg(not(unix))]
    let _ = is_public;
    options.read(true).write(true).create(true).truncate(false).create_new(must_be_new).open(path)
}

/// Gives 0 if the file could not be opened.
fn open(script: &dyn Context, file: io::Result<File>) -> i32 {
    let file = file.and_then(|file| match file.metadata()?.is_dir() {
        true => Err(ErrorKind::IsADirectory.into()),
        false => Ok(DiskFile { file: BufReader::new(file), has_failed: false }),
    });
    script.vm().system.note(file).map_or(0, |file| streams::open(script, file))
}

pub fn open_disk_file(script: &dyn Context, path: &[u8], writes: bool) -> Result<i32> {
    let path = script.vm().system.path(path)?;
    Ok(open(script, OpenOptions::new().read(true).write(writes).open(path)))
}

pub fn create_disk_file(
    script: &dyn Context,
    path: &[u8],
    must_be_new: bool,
    is_public: bool,
) -> Result<i32> {
    Ok(open(script, create(&script.vm().system.path(path)?, must_be_new, is_public)))
}

pub fn set_disk_filelength(script: &dyn Context, id: i32, length: i64) {
    streams::with(script, id, |file: &mut DiskFile| {
        script.vm().system.note(file.change(|file| {
            let length = u64::try_from(length).or(Err(ErrorKind::InvalidInput))?;
            let position = file.stream_position()?.min(length);
            file.set_len(length)?;
            file.seek(SeekFrom::Start(position)).map(drop)
        }))
    });
}

pub fn get_disk_resource(script: &dyn Context, path: &[u8], options: &Record) -> Result<Blob> {
    let defaults = Record::of(&["ALLOWMISSING"], [false.into()]);
    let options = validate_options(&defaults, options, &Record::default())?;
    let (system, path) = (&script.vm().system, resolve_to_absolute_path(script, path)?);
    match system.note(fs::read(system.path(&path)?)) {
        Some(bytes) => Ok(bytes.into()),
        None if options.cell("ALLOWMISSING")?.cast()? => Ok(Blob::default()),
        None => throw(format!("No such disk file '{path}' ({})", system.last_error())),
    }
}

/// Replaces what a file holds. If that fails, it puts back what was there.
fn rewrite(mut file: File, data: &[u8]) -> io::Result<()> {
    if !file.metadata()?.is_file() {
        return file.write_all(data);
    }
    let mut earlier = Vec::new();
    io::Read::read_to_end(&mut file, &mut earlier)?;
    let mut write = |data: &[u8]| {
        let written = file.rewind().and_then(|()| file.write_all(data));
        // Only what has succeeded may shorten the file.
        written.and_then(|()| file.set_len(data.len() as u64))
    };
    write(data).inspect_err(|_| _ = write(&earlier))
}

/// Writes a file beside `path`, and then gives it that name.
fn replace(path: &Path, data: &[u8], is_public: bool) -> io::Result<()> {
    let temporary = path.with_file_name(format!(".tmp{}", random_suffix()));
    let written = create(&temporary, true, is_public)?.write_all(data);
    written
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))
}

fn store(path: &Path, data: &[u8], options: &Record) -> Result<io::Result<()>> {
    let flag = |name| options.cell(name)?.cast::<bool>();
    let (is_public, overwrites, in_place) =
        (flag("PUBLICFILE")?, flag("OVERWRITE")?, flag("INPLACE")?);
    // A device or a pipe is written to, and never replaced.
    let in_place = in_place || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
    let is_new = fs::symlink_metadata(path).is_err();
    if overwrites && !in_place {
        return Ok(replace(path, data, is_public));
    }
    Ok(create(path, !overwrites, is_public).and_then(|file| {
        let written = if in_place { rewrite(file, data) } else { replace(path, data, is_public) };
        written.inspect_err(|_| _ = is_new.then(|| fs::remove_file(path)))
    }))
}

pub fn store_disk_file(script: &dyn Context, name: &[u8], data: &Blob, options: &Record) -> Result {
    let mut options = options.clone();
    if let Some(exclusive) = options.find(b"EXCLUSIVE").map(Variant::cast::<bool>) {
        options = options.without("EXCLUSIVE").with("OVERWRITE", !exclusive?);
    }
    let defaults = Record::of(
        &["PUBLICFILE", "OVERWRITE", "INPLACE"],
        [true, false, false].map(Variant::from),
    );
    let options = validate_options(&defaults, &options, &Record::default())?;
    let (system, path) = (&script.vm().system, script.vm().system.path(name)?);
    let Err(error) = store(&path, data.as_bytes(), &options)? else { return Ok(()) };
    let reason = match error.kind() {
        _ if path.is_dir() => "it's a directory".into(),
        ErrorKind::AlreadyExists => "it already exists and 'overwrite' was not set".into(),
        _ => {
            system.note::<()>(Err(error));
            system.last_error()
        }
    };
    throw(format!("Unable to create file '{}': {reason}", lossy(name)))
}
