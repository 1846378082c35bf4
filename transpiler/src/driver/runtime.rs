//! The runtime, built once for each toolchain.

use super::tools::{Progress, output_of, tool};
use super::{Cache, Error, cannot, fingerprint};
use rustward_runtime::source;
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const LIBRARY: &str = "librustward_runtime.rlib";
/// Names the other files of a built runtime.
const CONTENTS: &str = "contents";

pub struct Runtime {
    /// Holds the runtime's library and those of its dependencies.
    pub folder: PathBuf,
}

impl Runtime {
    pub fn source_key() -> String {
        fingerprint(
            source::files().iter().flat_map(|(path, text)| [path.as_bytes(), text.as_bytes()]),
        )
    }

    pub fn library(&self) -> PathBuf {
        self.folder.join(LIBRARY)
    }

    pub fn get(cache: &Cache, features: &[&str]) -> Result<Runtime, Error> {
        let features = Vec::from_iter(BTreeSet::from_iter(features.iter().copied())).join(",");
        let runtimes = cache.folder("runtimes")?;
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
        let lock_path = runtime.folder.with_extension("lock");
        let lock = File::create(&lock_path).map_err(cannot("write", &lock_path))?;
        let _ = lock.lock();
        if !runtime.is_whole() {
            let scratch = cache.scratch()?;
            let built = build(scratch.path(), &features)?;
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

/// Gives a folder of the built libraries.
fn build(scratch: &Path, features: &str) -> Result<PathBuf, Error> {
    for (name, text) in source::files() {
        let path = scratch.join(&name);
        // Without a workspace of its own, cargo would look for one in the folders above.
        let text = if name == "Cargo.toml" { &format!("{text}\n[workspace]\n") } else { text };
        fs::create_dir_all(path.parent().unwrap_or(scratch))
            .and_then(|()| fs::write(&path, text))
            .map_err(cannot("write", &path))?;
    }
    let cargo = |offline: bool| {
        let mut command = tool("cargo", scratch);
        command.args([
            "build",
            "--release",
            "--target-dir=target",
            "--message-format=json-render-diagnostics",
            "--features",
            features,
        ]);
        // These are meant for the user's own builds, and could make libraries that our rustc can't link.
        for (name, _) in std::env::vars_os() {
            let name = name.to_string_lossy();
            if name.starts_with("CARGO_PROFILE_") || name == "CARGO_BUILD_TARGET" {
                command.env_remove(&*name);
            }
        }
        // `--release` optimises it again with the program.
        command.env("CARGO_ENCODED_RUSTFLAGS", "-Cembed-bitcode=yes");
        output_of(command.args(offline.then_some("--offline")))
    };
    // Installing rustward downloaded the dependencies, unless it was built elsewhere.
    let mut output = cargo(true)?;
    if !output.status.success() {
        output = cargo(false)?;
    }
    if !output.status.success() {
        return Err(Error::Other(format!(
            "cargo could not build the runtime:\n{}",
            String::from_utf8_lossy(&output.stderr).trim_end()
        )));
    }

    let built = scratch.join("built");
    fs::create_dir(&built).map_err(cannot("write", &built))?;
    let mut names = String::new();
    for library in libraries(&output.stdout) {
        let name = library.file_name().unwrap_or_default();
        fs::copy(&library, built.join(name)).map_err(cannot("copy", &library))?;
        names += &format!("{}\n", name.display());
    }
    fs::write(built.join(CONTENTS), names).map_err(cannot("write", &built))?;
    Ok(built)
}

fn libraries(cargo_messages: &[u8]) -> Vec<PathBuf> {
    let messages = serde_json::Deserializer::from_slice(cargo_messages)
        .into_iter::<Value>()
        .map_while(Result::ok);
    let files =
        messages.flat_map(|message| message["filenames"].as_array().cloned().unwrap_or_default());
    let paths = files.filter_map(|file| file.as_str().map(PathBuf::from));
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "rlib")).collect()
}
