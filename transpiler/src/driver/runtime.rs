//! The runtime, built once for each toolchain.

use super::rustc_messages::rendered_errors;
use super::scratch::LOCK;
use super::tools::{Progress, output_of, tool};
use super::upkeep::RUNTIMES;
use super::{Cache, Error, cannot, cargo, fingerprint, rustc};
use rustward_runtime::source;
use std::collections::BTreeSet;
use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const LIBRARY: &str = "librustward_runtime.rlib";
/// Newer cargos leave this out of the library.
const METADATA: &str = "librustward_runtime.rmeta";
/// Names the other files of a built runtime.
const CONTENTS: &str = "contents";

pub struct Runtime {
    /// Holds the runtime's library and those of its dependencies.
    pub folder: PathBuf,
}

impl Runtime {
    pub fn source_key() -> String {
        let files = source::files();
        let texts = files.iter().flat_map(|(path, text)| [path.as_str(), text]);
        // The runtime reads this variable when it is compiled.
        let variant = env::var_os("RUSTWARD_NO_POOLS").map(|_| "no pools");
        fingerprint(texts.chain([source::LOCK]).chain(variant).map(str::as_bytes))
    }

    pub fn library(&self) -> impl Iterator<Item = PathBuf> {
        let files = [LIBRARY, METADATA].into_iter().map(|name| self.folder.join(name));
        files.filter(|file| file.exists())
    }

    pub fn get(cache: &Cache, features: &[&str]) -> Result<Runtime, Error> {
        let features = Vec::from_iter(with_siblings(features)).join(",");
        let runtimes = cache.folder(RUNTIMES)?;
        let version = output_of(tool("rustc", &runtimes).arg("-vV"))?;
        if !version.status.success() {
            return Err(Error::Other(format!(
                "rustc does not work:\n{}",
                String::from_utf8_lossy(&version.stderr).trim_end()
            )));
        }
        let key = fingerprint([Runtime::source_key().as_bytes(), &version.stdout]);
        let runtime = Runtime {
            folder: runtimes.join(format!("runtime-{}-{key}", features.replace(',', "-"))),
        };
        if runtime.is_whole() {
            return Ok(runtime);
        }
        let _progress = Progress::show("Building the rustward runtime (only this once) ...");
        // The lock only saves work. The system frees it if we are killed.
        let lock_path = runtime.folder.with_extension(LOCK);
        let lock = File::create(&lock_path).map_err(cannot("write", &lock_path))?;
        let _ = lock.lock();
        if !runtime.is_whole() {
            let scratch = cache.scratch()?;
            let version = String::from_utf8_lossy(&version.stdout);
            let host = version.lines().find_map(|line| line.strip_prefix("host: "));
            let built = build(&scratch.path, &features, host.unwrap_or("host-tuple"))?.folder;
            if !runtime.is_whole() {
                let _ = fs::remove_dir_all(&runtime.folder);
                fs::rename(built, &runtime.folder).map_err(cannot("write", &runtime.folder))?;
            }
        }
        Ok(runtime)
    }

    /// A cleaner of caches may have removed some of its files.
    fn is_whole(&self) -> bool {
        let has =
            |name: &str| fs::metadata(self.folder.join(name)).is_ok_and(|found| found.len() > 0);
        has(LIBRARY)
            && fs::read_to_string(self.folder.join(CONTENTS))
                .is_ok_and(|names| names.lines().all(has))
    }
}

/// A feature `a-b` brings every other `a-*`. Their crates take less time to build than the runtime
/// would take again for each combination of them.
fn with_siblings<'a>(features: &[&'a str]) -> BTreeSet<&'a str> {
    let family = |feature: &'a str| feature.split_once('-').map(|parts| parts.0);
    let families = Vec::from_iter(features.iter().filter_map(|feature| family(feature)));
    let manifests = source::files().into_iter().filter(|file| file.0 == "Cargo.toml");
    let declared =
        manifests.flat_map(|file| file.1.lines().filter_map(|line| line.split_once(" = [")));
    let siblings = declared
        .map(|(name, _)| name)
        .filter(|name| family(name).is_some_and(|family| families.contains(&family)));
    features.iter().copied().chain(siblings).collect()
}

fn build(scratch: &Path, features: &str, host: &str) -> Result<Runtime, Error> {
    for (name, text) in source::files().into_iter().chain([("Cargo.lock".into(), source::LOCK)]) {
        let path = scratch.join(&name);
        // Without a workspace of its own, cargo would look for one in the folders above.
        let text = if name == "Cargo.toml" { &format!("{text}\n[workspace]\n") } else { text };
        fs::create_dir_all(path.parent().unwrap_or(scratch))
            .and_then(|()| fs::write(&path, text))
            .map_err(cannot("write", &path))?;
    }
    let folder = scratch.join("built");
    fs::create_dir(&folder).map_err(cannot("write", &folder))?;
    let mut names = String::new();
    for file in cargo::build(scratch, features, host)? {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let is_our_metadata = name.starts_with("librustward_runtime") && name.ends_with(".rmeta");
        let name = if is_our_metadata { METADATA } else { &name };
        fs::copy(&file, folder.join(name)).map_err(cannot("copy", &file))?;
        names += &format!("{name}\n");
    }
    fs::write(folder.join(CONTENTS), names).map_err(cannot("write", &folder))?;
    let runtime = Runtime { folder };
    check_links(&runtime, scratch)?;
    Ok(runtime)
}

/// Keeps out of the cache a runtime that some setting has spoilt after all.
fn check_links(runtime: &Runtime, scratch: &Path) -> Result<(), Error> {
    const PROGRAM: &str = "extern crate rustward_runtime; fn main() {}";
    match rustc::compile(("empty.rs", PROGRAM), Vec::new(), runtime, scratch)? {
        (Some(_), _) => Ok(()),
        (None, said) => Err(Error::Other(format!(
            "rustc cannot make a program with the runtime that cargo built:\n{}",
            rendered_errors(&said).trim_end()
        ))),
    }
}
