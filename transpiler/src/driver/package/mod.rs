//! `--crate`: a cargo package with the runtime's source inside.
//!
//! The package keeps a record of what we wrote, a line of `FINGERPRINT PATH` for each file. A file
//! is replaced only while it still matches the record, so the user's own files and edits are safe.

mod contents;

use super::files::{Staged, is_write_protected};
use super::{Error, cannot, fingerprint};
use rustward_core::Emitted;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

const RECORD: &str = ".rustward-files";
const RECORD_HEADER: &str =
    "# The files that rustward wrote here. It replaces only those that are unchanged.\n";
/// These are written unless the user has their own, which then stays. Cargo writes the first too.
const OPTIONAL: [&str; 2] = ["Cargo.lock", "build.rs"];

pub fn write_package(folder: &Path, script_name: &str, emitted: &Emitted) -> Result<(), Error> {
    let mut files = contents::files(script_name, emitted);
    let old_record = match fs::read_to_string(folder.join(RECORD)) {
        Ok(record) if record.starts_with(RECORD_HEADER) => record,
        _ if fs::symlink_metadata(folder.join(RECORD)).is_ok() => {
            return Err(in_the_way(folder, &[RECORD]));
        }
        _ => RECORD_HEADER.to_owned(),
    };
    let is_users = |path: &str| is_foreign(folder, path, &old_record);
    files.retain(|(path, _)| !(OPTIONAL.contains(&path.as_str()) && is_users(path)));
    let entries: String = files.iter().map(|(path, text)| entry(path, text.as_bytes())).collect();
    let obsolete = obsolete_files(folder, &old_record, &files);
    files.retain(|(path, text)| {
        // Joining a workspace takes an edit of the manifest, which stands until ours changes.
        let stands = path == "Cargo.toml"
            && is_users(path)
            && old_record.contains(&entry(path, text.as_bytes()));
        !stands && !fs::read(folder.join(path)).is_ok_and(|found| found == text.as_bytes())
    });
    let paths = files.iter().map(|(path, _)| path.as_str());
    let kept = Vec::from_iter(
        paths.filter(|path| is_users(path) || is_write_protected(&folder.join(path))),
    );
    if !kept.is_empty() {
        return Err(in_the_way(folder, &kept));
    }

    // Until the last step the record covers both versions, so a run that is killed can be repeated.
    files.insert(0, (RECORD.to_owned(), old_record + &entries));
    files.push((RECORD.to_owned(), RECORD_HEADER.to_owned() + &entries));
    let mut new_folders = Vec::new();
    let staged: Result<Vec<Staged>, Error> =
        files.iter().map(|(path, text)| stage(folder.join(path), text, &mut new_folders)).collect();
    if staged.is_err() {
        new_folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
    let staged = staged?;
    obsolete.iter().try_for_each(|path| fs::remove_file(path).map_err(cannot("remove", path)))?;
    staged.into_iter().try_for_each(|file| {
        let path = file.path.clone();
        file.commit().map_err(cannot("write", &path))
    })
}

/// Our unedited files that the package no longer has. An old `a.rs` would clash with `a/mod.rs`.
fn obsolete_files(folder: &Path, record: &str, files: &[(String, String)]) -> BTreeSet<PathBuf> {
    let is_inside = |path: &&str| {
        (path.starts_with("runtime/") || OPTIONAL.contains(path))
            && Path::new(path).components().all(|part| matches!(part, Component::Normal(_)))
    };
    let recorded =
        record.lines().filter_map(|line| Some(line.split_once(' ')?.1)).filter(is_inside);
    let gone = recorded.filter(|path| files.iter().all(|file| file.0 != *path));
    let unedited = gone.filter(|path| !is_foreign(folder, path, record));
    unedited.map(|path| folder.join(path)).filter(|path| path.is_file()).collect()
}

fn entry(path: &str, contents: &[u8]) -> String {
    format!("{} {path}\n", fingerprint([contents]))
}

fn is_foreign(folder: &Path, path: &str, record: &str) -> bool {
    let full = folder.join(path);
    let is_ours = || fs::read(&full).is_ok_and(|found| record.contains(&entry(path, &found)));
    fs::symlink_metadata(&full).is_ok_and(|found| !(found.is_file() && is_ours()))
}

fn in_the_way(folder: &Path, paths: &[&str]) -> Error {
    let list: String =
        paths.iter().map(|path| format!("\n  {}", folder.join(path).display())).collect();
    Error::Misuse(format!(
        "nothing was written, since that would overwrite what rustward did not write, or what has been edited or write-protected since:{list}\n\
         Move these away, or choose another folder."
    ))
}

fn stage(path: PathBuf, text: &str, new_folders: &mut Vec<PathBuf>) -> Result<Staged, Error> {
    let missing = path
        .ancestors()
        .skip(1)
        .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
    for folder in missing.collect::<Vec<_>>().into_iter().rev() {
        fs::create_dir_all(folder).map_err(cannot("create", folder))?;
        new_folders.push(folder.to_owned());
    }
    Staged::new(path.clone(), text.as_bytes(), None).map_err(cannot("write", &path))
}
