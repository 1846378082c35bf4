//! Folders, links and the properties of files. As in WebHare, some take only an absolute path.

use super::paths::{collapse_path, merge_path};
use super::prelude::*;
use crate::harescript::system::text_of;
use std::fs::{self, DirBuilder, File, Metadata};
use std::io;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

/// Gives nothing if the action fails, and keeps the reason for `GetLastOSError`.
fn attempt<T>(
    script: &dyn Context,
    path: &[u8],
    action: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<Option<T>> {
    let system = &script.vm().system;
    Ok(system.note(action(&system.path(path)?)))
}

fn succeeds(
    script: &dyn Context,
    path: &[u8],
    action: impl FnOnce(&Path) -> io::Result<()>,
) -> Result<bool> {
    Ok(attempt(script, path, action)?.is_some())
}

fn absolute(path: &Path) -> io::Result<&Path> {
    let refusal = || io::Error::new(io::ErrorKind::InvalidInput, "The path is not absolute");
    path.has_root().then_some(path).ok_or_else(refusal)
}

pub fn get_last_os_error(script: &dyn Context) -> Text {
    script.vm().system.last_error()
}

pub fn get_current_path(script: &dyn Context) -> Result<Text> {
    script.vm().system.current_folder()
}

pub fn resolve_to_absolute_path(script: &dyn Context, path: &[u8]) -> Result<Text> {
    Ok(match script.vm().system.path(path)?.has_root() {
        true => collapse_path(path),
        false => merge_path(&get_current_path(script)?, path),
    })
}

pub fn get_real_path(script: &dyn Context, path: &[u8]) -> Result<Text> {
    Ok(attempt(script, path, Path::canonicalize)?.map(text_of).unwrap_or_default())
}

pub fn get_temp_dir(script: &dyn Context) -> Result<Text> {
    script.vm().system.temporary_folder()
}

/// 40 hexadecimal digits. They come from the keys of std's hasher, which the system supplies.
pub(super) fn random_suffix() -> String {
    use std::hash::{BuildHasher, RandomState};
    let keys = RandomState::new();
    String::from_iter((0..5).map(|part| format!("{:08x}", keys.hash_one(part) as u32)))
}

pub fn generate_temporary_pathname_from_basepath(start: &[u8]) -> Text {
    [start, random_suffix().as_bytes()].concat().into()
}

fn properties(mut record: Record, metadata: &Metadata) -> Record {
    let kind = if metadata.is_symlink() { 2 } else { i32::from(metadata.is_dir()) };
    let millis = metadata.modified().map_or(0, |time| match time.duration_since(UNIX_EPOCH) {
        Ok(since) => since.as_millis() as i64,
        Err(before) => -(before.duration().as_millis() as i64),
    });
    #[cfg(unix)]
    let permissions = (std::os::unix::fs::MetadataExt::mode(metadata) & 0o777) as i32;
    #[cfg(not(unix))]
    let permissions = if metadata.permissions().readonly() { 0o444 } else { 0o644 };
    let cells = [
        ("TYPE", Variant::from(kind)),
        ("OWNERGROUP", "".into()),
        ("OWNERUSER", "".into()),
        ("MODIFIED", DateTime::from_unix_millis(millis).into()),
        ("SIZE", i32::try_from(metadata.len()).unwrap_or(i32::MAX).into()),
        ("SIZE64", (metadata.len() as i64).into()),
        ("UNIXPERMISSIONS", permissions.into()),
    ];
    cells.into_iter().for_each(|(name, value)| record.put(name.as_bytes(), value));
    record
}

pub fn get_disk_file_properties(script: &dyn Context, path: &[u8]) -> Result<Record> {
    let metadata = attempt(script, path, |path| absolute(path)?.metadata())?;
    Ok(metadata.map(|metadata| properties(Record::empty(), &metadata)).unwrap_or_default())
}

/// The entries whose names are LIKE the mask, by name. Links are not followed.
pub fn read_disk_directory(
    script: &dyn Context,
    path: &[u8],
    mask: &[u8],
) -> Result<Array<Record>> {
    let entries = attempt(script, path, |path| absolute(path)?.read_dir())?;
    let entries = entries.into_iter().flatten().map_while(io::Result::ok);
    let mut entries = Vec::from_iter(entries.map(|entry| (text_of(entry.file_name()), entry)));
    entries.retain(|(name, _)| like(name, mask));
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    let row = |(name, entry): (Text, fs::DirEntry)| {
        let record = Record::of(&["NAME", "PATH"], [name.into(), text_of(entry.path()).into()]);
        Some(properties(record, &entry.metadata().ok()?))
    };
    Ok(entries.into_iter().filter_map(row).collect())
}

fn create_folder(path: &Path, is_public: bool, with_parents: bool) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, if is_public { 0o755 } else { 0o700 });
    #[cfg(not(unix))]
    let _ = is_public;
    builder.recursive(with_parents).create(path)
}

pub fn create_disk_directory(script: &dyn Context, path: &[u8], is_public: bool) -> Result<bool> {
    succeeds(script, path, |path| create_folder(path, is_public, false))
}

/// Only an absolute path has its parents made.
pub fn create_disk_directory_recursive(
    script: &dyn Context,
    path: &[u8],
    is_public: bool,
) -> Result<bool> {
    succeeds(script, path, |path| create_folder(path, is_public, path.has_root() || path.is_dir()))
}

pub fn delete_disk_file(script: &dyn Context, path: &[u8]) -> Result<bool> {
    succeeds(script, path, |path| fs::remove_file(path))
}

pub fn delete_disk_directory(script: &dyn Context, path: &[u8]) -> Result<bool> {
    succeeds(script, path, |path| fs::remove_dir(absolute(path)?))
}

/// It deletes a file too. Of a link, it deletes only the link.
pub fn delete_disk_directory_recursive(script: &dyn Context, path: &[u8]) -> Result<bool> {
    succeeds(script, path, |path| match absolute(path)?.symlink_metadata()?.is_dir() {
        true => fs::remove_dir_all(path),
        false => fs::remove_file(path),
    })
}

pub fn move_disk_path(script: &dyn Context, from: &[u8], to: &[u8]) -> Result<bool> {
    let to = script.vm().system.path(to)?;
    succeeds(script, from, |from| fs::rename(from, to))
}

pub fn read_soft_link(script: &dyn Context, path: &[u8]) -> Result<Text> {
    Ok(attempt(script, path, Path::read_link)?.map(text_of).unwrap_or_default())
}

pub fn create_soft_link(script: &dyn Context, path: &[u8], target: &[u8]) -> Result<bool> {
    let target = script.vm().system.path(target)?;
    #[cfg(unix)]
    let link = |path: &Path| std::os::unix::fs::symlink(target, path);
    #[cfg(not(unix))]
    let link = |_: &Path| Err(io::Error::other(format!("Cannot link to {}", target.display())));
    succeeds(script, path, link)
}

pub fn create_hard_link(script: &dyn Context, path: &[u8], target: &[u8]) -> Result<bool> {
    let target = script.vm().system.path(target)?;
    succeeds(script, path, |path| fs::hard_link(target, path))
}

pub fn set_unix_permissions(script: &dyn Context, path: &[u8], bits: i32) -> Result<bool> {
    succeeds(script, path, |path| {
        let mut permissions = path.metadata()?.permissions();
        #[cfg(unix)]
        std::os::unix::fs::PermissionsExt::set_mode(&mut permissions, bits as u32 & 0o777);
        #[cfg(not(unix))]
        permissions.set_readonly(bits & 0o200 == 0);
        fs::set_permissions(path, permissions)
    })
}

pub fn set_file_modification_date(
    script: &dyn Context,
    path: &[u8],
    moment: DateTime,
) -> Result<bool> {
    let distance = Duration::from_millis(moment.unix_millis().unsigned_abs());
    let time = match moment.unix_millis() {
        0.. => UNIX_EPOCH.checked_add(distance),
        _ => UNIX_EPOCH.checked_sub(distance),
    };
    succeeds(script, path, |path| {
        File::open(path)?.set_modified(time.ok_or(io::ErrorKind::InvalidInput)?)
    })
}
